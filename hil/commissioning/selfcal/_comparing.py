"""From the ladder's readings to the response of each range against another."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil._errors import HilError
from hil.commissioning.selfcal._ladder import Ladder, Rung
from hil.commissioning.selfcal._readings import Reading, Readings
from hil.commissioning.selfcal._signals import LOW, upper_band
from hil.config import Bench, ComparedRange, Comparison, RangeCorrections, ResponseRow, Stated

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

# Standard uncertainties. The first is a share of the range, whatever the signal: it covers a
# converter's steps near zero and the change of its offset between two captures.
_OF_RANGE = 0.1e-6
_LEADS = 2e-9  # seconds: 0.4 m of cable
_DOUBTFUL, _BROKEN = 2.0, 10.0  # rms misclosure over its uncertainty
_TOO_FAR = 4.0  # standard uncertainties
_SINCE = 12e-6  # two gains' drift, temperature and aperture, which certificates leave out


@dataclass(frozen=True, eq=False)
class Ratio:
    """`logs` is ln(compared/against) at `hertz`, less `dc`, which is that at DC."""

    hertz: Real
    logs: Complex
    u_gain: Real
    u_phase: Real
    dc: float


class Compared(NamedTuple):
    comparisons: tuple[Comparison, ...]
    misclosure: float | None
    warnings: list[str]


def compare(ladder: Ladder, readings: Mapping[str, Readings], bench: Bench) -> Compared:
    """Raises HilError if the ladder contradicts itself."""
    ratios = [_ratio(rung, readings, bench) for rung in ladder.rungs]
    doubts = (_gains_disagree(*each, bench) for each in zip(ladder.rungs, ratios, strict=True))
    warnings, misclosure = list(filter(None, doubts)), None
    if ladder.closing:
        misclosure = _misclosure(ladder, ratios, _ratio(ladder.closing, readings, bench))
        text = f"the ladder misses closing by {misclosure:.1f} times its uncertainty"
        if misclosure > _BROKEN:
            advice = "Look for a loose lead or trigger cable, and let the meters warm up."
            raise HilError(f"{text}, so no bench file is written. {advice}", code="not_closed")
        if misclosure > _DOUBTFUL:
            warnings.append(f"{text}; the uncertainties are enlarged by that")
        factor = max(misclosure, 1.0)
        ratios = [replace(r, u_gain=factor * r.u_gain, u_phase=factor * r.u_phase) for r in ratios]
    return Compared(tuple(map(_comparison, ladder.rungs, ratios)), misclosure, warnings)


def corrections_of(compared: ComparedRange, bench: Bench) -> RangeCorrections:
    meter = next(each for each in bench.meter if each.name == compared.meter)
    return meter.corrections(compared.function, compared.range)


def _ratio(rung: Rung, readings: Mapping[str, Readings], bench: Bench) -> Ratio:
    bands = []
    for band in (LOW, upper_band(bench)):
        positive, negative = (readings[take.name] for take in rung.takes if take.band is band)
        bands.append(_band(rung, positive, negative, bench))
    low, high = bands
    above = high.hertz > low.hertz[-1]
    columns = ("hertz", "logs", "u_gain", "u_phase")
    joined = {k: np.concatenate((getattr(low, k), getattr(high, k)[above])) for k in columns}
    return Ratio(**joined, dc=low.dc)


def _band(rung: Rung, positive: Readings, negative: Readings, bench: Bench) -> Ratio:
    """The two meters see one signal, so nothing of the source stays in their ratio.

    The difference of the polarities takes out the meters' offsets, and their mean the change of
    gain that an even non-linearity gives.
    """
    ends = (rung.compared, rung.against)
    pairs = [[each[end.meter] for end in ends] for each in (positive, negative)]
    first, second = (np.log(one.phasors / other.phasors) for one, other in pairs)
    swings = [positive[end.meter].dc - negative[end.meter].dc for end in ends]
    dc = math.log(swings[0] / swings[1])
    hertz, amplitudes, level = pairs[0][1].hertz, np.abs(pairs[0][1].phasors), swings[1] / 2

    of_mean = math.hypot(*(_noise(*pair) for pair in pairs)) / 2
    u_noise = math.sqrt(2) * of_mean / amplitudes
    # The two polarities are also two tries, which show any noise that is not white.
    scatter = math.sqrt(np.mean((np.abs(first - second) / (2 * u_noise)) ** 2) / 2)
    scale = max(scatter, 1.0)
    steps = _OF_RANGE * math.hypot(*(end.range for end in ends))  # volts
    # An odd non-linearity gives DC and each tone a gain of their own, about as large as a spur.
    bend = math.hypot(*(spur.u for end in ends if (spur := corrections_of(end, bench).spurs)))
    u_tones = np.sqrt((scale * u_noise) ** 2 + (steps / amplitudes) ** 2 + bend**2)
    u_dc = math.hypot(scale * of_mean, steps) / level
    u_apertures = np.hypot(*(_of_aperture(reading, bench) for reading in pairs[0]))
    return Ratio(
        hertz,
        (first + second) / 2 - dc,
        np.sqrt(u_tones**2 + u_dc**2 + u_apertures**2),
        np.hypot(u_tones, 2 * np.pi * hertz * _LEADS),
        dc,
    )


def _noise(one: Reading, other: Reading) -> float:
    """In volts, of the difference of two means. The source's own noise is in both."""
    difference = one.residual - other.residual
    floor = math.hypot(one.channel.step, other.channel.step) / math.sqrt(12)
    return max(float(difference.std()), floor) / math.sqrt(difference.size)


def _of_aperture(reading: Reading, bench: Bench) -> Real:
    """What the aperture's own error leaves in the gain, since ln sinc(fT) ≈ -(πfT)²/6."""
    channel = reading.channel
    meter = next(each for each in bench.meter if each.name == channel.meter)
    if not meter.sheet.function(channel.function).integrates:
        return np.zeros_like(reading.hertz)
    return (np.pi * reading.hertz) ** 2 * channel.aperture * meter.aperture_error.u / 3


def _misclosure(ladder: Ladder, ratios: list[Ratio], closing: Ratio) -> float:
    """The rms, over frequencies, of the sum around the loop over its uncertainty."""
    assert ladder.closing
    # Each rung starts from a range that an earlier one has reached.
    paths = {ladder.rungs[0].against: np.zeros(len(ratios))}
    for rung, own in zip(ladder.rungs, np.eye(len(ratios)), strict=True):
        paths[rung.compared] = paths[rung.against] + own
    signs = np.append(paths[ladder.closing.compared] - paths[ladder.closing.against], -1)
    loop = [*ratios, closing]
    missed = signs @ np.array([each.logs for each in loop])
    of_gain = missed.real**2 / (signs**2 @ np.array([each.u_gain**2 for each in loop]))
    of_phase = missed.imag**2 / (signs**2 @ np.array([each.u_phase**2 for each in loop]))
    return math.sqrt(np.mean([of_gain, of_phase]))


def _gains_disagree(rung: Rung, ratio: Ratio, bench: Bench) -> str:
    """A ratio cannot say which of two gains is wrong, so it corrects neither."""
    one, other = (corrections_of(end, bench).gain_error for end in (rung.compared, rung.against))
    difference = ratio.dc - math.log((1 + one.value) / (1 + other.value))
    if abs(difference) <= _TOO_FAR * math.hypot(one.u, other.u, ratio.u_gain[0], _SINCE):
        return ""
    return (
        f"at DC, {rung.compared} reads {difference * 1e6:+.0f} µV/V against {rung.against}, which "
        "their stated gains do not explain. No gain is changed: run ACAL, or have them calibrated"
    )


def _comparison(rung: Rung, ratio: Ratio) -> Comparison:
    rows = (
        ResponseRow(
            frequency=round(float(hertz), 4),
            gain_error=rounded(math.expm1(log.real), u_gain),
            phase=rounded(math.degrees(log.imag), math.degrees(u_phase)),
        )
        for hertz, log, u_gain, u_phase in zip(
            ratio.hertz, ratio.logs, ratio.u_gain, ratio.u_phase, strict=True
        )
    )
    return Comparison(
        compared=rung.compared, against=rung.against, level=rung.level, response=tuple(rows)
    )


def rounded(value: float, u: float) -> Stated:
    """To the place of the uncertainty's second digit, which is rounded up."""
    places = 1 - math.floor(math.log10(u))
    u = math.ceil(u * 10.0**places) / 10.0**places
    return Stated(value=round(float(value), places) + 0.0, u=round(u, places))
