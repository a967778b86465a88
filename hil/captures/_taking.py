"""Takes single or continuous captures, and screens each record as a run does."""

import os
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from estimators import Notice
from hil._atomic import PathLike
from hil._errors import InputWarning
from hil.acquisition import Session, Step, Stopped
from hil.analysis import Fault, PointResult, analyse_point, basis_changes, basis_of, screen_record
from hil.captures._files import read_capture, save_capture
from hil.config import Analysis, Bench, Point, validate
from hil.storage import Record

if TYPE_CHECKING:
    from hil.views import Inspection


@dataclass(frozen=True, eq=False)
class Taken:
    """One point's repeats. With a `fault` they are worth keeping, but must give no numbers.

    `changes` lists how the measurement model or its defaults differ from when it was saved.
    """

    point: Point
    records: tuple[Record, ...]
    bench: Bench
    analysis: Analysis
    fault: str = ""
    changes: tuple[str, ...] = ()

    @property
    def simulated(self) -> bool:
        """Whether the instruments were simulated ones."""
        return self.records[0].simulated

    def result(self) -> PointResult:
        """Its quantities with their uncertainty. With a `fault`, a failed result that says why."""
        if self.fault:
            return PointResult(name=self.point.name, status="failed", reason=self.fault)
        # The records hold the point at the frequency that the source really set.
        point = validate(Point, self.records[0].settings, f"the record of {self.point.name!r}")
        return analyse_point(point, self.records, self.bench, self.analysis)

    def save(self, path: PathLike) -> None:
        """Write one HDF5 file for `reopen`, in place of any that is there. Raises HilError."""
        save_capture(path, self.records, self.bench, self.analysis)

    def __repr__(self) -> str:
        fault = f", rejected: {self.fault}" if self.fault else ""
        return f"<Taken {self.point.name!r}, records: {len(self.records)}{fault}>"

    def inspect(self) -> "Inspection":
        """What to show of it. A rejected capture has only its waveforms and spectra."""
        from hil.views import Inspection, Trace, inspect_records  # views stand above the jobs

        found = inspect_records(self.records, self.bench, self.analysis)
        if not self.fault:
            return replace(found, warnings=(*self.changes, *found.warnings))
        traces = tuple(Trace(t.name, t.unit, t.waveform, t.spectrum) for t in found.traces)
        return Inspection(traces, problem=self.fault)


def take_captures(
    session: Session,
    step: Step,
    analysis: Analysis,
    deliver: Callable[[Taken], object],
    *,
    following: Callable[[], Step | None] = lambda: None,
    paced: bool = False,
) -> None:
    """Switch on, capture `step` and then whatever is `following`, and switch off.

    The output stays on while the source's settings and the meters' ranges stay the same. A
    rejected record ends the work. If the first capture is cut short, the repeats that it has are
    still delivered.
    `paced` makes a simulated record take as long as a real one.
    """
    taker = _Taker(session, analysis, deliver, paced and session.simulator is not None)
    pending: Step | None = step
    while pending:
        session.check(pending)
        _heed_stop(session)
        session.operator.progress(0, "Switching on and settling")
        first = pending
        with session.energised(pending):
            while pending and _may_stay_on(first, pending):
                pending = following() if taker.take(pending) else None


def _may_stay_on(step: Step, following: Step) -> bool:
    def ranges(each: Step) -> list[object]:
        return [(setup.meter, setup.function, setup.range, setup.shunt) for setup in each.meters]

    return step.source == following.source and ranges(step) == ranges(following)


def reopen(path: str | os.PathLike[str]) -> Taken:
    """Load a capture and screen it again, so that a rejected one stays rejected.

    Warns with InputWarning if its numbers will differ from those it had, because the measurement
    model or a default has changed. Raises InputError if the file is no capture, or is damaged.
    """
    records, bench, analysis, basis = read_capture(path)
    point = validate(Point, records[0].settings, f"{path}: point")
    faults = (_named(screen_record(point, record, bench), record) for record in records)
    fault = next(filter(None, faults), "")
    changes = tuple(
        Notice.of(change, f"changed since it was saved: {change}")
        for change in basis_changes(basis, basis_of(point, records, bench))
    )
    for change in changes:
        warnings.warn(f"{path}: {change}", InputWarning, stacklevel=2)
    return Taken(point, tuple(records), bench, analysis, fault, changes)


def _named(fault: Fault | None, record: Record) -> str:
    if fault is None:
        return ""
    return f"{fault} (repeat {record.repeat})" if record.repeat > 1 else str(fault)


def _heed_stop(session: Session) -> None:
    if session.operator.stop.is_set():
        raise Stopped("stopped")


class _Taker:
    def __init__(
        self, session: Session, analysis: Analysis, deliver: Callable[[Taken], object], paced: bool
    ) -> None:
        self._session, self._analysis = session, analysis
        self._deliver, self._paced = deliver, paced
        self._has_delivered = False

    def take(self, step: Step) -> bool:
        """Deliver one capture, and say whether it is sound."""
        session = self._session
        records: list[Record] = []
        fault = ""
        try:
            while len(records) < step.repeats and not fault:
                _heed_stop(session)
                record, _ = session.capture(step, len(records) + 1, self._pace(step, len(records)))
                records.append(record)
                fault = "it could not be screened"  # this stands if the screening raises
                fault = _named(screen_record(step.point, record, session.bench), record)
        finally:
            # A part never takes the place of a whole capture.
            if records and (fault or len(records) == step.repeats or not self._has_delivered):
                self._has_delivered = True
                taken = Taken(step.point, tuple(records), session.bench, self._analysis, fault)
                self._deliver(taken)
        if fault:
            session.doubt_shunts()
        return not fault

    def _pace(self, step: Step, done: int) -> Callable[[float], None]:
        operator, started = self._session.operator, time.monotonic()
        doing = f"Repeat {done + 1} of {step.repeats}"

        def report(fraction: float) -> None:
            if self._paced:
                due = started + fraction * step.samples / step.sample_rate
                operator.stop.wait(max(due - time.monotonic(), 0))
            operator.progress((done + fraction) / step.repeats, doing)

        return report
