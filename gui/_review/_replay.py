"""Repeats a run from its records, into a new folder."""

import shutil
from pathlib import Path
from typing import NamedTuple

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
from gui._review._listener import Listener
from gui._review._panel import Panel
from gui._widgets import Table, label_for
from gui._words import counted
from hil.acquisition import Stopped
from hil.config import load_bench
from hil.runs import load_results, replay_run
from hil.storage import RunFolder, unused_folder
from hil.views import Difference, differences

_ABOUT = (
    "A replay analyses this run's records again, with no instruments, and writes a new run folder "
    "with its own certificate. This run stays untouched."
)


_METHOD = "The method finds each record's frequency; the amplitudes and phases follow from it."
_HEADINGS = ("Point", "Quantity", "In the run", "In the replay", "Shift / U")
_MOST_LISTED = 200


class _Outcome(NamedTuple):
    folder: Path
    causes: list[str]
    differences: list[Difference] | None  # None if the run had no results


class ReplayPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.running = False
        self._run: RunFolder | None = None
        self._listener = Listener(context)
        self.method, self.about_method = Choice(), Hint(context, colour="muted")
        self.method.currentIndexChanged.connect(self._explain_method)
        self.cancel, self.changes = QPushButton("Cancel"), Table("Changes", _HEADINGS, (4,))
        self.cancel.clicked.connect(lambda: self._listener.stop.set())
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
        for widget in (self.progress, self.result, self.cancel, self.changes):
            widget.hide()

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
            ("", self.about_method, None),
            ("Corrected &bench", self.bench, bench),
            ("Certificate &number", self.number, None),
            ("New fo&lder", self.folder, folder),
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 2)
        column.addWidget(Hint(self.context, _ABOUT, "muted"))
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
        buttons.addWidget(self.cancel)
        buttons.addWidget(self.result)
        buttons.addWidget(self.progress, 1)
        buttons.addStretch()
        grid.addWidget(self.status, len(rows) + 2, 1, 1, 2)
        grid.setColumnStretch(1, 1)
        column.addWidget(self.changes, 1)
        column.addStretch()

    def set_run(self, run: RunFolder) -> None:
        self._run = run
        stored = f"As in the run ({run.manifest.plan.analysis.method})"
        self.method.offer([(stored, None), *((name, name) for name in trackers())])
        self.method.setCurrentIndex(0)
        self._explain_method()
        self.number.clear()
        self.bench.clear()
        self._suggest_folder(run.path.absolute().parent)
        if not self.running:
            self.status.clear()
            self.result.hide()
            self.changes.hide()

    def _explain_method(self) -> None:
        own = self._run.manifest.plan.analysis.method if self._run else ""
        method = trackers().get(self.method.currentData() or own)
        self.about_method.setText(f"{method.summary.rstrip('.')}. {_METHOD}" if method else "")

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

        listener = self._listener = Listener(self.context, self.show_progress)

        def work() -> _Outcome:
            corrected, is_new = load_bench(Path(bench)) if bench else None, not out.exists()
            try:
                results = replay_run(
                    source, out, listener, bus=bus, method=method, bench=corrected, number=number
                )
            except Stopped:
                if is_new:  # it holds nothing but copies
                    shutil.rmtree(out, ignore_errors=True)
                raise
            old, origin = RunFolder.open(source), RunFolder.open(out).manifest.source
            finished = old.manifest.state == "complete"
            found = differences(load_results(old), results) if finished else None
            return _Outcome(out, origin.changes if origin else [], found)

        self._set_running(True)
        self.result.hide()
        self.changes.hide()
        self.show_progress(0, "Checking the run")
        self.context.in_background(work, lambda outcome: self._done(outcome, bus), self._failed)

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.start.setEnabled(not running)
        self.progress.setVisible(running)
        self.cancel.setVisible(running)

    def _done(self, outcome: _Outcome, bus: bool) -> None:
        out, causes, found = outcome
        self._set_running(False)
        self._written = out
        self._suggest_folder(out.parent)
        checked = "Every record was rebuilt from the bus transcript. " if bus else ""
        lines = [f"{checked}Wrote {out}.", *(f"Changed: {cause}." for cause in causes[:4])]
        if found is not None:
            turned = sum(each.changes_verdict for each in found)
            lines.append(
                f"{counted(len(found), 'result')} and {counted(turned, 'verdict')} changed."
            )
        self.status.show_text("\n".join(lines), "good")
        self._list(found or [])
        self.context.say(f"The replay is in {out}.")
        self.result.show()
        if self.isVisible():
            self.result.setFocus()

    def _list(self, found: list[Difference]) -> None:
        self.changes.clear()
        for each in found[:_MOST_LISTED]:
            shift = "" if each.shift is None else f"{each.shift:+z.3f}"
            self.changes.add([each.point, each.quantity, each.before, each.after, shift])
        self.changes.fit()
        self.changes.setVisible(bool(found))

    def _failed(self, error: Exception) -> None:
        self._set_running(False)
        if isinstance(error, Stopped):
            self.status.show_text("Cancelled. No certificate was written.", "muted")
            return
        self.status.show_text(self.context.explain(error))
        if not self.isVisible() or not is_expected(error):
            self.context.fail(error)
