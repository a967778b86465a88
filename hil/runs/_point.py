"""Takes one point's captures, and decides what to do about each fault."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from hil._errors import HilError
from hil.acquisition import ATTEMPTS, ReadingForm, Session, StaysOff, Step, begin_timing
from hil.analysis import Fault, screen_record
from hil.runs._readings import wanted_readings
from hil.storage import Record, RunFolder
from instruments import InstrumentError

_READ_LATER = (
    "the run was interrupted between the reference's captures and the meter's readings; the "
    "source's drift in that time is in the error, but not in its uncertainty"
)
# No rewiring mends a source that is out of tolerance, and the run must be able to get past it.
_MAY_BE_THE_SOURCE = ("overload", "far from set point")
_HOLD_REPORTS = 10  # seconds between them


class PointTaker:
    """`quantities` are those to get from the meter under test, by `readings`: "bus" or "typed"."""

    def __init__(
        self,
        session: Session,
        run: RunFolder,
        index: int,
        step: Step,
        quantities: list[str],
        progress: Callable[[float, str], None],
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
        self._has_captured = self._has_held = False  # since the output last went on
        self._captures = step.repeats * step.settings

    def take(self) -> None:
        """Leave the point captured or failed, with the output off.

        Raises HilError, and leaves it pending, if it is not safe or possible to go on.
        """
        try:
            while self._state.status == "pending":
                self._attempt()
        except StaysOff as error:
            if any(state.status == "pending" for state in self._run.manifest.points):
                raise
            self._session.operator.warn(str(error))  # nothing is left to switch on for
        self._run.save()

    def _attempt(self) -> None:
        state, session = self._state, self._session
        self._note_late_readings()
        self._report(0)
        fault = None
        self._has_captured = self._has_held = False
        try:
            with session.energised(self._step):
                fault = self._capture_setting()
                if fault is None and len(state.records) >= self._captures:
                    state.status, state.reason = "captured", ""
        except InstrumentError as error:
            if fault is None:
                # Reconnect first: if the bench is gone, the point is not to blame.
                session.connect()
                if state.status == "pending" and not self._may_retry(str(error)):
                    state.status, state.reason = "failed", f"{error} ({ATTEMPTS} attempts)"
        if fault:
            self._reject(fault)

    def _reject(self, fault: Fault) -> None:
        """Fail the point, or stop the run where the fault casts doubt on a connection."""
        state = self._state
        session, is_switched = self._session, self._session.bench.calibrator.control != "none"
        if session.output.may_correct(str(fault)) and self._may_retry(str(fault)):
            if fault.doubts_shunt:
                session.doubt_shunts()
            return
        if not (fault.suggests_wrong_connection and is_switched):
            state.status, state.reason = "failed", str(fault)
            return
        advice = "check the connections before going on"
        if fault.kind in _MAY_BE_THE_SOURCE and len(state.rejected) >= ATTEMPTS:
            state.status, state.reason = "failed", str(fault)
            advice = f"the point has failed after {len(state.rejected)} attempts; {advice}"
        else:
            state.retries.append(str(fault))
        raise StaysOff(
            f"{state.name}: {fault}. The output stays off; {advice}.",
            code="connection-suspect",
            point=state.name,
            kind=fault.kind,
        )

    def _note_late_readings(self) -> None:
        state = self._state
        unread = [name for name in self._typed if name not in state.readings]
        unread += [n for n in self._from_bus if len(state.readings.get(n, ())) < len(state.records)]
        if self._step.energy and not state.energy:
            unread.append(self._step.energy.energy.key.name)
        if state.records and unread and _READ_LATER not in state.warnings:
            state.warnings.append(_READ_LATER)
            self._session.operator.warn(f"{state.name}: {_READ_LATER}")

    def _report(self, fraction: float, remark: str = "") -> None:
        self._progress(min((len(self._state.records) + fraction) / self._captures, 1), remark)

    def _may_retry(self, cause: str) -> bool:
        self._failures += 1
        if self._failures >= ATTEMPTS:
            return False
        self._state.retries.append(cause)
        self._run.save()
        self._session.operator.warn(f"{self._state.name}: {cause}; trying again")
        return True

    def _capture_setting(self) -> Fault | None:
        """The repeats that the present setting lacks. The next waits for the output to go off."""
        state, session = self._state, self._session
        self._read_bus()
        setting = min(len(state.records) // self._step.repeats + 1, self._step.settings)
        timing = None if state.energy else begin_timing(session, self._step)
        while len(state.records) < setting * self._step.repeats:
            if timing:
                timing.before_capture(len(state.records))
            record, _ = session.capture(self._step, len(state.records) + 1, self._report)
            self._has_captured = True
            if fault := self._store(replace(record, setting=setting)):
                if not fault.may_pass or not self._may_retry(str(fault)):
                    return fault
                session.settle(at_least=self._failures)
                continue
            self._read_bus()
            self._failures = 0
            session.check_transcript()
        if timing:
            state.energy = timing.finish()
            self._run.save()
        self._ready_meter()  # also one that logs its readings to a file
        if unread := [name for name in self._typed if name not in state.readings]:
            self._read_typed(unread)
        return None

    def _ready_meter(self) -> None:
        """Give a meter under test all that it needs of this setting, before it is read."""
        step, session = self._step, self._session
        if self._has_held or not self._run.manifest.plan.meter_under_test:
            return
        if step.dip_seconds and not self._has_captured:
            session.make_dip(step)  # or its last event is the output going off
        for held in range(0, math.ceil(step.hold), _HOLD_REPORTS):
            left = step.hold - held
            self._report(0, f" (held for the meter under test: {math.ceil(left / 60)} min left)")
            session.output.wait(min(left, _HOLD_REPORTS))
        self._has_held = True

    def _read_typed(self, quantities: list[str]) -> None:
        run, session = self._run, self._session
        with session.vigil() as vigil:

            def keep(name: str, values: list[float]) -> None:
                vigil.confirm_on()  # or they may be readings of nothing
                self._state.readings[name] = values
                run.save()

            wanted = wanted_readings(run.manifest.plan, run.manifest.bench, self._step, quantities)
            session.operator.take_readings(ReadingForm(self._state.name, wanted, keep))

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
        is_fresh = False
        for name in self._from_bus:
            readings = self._state.readings.setdefault(name, [])
            for extra in range(len(self._state.records) - len(readings)):
                self._ready_meter()
                if extra or not is_fresh:  # one update counts as one reading
                    self._session.await_meter_under_test()
                    is_fresh = True
                readings.append(self._session.read_meter_under_test(name))
