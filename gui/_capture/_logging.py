"""The button that logs each capture's readings to a CSV file."""

from pathlib import Path

from PyQt6.QtWidgets import QPushButton

from gui._context import Context
from gui._words import counted
from hil import HilError
from hil.captures import Taken
from hil.views import Inspection, ReadingsLog


class LogButton(QPushButton):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._take(None)
        self.clicked.connect(self._toggle)

    def add(self, taken: Taken, inspection: Inspection) -> None:
        if self.log and inspection.readouts:
            started = taken.records[0].started
            try:
                self.log.add(started, taken.point.name, taken.simulated, inspection.readouts)
            except OSError as error:  # such as a spreadsheet's lock, which may pass
                cause = self._context.explain(error)
                self._context.say(f"Readings are missing from the log: {cause}", "warning")

    def _toggle(self) -> None:
        if self.log:
            self._context.say(f"{self.log.path} holds {counted(self.log.rows, 'capture')}.")
            self._take(None)
        else:
            self._context.choose_file(
                self, "Log readings", self._begin, kinds="CSV (*.csv)", save_as="readings.csv"
            )

    def _begin(self, path: Path) -> None:
        try:
            self._take(ReadingsLog(path))
        except (HilError, OSError) as error:
            self._context.fail(error)

    def _take(self, log: ReadingsLog | None) -> None:
        self.log = log
        self.setText("End the &log" if log else "&Log…")
        self.setToolTip(f"Logging to {log.path}" if log else "Write each capture's readings to CSV")
