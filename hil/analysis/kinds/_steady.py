"""A steady point: tones that do not change while they are captured."""

from collections.abc import Iterable, Mapping, Sequence

from estimators import Notice
from hil._errors import InputError
from hil.analysis._corrections import Chain, Table
from hil.analysis._fitting import FUNDAMENTAL
from hil.analysis._measurement import RecordFit
from hil.analysis._observation import fit_record
from hil.analysis._quantities import Layout
from hil.analysis._results import Quantity
from hil.analysis._screening import Fault, overloaded, screen_record
from hil.analysis._setpoints import ideal_values, setpoints
from hil.analysis._stretches import stretch_count, stretches
from hil.analysis._tones import (
    Tone,
    check_resolved,
    fitted_orders,
    fitted_tones,
    highest_order,
    set_tones,
)
from hil.analysis.kinds._kind import PointKind, Sampling
from hil.config import Analysis, Bench, Point, QuantityKey, QuantityKind
from hil.storage import Record

_SUSPECT_AMPLITUDE = 0.02
_SUSPECT_DEGREES = 5


class Steady(PointKind):
    def defined(self, point: Point, highest_order: int) -> list[str]:
        tones = {}
        for name, waveform in point.channels().items():
            harmonics = map(Tone, range(1, max(highest_order, 2) + 1))
            tones[name] = list(dict.fromkeys((*harmonics, *set_tones(waveform))))
        return list(ideal_values(_layout(point, tones, dict.fromkeys(tones, ()))))

    def check(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> list[str]:
        setups = {setup.measures: setup for setup in sampling.channels}
        top = highest_order(point, settings.harmonics)
        rate, samples = sampling.rate, _fitted_at_once(point, sampling)
        warnings: list[str] = []
        for name, waveform in point.channels().items():
            check_resolved(name, waveform, point.frequency, rate, samples)
            orders = fitted_orders(waveform, point.frequency, top, rate, samples)
            if hidden := sorted(set(range(1, orders[-1])) - set(orders)):
                text = (
                    f"{name}: {_listed(hidden)} left out, being too near a set inter-harmonic or "
                    "side band"
                )
                warnings.append(Notice(text, code="harmonics_hidden", channel=name, orders=hidden))
            for table in Chain.of(setups[name], bench).tables():
                _check_within(table, name, point)
                if outside := [k for k in orders if not table.holds(k * point.frequency)]:
                    text = (
                        f"{name}: {_listed(outside)} outside {table}, and left out of the "
                        "harmonics and THD"
                    )
                    code = "harmonics_outside_table"
                    warnings.append(Notice(text, code=code, channel=name, orders=outside))
        return warnings

    def expected(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> dict[str, float | None]:
        top = highest_order(point, settings.harmonics)
        samples = _fitted_at_once(point, sampling)
        tones = {
            name: fitted_tones(waveform, point.frequency, top, sampling.rate, samples)
            for name, waveform in point.channels().items()
        }
        tables = {
            setup.measures: Chain.of(setup, bench).tables()
            for setup in sampling.channels
            if setup.measures in tones
        }
        layout = _layout(point, tones, tables)
        wanted = setpoints(layout)
        return {name: wanted.get(name) for name in ideal_values(layout)}

    def screen(self, point: Point, record: Record, bench: Bench) -> Fault | None:
        first, *rest = stretches(point, record)
        if not rest:
            return screen_record(point, record, bench)
        # The output is on meanwhile, so only the ends are fitted. The analysis sees to the rest.
        return (
            screen_record(point, first, bench)
            or overloaded(point, record)
            or screen_record(point, rest[-1], bench)
        )

    def stretches(self, point: Point, record: Record) -> list[Record]:
        return stretches(point, record)

    def fit_record(
        self, point: Point, record: Record, bench: Bench, settings: Analysis
    ) -> RecordFit:
        return fit_record(point, record, bench, settings)

    def doubts(self, quantities: Mapping[str, Quantity]) -> list[str]:
        warnings: list[str] = []
        for name, quantity in quantities.items():
            kind = QuantityKey.parse(name).kind
            if quantity.setpoint is None:
                continue
            if kind is QuantityKind.FUNDAMENTAL:
                limit = _SUSPECT_AMPLITUDE * quantity.setpoint
            elif kind in (QuantityKind.PHASE, QuantityKind.VOLTAGE_PHASE):
                limit = _SUSPECT_DEGREES
            else:
                continue
            if abs(quantity.value - quantity.setpoint) > limit:
                text = (
                    f"{name} is {quantity.value:.5g} {quantity.unit}, but {quantity.setpoint:g} is "
                    "set: check the wiring"
                )
                warnings.append(Notice(text, code="far_from_setpoint", quantity=name))
        return warnings


def _fitted_at_once(point: Point, sampling: Sampling) -> int:
    return sampling.samples // stretch_count(point, sampling.rate, sampling.samples)


def _layout(
    point: Point, tones: Mapping[str, Sequence[Tone]], tables: Mapping[str, Sequence[Table]]
) -> Layout:
    """That of a record in which every set frequency is found."""
    own = ((name, t.parameter) for name, each in tones.items() for t in each if t.parameter)
    return Layout.of(point, tones, tables, [FUNDAMENTAL, *dict.fromkeys(own)])


def _check_within(table: Table, name: str, point: Point) -> None:
    for tone in set_tones(point.channels()[name]):
        if not table.holds(at := tone.frequency(point.frequency)):
            raise InputError(
                f"{name}: {tone} at {at:g} Hz lies outside {table}, "
                "and tables are not extrapolated",
                code="tone_outside_table",
                channel=name,
                frequency=at,
            )


def _listed(orders: Iterable[int]) -> str:
    first, *rest = orders
    if not rest:
        return f"harmonic {first} is"
    if rest[-1] - first == len(rest):
        return f"harmonics {first} to {rest[-1]} are"
    return f"harmonics {', '.join(map(str, (first, *rest)))} are"
