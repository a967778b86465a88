"""Starts, pauses and resumes a run on the bus thread, and keeps track of how far it is."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PyQt6.QtCore import QObject

from gui._context import Context
from gui._forms import Table
from gui._qt import Signal
from gui._run._checking import ORIGIN, plan_of
from hil.acquisition import seconds_for
from hil.analysis import PointResult, Results
from hil.config import Bench
from hil.runs import CheckedPlan, check_plan, resume_run, run_plan
from hil.storage import RunFolder, unused_folder

_ENOUGH_TO_PACE = 2.0  # seconds of work


class Runner(QObject):
    """`between_points` is true while nothing has been done since the last result."""

    changed = Signal()
    began = Signal(list, bool, list)  # the points' names, whether of a meter, and their states
    measured = Signal(int, PointResult)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._bench = context, context.bench
        self.state: Literal["none", "running", "unfinished", "complete"] = "none"
        self.folder: Path | None = None
        self.fraction, self.doing = 0.0, ""
        self.between_points = self.simulated = False
        self._expected = self._seconds_worked = self._share_worked = 0.0
        self._last_heard: float | None = None
        self._bench.progressed.connect(self._progressed)
        context.asked.connect(self._waited)

    @property
    def paused(self) -> bool:
        return self.state == "running" and self._bench.operator.paused.is_set()

    @property
    def seconds_left(self) -> float | None:
        """At the pace so far, leaving out the operator's time."""
        if self._seconds_worked >= _ENOUGH_TO_PACE and self._share_worked > 0:
            return (1 - self.fraction) * self._seconds_worked / self._share_worked
        return None if self.simulated else (1 - self.fraction) * self._expected or None

    def start(self, data: Table, place: Path, readings: Path | None, as_found: Path | None) -> None:
        controller, bench = self._bench, self._bench.bench

        def work() -> Results:
            checked = check_plan(plan_of(data), bench, ORIGIN)
            if readings:
                checked.read_readings(readings)  # a bad file must not clear the last results
            out = unused_folder(place)
            self._announce(checked, out)
            seed = controller.seed if bench.simulated else None
            return run_plan(
                checked,
                out,
                controller.operator,
                seed=seed,
                readings=readings,
                on_result=self._tell,
                as_found=as_found,
            )

        self._launch(work)

    def take_up(self, run: RunFolder) -> None:
        """Show an unfinished run, ready to resume."""
        manifest = run.manifest
        states = [point.status for point in manifest.points]
        self.state, self.folder, self.simulated = "unfinished", run.path, manifest.simulated
        self.fraction = 1 - states.count("pending") / len(states)
        names = [point.name for point in manifest.points]
        self.began.emit(names, manifest.plan.job == "meter", states)
        self.changed.emit()

    def pause(self) -> None:
        self._bench.operator.paused.set()
        self.changed.emit()

    def resume(self) -> None:
        if self.paused:
            if self.between_points:
                self._waited()
            self._bench.operator.paused.clear()
            self.changed.emit()
        elif self.folder:
            self._context.in_background(partial(RunFolder.open, self.folder), self._match_bench)

    def _match_bench(self, run: RunFolder) -> None:
        """Output Off and the safety bar follow the window's bench, so the run must be on it."""
        own, chosen = run.located_bench(), self._bench.bench
        if own.model_copy(update={"laboratory": chosen.laboratory}) == chosen:
            self._resume(run, None)
            return

        def change() -> None:
            if self._bench.use(own, None):
                self._resume(run, None)

        self._context.ask(
            "This run began on another bench than the one in use. It can go on with its own, or "
            "with this one if only the addresses differ.",
            {
                "Use the run's bench": change,
                "Use this bench": lambda: self._resume(run, self._bench.bench),
                "Cancel": None,
            },
        )

    def _resume(self, run: RunFolder, bench: Bench | None) -> None:
        def work() -> Results:
            origin = str(run.manifest_file)
            self._announce(check_plan(run.manifest.plan, run.located_bench(), origin), run.path)
            return resume_run(run.path, self._bench.operator, bench=bench, on_result=self._tell)

        self._launch(work)

    def _launch(self, work: Callable[[], Results]) -> None:
        def job() -> Results:
            self._bench.release()
            return work()

        self._bench.start("running a plan", job, self._completed, self._failed)

    def _announce(self, checked: CheckedPlan, folder: Path) -> None:
        expected = sum(seconds_for(step, checked.bench) for step in checked.steps)
        self._context.post(self._begin, checked, folder, expected)

    def _begin(self, checked: CheckedPlan, folder: Path, expected: float) -> None:
        self.state, self.folder, self.simulated = "running", folder, checked.bench.simulated
        self.fraction, self.doing, self.between_points = 0.0, "Connecting", True
        self._expected, self._seconds_worked, self._share_worked = expected, 0.0, 0.0
        self._last_heard = None
        names = [step.point.name for step in checked.steps]
        self.began.emit(names, checked.plan.job == "meter", [])
        self.changed.emit()

    def _tell(self, index: int, result: PointResult) -> None:
        self._context.post(self._measured, index, result)

    def _measured(self, index: int, result: PointResult) -> None:
        self.between_points = True
        self.measured.emit(index, result)
        self.changed.emit()

    def _waited(self) -> None:
        self._last_heard = None

    def _progressed(self, fraction: float, doing: str) -> None:
        if self.state != "running":
            return
        now = time.monotonic()
        if self._last_heard is not None:
            self._seconds_worked += now - self._last_heard
            self._share_worked += fraction - self.fraction
        self.fraction, self.doing, self._last_heard = fraction, doing, now
        self.between_points, self.simulated = False, self._bench.simulated
        self.changed.emit()

    def _completed(self, results: Results) -> None:
        for index, result in enumerate(results.points):
            self.measured.emit(index, result)
        self.fraction, self.simulated = 1.0, results.simulated
        self._end("complete")

    def _failed(self, error: Exception) -> None:
        if self.state != "running":
            return
        if not (self.folder and self.folder.is_dir()):
            self.folder = None
        self._end("unfinished" if self.folder else "none")

    def _end(self, state: Literal["none", "unfinished", "complete"]) -> None:
        self.state = state
        if self.folder:
            self._context.remember(self.folder)
        self.changed.emit()
