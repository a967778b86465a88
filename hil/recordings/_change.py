"""Whether a waveform has a fault, a step or drift, where, and which span is free of it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators import Code, Estimate, EstimationError, Notice, estimate, fit_harmonics, with_code
from hil.readers import RecordingCode
from hil.recordings._envelope import Envelope
from hil.recordings._levels import Levels, harmonic_orders, measure_levels

Floats = NDArray[np.float64]

# The estimators' warnings that show a change, and all those that a `Change` replaces.
_SIGNS = (
    Code.UNSTEADY_FREQUENCY,
    Code.UNSTEADY_AMPLITUDE,
    Code.UNSTEADY_FUNDAMENTAL,
    Code.NO_STEADY_MODEL,
    Code.TRANSIENT,
)
_ECHOES = (*_SIGNS, Code.UNCLEAR_TONE)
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
        verb = "changes slightly" if self.slight else "changes"
        return f"it {verb} {self.place(rate)}{extent}"

    def warning(self, finding: str, scope: str = "") -> Notice:
        """The `finding`, and what to do about it. `scope` says in which channels that holds."""
        advice = "No steady span was found; `track` follows the change"
        if self.steady:
            start, stop = self.steady
            advice = f"`span` {start}:{stop} is steady{scope}, and `track` follows the change"
        return Notice(
            f"{finding}. {advice}",
            code=RecordingCode.NOT_STEADY,
            sample=self.sample,
            span=self.steady,
            slight=self.slight,
            arguments=("span", "track"),
        )


def without_echoes(warnings: list[str]) -> list[str]:
    """An estimator's warnings, less those that only say again that the record changes."""
    return [text for text in warnings if Notice.of(text).code not in _ECHOES]


def find_change(
    x: Floats, rate: float, first: int, found: Estimate, levels: Levels
) -> Change | None:
    """`first` is the number of sample 0 in the file."""
    envelope = Envelope(x, rate, found.frequency)
    if not _is_unsteady(envelope, found, levels):
        return None
    transient = bool(with_code(found.warnings, Code.TRANSIENT))
    change = _locate(x, rate, found.frequency, first, envelope, transient)
    return replace(change, slight=not (levels.moves or transient or envelope.jolt > _SLIGHT))


def _locate(
    x: Floats, rate: float, frequency: float, first: int, envelope: Envelope, transient: bool
) -> Change:
    period, rests = rate / frequency, envelope.rests()
    resting = max((stop for start, stop in rests if start == 0), default=0)
    settled = min((start for start, stop in rests if stop == len(x)), default=len(x))
    sample = envelope.first_sudden
    # A slight jolt in the midst of drift is not what makes the record unsteady.
    if sample is not None and (envelope.jolt > _SLIGHT or resting > sample / 2):
        sample = _onset(x, rate, frequency, sample)
        rests.append((0, sample))
    elif transient or len(x) < 9 * period:
        fit = fit_harmonics(x, rate, frequency, harmonic_orders(len(x), rate, frequency))
        sample, margin = int(np.abs(fit.residual).argmax()), round(period / 2)
        rests += [(0, sample - margin), (sample + margin, len(x))]
        if not (transient or margin < sample < len(x) - margin):
            sample = None  # drift leaves its largest residual at an end
    elif len(x) / 4 < resting < len(x):
        sample = resting
    else:
        sample = settled if 0 < settled < len(x) / 2 else None
    steady = _steady_span(x, rate, period, rests, sample)
    return Change(
        sample=None if sample is None else first + sample,
        extent=_extent(envelope, sudden=envelope.first_sudden is not None),
        steady=steady and (first + steady[0], first + steady[1]),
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
    if len(x) * likely < 2 * rate or not (envelope := Envelope(x, rate, likely)).has_fault:
        return None
    return _locate(x, rate, likely, first, envelope, transient=False)


def _is_unsteady(envelope: Envelope, found: Estimate, levels: Levels) -> bool:
    signs = bool(with_code(found.warnings, *_SIGNS))
    # A steady tone nearby beats with the fundamental in short blocks, but neither changes.
    kinds = {each.kind for each in found.disturbances}
    beats = bool(kinds) and kinds <= {"interharmonic", "subharmonic"}
    # `auto` has measured a modulation that it lists, and warns of one beyond that of any mains.
    moves = levels.moves and not beats and "modulation" not in kinds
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
    most, spans = max(_MOST_SAMPLES, round(_AMPLE_CYCLES * period)), []
    for start, stop in rests:
        # A gentle change begins some way before it shows.
        margin = math.ceil(np.clip((stop - start) / 20, period / 2, 2 * period))
        if onset and start < onset < stop + margin:
            stop = onset - margin
        elif start == onset:
            start += margin
        spans.append((start, min(stop, start + most)))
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
    levels = measure_levels(x, rate, found.frequency)
    return not (found.warnings or _is_unsteady(Envelope(x, rate, found.frequency), found, levels))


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
