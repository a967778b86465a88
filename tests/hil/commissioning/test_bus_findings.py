"""A fault of the bus's set-up is named, and the cable is not blamed for it."""

import pytest

from hil.acquisition import Operator, simulate
from hil.commissioning import check_bench
from hil.config import Bench, validate
from instruments._prologix import FORMS, board_of
from instruments.sim._port import Port

from ..benches import bench, bench_data
from .test_check import problems


def without_eoi(monkeypatch, ends_at_line_feed):
    read = Port.read

    def poor_read(port, count, termination, timeout):
        poor = port.for_client(port._skip, port._abandoned, eoi=False)
        return read(poor, count, termination if ends_at_line_feed else None, timeout)

    monkeypatch.setattr(Port, "read", poor_read)


def test_no_eoi_does_no_harm_where_a_line_feed_ends_a_read(monkeypatch):
    without_eoi(monkeypatch, ends_at_line_feed=True)
    assert problems() == {}


def test_no_eoi_is_named_where_nothing_else_ends_a_read(monkeypatch):
    without_eoi(monkeypatch, ends_at_line_feed=False)
    found = problems()
    assert {"calibrator", "clock", "voltage meter", "current meter"} <= found.keys()
    assert all("no EOI" in text and "cable" not in text for text in found.values())


@pytest.mark.parametrize(
    "interface",
    ["PRLGX-ASRL3::INTFC", "COM3", "ASRL3::INSTR", "PRLGX-TCPIP::INTFC", "PRLGX-ASRL1::3::INTFC"],
)
def test_a_malformed_interface_is_named(interface):
    found = problems(bench(interface=interface))
    assert "calibrator" in found
    assert all("Correct `interface`" in text and "cable" not in text for text in found.values())


def test_the_forms_that_the_error_offers_parse():
    forms = [word.rstrip(",") for word in FORMS.split() if word.startswith("PRLGX")]
    assert [board_of(form) for form in forms] == ["0"] * 3


def test_a_malformed_resource_is_named():
    data = bench_data(visa="@py", meter_under_test=None, interface="PRLGX-ASRL::3::INTFC")
    data["calibrator"]["resource"] = "GPIB0:18"
    found = problems(validate(Bench, data, "bench"), simulate(bench(), 1))
    assert "Correct `resource`" in found["calibrator"]


def test_a_missing_adapter_is_named(tmp_path):
    real = bench(
        visa="@py", meter_under_test=None, interface=f"PRLGX-ASRL::{tmp_path / 'unplugged'}::INTFC"
    )
    first = check_bench(real, Operator())[0]
    assert "no Prologix adapter" in first.text
    assert "adapter is powered" in first.advice
