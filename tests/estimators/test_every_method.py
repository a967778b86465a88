"""What every method in the registry must do. A new method joins these tests by itself."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import EstimationError, estimate, methods

RATE, SIZE = 3200.0, 1000
phases = st.floats(-math.pi, math.pi)
frequencies = st.floats(45, 65)
few = settings(max_examples=15)

pytestmark = pytest.mark.parametrize("method", list(methods()))


def three_phase(method):
    return methods()[method].kind == "three-phase"


def shape(method, size=SIZE):
    return (3, size) if three_phase(method) else (size,)


def tone(method, frequency=50.3, phase=0.4, size=SIZE, noise=1e-5):
    angle = math.tau * frequency * np.arange(size) / RATE + phase
    if three_phase(method):
        angle = angle - np.arange(3)[:, None] * math.tau / 3
    return np.cos(angle) + np.random.default_rng(1).normal(0, noise, angle.shape)


def assert_finds(result, frequency, amplitude, phase):
    assert result.converged
    assert result.frequency == pytest.approx(frequency, rel=1e-5)
    assert result.amplitude == pytest.approx(amplitude, rel=1e-4)
    assert -math.pi < result.phase <= math.pi
    assert abs(math.remainder(result.phase - phase, math.tau)) < 5e-4


@few
@given(frequency=frequencies, phase=phases, exponent=st.floats(-9, 9))
def test_any_phase_and_scale(method, frequency, phase, exponent):
    result = estimate(10**exponent * tone(method, frequency, phase), RATE, method)
    assert_finds(result, frequency, 10**exponent, phase)
    assert result.method == method
    assert type(result.frequency) is type(result.amplitude) is type(result.phase) is float
    if result.u_frequency is not None:
        assert abs(result.frequency - frequency) < 6 * result.u_frequency < 1e-3


@few
@given(frequency=frequencies, phase=phases)
def test_no_noise_at_all(method, frequency, phase):
    result = estimate(tone(method, frequency, phase, noise=0), RATE, method)
    assert_finds(result, frequency, 1, phase)


@few
@given(offset=st.floats(-1e4, 1e4), phase=phases)
def test_dc_offset(method, offset, phase):
    result = estimate(tone(method, phase=phase) + offset, RATE, method)
    assert_finds(result, 50.3, 1, phase)
    if result.offset is not None:
        assert result.offset == pytest.approx(offset, abs=5e-4)


@few
@given(exponent=st.floats(-3, 9))
def test_the_rate_only_scales_the_frequency(method, exponent):
    result = estimate(tone(method), 10**exponent, method)
    assert_finds(result, 50.3 * 10**exponent / RATE, 1, 0.4)


@pytest.mark.parametrize("size", [997, 1024, 4099])
def test_any_length(method, size):
    assert_finds(estimate(tone(method, size=size), RATE, method), 50.3, 1, 0.4)


@pytest.mark.parametrize("dtype", ["int16", "uint16", ">i4", "int64"])
def test_integers_at_full_scale(method, dtype):
    limits = np.iinfo(dtype)
    peak = 0.499 * (limits.max - limits.min)
    counts = np.round(peak * tone(method) + (limits.max + limits.min) / 2).astype(dtype)
    assert_finds(estimate(counts, int(RATE), method), 50.3, peak, 0.4)


def test_lists_strides_and_single_precision(method):
    x = tone(method)
    strided = np.repeat(x, 2, axis=-1)[..., ::2]
    for samples in (x.tolist(), strided, x.astype(np.float32), np.ma.array(x)):
        assert_finds(estimate(samples, RATE, method), 50.3, 1, 0.4)


def test_the_input_is_unchanged_and_the_result_repeats(method):
    x = tone(method) + 2
    before = x.copy()
    first = estimate(x, RATE, method)
    assert x.flags.writeable
    np.testing.assert_array_equal(x, before)
    x.flags.writeable = False
    assert estimate(x, RATE, method) == first


@few
@given(value=st.sampled_from([math.nan, math.inf, -math.inf]), index=st.integers(0, SIZE - 1))
def test_refuses_what_is_not_finite(method, value, index):
    x = tone(method)
    x[..., index] = value
    word = "NaN" if math.isnan(value) else "infinity"
    with pytest.raises(EstimationError, match=rf"{word} at index {index}\b"):
        estimate(x, RATE, method)


@pytest.mark.parametrize("level", [0, 0.1, -1e9])
def test_refuses_a_constant(method, level):
    with pytest.raises(EstimationError, match="constant"):
        estimate(np.full(shape(method), level), RATE, method)


@few
@given(seed=st.integers(0, 2**32), size=st.integers(16, 3000), offset=st.floats(-10, 10))
def test_refuses_noise_alone(method, seed, size, offset):
    noise = np.random.default_rng(seed).normal(offset, 1, shape(method, size))
    with pytest.raises(EstimationError, match="noise"):
        estimate(noise, RATE, method)


@pytest.mark.parametrize("size", [0, 1, 3])
def test_refuses_too_few_samples(method, size):
    with pytest.raises(EstimationError, match="too few samples"):
        estimate(tone(method, size=size), RATE, method)


@few
@given(cycles=st.floats(0.05, 0.9), phase=phases)
def test_part_of_a_cycle_is_refused_or_right(method, cycles, phase):
    frequency = cycles * RATE / SIZE
    result = attempt(tone(method, frequency, phase), method)
    if isinstance(result, EstimationError):
        assert "cycle" in str(result)
    else:
        assert result.frequency == pytest.approx(frequency, rel=1e-2)


def test_refuses_a_wrong_shape(method):
    for wrong in (np.ones((SIZE, 3)), np.ones((2, SIZE)), np.ones((3, 3, SIZE)), 1.0):
        with pytest.raises(EstimationError, match="shape"):
            estimate(wrong, RATE, method)


@pytest.mark.parametrize("wrong", [None, "record.csv", ["1.0"] * 20, [True, False] * 20, {1: 2}])
def test_refuses_what_is_not_numbers(method, wrong):
    with pytest.raises(EstimationError, match="numbers"):
        estimate(wrong, RATE, method)


def test_refuses_a_wrong_rate(method):
    for rate in (0, -RATE, math.nan, math.inf, None, "3200", True, 1j, [RATE], 10**400):
        with pytest.raises(EstimationError, match="sample rate"):
            estimate(tone(method), rate, method)


def test_refuses_unknown_options_and_bad_values(method):
    with pytest.raises(EstimationError, match="unknown option 'colour'"):
        estimate(tone(method), RATE, method, colour=3)
    for option in methods()[method].options:
        for value in (math.nan, "many", object()):
            with pytest.raises(EstimationError, match=option.name):
                estimate(tone(method), RATE, method, **{option.name: value})


def attempt(x, method):
    try:
        return estimate(x, RATE, method)
    except EstimationError as error:
        return error


@settings(max_examples=40)
@given(st.lists(st.integers(-3, 3), min_size=2, max_size=40), st.integers(1, 12), st.integers(1, 9))
def test_any_record_gives_finite_numbers_or_a_refusal(method, levels, hold, repeats):
    x = np.tile(np.repeat(levels, hold), repeats)
    if three_phase(method):
        x = np.array([np.roll(x, shift * hold) for shift in range(3)])
    result = attempt(x, method)
    if not isinstance(result, EstimationError):
        assert 0 < abs(result.frequency) <= RATE / 2
        assert 0 < result.amplitude < math.inf
        assert result.converged or result.warnings
