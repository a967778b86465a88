"""Start, Pause, Stop and Resume, the progress, and what to do with a finished run."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from gui._context import Context
from gui._run._checking import Checker
from gui._run._points import duration
from gui._run._runner import Runner
from gui._widgets import Line, button


class Controls(QWidget):
    def __init__(
        self, context: Context, runner: Runner, checker: Checker, start: Callable[[], None]
    ) -> None:
        super().__init__()
        self._context, self._runner, self._checker = context, runner, checker
        self._start = button("S&tart", start, "F5")
        self._pause = button("Pa&use", runner.pause)
        self._stop = button("Sto&p", context.bench.stop)
        self._resume = button("&Resume", runner.resume)
        self._pdf = button("Open the &certificate", self._open_certificate)
        self._review = button("Open in Revie&w", self._open_in_review)
        font = self._start.font()
        font.setBold(True)
        self._start.setFont(font)
        self.bar, self.status = QProgressBar(), Line()
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedWidth(150)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for each in (self._start, self._pause, self._stop, self._resume, self.bar):
            row.addWidget(each)
        row.addWidget(self.status, 1)
        row.addWidget(self._pdf)
        row.addWidget(self._review)
        for signal in (runner.changed, checker.changed, context.bench.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        runner, checker = self._runner, self._checker
        running, idle = runner.state == "running", not self._context.bench.job
        self._start.setEnabled(idle and not (checker.current and checker.findings.faults))
        self._pause.setEnabled(running and not runner.paused)
        self._stop.setEnabled(running)
        self._resume.setEnabled(runner.paused or (idle and runner.state == "unfinished"))
        self._pdf.setEnabled(runner.state == "complete")
        self._review.setEnabled(runner.state == "complete")
        self.bar.setValue(int(100 * runner.fraction))
        self.status.setText(self._status())

    def _status(self) -> str:
        runner = self._runner
        if runner.folder is None:
            return ""
        if runner.state == "complete":
            finished = "Finished, SIMULATED" if runner.simulated else "Finished"
            return f"{finished}: {runner.folder}"
        if runner.state == "unfinished":
            return f"Unfinished: {runner.folder.name}. Resume goes on with the plan as it began."
        if runner.paused:
            held = runner.between_points and self._context.bench.output == "off"
            return "Paused, with the output off." if held else f"Pausing after {runner.doing}"
        left = runner.seconds_left
        return runner.doing + (f" — about {duration(max(left, 1))} left" if left else "")

    def _open_certificate(self) -> None:
        self._context.show_document(Path(self._runner.folder or "", "certificate.pdf"))

    def _open_in_review(self) -> None:
        if self._runner.folder:
            self._context.open(self._runner.folder)
