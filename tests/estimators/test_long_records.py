import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators import _fourier, estimate
from estimators.signals import Signal, Tone


@settings(max_examples=150)
@given(st.integers(8, 6000), st.sampled_from([(np.float64, 1e-14), (np.float32, 1e-5)]))
def test_a_folded_transform_is_the_dft_at_any_length(size, precision):
    kind, tolerance = precision
    x = np.random.default_rng(size).normal(size=size).astype(kind)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_fourier, "_LONG", 0)
        found, squares = _fourier.rfft(x), _fourier.squared_rfft(x)
    np.testing.assert_allclose(squares, np.abs(found) ** 2, rtol=1e-6)
    np.testing.assert_allclose(_fourier.squared_rfft(x), squares, atol=10 * tolerance * size)
    assert found.real.dtype == kind
    np.testing.assert_allclose(found, np.fft.rfft(x.astype(float)), atol=tolerance * size**0.5)


@pytest.mark.parametrize("method", ["auto", "two-stage", "ipdft"])
@pytest.mark.parametrize("frequency", [50.0123, 1638.37])  # the second lies between two blocks
def test_a_record_of_a_million_samples(method, frequency):
    signal = Signal(frequency, 1e5, 10**6, 2.0, 0.7, 0.3, (Tone(3, 0.2),), noise_rms=1e-3)
    found = estimate(signal.samples(), signal.sample_rate, method)
    assert found.frequency == pytest.approx(frequency, abs=1e-6)
    assert (found.amplitude, found.phase) == pytest.approx((2.0, 0.7), abs=3e-5)
