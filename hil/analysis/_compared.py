"""A range whose response a self-calibration has tied to that of a reference range.

Its response is the reference's, times the comparisons on the way. Two channels thus share the
reference's variables and those of their common comparisons, which cancel in the angle between
them. Nothing here acts at DC, so each range keeps its own absolute gain.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from hil.analysis import _influences
from hil.analysis._arrays import Real
from hil.analysis._distortion import dielectric_loss, settling_tail
from hil.analysis._influence import Conditions, Deviates, Influence, Owner, Size, Trial, Variable
from hil.analysis._influences import relative
from hil.analysis._tables import interpolated
from hil.config import Bench, ComparedRange, Comparison, SelfCalibration, Stated

_REACH = 1.002  # beyond the last row, for a source that is a little fast
_STRAIGHT_BELOW = 1000.0  # hertz
_DAYS_A_YEAR = 365.25

_INPUT_FILTER = (
    _influences.gain_response,
    _influences.phase_response,
    _influences.input_pole,
    _influences.input_zero,
)
# All that a comparison sees of a meter. Of an aperture of zero, only its error's delay is left.
_SEEN = (
    *_INPUT_FILTER,
    dielectric_loss,
    settling_tail,
    _influences.delay,
    _influences.aperture,
)


@dataclass(frozen=True, kw_only=True)
class _Rung(Conditions):
    """A comparison, with the standards of its wider range."""

    comparison: Comparison

    def name_of(self, owner: Owner) -> str:
        return f"self-calibration of {self.comparison.compared} against {self.comparison.against}"


def _table(c: Conditions) -> SelfCalibration:
    assert c.bench
    assert c.bench.selfcal
    return c.bench.selfcal


def _column(key: str) -> _influences.Sizer:
    def size(c: Any, hertz: Real) -> Size:
        from scipy.interpolate import CubicSpline

        rows = c.comparison.response
        at, cells = [row.frequency for row in rows], [getattr(row, key) for row in rows]
        # A roll-off bends far more than a row is uncertain, so the values follow a spline.
        curve = CubicSpline([0, *at], [0, *(cell.value for cell in cells)])
        errors = [Stated(value=0, u=cell.u) for cell in cells]
        labels = [f"{each:.0f} Hz" for each in at]
        parts = interpolated(at, errors, hertz, labels, through_zero=True).parts
        return Size(curve(np.minimum(hertz, at[-1] * _REACH)), parts)

    return size


def _share_of_filter(share: float, c: Conditions, hertz: Real) -> Size:
    """What a relative change of the input's time constants does."""
    logs = np.log(_product(_INPUT_FILTER, Trial(c, hertz)) + 0j)
    return Size(0.0, {"": share * (2 * logs.real + 1j * logs.imag)})


def _below_level(c: Any, hertz: Real) -> Size:
    decades = max(math.log10(c.range.range / c.comparison.level), 0)
    return _share_of_filter(_table(c).level_effect * decades, c, hertz)


def _since(c: Conditions, hertz: Real) -> Size:
    """A year's worth holds from the first day, since the room and the leads change too."""
    table = _table(c)
    days = abs((c.record.started.date() - table.date).days) if c.record else 0
    return _share_of_filter(table.stability * max(days / _DAYS_A_YEAR, 1), c, hertz)


_OF_A_RUNG = (
    Influence("gain", Owner.RANGE, _column("gain_error"), relative),
    Influence("phase", Owner.RANGE, _column("phase"), _influences.phase_response.effect),
    Influence("compared below its level of use", Owner.RANGE, _below_level, relative),
)
_CHANGE = (Influence("change since the self-calibration", Owner.RANGE, _since, relative),)


def _product(influences: Sequence[Influence], trial: Trial) -> Any:
    drawn = ((each, trial.value(each)) for each in influences)
    return math.prod(each.effect(value, trial) for each, value in drawn if value is not None)


class _Factor(NamedTuple):
    conditions: Conditions
    influences: Sequence[Influence]
    power: int = 1


def _response(factors: Sequence[_Factor], hertz: Real, deviates: Deviates) -> Any:
    response: Any = np.ones(hertz.shape, complex)
    for conditions, influences, power in factors:
        factor = _product(influences, Trial(conditions, hertz, deviates))
        response = response * factor if power > 0 else response / factor
    return response


def _variables(factors: Sequence[_Factor], hertz: Real) -> Iterator[tuple[Variable, Influence]]:
    for conditions, influences, _ in factors:
        trial = Trial(conditions, hertz)
        for influence in influences:
            if terms := trial.terms(influence):
                yield from ((variable, influence) for variable in terms.variables)


def _delayed(logs: Any, hertz: Real) -> Any:
    """The phase of a plain delay that has the phase of the last column."""
    return logs.imag[..., -1:] * hertz / hertz[..., -1:]


def _variances(factors: Sequence[_Factor], hertz: Real) -> Real:
    """Two rows: of the gain, and of the phase beyond a plain delay."""
    variables = list(dict(_variables(factors, hertz)))
    steps = np.eye(len(variables) + 1, len(variables), -1)
    moved = _response(factors, hertz, dict(zip(variables, steps.T[..., None], strict=True)))
    moved = np.broadcast_to(moved, (len(steps), len(hertz)))
    logs = np.log(moved[1:] / moved[0])
    return np.sum(np.square([logs.real, logs.imag - _delayed(logs, hertz)]), axis=1)


@dataclass(frozen=True)
class ComparedResponse:
    """Two accounts of one range's response: its `own` figures, and those `by_ladder`.

    They hold from `lowest` to `highest` hertz. Other tones have the range's own figures alone.
    The delay is taken at the frequency `anchor`.
    """

    own: Sequence[_Factor]
    by_ladder: Sequence[_Factor]
    lowest: float
    highest: float
    anchor: float
    _shares: dict[bytes, Real] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, channel: Conditions) -> Self | None:
        """None for the reference itself, and for a range that was not compared."""
        bench = channel.bench
        if not (bench and bench.selfcal):
            return None
        function, volts = channel.range.function, channel.range.range
        here = ComparedRange(meter=channel.meter.name, function=function, range=volts)
        if not (path := bench.selfcal.paths().get(here)):
            return None
        own, reference = (_bare(each, bench, channel) for each in (here, bench.selfcal.reference))
        by_ladder = [
            _Factor(reference, _SEEN),
            _Factor(reference, _CHANGE, -1),
            _Factor(own, _CHANGE),
        ]
        for comparison, power in path:
            wider = _bare(comparison.wider, bench, channel)
            rung = _Rung(wider.meter, wider.range, 0.0, None, bench=bench, comparison=comparison)
            by_ladder.append(_Factor(rung, _OF_A_RUNG, power))
        lowest, highest = 0.0, _REACH * min(c.response[-1].frequency for c, _ in path)
        if rows := reference.range.response:
            lowest, highest = rows[0].frequency, min(highest, rows[-1].frequency)
        # The own figures must hold at the anchor too.
        reach = own.range.response[-1].frequency if own.range.response else math.inf
        anchor = min(max(_sharpest(path[-1].comparison), lowest), highest, reach)
        return cls([_Factor(own, _SEEN)], by_ladder, lowest, highest, anchor)

    @property
    def reference(self) -> tuple[Conditions, Sequence[Influence]]:
        """The reference range, and those of its influences that count."""
        return self.by_ladder[0].conditions, _SEEN

    def variables(self, hertz: Real) -> dict[Variable, Influence]:
        return dict(_variables(self.by_ladder, hertz))

    def factor(self, hertz: Real, deviates: Deviates) -> Any:
        """What turns the range's own response into the compared one.

        The delay is the ladder's, so that it is right between channels. The gain is the weighted
        mean of both accounts, since near DC the range's own figures are the better ones. Below
        the anchor, so is the phase beyond the delay, whose error a harmonic's order multiplies.
        """
        hertz = np.concatenate((hertz, np.full((*hertz.shape[:-1], 1), self.anchor)), axis=-1)
        stated = np.atleast_2d(hertz)[0]
        ladder, own = (_response(each, hertz, deviates) for each in (self.by_ladder, self.own))
        logs = np.log(ladder / own)
        of_gain, of_phase = self._ladders_shares(stated)
        delayed = _delayed(logs, hertz)
        phase = delayed + np.where(stated < self.anchor, of_phase, 1) * (logs.imag - delayed)
        within = (stated > 0) & (self.lowest <= stated) & (stated <= self.highest)
        return np.exp(within * (of_gain * logs.real + 1j * phase))[..., :-1]

    def _ladders_shares(self, hertz: Real) -> Real:
        if (key := hertz.tobytes()) not in self._shares:
            own, ladder = (_variances(each, hertz) for each in (self.own, self.by_ladder))
            self._shares[key] = own / np.maximum(own + ladder, np.finfo(float).tiny)
        return self._shares[key]


def _sharpest(comparison: Comparison) -> float:
    """The frequency that gives the delay best, of those at which no roll-off bends the phase."""
    rows = [row for row in comparison.response if row.frequency < _STRAIGHT_BELOW]
    best = min(rows or comparison.response[:1], key=lambda row: row.phase.u / row.frequency)
    return best.frequency


def _bare(compared: ComparedRange, bench: Bench, channel: Conditions) -> Conditions:
    """A range by itself, on the day of the channel's record."""
    meter = next(each for each in bench.meter if each.name == compared.meter)
    corrections = meter.corrections(compared.function, compared.range)
    return Conditions(meter, corrections, 0.0, None, record=channel.record, bench=bench)
