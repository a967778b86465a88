"""Shows the latest capture. One is analysed at a time, and only the newest waits its turn."""

from html import escape
from pathlib import Path
from weakref import WeakKeyDictionary

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout, QWidget

from gui._context import Context
from gui._forms import Hint
from gui._qt import Signal
from gui._results import RecordView
from hil.captures import Taken
from hil.views import Inspection

_PAINTING_MS = 10


class Results(QWidget):
    """`taken` is the capture on show, and `path` its file if it has one."""

    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.taken: Taken | None = None
        self._paths: WeakKeyDictionary[Taken, Path] = WeakKeyDictionary()
        self.inspection: Inspection | None = None
        self._pending: list[Taken] = []  # in analysis, and waiting
        self._breather = QTimer(self)
        self._breather.setSingleShot(True)
        self._breather.setInterval(_PAINTING_MS)
        self._breather.timeout.connect(self._go_on)
        self.caption, self.remark = QLabel(), Hint(context)
        advice = "Press Capture (F5) to take a record with the settings on the left."
        self.view = RecordView(context, advice=advice)
        self.continuous = False
        self._unmade = list(range(self.view.tabs.count()))
        self.caption.setTextFormat(Qt.TextFormat.PlainText)
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.caption)
        column.addWidget(self.remark)
        column.addWidget(self.view, 1)
        self._write_caption()

    @property
    def busy(self) -> bool:
        return bool(self._pending)

    @property
    def path(self) -> Path | None:
        return self._paths.get(self.taken) if self.taken else None

    @property
    def unsaved(self) -> Taken | None:
        """The newest capture, if it is a real one that no file holds."""
        newest = self._pending[-1] if self._pending else self.taken
        return newest if newest and not newest.simulated and newest not in self._paths else None

    def offer(self, taken: Taken, path: Path | None = None) -> None:
        if path:
            self._paths[taken] = path
        self._pending[1:] = [taken]
        if len(self._pending) == 1:
            self._analyse()

    def saved(self, taken: Taken, path: Path) -> None:
        self._paths[taken] = path
        self._write_caption()

    def _analyse(self) -> None:
        self._context.in_background(self._pending[0].inspect, self._show, self._failed)

    def _failed(self, error: Exception) -> None:
        self._show(None)  # so that it can still be saved
        self._context.fail(error)

    def _show(self, inspection: Inspection | None) -> None:
        before = self.taken
        self.taken = taken = self._pending[0]
        # The next analysis waits for the painting, which it would slow several times over.
        self._breather.start()
        self.inspection = inspection
        if taken.fault:
            self.remark.show_text(f"REJECTED, and not measured: {taken.fault}")
        elif inspection and inspection.problem:
            self.remark.show_text(f"NOT MEASURED: {inspection.problem}")
        else:
            warnings = inspection.warnings if inspection else ()
            lines = list(warnings[:2])
            if len(warnings) > 2:
                lines.append(f"and {len(warnings) - 2} more, in the tooltip")
            self.remark.show_text("\n".join(lines), "warning")
        listed = map(escape, inspection.warnings if inspection else ())
        self.remark.setToolTip("".join(f"<p>{text}</p>" for text in listed))
        self._write_caption()
        self.changed.emit()
        if inspection is None or self.path or (before and _differ(before, taken)):
            self.view.clear()
        elif before and before.point != taken.point:
            self.view.restart_trend()
        if inspection is not None:
            self.view.show_inspection(inspection)
            self.view.add_to_trend(inspection)

    def _go_on(self) -> None:
        if self.continuous and self._unmade and self.view.isVisible():
            # A plot is made when first shown. That stalls the window if an analysis is running.
            tabs, chosen = self.view.tabs, self.view.tabs.currentIndex()
            tabs.setCurrentIndex(self._unmade.pop())
            tabs.setCurrentIndex(chosen)
            self._breather.start()
            return
        del self._pending[0]
        if self._pending:
            self._analyse()

    def _write_caption(self) -> None:
        if self.taken is None:
            self.caption.setText("No capture yet")
            return
        first, repeats = self.taken.records[0], len(self.taken.records)
        parts = [
            "SIMULATED" if first.simulated else "",
            self.path.name[:40] if self.path else "Not saved",
            f"{first.started:%Y-%m-%d %H:%M:%S}",
            f"{repeats} × {len(first.channels[0].samples)} samples",
            self.taken.point.name,
        ]
        self.caption.setText("  ·  ".join(filter(None, parts)))


def _differ(first: Taken, second: Taken) -> bool:
    """The zoom stays only while the same frequency is asked of the same bench."""
    return first.bench is not second.bench or first.point.frequency != second.point.frequency
