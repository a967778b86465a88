"""The strongest tone of a record, by the three-point interpolated DFT (Duda, 2012).

The classic methods all start here, so this is also where a record without a tone is refused.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators._fourier import rfft
from estimators._jit import jit
from estimators._notice import Code, EstimationError, Notice
from estimators._sine import Sine, refine

_FEWEST_CYCLES = 1.5
# The chance that white noise passes for a tone, in each of the two tests.
_FALSE_ALARM = 1e-6
# A line stands out from its neighbourhood when this far above the lower quartile, in power.
_PROMINENCE = 60
_NEIGHBOURS = 32


class Peak(NamedTuple):
    """offset + amplitude·cos(omega·n + phase), with omega in radians a sample."""

    omega: float
    amplitude: float
    phase: float
    offset: float
    warnings: list[str]

    def centred(self, size: int) -> Sine:
        angle = self.phase + self.omega * (size - 1) / 2
        return Sine(self.omega, cmath.rect(self.amplitude, angle), self.offset)


@lru_cache(maxsize=64)
def fast_length(size: int) -> int:
    """The largest product of powers of 2, 3 and 5 that does not exceed `size`."""
    best, fives = 1, 1
    while fives <= size:
        odd = fives
        while odd <= size:
            best = max(best, odd << ((size // odd).bit_length() - 1))
            odd *= 3
        fives *= 5
    return best


def strongest_tone(x: NDArray[np.float64], sample_rate: float, *, whole: bool = False) -> Peak:
    """Find the strongest tone, or refuse a record that has none.

    An FFT of awkward length takes several times the time and memory. Unless `whole` is set, a few
    per cent at the end of a long record are therefore left out.
    """
    full_size = len(x)
    if not whole and len(x) > 2048:
        x = x[: fast_length(len(x))]
    size = len(x)
    plain = rfft(x)
    power, k, value = _hann_spectrum(plain, size)
    if not power.item(k) > 0:
        raise EstimationError(
            "the record holds no tone: it is constant but for its ends", code=Code.CONSTANT
        )

    a, b, c = map(math.sqrt, power[k - 1 : k + 2].tolist())
    total = a + 2 * b + c
    delta = 2 * (c - a) / total
    sinc = math.sin(math.pi * delta) / (math.pi * delta) if delta else 1.0
    peak = Peak(
        omega=math.tau * (k + delta) / size,
        # The spectrum is that of four times the window.
        amplitude=total * (1 - delta**2) * (4 - delta**2) / (12 * size * sinc),
        phase=cmath.phase(value) - math.pi * delta,
        offset=(plain.item(0).real - plain.item(1).real) / size,
        warnings=[],
    )
    if not (_above_median(power, k) or _explains_much(x, peak)):
        reason = "no tone stands out from the noise"
        if size < 64:
            reason += f", or {size} samples are too few to show one"
        raise EstimationError(reason, code=Code.NO_TONE)
    omega = _fitted_omega(x, peak) if k < 4 else peak.omega
    if min(omega, peak.omega) / math.tau * full_size < _FEWEST_CYCLES - 0.005:
        raise EstimationError(
            f"too few cycles: the strongest component is a drift, or has under {_FEWEST_CYCLES} "
            "cycles in the record",
            code=Code.TOO_FEW_CYCLES,
            needed=_FEWEST_CYCLES,
        )
    if k + delta > size / 2 - 1:
        raise EstimationError(
            f"the strongest component lies at half the sample rate, {sample_rate / 2:g} Hz, "
            "where it cannot be measured",
            code=Code.NEAR_NYQUIST,
            frequency=sample_rate / 2,
        )
    hertz = sample_rate / size
    if not (_prominent(power, k) and _narrow(power, k) and _repeats(x, omega)):
        peak.warnings.append(
            Notice(
                f"the peak near {(k + delta) * hertz:.4g} Hz is not clearly one steady tone: "
                "it may be noise, or hold a drift, a step or a beat",
                code=Code.UNCLEAR_TONE,
                frequency=(k + delta) * hertz,
            )
        )
    peak.warnings.extend(_check_fundamental(power, k, k + delta, hertz))
    return peak


@jit()
def _hann_spectrum(
    plain: NDArray[np.complex128], size: int
) -> tuple[NDArray[np.float64], int, complex]:
    """From the DFT `plain`: the power under 2 - 2cos(2πn/N), the peak's bin and its value.

    The window is a three-term convolution, which spares evaluating it. DC is removed, and the
    power runs to one bin past Nyquist.
    """
    last = size // 2

    def windowed(k: int) -> complex:
        below = plain[k - 1] if k > 1 else complex(plain[1].real)
        middle = plain[k] if k <= last else plain[size - k].conjugate()
        above = plain[k + 1] if k < last else plain[size - k - 1].conjugate()
        return complex(2 * middle - above - below)

    power = np.zeros(last + 2)
    # Between the ends no case need be told apart, so vector instructions serve.
    inner = power[2:last]
    below, middle, above = plain[1:], plain[2:], plain[3:]
    for k in range(len(inner)):
        real = 2 * middle[k].real - above[k].real - below[k].real
        imag = 2 * middle[k].imag - above[k].imag - below[k].imag
        inner[k] = real * real + imag * imag
    for k in (1, last, last + 1):
        value = windowed(k)
        power[k] = value.real**2 + value.imag**2
    # Unlike one bin, three hold a line's power wherever it lies.
    centre, largest = 1, -1.0
    for k in range(last):
        three = power[k] + power[k + 1] + power[k + 2]
        if three > largest:
            centre, largest = k + 1, three
    peak = max(centre - 1, 1)
    for k in range(peak + 1, min(centre + 2, last + 1)):
        if power[k] > power[peak]:
            peak = k
    return power, peak, windowed(peak)


def _above_median(power: NDArray[np.float64], k: int) -> bool:
    """Whether bin k is too far above the median to be white noise. Other lines do not matter."""
    bins = len(power)
    logarithm = math.log(bins / _FALSE_ALARM)
    # The last factor allows for the scatter of a median of few bins.
    ratio = logarithm / math.log(2) * math.exp(2 * logarithm / bins)
    return 2 * _count_under(power, power.item(k) / ratio) > bins


@jit()
def _count_under(power: NDArray[np.float64], limit: float) -> int:
    count = 0
    for k in range(len(power)):
        count += power[k] < limit
    return count


def _explains_much(x: NDArray[np.float64], peak: Peak) -> bool:
    """Fisher's test of one sine's share of the variance, for records too short for a median."""
    size = len(x)
    try:
        noise = refine(x, peak.centred(size))[1]
    except EstimationError:
        return False
    left = noise**2 * (size - 4) / (float(x.var()) * size)
    return 2 * size * min(left, 1.0) ** ((size - 4) / 2) < _FALSE_ALARM


def _fitted_omega(x: NDArray[np.float64], peak: Peak) -> float:
    """Count few cycles by a fit: the DFT can take a third of a cycle for nearly two."""
    try:
        return refine(x, peak.centred(len(x)))[0].omega
    except EstimationError:
        return 0.0


def _narrow(power: NDArray[np.float64], k: int) -> bool:
    """A steady tone leaves under 3 % of its peak three bins away; a drift or a step leaves more."""
    if not 8 <= k < len(power) - 8:
        return True
    beside = max(k - 4, k - 3, k + 3, k + 4, key=power.item)
    return power.item(beside) < 0.05**2 * power.item(k) or not _above_median(power, beside)


def _repeats(x: NDArray[np.float64], omega: float) -> bool:
    """In the lowest bins, noise that rises towards DC looks like a line, but does not repeat."""
    period = round(math.tau / omega)
    if period < max(32, len(x) / 12):
        return True
    change = x[period:] - x[:-period]
    # The fewer the cycles, the more easily chance imitates them.
    allowed = min(0.12 * len(change) / period, 0.4)
    return float(change @ change) / len(change) < allowed * float(x.var())


def _prominent(power: NDArray[np.float64], k: int) -> bool:
    """Tell a line from the top of a hump, which coloured noise or a drifting tone makes.

    A hump is refused unless it is narrow and holds much of the power, as a drifting tone does.
    """
    near = power[max(k - _NEIGHBOURS, 1) : k + _NEIGHBOURS]
    if len(near) < 16 or 4 * _count_under(near, power.item(k) / _PROMINENCE) >= len(near):
        return True
    reach = max(2, k // 50)
    if power[max(k - reach, 1) : k + reach + 1].sum() < 0.25 * power.sum():
        raise EstimationError("no tone stands out from the noise around it", code=Code.NO_TONE)
    return False


def _check_fundamental(power: NDArray[np.float64], k: int, place: float, hertz: float) -> list[str]:
    """Warn when the strongest tone is a multiple of a lower one, of a tenth its size or more."""
    if k < 4:
        return []
    j = int(power[2 : max(k - 2, 3)].argmax()) + 2
    a, b, c = map(math.sqrt, power[j - 1 : j + 2].tolist())
    if b * b < 0.01 * power.item(k) or b < max(a, c) or not _above_median(power, j):
        return []
    lower = j + 2 * (c - a) / (a + 2 * b + c)
    order = round(place / lower)
    if order < 2 or abs(place / order - lower) > 0.1:
        return []
    return [
        Notice(
            f"this is the strongest tone, but it may be harmonic {order} of one at "
            f"{lower * hertz:.4g} Hz; method 'auto' looks for the fundamental",
            code=Code.FUNDAMENTAL_IN_DOUBT,
            rival=lower * hertz,
            order=order,
        )
    ]
