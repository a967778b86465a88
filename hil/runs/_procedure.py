"""The course of a run: connect, take the pending points, and certify."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from hil._errors import HilError, InputError
from hil.acquisition import (
    Operator,
    Session,
    StandIn,
    measuring_order,
    seconds_for,
    simulate,
    user_errors,
)
from hil.analysis import PointResult, Results
from hil.config import Bench
from hil.runs._autocalibration import offer_autocalibration
from hil.runs._certify import analyse_stored, certify
from hil.runs._checks import CheckedPlan
from hil.runs._point import PointTaker
from hil.runs._truth import render_truth
from hil.storage import TRANSCRIPT, InstrumentIdentity, RunFolder, Surroundings, now
from instruments import SettingsError, Transcript

OnResult = Callable[[int, PointResult], None]


class Procedure:
    def __init__(
        self, run: RunFolder, checked: CheckedPlan, operator: Operator, on_result: OnResult | None
    ) -> None:
        self._run = run
        self._checked = checked
        self._operator = operator
        self._on_result = on_result
        self._results: dict[int, PointResult] = {}
        self._seconds = [seconds_for(step, checked.bench) for step in checked.steps]

    def carry_out(self) -> Results:
        """Do whatever the run still lacks."""
        manifest = self._run.manifest
        with self._explained():
            for index, state in enumerate(manifest.points):
                if state.status != "pending":
                    self._analyse(index)
            if self._pending():
                simulator = None
                if manifest.bench.simulated:
                    details = manifest.plan.certificate
                    room = Surroundings(details.temperature, details.humidity)
                    seed = manifest.seed or 0
                    simulator = simulate(manifest.bench, seed, manifest.sessions, room)
                    self._mention_recording()
                self._acquire(simulator)
            return self._conclude()

    def rehearse(self, bench: Bench, stand_in: StandIn) -> None:
        """Take every pending point, with no transcript and no analysis."""
        session = Session(bench, self._operator, stand_in, is_playback=True)
        self._take_pending(session, lambda _: None)

    def _acquire(self, stand_in: StandIn | None) -> None:
        """Connect once, and take every pending point."""
        run = self._run
        run.manifest.sessions += 1
        run.manifest.checksums.pop(TRANSCRIPT, None)
        run.save()
        if run.manifest.sessions > 1:  # a kill may leave less on disk than the transcript shows
            points = [state.model_dump(mode="json") for state in run.manifest.points]
            Transcript.leave_note(run.path / TRANSCRIPT, points)
        session = Session(self._checked.bench, self._operator, stand_in, run.path / TRANSCRIPT)
        self._take_pending(session, self._analyse)

    def _take_pending(self, session: Session, taken: Callable[[int], None]) -> None:
        run, steps = self._run, self._checked.steps
        total, pending = sum(self._seconds), self._pending()
        done = total - sum(self._seconds[index] for index in pending)
        with session as bench:
            self._prepare(bench, pending)
            for count, index in enumerate(pending, len(steps) - len(pending) + 1):
                self._operator.before_point()
                name = steps[index].point.name
                doing = f"Point {count} of {len(steps)}: {name}"
                progress = partial(self._report, done / total, self._seconds[index] / total, doing)
                wanted = self._checked.compared[name]
                PointTaker(bench, run, index, steps[index], wanted, progress).take()
                done += self._seconds[index]
                taken(index)

    def _conclude(self) -> Results:
        run, manifest = self._run, self._run.manifest
        manifest.finished = manifest.finished or now()
        run.note(TRANSCRIPT)
        if manifest.bench.simulated:
            steps, seed = self._checked.steps, manifest.seed or 0
            run.write("truth.json", render_truth(manifest.bench, seed, steps, self._results))
        return certify(run, self._results, self._operator)

    def _mention_recording(self) -> None:
        manifest = self._run.manifest
        if recording := manifest.bench.simulation.recording:
            text = (
                f"The simulated source repeats the mean cycle of “{recording.file}” on "
                f"{', '.join(recording.channels)}, without that recording's wander, noise and DC."
            )
            if text not in manifest.warnings:
                self._operator.warn(text)
                manifest.warnings.append(text)

    def _pending(self) -> list[int]:
        states = self._run.manifest.points
        return [i for i in measuring_order(self._checked.steps) if states[i].status == "pending"]

    def _report(self, start: float, share: float, doing: str, fraction: float, remark: str) -> None:
        self._operator.progress(start + share * fraction, doing + remark)

    def _analyse(self, index: int) -> None:
        self._results[index] = analyse_stored(self._run, index)
        if self._on_result:
            self._on_result(index, self._results[index])

    def _prepare(self, session: Session, pending: list[int]) -> None:
        manifest, steps = self._run.manifest, self._checked.steps
        session.retries = manifest.retries = manifest.retries + session.retries
        job = manifest.plan.meter_under_test
        ways: set[str] = {point.energy.read for point in manifest.plan.points if point.energy}
        ways |= {job.readings} if job else set()
        if ways & {"bus", "pulses"}:
            session.connect(meter_under_test="bus" in ways, counter="pulses" in ways)
        if any(state.records for state in manifest.points):
            _refuse_other_instruments(manifest.instruments, session.identities)
        manifest.instruments, manifest.simulated = session.identities, session.simulated
        self._run.save()
        for index in pending:
            try:
                session.check(steps[index])
            except SettingsError as error:
                name = steps[index].point.name
                raise InputError(f'point {index + 1} ("{name}"): {error}') from None
        offer_autocalibration(session, manifest, [steps[index] for index in pending])
        session.allow(max(steps[index].highest_voltage for index in pending))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the drivers' errors into ours, and name the run that can be resumed."""
        try:
            with user_errors():
                yield
        except HilError as error:
            with suppress(HilError):
                self._run.save()
            count = sum(len(state.records) for state in self._run.manifest.points)
            error.add_note(f"Finished captures ({count}) are kept.")
            error.fields = {**error.fields, "unfinished_run": self._run.path}
            raise


def _refuse_other_instruments(
    before: list[InstrumentIdentity], now: list[InstrumentIdentity]
) -> None:
    began_with = {name: text for each in before for name, text in each.descriptions().items()}
    for each in now:
        for name, text in each.descriptions().items():
            if began_with.get(name, text) != text:
                raise HilError(
                    f"{name} is now {text!r}, but this run began with "
                    f"{began_with[name]!r}; one certificate cannot rest on both"
                )
