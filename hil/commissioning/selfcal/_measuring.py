"""Leads the operator through the hook-ups, and takes every capture of a programme."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from estimators import EstimationError
from hil._errors import InputError
from hil.acquisition import ATTEMPTS, HookUp, Session, StaysOff, Stopped
from hil.commissioning.selfcal._programme import Programme, Stage
from hil.commissioning.selfcal._readings import Readings, doubt, read
from hil.commissioning.selfcal._signals import Take
from hil.storage import Record
from instruments import InstrumentError, SettingsError
from instruments.sim import SimulatedBench

# Hears each capture, with the reason if it must not be used.
Keeper = Callable[[Record, str], object]


class Measuring:
    """`readings` are by the name of their take."""

    def __init__(self, programme: Programme, session: Session, keep: Keeper) -> None:
        self._programme = programme
        self._session = session
        self._operator = session.operator
        self._keep = keep
        self._seconds_done, self._seconds = 0.0, programme.seconds
        self.readings: dict[str, Readings] = {}

    def carry_out(self) -> dict[str, Readings]:
        """Raises Stopped, StaysOff, or an InstrumentError that trying again did not mend."""
        for take in self._programme.takes:
            try:
                self._session.check(take.step)
            except SettingsError as error:
                raise InputError(f"{take.name}: {error}") from None
        self._session.allow(self._programme.highest_voltage)
        for stage in self._programme.stages:
            self._hook_up(stage)
            for setting in stage.settings:
                if cause := self._take(stage, setting):
                    raise _suspect(stage.hook_up, cause)
        return self.readings

    def _hook_up(self, stage: Stage) -> None:
        """Nothing stronger than a probe goes on until the probes have found the leads right."""
        session, cause = self._session, ""
        simulator = session.simulator if isinstance(session.simulator, SimulatedBench) else None
        for _ in range(1 if simulator else ATTEMPTS):
            session.switch_off()  # read back just before a person reaches for the leads
            if not self._operator.has_connected(
                replace(stage.hook_up, problem=cause, simulated=bool(simulator))
            ):
                raise Stopped(f"stopped before step {stage.hook_up.number}")
            if simulator:
                _move_leads(simulator, stage, [meter.name for meter in session.bench.meter])
            causes = (self._take(stage, [probe]) for probe in stage.probes)
            if not (cause := next(filter(None, causes), "")):
                return
        raise _suspect(stage.hook_up, cause)

    def _take(self, stage: Stage, setting: Sequence[Take]) -> str:
        """One switching on. Returns why a capture cannot be used, if one cannot."""
        self._operator.before_point()
        cause = self._session.retried(lambda: self._energised(stage, setting))
        if not cause:
            self._seconds_done += self._programme.seconds_for(setting)
        return cause

    def _energised(self, stage: Stage, setting: Sequence[Take]) -> str:
        self._report(stage, setting[0])
        cause = ""
        try:
            with self._session.energised(setting[0].step):
                for take in setting:
                    self._report(stage, take)
                    if cause := self._capture(take):
                        break
                    self._session.check_transcript()
        except InstrumentError:
            if not cause:  # or trying again would switch on into a doubtful hook-up
                raise
        return cause

    def _capture(self, take: Take) -> str:
        bench = self._session.bench
        record, overload = self._session.capture(take.step)
        cause = overload or "it was not examined"
        try:
            if not overload:
                readings = read(take, record, bench)
                if not (cause := doubt(take, readings, bench)):
                    self.readings[take.name] = readings
        except EstimationError:
            cause = f"no meter reads {take.channel}"
        finally:
            self._keep(record, cause)
        return cause

    def _report(self, stage: Stage, take: Take) -> None:
        step = f"Step {stage.hook_up.number} of {stage.hook_up.count}"
        self._operator.progress(min(self._seconds_done / self._seconds, 1), f"{step}: {take.name}")


def _move_leads(simulator: SimulatedBench, stage: Stage, meters: Sequence[str]) -> None:
    for meter in meters:
        simulator.connect_meter(meter, stage.shared, divided=stage.shared is None)
        if stage.shunt:
            simulator.connect_shunt(meter, stage.shunt.name)
    if stage.shared is None:
        for meter, shunt in stage.probes[0].step.shunts.items():
            simulator.connect_shunt(meter, shunt)


def _suspect(hook_up: HookUp, cause: str) -> StaysOff:
    return StaysOff(
        f"step {hook_up.number} ({hook_up.title.lower()}): {cause}. The output stays off; "
        "check the connections.",
        code="connection-suspect",
    )
