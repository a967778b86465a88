"""Whether a waveform has a fault, a step or drift, where, and which span is free of it."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators import EstimationError, estimate, fit_harmonics
from hil.recordings._envelope import Envelope
from hil.recordings._levels import harmonic_orders, measure_levels

Floats = NDArray[np.float64]

# The estimators' warnings that a `Change` replaces. A test keeps these words true.
_TRANSIENT = "a transient near"
_SIGNS = ("is not steady", "the fundamental changes", "no steady model", _TRANSIENT)
_ECHOES = (*_SIGNS, "not clearly one steady tone")
_SLIGHT, _JOLT = 0.02, 0.05
_FEWEST_CYCLES, _AMPLE_CYCLES = 2, 12
_MOST_SAMPLES = 1 << 20  # in a suggested span, since each one is measured before it is offered
_TRIES = 6
_PARTS = 4


@dataclass(frozen=True)
class Change:
    """`sample` is where it begins, or None if it goes on throughout. `extent` says how far it goes.

    `steady` is a span that was measured and found steady. Samples are numbered as in the file.
    A `slight` change is under about 1 %, as on any mains.
    """

    sample: int | None
    extent: str
    steady: tuple[int, int] | None
    slight: bool = False

    def place(self, rate: float) -> str:
        if self.sample is None:
            return "throughout"
        return f"near sample {self.sample} ({self.sample / rate:.4g} s)"

    def describe(self, rate: float) -> str:
        extent = f"; {self.extent}" if self.extent else ""
        return f"it changes {'slightly ' * self.slight}{self.place(rate)}{extent}"

    def advice(self, scope: str = "") -> str:
        if self.steady is None:
            return "No steady span was found; hil track follows the change"
        start, stop = self.steady
        return f"--samples {start}:{stop} is steady{scope}, and hil track follows the change"


def without_echoes(warnings: list[str]) -> list[str]:
    """An estimator's warnings, less those that only say again that the record changes."""
    return [text for text in warnings if not any(words in text for words in _ECHOES)]


def find_change(
    x: Floats, rate: float, frequency: float, first: int, moves: bool, warnings: list[str]
) -> Change | None:
    """`moves` is the verdict of the levels, and `warnings` are the estimator's.

    `first` is the number of sample 0 in the file.
    """
    envelope = Envelope(x, rate, frequency)
    if not _is_unsteady(envelope, moves, warnings):
        return None
    period, rests = rate / frequency, envelope.rests()
    resting = max((stop for start, stop in rests if start == 0), default=0)
    sample, transient = envelope.first_sudden, any(_TRANSIENT in text for text in warnings)
    # A slight jolt in the midst of drift is not what makes the record unsteady.
    if sample is not None and (envelope.jolt > _SLIGHT or resting > sample / 2):
        sample = _onset(x, rate, frequency, sample)
        rests.append((0, sample))
    elif transient or len(x) < 9 * period:
        fit = fit_harmonics(x, rate, frequency, harmonic_orders(len(x), rate, frequency))
        sample, margin = int(np.abs(fit.residual).argmax()), round(period / 2)
        rests += [(0, sample - margin), (sample + margin, len(x))]
    else:
        sample = resting if len(x) / 4 < resting < len(x) else None
    steady = _steady_span(x, rate, period, rests, sample)
    return Change(
        sample=None if sample is None else first + sample,
        extent=_extent(envelope, sudden=envelope.first_sudden is not None),
        steady=steady and (first + steady[0], first + steady[1]),
        slight=not (moves or transient or envelope.jolt > _SLIGHT),
    )


def find_fault(x: Floats, rate: float, first: int, likely: float | None) -> Change | None:
    """The fault, if any, that kept an estimator from finding a tone in the whole.

    `likely` is the frequency of the record's other channels. Without it, parts are tried.
    """
    if likely is None:
        found = []
        for part in np.array_split(x, _PARTS):
            with suppress(EstimationError):
                found.append(estimate(part[:_MOST_SAMPLES], rate))
        if not found:
            return None
        likely = max(found, key=lambda each: (not each.warnings, each.amplitude)).frequency
    if len(x) * likely < 2 * rate or not Envelope(x, rate, likely).has_fault:
        return None
    return find_change(x, rate, likely, first, True, [])


def _is_unsteady(envelope: Envelope, moves: bool, warnings: list[str]) -> bool:
    signs = any(words in text for text in warnings for words in _SIGNS)
    return moves or signs or envelope.jolt > _JOLT


def _onset(x: Floats, rate: float, frequency: float, frame: int) -> int:
    """The first sample that leaves the waveform of the cycles before the frame at `frame`."""
    period = rate / frequency
    stop = frame - round(period / 2)
    start = max(stop - round(8 * period), 0)
    before, after = x[start:stop], x[stop : stop + round(4 * period)]
    try:
        orders = harmonic_orders(len(before), rate, 1.05 * frequency)
        fit = fit_harmonics(before, rate, frequency, orders, refine=True)
    except EstimationError:  # there was no tone before
        error, noise = np.abs(after - np.median(before)), float(np.std(before))
    else:
        turn = np.exp(1j * math.tau * fit.frequency / rate * (len(before) + np.arange(len(after))))
        model = fit.offset + np.polyval([*fit.phasors[::-1], 0], turn).real
        error, noise = np.abs(after - model), float(fit.noise_rms)
    beyond = np.flatnonzero(error > max(6 * noise, 0.05 * error.max()))
    return stop + int(beyond[0]) if len(beyond) else min(frame + round(period), len(x) - 1)


def _steady_span(
    x: Floats, rate: float, period: float, rests: list[tuple[int, int]], onset: int | None
) -> tuple[int, int] | None:
    """The earliest span of ample length, else the longest, that gets no warning when measured."""
    most, margin = max(_MOST_SAMPLES, round(_AMPLE_CYCLES * period)), math.ceil(period / 2)
    spans = [
        (a, min(a + most, onset - margin if onset and a < onset < b + margin else b))
        for a, b in rests
    ]
    for _ in range(_TRIES):
        spans = [(a, b) for a, b in spans if _FEWEST_CYCLES * period <= b - a < len(x)]
        if not spans:
            break
        ample = min(_AMPLE_CYCLES * period, max(b - a for a, b in spans) / 2)
        start, stop = min((s for s in spans if s[1] - s[0] >= ample), key=lambda s: (s[0], -s[1]))
        spans = [span for span in spans if span != (start, stop)]
        try:
            if _is_steady(x[start:stop], rate):
                return start, stop
        except EstimationError:
            continue  # no tone here, so none in a part of it
        if start:
            spans.append(((start + stop) // 2, stop))  # it may still be settling
        elif all(a for a, _ in spans):
            spans.append((0, stop // 2))
    return None


def _is_steady(x: Floats, rate: float) -> bool:
    found = estimate(x, rate)
    moves = measure_levels(x, rate, found.frequency).moves
    return not (found.warnings or _is_unsteady(Envelope(x, rate, found.frequency), moves, []))


def _extent(envelope: Envelope, sudden: bool) -> str:
    rms, hertz = envelope.ranges()
    parts = []
    if np.ptp(rms) > 1e-3 * rms.max():
        least = rms.min() if rms.min() > 1e-4 * rms.max() else 0
        low, high = (float(f"{value:.5g}") for value in (least, rms.max()))
        parts.append(f"the fundamental is between {low:g} and {high:g} rms")
    # Around a fault, a jump of phase would pass for a swing of frequency.
    large = np.ptp(rms) > (0.01 if sudden else 0.05) * rms.max()
    if len(hertz) > 4 and not large and np.ptp(hertz) > 1e-5 * hertz.max():
        parts.append(f"the frequency moves between {hertz.min():.6g} and {hertz.max():.6g} Hz")
    return " and ".join(parts)
