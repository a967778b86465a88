"""Results as GTC numbers."""

import math

import GTC
import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from hil import InputError
from hil.analysis import Results, analyse_point, judge
from hil.config import Analysis, Plan

from .synthetic import bench_data, capture, drawn, make_bench, make_point, wave

DATA = bench_data()
EXACT = drawn(DATA, np.random.default_rng(0))


def point(name="one", volts=230):
    lines = {"voltage": wave(volts, (3, 10, 0)), "current": wave(5, phase=-60)}
    return make_point(400, L1=lines, name=name)


def measured(planned, data, seed, levels=(1, 1), noise=1e-5):
    rng, volts = np.random.default_rng(seed), planned.L1.voltage.fundamental
    made = (point(volts=volts * level) for level in levels)
    records = [capture(each, data, size=512, noise=noise, rng=rng) for each in made]
    return analyse_point(planned, records, make_bench(data), Analysis(harmonics=4))


def run(*points):
    """As reopened from disk."""
    stored = Results(simulated=True, method="auto", points=points).model_dump_json()
    return Results.model_validate_json(stored)


@pytest.fixture(scope="module")
def noisy():
    """Noise, the wandering source and the standards all count."""
    return run(measured(point(), DATA, 1, levels=(1, 1.00001, 0.99999)))


def test_each_number_has_the_value_uncertainty_and_freedom_of_its_quantity(noisy):
    for name, quantity in noisy.points[0].quantities.items():
        number = noisy.uncertain("one", name)
        assert (number.x, number.u) == approx((quantity.value, quantity.standard_uncertainty))
        if not quantity.interval:
            assert min(number.df, 1e5) == approx(quantity.degrees_of_freedom or 1e5, rel=1e-3), name


def test_identities_between_a_points_quantities_leave_no_uncertainty():
    results = run(measured(point(), DATA, 1, levels=(1,)))
    names = ("voltage_rms", "current_rms", "apparent_power", "active_power", "power_factor")
    v, i, s, p, factor = (results.uncertain(0, f"L1.{name}") for name in names)
    assert (s - v * i).u < 1e-3 * s.u
    assert (factor - p / s).u < 1e-3 * factor.u


def test_the_noise_in_amplitude_and_in_phase_is_independent_though_it_is_one_line():
    results = run(measured(point(), EXACT, 1, levels=(1,)))
    amplitude, phase = (results.uncertain(0, n) for n in ("L1.current_rms", "L1.phase"))
    assert abs(GTC.get_correlation(amplitude, phase)) < 0.15


def test_a_wandering_voltage_moves_the_power_with_it():
    results = run(measured(point(), EXACT, 1, levels=(1, 1.001, 0.9995), noise=1e-7))
    v, p = (results.uncertain(0, n) for n in ("L1.voltage_rms", "L1.active_power"))
    assert GTC.get_correlation(v, p) == approx(1, abs=1e-4)


def test_points_share_their_standards_but_not_their_noise():
    results = run(measured(point(), DATA, 1, (1,)), measured(point("two", 115), DATA, 2, (1,)))
    high, low = (results.uncertain(name, "L1.voltage_fundamental") for name in ("one", "two"))
    noise = 0.01 / math.sqrt(512)
    assert high.u / 230 > 2 * noise / 230
    assert (high / low).u == approx(2 * math.hypot(noise / 230, noise / 115), rel=0.1)


def test_a_run_correlates_with_itself_however_it_was_opened_and_with_no_other():
    first, other = (measured(point(), EXACT, seed) for seed in (1, 2))
    fresh = Results(simulated=True, method="auto", points=(first,))
    for name in ("L1.active_power", "L1.voltage_h2"):
        number = fresh.uncertain(0, name)
        assert (number - run(first).uncertain(-1, name)).u == 0
        assert GTC.get_correlation(number, run(other).uncertain(0, name)) == 0


def test_a_meters_error_falls_as_the_reference_rises(noisy):
    job = {"readings": "typed", "resolution": {"active_power": 0.01}}
    plan = Plan.model_validate({"meter_under_test": job, "point": [point().model_dump()]})
    results = run(judge(noisy.points[0], plan, point(), {"L1.active_power": [575.1, 575.12]}))
    error = results.uncertain(0, "L1.active_power", error=True)
    reading = error + results.uncertain(0, "L1.active_power")
    assert (reading.x, reading.u) == approx((575.11, math.hypot(0.01 / math.sqrt(12), 0.01)))
    assert noisy.uncertain(0, "L1.phase", error=True).x == approx(0, abs=0.01)


def test_a_harmonic_that_is_there_unasked_keeps_its_tie_to_the_gain():
    plain = make_point(400, L1={"voltage": 230})
    record = capture(plain, DATA, size=512, unset={"L1.voltage": [(800, 20, 0)]})
    results = run(analyse_point(plain, [record], make_bench(DATA), Analysis(harmonics=2)))
    first, second = (results.uncertain(0, f"L1.voltage_{n}") for n in ("fundamental", "h2"))
    assert GTC.get_correlation(first, second) > 0.5


@pytest.mark.parametrize(
    ("place", "code"),
    [
        ((1, "frequency"), "unknown_point"),
        (("two", "frequency"), "unknown_point"),
        ((0, "L2.phase"), "unknown_quantity"),
    ],
)
def test_what_is_not_there_is_refused(noisy, place, code):
    with pytest.raises(InputError) as refusal:
        noisy.uncertain(*place)
    assert refusal.value.code == code
