"""Settings chosen from a sheet's data alone, for a meter that integrates."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments import MeterRecord, SettingsError, create_clock, sheets
from instruments.sheets import DigitizerSheet, MeterFunction, MeterRange, ReadingFormat
from instruments.sheets._models import _ours

SHEET = DigitizerSheet(
    model="M",
    maker="",
    functions={
        "MEAN": MeterFunction(
            "integrating",
            {volts: MeterRange(1.2 * volts, {}) for volts in (1.0, 10.0)},
            integrates=True,
            shortest_aperture=20e-6,
            longest_aperture=1e-3,
            aperture_step=2e-6,
            dead_time=10e-6,
        )
    },
    formats={
        "WIDE": ReadingFormat(8, 24, -9e37, 9e37),
        "NARROW": ReadingFormat(2, 16, -30000, 30000),
    },
    memory=8000,
    highest_rate=30e3,
    timer_step=1e-6,
)


def planned(**changes):
    usual = {"peak": 1, "sample_rate": 5000, "samples": 1000, "highest_frequency": 50}
    return SHEET.plan(memory=SHEET.memory, **usual | changes)


def test_the_choices_by_hand():
    # 99 % of 200 µs, less the dead time.
    assert (planned().range, planned().aperture, planned().format) == (1, 188e-6, "WIDE")
    assert planned(peak=1.15).range == 10  # under 5 % of headroom
    assert planned(peak=11.9).range == 10  # but the highest range is used to its end
    assert planned(samples=1001).format == "NARROW"
    assert planned(aperture=20.7e-6).aperture == 20e-6
    assert SHEET.timer_rate(8192) == pytest.approx(1 / 122e-6)
    assert SHEET.resolution(planned(format="NARROW")) == 2.4 / 65536


@given(rate=st.floats(500, 30e3), share=st.floats(0.001, 0.49))
def test_a_chosen_aperture_fits_the_period_and_spares_the_highest_tone(rate, share):
    aperture = planned(sample_rate=rate, highest_frequency=share * rate).aperture
    assert 20e-6 <= aperture <= 1 / rate - 10e-6
    assert aperture == 20e-6 or np.sinc(share * rate * aperture) >= 0.99


@pytest.mark.parametrize(
    ("changes", "setting"),
    [
        ({"peak": 12.1}, "peak"),
        ({"peak": math.nan}, "peak"),
        ({"peak": 1.3, "range": 1}, "range"),
        ({"range": 3}, "range"),
        ({"samples": 4001}, "samples"),
        ({"sample_rate": 31e3}, "sample_rate"),
        ({"highest_frequency": 2500}, "sample_rate"),
        ({"aperture": 192e-6}, "aperture"),
        ({"aperture": 10e-6}, "aperture"),
        ({"format": "DINT"}, "format"),
    ],
)
def test_a_refusal_names_its_setting(changes, setting):
    with pytest.raises(SettingsError) as refused:
        planned(**changes)
    assert refused.value.setting == setting


def test_overloads_are_those_of_the_format():
    counts = np.array([-30001, -30000, -29999, 29999, 30000], np.int16)
    assert MeterRecord(counts, 1e-4, planned(format="NARROW")).overloads == 3
    assert MeterRecord(np.array([1.0, math.nan, -9.9e37]), 1.0, planned()).overloads == 2


def test_an_option_of_another_model_is_refused():
    with pytest.raises(SettingsError, match="a 33500B has no option 'four_wire'"):
        create_clock("33500B", None, four_wire=True)
    with pytest.raises(SettingsError, match="unknown calibrator model '3458A'; known: 6105A"):
        sheets.source("3458A")


def test_the_manual_lists_every_model_as_untried():
    docs = Path(__file__).parents[2] / "docs"
    pages = (page.read_text(encoding="utf-8") for page in docs.rglob("*.md"))
    (page,) = (text for text in pages if "| Tried on hardware |" in text)
    untried = "".join(line for line in page.splitlines() if line.endswith("| No |"))
    assert [name for name in _ours() if f"`{name}`" not in untried] == []
