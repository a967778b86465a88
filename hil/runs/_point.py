"""Takes one point's captures, and decides what to do about each fault."""

from collections.abc import Callable
from contextlib import suppress

from hil._errors import HilError
from hil.acquisition import ATTEMPTS, Session, Step
from hil.analysis import Fault, screen_record
from hil.storage import Record, RunFolder
from instruments import InstrumentError

_MAY_PASS = ("sample offset", "unsettled source")
_READ_LATER = (
    "the run was interrupted between the reference's captures and the meter's readings; the "
    "source's drift in that time is in the error, but not in its uncertainty"
)
_DOUBTS_THE_SHUNT = ("overload", "wrong shunt", "far from set point")


class PointTaker:
    """`quantities` are those to get from the meter under test, by `readings`: "bus" or "typed"."""

    def __init__(
        self,
        session: Session,
        run: RunFolder,
        index: int,
        step: Step,
        quantities: list[str],
        progress: Callable[[float], None],
    ) -> None:
        self._session = session
        self._run = run
        self._index = index
        self._step = step
        self._state = run.manifest.points[index]
        job = run.manifest.plan.meter_under_test
        self._from_bus = quantities if job and job.readings == "bus" else []
        self._typed = quantities if job and job.readings == "typed" else []
        self._progress = progress
        self._failures = 0

    def take(self) -> None:
        """Leave the point captured or failed, with the output off.

        Raises HilError, and leaves it pending, if it is not safe or possible to go on.
        """
        state = self._state
        unread = [name for name in self._typed if name not in state.readings]
        unread += [n for n in self._from_bus if len(state.readings.get(n, ())) < len(state.records)]
        if state.records and unread and _READ_LATER not in state.warnings:
            state.warnings.append(_READ_LATER)
            self._session.operator.warn(f"{state.name}: {_READ_LATER}")
        while state.status == "pending":
            self._report(0)
            try:
                with self._session.energised(self._step):
                    fault = self._capture_all()
            except InstrumentError as error:
                # Reconnect first: if the bench is gone, the point is not to blame.
                self._session.connect()
                if not self._may_retry(str(error)):
                    state.status, state.reason = "failed", f"{error} ({ATTEMPTS} attempts)"
                continue
            if fault and fault.kind == "swapped meters":
                raise HilError(f"{fault}. The output is off; mend the wiring before going on.")
            if fault and fault.kind in _DOUBTS_THE_SHUNT:
                self._session.doubt_shunts()
            state.status, state.reason = ("failed", str(fault)) if fault else ("captured", "")
        self._run.save()

    def _report(self, fraction: float) -> None:
        self._progress(min((len(self._state.records) + fraction) / self._step.repeats, 1))

    def _may_retry(self, cause: str) -> bool:
        self._failures += 1
        if self._failures >= ATTEMPTS:
            return False
        self._state.retries.append(cause)
        self._run.save()
        self._session.operator.warn(f"{self._state.name}: {cause}; trying again")
        return True

    def _capture_all(self) -> Fault | None:
        state, session = self._state, self._session
        self._read_bus()
        while len(state.records) < self._step.repeats:
            record, _ = session.capture(self._step, len(state.records) + 1, self._report)
            if fault := self._store(record):
                if fault.kind not in _MAY_PASS or not self._may_retry(str(fault)):
                    return fault
                session.settle(at_least=self._failures)
                continue
            self._read_bus()
            self._failures = 0
            session.check_transcript()
        for name in self._typed:
            if name not in state.readings:
                state.readings[name] = session.operator.readings(state.name, name)
                self._run.save()
        return None

    def _store(self, record: Record) -> Fault | None:
        """Whatever happens in the screening, the capture is kept."""
        try:
            fault = screen_record(self._step.point, record, self._session.bench)
        except BaseException:
            with suppress(HilError):
                self._run.add_rejected(self._index, record)
            raise
        (self._run.add_rejected if fault else self._run.add_record)(self._index, record)
        return fault

    def _read_bus(self) -> None:
        """Bring the meter under test to one reading for each capture."""
        for name in self._from_bus:
            readings = self._state.readings.setdefault(name, [])
            while len(readings) < len(self._state.records):
                readings.append(self._session.read_meter_under_test(name))
