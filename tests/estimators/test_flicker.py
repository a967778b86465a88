import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import (
    Code,
    EstimationError,
    Flickermeter,
    fit_modulation,
    flicker,
    long_term_flicker,
    modulation_pst,
    with_code,
)

TABLES = Path(__file__).parents[3] / "shared" / "power-quality" / "flicker-tables.json"


def modulated(seconds, rate, mains, depth, hertz, square=True, start=0.0):
    t = start + (np.arange(round(seconds * rate)) + 0.5) / rate
    m = np.sin(2 * np.pi * hertz * t)
    return 325 * np.sin(2 * np.pi * mains * t) * (1 + depth / 200 * (np.sign(m) if square else m))


# Points of the standard's table 1, whose depths have three or four digits.
@pytest.mark.parametrize("rate", [400, 10_000])
@pytest.mark.parametrize(
    ("lamp", "mains", "hertz", "depth"),
    [(230, 50, 8.8, 0.250), (230, 60, 40, 2.963), (120, 50, 100 / 3, 3.111), (120, 60, 2, 0.942)],
)
def test_the_lamp_and_the_mains_each_choose_their_filter(lamp, mains, hertz, depth, rate):
    found = flicker(modulated(20, rate, mains, depth, hertz, square=False), rate, mains, lamp)
    assert found.pinst[(found.time > 15) & (found.time < 19)].max() == pytest.approx(1, abs=0.003)
    assert len(found.pst) == 0


def test_pst_covers_each_whole_ten_minutes_after_settling():
    x = modulated(1210, 1000, 50, 0.894, 39 / 120)
    x[610_000:] = modulated(600, 1000, 50, 2 * 0.894, 39 / 120, start=610)
    found = flicker(x + 5, 1000, 50, settling=10)  # an offset is no flicker
    assert found.pst == pytest.approx([1, 2], rel=0.003)
    assert found.pst_time.tolist() == [610, 1210]


def test_plt_is_the_cubic_mean_of_twelve(monkeypatch):
    monkeypatch.setattr("estimators._quality._flicker_chain.PST_SECONDS", 1.0)
    x = modulated(30, 1000, 50, 0.25, 8.8, square=False) * np.linspace(1, 1.01, 30_000)
    found = flicker(x, 1000, 50, settling=1)
    assert found.plt_time.tolist() == [13, 25]
    assert found.plt == pytest.approx((found.pst[:24].reshape(2, 12) ** 3).mean(axis=1) ** (1 / 3))
    assert long_term_flicker([1, 2, 3]) == pytest.approx(12 ** (1 / 3))


@settings(max_examples=10, deadline=None)
@given(st.lists(st.integers(0, 7000), max_size=6), st.sampled_from([997, 8100]))
def test_chunks_give_the_same_values(cuts, rate):
    x = modulated(7, rate, 50.1, 1, 3)
    meter = Flickermeter(rate, 50)
    parts = [
        *map(meter.update, np.split(x, np.sort(cuts).astype(int) * rate // 1000)),
        meter.finish(),
    ]
    whole = flicker(x, rate, 50)
    assert np.array_equal(np.concatenate([part.pinst for part in parts]), whole.pinst)
    assert np.array_equal(np.concatenate([part.time for part in parts]), whole.time)


def test_a_voltage_that_comes_late_gives_finite_values():
    x = np.append(np.zeros(3000), modulated(3, 1000, 50, 0, 1))
    assert np.isfinite(flicker(x, 1000, 50).pinst).all()


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ((np.ones(99), 1000, 55), Code.BAD_ARGUMENT),
        ((np.ones(99), 1000, 50, 100), Code.BAD_ARGUMENT),
        ((np.ones(99), 1000, 50, 230, -1), Code.BAD_ARGUMENT),
        ((np.ones(99), 150, 50), Code.COARSE_SAMPLING),
        ((np.ones((3, 99)), 1000, 50), Code.BAD_SAMPLES),
        ((np.full(99, np.nan), 1000, 50), Code.NOT_FINITE),
        (([], 1000, 50), Code.TOO_FEW_SAMPLES),
    ],
)
def test_refusals(arguments, code):
    with pytest.raises(EstimationError) as error:
        flicker(*arguments)
    assert error.value.code == code


@pytest.mark.parametrize(("changes", "depth", "start"), [(1, 2.715, 53), (110, 0.722, 0)])
def test_pst_from_a_short_record_is_what_the_meter_shows_for_a_long_one(changes, depth, start):
    meter = flicker(modulated(840, 2000, 50, depth, changes / 120), 2000, 50, settling=240)
    fit = fit_modulation(modulated(15, 5000, 50, depth, changes / 120, start=start), 5000, changes)
    assert fit.pst == pytest.approx(meter.pst[0], rel=5e-4)
    assert fit.depth == pytest.approx(depth, rel=1e-9)
    assert (fit.u_changes_per_minute is None) == (changes == 1)
    assert fit.depth_sensitivity == pytest.approx(1, abs=0.01)


@pytest.mark.skipif(not TABLES.exists(), reason="needs the reference tables")
def test_the_solved_meter_meets_the_reference_values():
    for point in json.loads(TABLES.read_text())["classifier"]["points"]["120V_60Hz"][2:]:
        found = modulation_pst(point["dv_v_percent"], point["changes_per_minute"], 60, lamp=120)
        assert found == pytest.approx(point["model_pst"], rel=2e-4)


@pytest.mark.parametrize("shape", ["rectangular", "sinusoidal"])
def test_the_fit_finds_a_rate_that_is_off_and_knows_its_errors(shape):
    x = modulated(3, 2000, 50.2, 0.4, 13.7, shape == "rectangular", start=0.7)
    noise = np.random.default_rng(1).normal(0, 0.05, len(x))
    fit = fit_modulation(x + noise + 0.3, 2000, 1620, shape)
    assert abs(fit.depth - 0.4) < 3 * fit.u_depth
    assert abs(fit.changes_per_minute - 1644) < 3 * fit.u_changes_per_minute
    if shape == "sinusoidal":  # the variance of a product of two sines is a quarter
        assert fit.u_depth == pytest.approx(200 * 0.05 / 325 * 2 / np.sqrt(len(x)), rel=0.1)
    assert fit.warnings == []


def test_a_wrong_shape_is_named_and_no_modulation_is_refused():
    fit = fit_modulation(modulated(3, 2000, 50, 1, 2, square=False), 2000, 240)
    assert with_code(fit.warnings, Code.NO_STEADY_MODEL)
    steady = modulated(3, 2000, 50, 0, 2) + np.random.default_rng(2).normal(0, 0.01, 6000)
    for changes in (1, 1620):
        with pytest.raises(EstimationError, match="shows no rectangular modulation"):
            fit_modulation(steady, 2000, changes)


@pytest.mark.parametrize("error", [-1e-3, 1e-3])
def test_a_rate_a_little_off_counts_no_further_change(error):
    """The carrier is as far off, so the changes keep their place on the wave."""
    pst = modulation_pst(2.715, 1 + error, 50 * (1 + error))
    assert pst == pytest.approx(modulation_pst(2.715, 1, 50), rel=1e-3)


def test_a_line_far_from_the_modulation_is_no_doubt_of_its_depth():
    rate, noise = 2000, 1e-4
    t = np.arange(8 * rate) / rate
    x = (1 + 0.005 * np.sin(2 * np.pi * 8.8 * t)) * np.sin(2 * np.pi * 60 * t)
    x += np.random.default_rng(1).normal(0, noise, len(t))
    bound = 200 * 2 * noise / np.sqrt(len(t))
    found = [
        fit_modulation(x + 1e-4 * np.sin(2 * np.pi * at * t), rate, 1056, "sinusoidal")
        for at in (35, 60 - 8.55)
    ]
    assert found[0].u_depth == pytest.approx(bound, rel=0.3)
    assert found[1].u_depth > 10 * bound
