"""One fault at every bus operation of a short run, in turn.

The run with two meters and a generator has twice the operations, so it takes each kind of fault
at every eighth one only, and with other digitizers at every 41st, unless HIL_THOROUGH is set.
"""

import os
from dataclasses import astuple, replace

import pytest
from pyvisa import VisaIOError, constants

import hil.runs._certify
import hil.runs._point
import hil.runs._procedure
import hil.storage._folder
from hil import HilError
from hil.acquisition import OutputMayBeLive, StaysOff, simulate
from hil.runs import check_plan, run_plan
from hil.storage import RunFolder
from tests.hil.benches import EXACT, POWER, bench, example_meter, plan

THOROUGH = bool(os.environ.get("HIL_THOROUGH"))
NOON = {"hour": 12, "minute": 0, "second": 0, "microsecond": 0}
QUICK_SOURCE = {"resource": "GPIB0::18::INSTR", "ramp_time": 0, "settling_time": 1.5}
FLUKE_5522A = {"model": "5522A", "resource": "GPIB0::4::INSTR", "settling_time": 0}


class FaultyBus:
    """Passes everything on to a simulated bench, but for the operation numbered `at`."""

    def __init__(self, simulator, fault, at):
        self.manager, self.fault, self.at = simulator.resource_manager(), fault, at
        self.operations, self.addresses = [], []
        simulator.resource_manager = lambda: self

    def open_resource(self, address):
        if self.fault == "dead bus" and len(self.operations) > self.at:
            raise ConnectionRefusedError
        resource = self.manager.open_resource(address)
        for name in ("write_raw", "read_bytes", "clear", "read_stb"):
            setattr(resource, name, self.wrap(resource, name, address))
        return resource

    def wrap(self, resource, name, address):
        real, write = getattr(resource, name), type(resource).write_raw

        def operation(*arguments, **keywords):
            number = len(self.operations)
            self.operations.append(name)
            self.addresses.append(address)
            if number < self.at or (number > self.at and self.fault != "dead bus"):
                return real(*arguments, **keywords)
            if self.fault == "timeout":
                raise VisaIOError(constants.StatusCode.error_timeout)
            if self.fault in ("dropped connection", "dead bus"):
                raise ConnectionResetError
            if self.fault == "instrument error":
                write(resource, b"NO SUCH COMMAND\n")
            reply = real(*arguments, **keywords)
            if self.fault == "interrupt":
                raise KeyboardInterrupt
            if self.fault == "truncation":
                return reply[: len(reply) // 2]
            if self.fault == "garbage":
                # The worst garbage is a wrong digit, which still parses.
                if name == "read_stb":
                    return reply ^ 16
                at = next((i for i, byte in enumerate(reply) if chr(byte).isdigit()), 0)
                return reply[:at] + bytes([reply[at] ^ 1]) + reply[at + 1 :]
            return reply

        return operation


def fingerprint(record):
    """All of a record but its time of day."""
    channels = [
        (each.counts.tobytes(), *astuple(replace(each, counts=None))) for each in record.channels
    ]
    return repr(astuple(replace(record, started=None, channels=()))), *channels


def remember(monkeypatch, module, name, key):
    """Work a pure function out once for each input: hundreds of runs give only a few."""
    function, answers = getattr(module, name), {}

    def remembered(*arguments):
        if (known := key(*arguments)) not in answers:
            answers[known] = function(*arguments)
        return answers[known]

    monkeypatch.setattr(module, name, remembered)


@pytest.mark.parametrize(
    ("fault", "applies_to"),
    [
        ("timeout", ""),
        ("dropped connection", ""),
        ("garbage", "read"),
        ("truncation", "read_bytes"),
        ("instrument error", "write"),
        ("interrupt", ""),
        ("dead bus", ""),
    ],
)
@pytest.mark.usefixtures("no_certificate")
@pytest.mark.parametrize(
    ("source", "families", "stride"),
    [
        (QUICK_SOURCE, ["simulated"], 1),
        (QUICK_SOURCE, ["simulated", "simulated"], 8),
        (QUICK_SOURCE, ["8588a", "34465a"], 41),
        (FLUKE_5522A, ["simulated"], 37),
        ({"model": "manual", "settling_time": 1.5}, ["simulated"], 71),
    ],
)
def test_a_fault_at_every_operation(
    tmp_path, monkeypatch, fault, applies_to, source, families, stride
):
    meters = len(families)
    point = POWER if meters == 2 else {"frequency": 53, "L1": {"voltage": 230}}
    short = plan(point, samples=128, sample_rate=1024, repeats=1)
    short = short.revised(analysis={"harmonics": 1, "method": "multiharmonic"})
    on = bench(
        timer=meters == 1,
        meter=[example_meter(family, place) for place, family in enumerate(families)],
        simulation=EXACT,
        calibrator=source,
    )
    checked = check_plan(short, on)
    monkeypatch.setattr(hil.runs._procedure, "render_truth", lambda *_: b"")
    remember(monkeypatch, hil.storage._folder, "read_record", lambda path: path.read_bytes())
    remember(monkeypatch, hil.runs._point, "screen_record", lambda _, one, *__: fingerprint(one))
    remember(
        monkeypatch,
        hil.runs._certify,
        "analyse_point",
        lambda point, records, *_: (point.frequency, *map(fingerprint, records)),
    )
    remember(
        monkeypatch,
        hil.runs._certify,
        "basis_of",
        lambda point, records, *_: tuple(map(fingerprint, records)),
    )
    stored = []
    add_record = RunFolder.add_record

    def add_at_noon(folder, point, record):
        """With one time of day, equal records are equal files, and each is parsed only once."""
        stored.append(replace(record, started=record.started.replace(**NOON)))
        return add_record(folder, point, stored[-1])

    monkeypatch.setattr(RunFolder, "add_record", add_at_noon)

    def run(at):
        simulator = simulate(checked.bench, 1)
        bus = FaultyBus(simulator, fault, at)
        monkeypatch.setattr(hil.runs._procedure, "simulate", lambda *_: simulator)
        stored.clear()
        try:
            outcome = run_plan(checked, tmp_path / str(at), seed=1)
        except (HilError, KeyboardInterrupt) as error:
            outcome = error
        return simulator, bus.operations, outcome

    _, operations, _ = run(10**6)
    assert len(operations) > 120 * meters
    places = [at for at, name in enumerate(operations) if name.startswith(applies_to)]
    for at in places if THOROUGH else places[len(fault) % stride :: stride]:
        simulator, _, outcome = run(at)
        assert not simulator.output_on or isinstance(outcome, OutputMayBeLive), at
        kept = RunFolder.open(tmp_path / str(at)).records(0)
        assert [fingerprint(r)[1:] for r in kept] == [fingerprint(r)[1:] for r in stored], at
        if fault in ("interrupt", "dead bus") and isinstance(outcome, BaseException):
            continue
        if source is FLUKE_5522A and fault == "instrument error" and isinstance(outcome, StaysOff):
            assert "did not come on" in str(outcome), at  # it ignores OPER while an error waits
            continue
        assert not isinstance(outcome, BaseException), (at, outcome)
        found = outcome.points[0].quantities
        assert found["frequency"].setpoint == 53, at
        assert found["frequency"].value == pytest.approx(53, rel=1e-6), at
        assert found["L1.voltage_rms"].value == pytest.approx(230, rel=3e-6), at
        if meters == 2:
            assert found["L1.active_power"].value == pytest.approx(575, abs=0.005), at
            assert found["L1.reactive_power"].value == pytest.approx(575 * 3**0.5, abs=0.005), at
