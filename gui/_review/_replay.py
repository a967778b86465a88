"""Repeats a run from its records, into a new folder."""

from pathlib import Path

from PyQt6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
)

from estimators import trackers
from gui._context import Context
from gui._forms import Choice, Hint
from gui._messenger import is_expected
from gui._review._panel import Panel
from gui._review._widgets import label_for
from hil.acquisition import Operator
from hil.config import load_bench
from hil.runs import replay_run
from hil.storage import RunFolder, unused_folder

_ABOUT = (
    "A replay analyses this run's records again, with no instruments, and writes a new run folder "
    "with its own certificate. This run stays untouched."
)


class _Listener(Operator):
    def __init__(self, panel: "ReplayPanel") -> None:
        super().__init__()
        self._panel = panel

    def progress(self, fraction: float, doing: str) -> None:
        self._panel.context.post(self._panel.show_progress, fraction, doing)

    def warn(self, text: str) -> None:
        self._panel.context.post(self._panel.context.say, text, "warning")


class ReplayPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.running = False
        self._run: RunFolder | None = None
        self.method = Choice()
        self.bench, self.number, self.folder = QLineEdit(), QLineEdit(), QLineEdit()
        self.bench.setPlaceholderText("The run's own bench")
        self.number.setPlaceholderText("None; the run's own is never reused")
        self.bus = QCheckBox("First check the &drivers against the bus transcript")
        self.start, self.result = QPushButton("Start repla&y"), QPushButton("Open the ne&w run")
        self.progress = QProgressBar()
        self.progress.setAccessibleName("Progress of the replay")
        self._lay_out()
        self._written = Path()
        self.start.clicked.connect(self._start)
        self.result.clicked.connect(lambda: context.open(self._written))
        self.progress.hide()
        self.result.hide()

    def _lay_out(self) -> None:
        bench, folder = QPushButton("Choose a bench…"), QPushButton("Choose a folder…")
        choose = self.context.choose_file
        bench.clicked.connect(
            lambda: choose(
                self, "Corrected bench", lambda p: self.bench.setText(str(p)), kinds="*.toml"
            )
        )
        folder.clicked.connect(
            lambda: choose(self, "Where to put the new run", self._suggest_folder, folder=True)
        )
        grid = QGridLayout()
        rows = (
            ("Met&hod", self.method, None),
            ("Corrected &bench", self.bench, bench),
            ("Certificate &number", self.number, None),
            ("New fo&lder", self.folder, folder),
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 16, 16, 16)
        column.setSpacing(10)
        column.addWidget(Hint(self.context, _ABOUT, "text"))
        column.addLayout(grid)
        for row, (text, field, button) in enumerate(rows):
            grid.addWidget(label_for(text, field), row, 0)
            grid.addWidget(field, row, 1)
            if button:
                grid.addWidget(button, row, 2)
        grid.addWidget(self.bus, len(rows), 1)
        buttons = QHBoxLayout()
        grid.addLayout(buttons, len(rows) + 1, 1)
        buttons.addWidget(self.start)
        buttons.addWidget(self.result)
        buttons.addWidget(self.progress, 1)
        buttons.addStretch()
        grid.addWidget(self.status, len(rows) + 2, 1, 1, 2)
        grid.setColumnStretch(1, 1)
        column.addStretch()

    def set_run(self, run: RunFolder) -> None:
        self._run = run
        stored = f"As in the run ({run.manifest.plan.analysis.method})"
        self.method.offer([(stored, None), *((name, name) for name in trackers())])
        self.method.setCurrentIndex(0)
        self.number.clear()
        self.bench.clear()
        self._suggest_folder(run.path.absolute().parent)
        if not self.running:
            self.status.clear()
            self.result.hide()

    def _suggest_folder(self, parent: Path) -> None:
        if self._run:
            stem = f"{self._run.path.absolute().name}-replay"
            self.folder.setText(str(unused_folder(parent, stem)))

    def show_progress(self, fraction: float, doing: str) -> None:
        self.progress.setValue(round(100 * fraction))
        self.status.show_text(doing, "muted")

    def _start(self) -> None:
        if self._run is None or not self.folder.text().strip():
            self.status.show_text("Name a new folder for the replay.")
            return
        source, bench = self._run.path, self.bench.text().strip()
        out = source.absolute().parent / self.folder.text().strip()
        method, number, bus = self.method.currentData(), self.number.text(), self.bus.isChecked()

        def work() -> Path:
            corrected = load_bench(Path(bench)) if bench else None
            listener = _Listener(self)
            replay_run(
                source, out, listener, bus=bus, method=method, bench=corrected, number=number
            )
            return out

        self._set_running(True)
        self.result.hide()
        self.show_progress(0, "Checking the run")
        self.context.in_background(work, lambda path: self._done(path, bus), self._failed)

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.start.setEnabled(not running)
        self.progress.setVisible(running)

    def _done(self, out: Path, bus: bool) -> None:
        self._set_running(False)
        self._written = out
        self._suggest_folder(out.parent)
        checked = "Every record was rebuilt from the bus transcript. " if bus else ""
        self.status.show_text(f"{checked}Wrote {out}.", "good")
        self.context.say(f"The replay is in {out}.")
        self.result.show()
        if self.isVisible():
            self.result.setFocus()

    def _failed(self, error: Exception) -> None:
        self._set_running(False)
        self.status.show_text(self.context.explain(error))
        if not self.isVisible() or not is_expected(error):
            self.context.fail(error)
