"""`auto` on switched loads and faults. Each record is built here from its known frequency."""

import numpy as np
import pytest

from estimators import Code, EstimationError, estimate, with_code

RATE, HERTZ = 4000, 50.13


def turns(cycles, hertz=HERTZ, rate=RATE, first=0.3):
    return hertz * np.arange(round(cycles * rate / hertz)) / rate + first


def sine(turns):
    return np.sin(2 * np.pi * turns)


def measure(x, rate=RATE, noise=1e-3, **options):
    return estimate(x + np.random.default_rng(3).normal(0, noise, len(x)), rate, **options)


def codes(found):
    return [warning.code for warning in found.warnings]


T = turns(16)
AFTER = np.maximum(T - 9, 0)
FAULT = (0.4 + 0.6 * np.exp(-AFTER / 2)) * sine(T - 0.25) + np.exp(-AFTER / 1.5)
EVENTS = {
    "3 on, 4 off, 3 on": (sine(T) * (np.abs(T - 5.3) > 2))[: len(turns(10))],
    "switch-on": sine(T) * (T > 11.4),
    "reclosing out of phase": sine(T + 0.37 * (T > 8)) * (np.abs(T - 8) > 2),
    "dip with a phase jump": np.where(np.abs(T - 7) < 2.2, 0.4 * sine(T - 0.08), sine(T)),
    "phase jump": sine(T + 0.2 * (T > 6.6)),
    "generator fault": 0.1 * sine(T) + FAULT * ((T > 9) & (T < 14)),
    "3 cycles in 4": sine(T) * (T % 4 < 3),
    "2 cycles in 4": sine(T) * (T % 4 < 2),
}


@pytest.mark.parametrize("nominal", [None, 50])
@pytest.mark.parametrize("event", EVENTS)
def test_a_sudden_change_does_not_pull_the_frequency(event, nominal):
    found = measure(EVENTS[event], nominal_frequency=nominal)
    assert abs(found.frequency - HERTZ) < 4 * found.u_frequency < 0.02
    assert codes(found) in ([Code.UNSTEADY_AMPLITUDE], [Code.TRANSIENT])


def test_bursts_give_the_mean_amplitude_and_the_phase_of_the_supply():
    found = measure(EVENTS["3 cycles in 4"])
    assert found.amplitude == pytest.approx(0.75, rel=0.05)
    assert found.phase == pytest.approx(2 * np.pi * (0.3 - 0.25), abs=2e-3)


def test_bursts_that_keep_their_phase_beat_any_one_burst():
    t = turns(40)
    # The Cramér-Rao bound of one burst of 240 samples is 0.84 mHz.
    assert measure(sine(t) * (t % 4 < 3)).frequency == pytest.approx(HERTZ, abs=1e-4)


def test_bursts_away_from_mains():
    t = turns(30, 403, 32_000)
    found = measure(sine(t) * (t % 5 < 3), 32_000)
    assert found.frequency == pytest.approx(403, abs=0.01)


def test_a_wide_step_of_frequency_gives_the_mean():
    time = np.arange(RATE) / RATE
    found = measure(sine(50 * time + 3 * np.maximum(time - 0.6, 0)))
    assert found.frequency == pytest.approx(50 + 3 * 0.4, abs=0.02)
    assert Code.UNSTEADY_FREQUENCY in codes(found)


@pytest.mark.parametrize("fundamental", [0.03, 0.1])
def test_a_neutral_current_has_the_supply_s_frequency(fundamental):
    x = fundamental * sine(T) + sine(3 * T) + 0.2 * sine(9 * T)
    (doubt,) = measure(x).warnings
    assert doubt.fields["rival"] == pytest.approx(3 * HERTZ, abs=0.1)
    for found in (measure(x), told := measure(x, nominal_frequency=50)):
        assert (found.frequency, found.amplitude) == pytest.approx((HERTZ, fundamental), rel=5e-3)
    assert told.warnings == []


def test_harmonics_alone_give_the_nominal_supply_s_frequency():
    found = measure(sine(3 * T), nominal_frequency=50)
    assert found.frequency == pytest.approx(HERTZ, abs=1e-3)
    assert codes(found) == [Code.WEAK_TONE]


@pytest.mark.parametrize("hum", [50, 50.7])
def test_a_tone_with_hum(hum):
    time = np.arange(4000) / 20_000
    x = sine(1000 * time) + 0.3 * sine(hum * time)
    found = measure(x, 20_000)
    (doubt,) = with_code(found.warnings, Code.FUNDAMENTAL_IN_DOUBT)
    assert (found.frequency, doubt.fields["rival"]) == pytest.approx((1000, hum), abs=0.8)
    told = measure(x, 20_000, nominal_frequency=1000)
    assert (told.frequency, told.warnings) == (pytest.approx(1000, abs=1e-3), [])


@pytest.mark.parametrize("nominal", [60, 400])
def test_a_wrong_nominal_is_named_and_not_obeyed(nominal):
    found = measure(sine(T), nominal_frequency=nominal)
    assert found.frequency == pytest.approx(HERTZ, abs=1e-3)
    assert codes(found) == [Code.FAR_FROM_NOMINAL]


@pytest.mark.parametrize(
    ("nominal", "code"),
    [(0, Code.BAD_ARGUMENT), (2000, Code.NEAR_NYQUIST), (4, Code.TOO_FEW_CYCLES)],
)
def test_a_nominal_that_the_record_cannot_hold(nominal, code):
    with pytest.raises(EstimationError) as refusal:
        measure(sine(T), nominal_frequency=nominal)
    assert refusal.value.code == code


@pytest.mark.parametrize("shape", [np.sign, lambda x: x * (np.gradient(np.abs(x)) < 0)])
def test_the_uncertainty_covers_unfiltered_edges(shape):
    rng, ratios = np.random.default_rng(1), []
    for hertz in rng.uniform(49.5, 50.5, 20):
        found = measure(shape(sine(turns(10, hertz, first=rng.random()))))
        ratios.append(abs(found.frequency - hertz) / found.u_frequency)
    assert np.sort(ratios)[-3] < 2
    assert np.median(ratios) > 0.1  # nor is it far too wide


def pulses(turns):
    return np.sign(sine(turns)) * np.maximum(np.abs(sine(turns)) - 0.9, 0) * 10


@pytest.mark.parametrize(
    "x",
    [
        *(pulses(turns(cycles, rate=10_000, first=0.1)) for cycles in (0.8, 1.1, 1.3)),
        np.exp(-(((T - 7) / 0.4) ** 2)),
        AFTER * np.exp(-AFTER),
    ],
)
def test_pulses_that_do_not_repeat_are_refused(x):
    with pytest.raises(EstimationError):
        measure(x)


def test_two_cycles_of_pulses_are_measured():
    found = measure(pulses(turns(2.1, rate=10_000, first=0.1)), 10_000)
    assert found.frequency == pytest.approx(HERTZ, abs=0.02)


def test_a_free_tone_does_not_take_the_place_of_a_ramping_fundamental():
    rng, time = np.random.default_rng(0), np.arange(384) / 6400
    # The last of these draws tempts the fit to model the ramp by a tone beside the fundamental.
    for _ in range(189):
        hertz, phase, noise = rng.uniform(51, 52.5), rng.uniform(2.5, 2.9), rng.normal(0, 7e-5, 384)
    found = estimate(np.cos(2 * np.pi * (hertz * time + time**2 / 2) + phase) + noise, 6400)
    assert found.frequency == pytest.approx(hertz + 0.03, abs=5e-3)


def test_ordinary_mains_gets_no_warning():
    time = np.arange(10_000) / 1000
    x = (1 + 0.004 * np.sin(time)) * sine(50 * time + 0.02 / 0.9 * np.sin(0.9 * time))
    found = measure(x, 1000)
    assert abs(found.frequency - (50 + 0.02 / 9 * np.sin(9))) < 2 * found.u_frequency
    assert found.warnings == []


def test_a_jump_of_phase_in_a_long_record():
    t = turns(7000, rate=400)
    found = measure(sine(t + 0.3 * (t > 2333)), 400)  # where two pieces of the search meet
    assert found.frequency == pytest.approx(HERTZ, abs=1e-5)
    assert found.warnings


@pytest.mark.parametrize("first", [0.05, 0.3, 0.55, 0.8])
def test_bursts_of_two_cycles_in_a_short_record(first):
    t = turns(10.3, rate=20_000, first=first)
    found = measure(sine(t) * (t % 3 < 2), 20_000)
    assert found.frequency == pytest.approx(HERTZ, rel=1e-5)
    assert np.exp(1j * found.phase) == pytest.approx(np.exp(2j * np.pi * (first - 0.25)), abs=0.02)


@pytest.mark.parametrize("onset", [3.1, 3.4, 3.7, 4.2, 4.55])
def test_a_cold_lamp_whose_current_falls_from_cycle_to_cycle(onset):
    t = turns(9.5)
    found = measure(np.where(t > onset, sine(t) * (0.1 + np.exp((onset - t) / 1.5)), 0))
    assert found.frequency == pytest.approx(HERTZ, rel=2e-3)
    assert abs(found.frequency - HERTZ) < 3 * found.u_frequency
    assert found.warnings


@pytest.mark.parametrize("hertz", [50.01, 49.98, 50.05])
def test_a_dimmer_is_timed_by_its_smooth_parts_where_its_edges_keep_step_with_the_samples(hertz):
    t = turns(15, hertz)
    found = measure(sine(t) * (2 * t % 1 > 0.4))
    assert abs(found.frequency - hertz) < 4 * found.u_frequency < 5e-3


def test_hum_on_a_square_wave_does_not_time_it():
    t = turns(15, 50.01)
    found = measure(np.sign(sine(t)) + 0.05 * sine(turns(15, 50.01) * 50.06 / 50.01))
    assert abs(found.frequency - 50.01) < 3 * found.u_frequency


def test_one_half_cycle_in_three_names_the_supply():
    t = turns(24)
    found = measure(sine(t) * (2 * t % 3 < 1))
    (doubt,) = with_code(found.warnings, Code.FUNDAMENTAL_IN_DOUBT)
    both = sorted((found.frequency, doubt.fields["rival"]))
    assert both == pytest.approx([HERTZ / 3, HERTZ], rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_drift_smaller_than_the_tone_is_never_refused(seed):
    rng, t = np.random.default_rng(seed), turns(11)
    drift = np.polynomial.legendre.legval(np.linspace(-1, 1, len(t)), rng.normal(0, 0.2, 8))
    assert measure(sine(t) + drift).frequency == pytest.approx(HERTZ, rel=2e-3)


@pytest.mark.parametrize(
    "disturbed",
    [
        lambda x, t: x * (1 - 0.01 * t / t[-1]),
        lambda x, t: x * np.where(t > 11, 1.003, 1),
        lambda x, t: x + 0.003 * t / t[-1],
        lambda x, t: x + 0.002 * sine(1.06 * t),
    ],
    ids=["droop", "step", "offset", "close tone"],
)
def test_a_slight_change_of_a_dimmer_does_not_pass_for_a_frequency(disturbed):
    t = turns(25, rate=10_000)
    found = measure(disturbed(sine(t) * (2 * t % 1 > 0.48), t), 10_000, noise=1e-4)
    assert abs(found.frequency - HERTZ) < 3 * found.u_frequency < 0.02
