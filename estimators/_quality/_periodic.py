"""The flickermeter's steady state under a periodic modulation, solved line by line."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from estimators._notice import Code, EstimationError
from estimators._quality import _flicker_chain as chain
from estimators._quality._blocks import Real, finite_number
from estimators._validation import positive_number

SHAPES = ("rectangular", "sinusoidal")
_POINTS_A_SECOND = 1000
# A prime, so that the instants fall on every part of the modulation and of the carrier's ripple.
_INSTANTS = 200_003
# In periods. With a change at the very start, a rate a little fast would count one more at the end.
_LEAD = 0.05
_FEWEST_CHANGES, _MOST_CHANGES = 0.09, 12_000.0


class Severity(NamedTuple):
    """What a flickermeter shows for 10 minutes: their Pst, and the highest Pinst in them."""

    pst: float
    highest_pinst: float


def check_modulation(changes_per_minute: float, shape: str, duty: float) -> None:
    if shape not in SHAPES:
        problem = f"the shape must be {' or '.join(SHAPES)}, not {shape!r}"
    elif not _FEWEST_CHANGES <= positive_number("the rate", changes_per_minute) <= _MOST_CHANGES:
        problem = (
            f"the rate must be from {_FEWEST_CHANGES:g} to {_MOST_CHANGES:g} changes a minute, "
            f"not {changes_per_minute:g}"
        )
    elif positive_number("the duty", duty) >= 100:
        problem = f"the duty must be below 100 %, not {duty:g}"
    else:
        return
    raise EstimationError(problem, code=Code.BAD_ARGUMENT)


def nearest_mains(frequency: float) -> int:
    return 50 if frequency < 55 else 60


def modulation_pst(
    depth: float,
    changes_per_minute: float,
    frequency: float,
    shape: str = "rectangular",
    lamp: int = 230,
    *,
    duty: float = 50.0,
    point_on_wave: float = 0.0,
    nominal_frequency: float | None = None,
) -> float:
    """The Pst that an exact, settled flickermeter shows for a periodic modulation of a sine.

    `depth` is ΔV/V in percent, peak to peak over the level half-way between. A modulation of 1 Hz
    has 120 changes a minute. `shape` is "rectangular", high for `duty` percent of the time, or
    "sinusoidal". The 10 minutes begin just before the modulation rises, which it does
    `point_on_wave` radians after a rising zero crossing of the carrier. The meter is set for
    `nominal_frequency`, by default the nearer of 50 and 60 Hz to the carrier's `frequency`.

    >>> round(estimators.modulation_pst(0.894, 39, 50), 2)
    1.0
    """
    return modulation_severity(
        depth, changes_per_minute, frequency, shape, lamp, duty=duty, point_on_wave=point_on_wave,
        nominal_frequency=nominal_frequency,
    ).pst  # fmt: skip


def modulation_severity(
    depth: float,
    changes_per_minute: float,
    frequency: float,
    shape: str = "rectangular",
    lamp: int = 230,
    *,
    duty: float = 50.0,
    point_on_wave: float = 0.0,
    nominal_frequency: float | None = None,
) -> Severity:
    """As `modulation_pst`, but a named tuple of `pst` and `highest_pinst`.

    >>> round(estimators.modulation_severity(0.25, 8.8 * 120, 50, "sinusoidal").highest_pinst, 3)
    1.0
    """
    check_modulation(changes_per_minute, shape, duty)
    frequency = positive_number("the frequency", frequency)
    if finite_number("the depth", depth, 0) >= 200:
        raise EstimationError(
            f"the depth must be below 200 %, not {depth:g}", code=Code.BAD_ARGUMENT
        )
    weighting = chain.weighting(lamp, nominal_frequency or nearest_mains(frequency))
    rate = changes_per_minute / 120
    size = fft.next_fast_len(max(math.ceil(_POINTS_A_SECOND / rate), 1024))
    lines = fft.fftfreq(size, 1 / (size * rate))
    squared = _squared_envelope(depth / 200, shape, duty / 100, lines)

    # The squared carrier is 1 - cos θ, so block 3 gives slow + Re(fast·exp(jθ)), where both parts
    # have the modulation's period. Its square has parts at 0, θ and 2θ.
    slow = fft.ifft(squared * weighting.at(lines)).real
    fast = -fft.ifft(squared * weighting.at(lines + 2 * frequency))
    parts = (slow**2 + np.abs(fast) ** 2 / 2, 2 * slow * fast, fast**2 / 2)

    interval, start = chain.PST_SECONDS / _INSTANTS, -_LEAD / rate
    turns = np.arange(_INSTANTS) * (interval * rate) + start * rate
    place = (turns - np.floor(turns)) * size
    left = np.minimum(place.astype(int), size - 1)
    share = place - left

    def smoothed(order: int) -> NDArray[np.complex128]:
        smoothing = chain.low_pass(lines + 2 * order * frequency, chain.SMOOTHING_SECONDS)
        smooth = fft.ifft(fft.fft(parts[order]) * smoothing)
        smooth = smooth if order else smooth.real
        return np.asarray(smooth[left] + share * (np.roll(smooth, -1) - smooth)[left])

    phase = 2 * np.pi * frequency * start + finite_number("the phase", point_on_wave)
    ripple = _turning(2 * phase, 4 * np.pi * frequency * interval)
    pinst = smoothed(0).real + ((smoothed(1) + smoothed(2) * ripple) * ripple).real
    pinst *= weighting.scale
    highest = float(pinst.max())
    return Severity(chain.pst(pinst), highest)


def _turning(phase: float, step: float) -> NDArray[np.complex128]:
    """exp(j(phase + n·step)) at every instant, as the products of two short tables."""
    counts = np.arange(math.isqrt(_INSTANTS) + 1)
    coarse, fine = np.exp(1j * (phase + step * len(counts) * counts)), np.exp(1j * step * counts)
    return np.asarray(np.outer(coarse, fine).ravel()[:_INSTANTS])


def _squared_envelope(swing: float, shape: str, duty: float, lines: Real) -> NDArray[np.complex128]:
    """The spectrum of (envelope ÷ block 1's level)² over one period."""
    size = len(lines)
    cells = np.arange(size)
    if shape == "sinusoidal":
        envelope = 1 + swing * np.sin(2 * np.pi * cells / size)
        squared = envelope**2
    else:
        # The exact series of the pulse, where samples of it would move its edges.
        orders = fft.fftfreq(size, 1 / size)
        series = duty * np.sinc(orders * duty) * np.exp(-1j * np.pi * orders * duty)
        high = size * fft.ifft(series).real
        envelope = 1 - swing + 2 * swing * high
        squared = (1 - swing) ** 2 + 4 * swing * high
    level = fft.ifft(fft.fft(envelope) * chain.low_pass(lines, chain.ADAPTOR_SECONDS)).real
    return np.asarray(fft.fft(squared / level**2))
