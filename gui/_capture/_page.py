"""Set the source and the sampling, capture once or continuously, and keep what was taken."""

import gc
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PyQt6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QSplitter, QVBoxLayout

from gui._capture._clock import ClockChoice
from gui._capture._logging import LogButton
from gui._capture._preview import Preview
from gui._capture._results import Results
from gui._context import Context
from gui._messenger import Answers, Question
from gui._page import Page
from gui._point_editor import PointEditor
from hil.acquisition import Step
from hil.captures import Taken, build_point, reopen, save_capture, take_captures

_FIRST_POINT = {
    "name": "230 V, 5 A, -30°, 53 Hz",
    "frequency": 53,
    "L1": {"voltage": 230, "current": {"fundamental": 5, "phase": -30}},
    "capture": {"samples": 4096},
}
_KINDS = "Captures (*.h5)"
_STEPS = 1000
_TALL_ENOUGH_FOR_PREVIEW = 450  # pixels


class CapturePage(Page):
    """With `paced`, a simulated capture lasts as long as a real one."""

    title = "Capture"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.paced = True
        self._running = False
        # The step of the next continuous capture. The bus thread reads it.
        self._applied: deque[Step] = deque(maxlen=1)
        self._request = 0
        self._question: Question | None = None
        self._may_replace = False
        self._bar = QHBoxLayout()
        self._once = self._button("&Capture", "F5", partial(self._capture, continuous=False))
        self._again = self._button("Co&ntinuous", "F6", partial(self._capture, continuous=True))
        self._apply = self._button("&Apply", "F7", self._apply_edits)
        self._stop = self._button("S&top", "F8", context.bench.stop)
        self.progress = QProgressBar()
        self.progress.setRange(0, _STEPS)
        self.progress.setAccessibleName("Progress of the capture")
        self._bar.addWidget(self.progress, 1)
        self._open = self._button("&Open…", "", self._choose_to_open)
        self._save = self._button(
            "&Save…", "Ctrl+S", lambda: self._choose_to_save(self.results.taken)
        )
        self._export = self._button("&Export plot…", "", self._choose_to_export)
        self._add = self._button("Add to &plan", "", self._add_to_plan)
        self.editor, self.preview = PointEditor(context), Preview(context)
        self.results = Results(context)
        self.log = LogButton(context)
        self._bar.insertWidget(self._bar.indexOf(self._open), self.log)
        self.results.changed.connect(self._log_reading)
        self._clock = ClockChoice(context, self.editor)
        self._lay_out()
        self.editor.checked.connect(self._checked)
        self.results.changed.connect(self._enable)
        self.results.changed.connect(self.data_changed)
        context.bench.changed.connect(self._enable)
        context.bench.progressed.connect(self._progressed)
        self.editor.set_point(build_point(_FIRST_POINT))
        self._show_progress(0, "Ready")

    def _button(self, label: str, key: str, action: Callable[[], object]) -> QPushButton:
        button = QPushButton(label)
        button.clicked.connect(lambda: action())
        if key:
            button.setToolTip(key)
            shortcut = QShortcut(QKeySequence(key), button)
            shortcut.setAutoRepeat(False)
            shortcut.activated.connect(button.click)
        self._bar.addWidget(button)
        return button

    def _lay_out(self) -> None:
        font = self._once.font()
        font.setBold(True)
        self._once.setFont(font)
        settings, whole = QSplitter(Qt.Orientation.Vertical), QSplitter()
        settings.setObjectName("capture settings")
        settings.addWidget(self.editor)
        settings.addWidget(self.preview)
        settings.setCollapsible(0, False)
        settings.setStretchFactor(0, 1)
        settings.setSizes([390, 160])
        whole.setObjectName("capture")
        whole.addWidget(settings)
        whole.addWidget(self.results)
        whole.setChildrenCollapsible(False)
        whole.setHandleWidth(8)
        whole.setStretchFactor(1, 1)
        whole.setSizes([420, 890])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.addLayout(self._bar)
        column.addWidget(whole, 1)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.preview.setVisible(self.height() >= _TALL_ENOUGH_FOR_PREVIEW)

    def shows_real_data(self) -> bool:
        return self.results.taken is not None and not self.results.taken.simulated

    def unsaved(self) -> str:
        return "the unsaved capture" if self.results.unsaved else ""

    def open(self, path: Path) -> None:
        if self._running:
            self.context.say("Stop capturing before opening a capture.", "warning")
        elif self.results.unsaved:
            answers = {"Open anyway": partial(self._load, path), "Cancel": None}
            self._ask(f"Opening {path.name} drops the unsaved capture.", answers)
        else:
            self._load(path)

    def _ask(self, wording: str, answers: Answers) -> None:
        self._withdraw_question()
        self._question = self.context.ask(wording, answers)

    def _withdraw_question(self) -> None:
        """An answer given later would drop another capture than the one asked about."""
        if self._question:
            self.context.withdrawn.emit(self._question)
            self._question = None

    def _log_reading(self) -> None:
        results = self.results
        if results.taken and results.inspection and not results.path:
            self.log.add(results.taken, results.inspection)

    def _checked(self) -> None:
        self.preview.follow(self.editor)
        self._enable()

    def _enable(self) -> None:
        idle, summary = not self.context.bench.job, self.editor.summary
        edited = self.results.continuous and (summary is None or summary.step != self._applied[0])
        self._once.setEnabled(idle)
        self._again.setEnabled(idle)
        self._apply.setEnabled(edited)
        self._stop.setEnabled(self._running)
        self._open.setEnabled(not self._running)
        self._save.setEnabled(self.results.taken is not None)
        self._export.setEnabled(self.results.inspection is not None)

    def _step(self) -> Step | None:
        if self.editor.summary is None:
            self.editor.reveal_problem()
            self.context.say("Mend the marked setting first.")
            return None
        return self.editor.summary.step

    def _capture(self, continuous: bool) -> None:
        unsaved = self.results.unsaved
        if unsaved is None or self._may_replace:
            self._start(continuous)
            return

        def always() -> None:
            self._may_replace = True
            self._start(continuous)

        answers: Answers = {
            "Save it…": partial(self._choose_to_save, unsaved),
            "Replace it": partial(self._start, continuous),
            "Always replace": always,
            "Cancel": None,
        }
        self._ask("The last capture is not saved, and a new one replaces it.", answers)

    def _start(self, continuous: bool) -> None:
        if (step := self._step()) is None:
            return
        bench, analysis, paced = self.context.bench, self.editor.analysis, self.paced

        def work() -> None:
            take_captures(
                bench.session(),
                step,
                analysis,
                partial(self.context.post, self.results.offer),
                following=lambda: self._applied[0] if continuous else None,
                paced=paced,
            )

        self._applied.append(step)
        # Else the focus would pass to a neighbour, and a second Space would press that.
        had_focus = self._once.hasFocus() or self._again.hasFocus()
        if bench.start("capturing", work, self._ended, self._ended):
            # A full collection walks every library's objects, and holds the window for 90 ms.
            gc.freeze()
            self._withdraw_question()
            self._request += 1
            self._running, self.results.continuous = True, continuous
            self._show_progress(0, "Connecting")
            self._enable()
            if had_focus:
                self._stop.setFocus()

    def _apply_edits(self) -> None:
        if step := self._step():
            self._applied.append(step)
            self._enable()
            self.context.say("The new settings apply from the next capture.")

    def _ended(self, outcome: object) -> None:
        if self._stop.hasFocus():
            self.editor.tabs.setFocus()
        gc.unfreeze()
        self._running = self.results.continuous = False
        self._show_progress(0, "Ready" if outcome is None else "Stopped")
        self._enable()

    def _progressed(self, fraction: float, doing: str) -> None:
        if self._running:
            waiting = ". Edits wait for Apply" if self._apply.isEnabled() else ""
            self._show_progress(fraction, doing + waiting)

    def _show_progress(self, fraction: float, doing: str) -> None:
        self.progress.setFormat(doing)
        self.progress.setValue(round(fraction * _STEPS))

    def _add_to_plan(self) -> None:
        if step := self._step():
            self.context.point_offered.emit(step.point)

    def _choose_to_open(self) -> None:
        self.context.choose_file(self, "Open a capture", self.open, kinds=_KINDS)

    def _load(self, path: Path) -> None:
        self._request += 1
        request = self._request

        def loaded(taken: Taken) -> None:
            if request == self._request:
                self.editor.set_point(taken.point)
                self.results.offer(taken, path)
                self.context.remember(path)

        self.context.in_background(partial(reopen, path), loaded)

    def _choose_to_save(self, taken: Taken | None) -> None:
        if taken:
            name = f"capture-{taken.records[0].started:%Y%m%d-%H%M%S}.h5"
            save = partial(self._write, taken)
            self.context.choose_file(self, "Save the capture", save, kinds=_KINDS, save_as=name)

    def _write(self, taken: Taken, path: Path) -> None:
        def written(_: None) -> None:
            self.results.saved(taken, path)
            self.context.remember(path)
            self.context.say(f"Saved {path}.")

        write = partial(save_capture, path, taken.records, taken.bench, taken.analysis)
        self.context.in_background(write, written)

    def _choose_to_export(self) -> None:
        def export(path: Path) -> None:
            taken = self.results.taken
            self.results.view.export_plot(path, bool(taken and taken.simulated))

        self.context.export_plot(self, export)
