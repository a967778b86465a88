"""The Run page: a plan's tabs and its results, above the run's controls."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout

from gui._context import Context
from gui._forms import Hint
from gui._page import Page
from gui._run._checking import Checker
from gui._run._controls import Controls
from gui._run._draft import PlanDraft
from gui._run._energy import EnergyTab
from gui._run._plan_files import PlanFiles, is_bundled
from gui._run._points import PointsTab, duration
from gui._run._results import ResultsTab
from gui._run._runner import Runner
from gui._run._settings import CertificateTab, JobTab, LimitsTab, SweepsTab
from gui._widgets import Line, button
from gui._words import counted
from hil.config import Point, example, load_plan
from hil.storage import RunFolder

_LONGEST_FAULT = 300


class RunPage(Page):
    title = "Run"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        draft = self.draft = PlanDraft(load_plan(example("plan.toml")), example("plan.toml"))
        self.checker, self.runner = Checker(context, draft), Runner(context)
        self.files, self.name = PlanFiles(context, draft), Line()
        self.points = PointsTab(context, draft, self.checker)
        self.sweeps, self.limits = SweepsTab(context, draft), LimitsTab(context, draft)
        self.job, self.certificate = JobTab(context, draft), CertificateTab(context, draft)
        self.energy, self.results = EnergyTab(context, draft), ResultsTab(context)
        self._editors = {
            "Points": self.points,
            "Sweeps": self.sweeps,
            "Energy": self.energy,
            "Limits": self.limits,
            "Job and method": self.job,
            "Certificate": self.certificate,
        }
        self.verdict, self._place_label = Hint(context), Line()
        self.controls = Controls(context, self.runner, self.checker, self._start)
        self._lay_out()
        self.checker.changed.connect(self._show_check)
        self.tabs.currentChanged.connect(self._show_check)
        self.runner.changed.connect(self._lock)
        self.runner.changed.connect(self.data_changed)
        self.tabs.currentChanged.connect(self.data_changed)
        self.runner.began.connect(self.results.begin)
        self.runner.began.connect(lambda: self.tabs.setCurrentWidget(self.results))
        self.runner.measured.connect(self.results.add)
        draft.replaced.connect(lambda: self.tabs.setCurrentWidget(self.points))
        context.point_offered.connect(self._add_point)
        self._show_check()
        self._show_place()

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Parts of the plan")
        for title, tab in (self._editors | {"Results": self.results}).items():
            self.tabs.addTab(tab, title)
        self._place_label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        top = QHBoxLayout()
        top.addWidget(self.files)
        top.addWidget(self.name, 1)
        top.addWidget(self._place_label, 1)
        top.addWidget(button("C&hange…", self._choose_place))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 2)
        column.setSpacing(4)
        column.addLayout(top)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.verdict)
        column.addWidget(self.controls)

    def showEvent(self, event: QShowEvent | None) -> None:
        if not self.checker.current:
            self.checker.request()

    def shows_real_data(self) -> bool:
        on_show = self.runner.folder is not None and self.tabs.currentWidget() is self.results
        return on_show and not self.runner.simulated

    def unsaved(self) -> str:
        return "the plan's edits" if self.draft.edited else ""

    def open(self, path: Path) -> None:
        if self._refuses():
            return
        if path.suffix.lower() == ".toml":
            self.files.open(path)
        else:
            self.context.in_background(partial(RunFolder.open, path.resolve()), self._take_up)

    def _take_up(self, run: RunFolder) -> None:
        if not self._refuses():
            self.runner.take_up(run)

    def _refuses(self) -> bool:
        if running := self.runner.state == "running":
            self.context.say("Stop the run before opening a plan or another run.", "warning")
        return running

    def _add_point(self, point: Point) -> None:
        self.context.say(f"Added “{self.points.offer(point)}” to the plan on the Run page.")

    def _choose_place(self) -> None:
        def chosen(path: Path) -> None:
            self.context.runs_folder = path
            self._show_place()

        self.context.choose_file(self, "Where new runs go", chosen, folder=True)

    def _show_place(self) -> None:
        self._place_label.setText(f"New runs go in {self.context.runs_folder}")

    def _start(self) -> None:
        def start() -> None:
            place, job = self.context.runs_folder, self.job
            self.runner.start(self.draft.snapshot(), place, job.readings, job.as_found)

        if self.job.from_file and not self.job.readings:
            self.context.ask(
                "No readings file is chosen under Job and method, so the meter gets no verdict "
                "until the run is replayed with one.",
                {"Start without": start, "Cancel": None},
            )
        else:
            start()

    def _lock(self) -> None:
        """An edit would not reach the run or its certificate, so none is taken meanwhile."""
        for each in (self.files, *self._editors.values()):
            each.setEnabled(self.runner.state != "running")

    def _show_check(self) -> None:
        path, found = self.draft.path, self.checker.findings
        name = path.name if path else "New plan"
        if path and is_bundled(path):
            name += " (bundled example)"
        self.name.setText(f"  {name}, edited" if self.draft.edited else f"  {name}")
        if not self.checker.current:
            self.verdict.show_text(self.verdict.text() or "Checking the plan…", "muted")
        elif faults := found.faults:
            more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
            self.verdict.show_text(f"✗ Cannot start: {faults[0][:_LONGEST_FAULT]}{more}")
        else:
            text = (
                f"✓ {counted(len(found.seconds), 'point')}: about "
                f"{duration(sum(found.seconds.values()))} on real instruments, plus your own time."
            )
            if found.warnings:
                text += f" Points with a warning: {len(found.warnings)}."
            if found.remarks:
                text += f" Warning: {' '.join(found.remarks)[:_LONGEST_FAULT]}"
            self.verdict.show_text(text, "warning" if found.warnings else "muted")
        if self.tabs.currentWidget() is self.results and not found.faults:
            self.verdict.hide()
