"""The standards behind a result: which were used, and what is wrong with their calibration."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from hil.config import Bench, ComparedRange, Meter, SelfCalibration, Shunt, Traceability

if TYPE_CHECKING:
    from hil.storage import Record

# Function and range in volts, by meter name.
Ranges = dict[str, set[tuple[str, float]]]
# What traceability needs of a range. The lesser influences are listed among the assumptions.
_CALIBRATED = ("gain_error", "offset", "pole", "zero", "input_resistance", "input_capacitance")


class Flaw(StrEnum):
    """What is wrong with a standard's certificate, as a certificate of ours words it."""

    EXAMPLE = "example values"
    OVERDUE = "overdue"
    NO_NUMBER = "no certificate number"
    NO_DATE = "no date of calibration"
    POSTDATED = "dated after the measurement"


@dataclass
class Usage:
    """The parts of a bench that took part. `clocks` holds "clock" or the name of a meter."""

    ranges: Ranges = field(default_factory=dict)
    shunts: set[str] = field(default_factory=set)
    clocks: set[str] = field(default_factory=set)
    counter: bool = False

    def add(self, record: Record) -> None:
        self.clocks.add(record.clock)
        for channel in record.channels:
            self.ranges.setdefault(channel.meter, set()).add((channel.function, channel.range))
            if channel.shunt:
                self.shunts.add(channel.shunt)


@dataclass(frozen=True)
class Standard:
    """`assumed` lists the corrections that are data-sheet figures, not calibrated values."""

    name: str
    model: str
    serial: str
    use: str
    certificate: Traceability
    assumed: tuple[str, ...] = ()

    def overdue(self, date: datetime.date) -> bool:
        return self.certificate.due is not None and self.certificate.due < date

    def postdated(self, date: datetime.date) -> bool:
        return self.certificate.date is not None and self.certificate.date > date

    def flaw(self, first_day: datetime.date, last_day: datetime.date) -> Flaw | None:
        """Why the certificate gives no traceability to what was measured in these days."""
        if self.certificate.example:
            return Flaw.EXAMPLE
        if self.overdue(last_day):
            return Flaw.OVERDUE
        if not self.certificate.number:
            return Flaw.NO_NUMBER
        if not self.certificate.date:
            return Flaw.NO_DATE
        return Flaw.POSTDATED if self.postdated(first_day) else None


def standards_warnings(bench: Bench, date: datetime.date) -> list[str]:
    """What a certificate would have to admit if all of this bench were used on `date`."""
    if isinstance(date, datetime.datetime):
        date = date.date()
    standards = list(standards_used(bench, whole_bench(bench)))
    return warnings_about(standards, date, date, bench.simulated)


def flawed(
    standards: list[Standard], first_day: datetime.date, last_day: datetime.date
) -> dict[Flaw, list[Standard]]:
    """The standards that give no traceability, by the reason."""
    found: dict[Flaw, list[Standard]] = {}
    for each in standards:
        if flaw := each.flaw(first_day, last_day):
            found.setdefault(flaw, []).append(each)
    return found


def whole_bench(bench: Bench) -> Usage:
    return Usage(
        {meter.name: {(r.function, r.range) for r in meter.range} for meter in bench.meter},
        {shunt.name for shunt in bench.shunt},
        {"clock" if bench.clock else bench.meter[0].name},
        counter=True,
    )


def warnings_about(
    standards: list[Standard], first_day: datetime.date, last_day: datetime.date, simulated: bool
) -> list[str]:
    warnings = [
        f"The calibration of {each.name} is overdue: it was due on {each.certificate.due}."
        for each in standards
        if each.overdue(last_day)
    ]
    if examples := [each.name for each in standards if each.certificate.example]:
        warnings.append(
            f"Example values stand in for the calibration of {', '.join(examples)}. "
            "Results that rest on them are not traceable."
        )
    # Simulated results are not traceable whatever their certificates say.
    flaws = {} if simulated else flawed(standards, first_day, last_day)
    for flaw in (Flaw.NO_NUMBER, Flaw.NO_DATE, Flaw.POSTDATED):
        if names := ", ".join(each.name for each in flaws.get(flaw, ())):
            warnings.append(f"The calibration of {names} gives no traceability: {flaw}.")
    return warnings


def standards_used(bench: Bench, usage: Usage) -> Iterator[Standard]:
    own = _self_calibration(bench, usage)
    usage = _with_reference(bench, usage)
    for meter in bench.meter:
        if meter.name in usage.ranges:
            yield from _meter(meter, usage)
    yield from own
    yield from (_shunt(shunt) for shunt in bench.shunt if shunt.name in usage.shunts)
    if (clock := bench.clock) and "clock" in usage.clocks:
        assumed = _defaults(clock, ["timebase"])
        used = (
            "Timebase" if clock.resource else "Timebase: the source's own, so frequency is assumed"
        )
        yield Standard("sample clock", clock.model, clock.serial, used, clock.certificate, assumed)
    if (counter := bench.counter) and usage.counter:
        assumed = _defaults(counter, ["timebase"])
        use = "Timing of the item's pulses"
        yield Standard("counter", counter.model, counter.serial, use, counter.certificate, assumed)


def _compared(table: SelfCalibration, usage: Usage) -> list[ComparedRange]:
    """The ranges in use that take their response from the reference."""
    return [
        each
        for each, path in table.paths().items()
        if path and (each.function, each.range) in usage.ranges.get(each.meter, ())
    ]


def _with_reference(bench: Bench, usage: Usage) -> Usage:
    """Results rest on a self-calibration's reference range, even if no capture used it."""
    if not (bench.selfcal and _compared(bench.selfcal, usage)):
        return usage
    reference = bench.selfcal.reference
    ranges = {*usage.ranges.get(reference.meter, ()), (reference.function, reference.range)}
    return replace(usage, ranges=usage.ranges | {reference.meter: ranges})


def _self_calibration(bench: Bench, usage: Usage) -> list[Standard]:
    """Which values came from it, if any did."""
    if not (table := bench.selfcal):
        return []
    values = []
    if compared := _compared(table, usage):
        names = " and of ".join(map(str, compared))
        values.append(f"response of {names}, relative to {table.reference}")
    measured = {
        key for meter in table.meter if meter.name in usage.ranges for key in meter.measured
    }
    if "aperture_gain" in measured:
        values.append("gain against aperture")
    if measured - {"aperture_gain"}:
        values.append("leakage")
    if not values:
        return []
    certificate = Traceability(
        number=table.id,
        issuer="measured on this bench",
        date=table.date,
        example=table.simulated and not bench.simulated,
    )
    use = f"No absolute gain. Only {'; '.join(values)}"
    return [Standard("self-calibration", "", "", use, certificate)]


def _meter(meter: Meter, usage: Usage) -> Iterator[Standard]:
    """The meter, then each range with a certificate of its own, then its divider."""
    channel = meter.measures.replace(".", " ")
    is_clock = meter.name in usage.clocks
    timebase = ["timebase"] if is_clock else []
    assumed = list(_defaults(meter, ["delay", "aperture_error", *timebase]))
    uses, apart = [channel], []
    for function, volts in sorted(usage.ranges[meter.name]):
        corrections = meter.corrections(function, volts)
        setting = f"{function} {volts:g} V"
        if uncalibrated := [key for key in corrections.assumed if key in _CALIBRATED]:
            assumed.append(f"{_words(uncalibrated)} on {setting}")
        if corrections.certificate == meter.certificate:
            uses.append(setting)
        else:
            name, use = f"{meter.name} on {setting}", f"{channel}, {setting}"
            apart.append(Standard(name, meter.model, meter.serial, use, corrections.certificate))
    use = ", ".join(uses + timebase)
    yield Standard(meter.name, meter.model, meter.serial, use, meter.certificate, tuple(assumed))
    yield from apart
    if divider := meter.divider:
        use = f"{channel}, ratio {divider.ratio.value:.9g}"
        name = f"divider of {meter.name}"
        yield Standard(name, divider.model, divider.serial, use, divider.certificate)


def _shunt(shunt: Shunt) -> Standard:
    use = f"Up to {shunt.rating:g} A, {shunt.resistance.value:.9g} Ω"
    return Standard(f"shunt {shunt.name}", shunt.model, shunt.serial, use, shunt.certificate)


def _defaults(table: Any, keys: list[str]) -> tuple[str, ...]:
    # Compared by value, since run.json spells out the defaults.
    defaults = table.defaults()
    left = [key for key in keys if getattr(table, key) == defaults[key]]
    return (_words(left),) if left else ()


def _words(keys: Iterable[str]) -> str:
    return ", ".join(key.replace("_", " ") for key in keys)
