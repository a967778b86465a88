"""Chooses the channels and the span of samples."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from estimators import methods
from gui._context import Context
from gui._forms import Choice, Hint, NumberField
from gui._qt import Signal
from gui._review._panel import Selection
from gui._review._probes import Probes
from gui._widgets import label_for, number_in, whole_number_in
from hil import InputError, describe_error
from hil.readers import Recording
from hil.views import FIELD_NAMES, LoadedEntry

_TICKED_AT_FIRST = 6
_FOUND = "auto"


class Selector(QWidget):
    edited = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._recording: Recording | None = None
        self._theme = context.theme
        self._names: list[str] = []
        self._rows: list[QListWidgetItem] = []
        self.channels = QListWidget()
        self.channels.setMinimumHeight(44)
        self.channels.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.start, self.stop = NumberField("0"), NumberField()
        whole = QPushButton("&All")
        whole.setAccessibleName("All samples")
        whole.setFixedWidth(self.fontMetrics().horizontalAdvance("All") + 24)
        self.extent, self.method = Hint(context), Choice()
        self.method.offer([(name, name) for name in methods()])
        for index, method in enumerate(methods().values()):
            self.method.setItemData(index, method.summary, Qt.ItemDataRole.ToolTipRole)
        self.nominal = NumberField(_FOUND)
        self.nominal.setToolTip("The supply's frequency, which tells auto the fundamental")
        self.probes, self._probes_button = Probes(), QPushButton("Pro&bes and power")
        self._probes_button.setCheckable(True)
        self._probes_button.toggled.connect(self.probes.setVisible)
        self.probes.edited.connect(self.edited)
        span = QHBoxLayout()
        span.addWidget(label_for("&Samples", self.start))
        span.addWidget(self.start)
        span.addWidget(label_for("to", self.stop))
        span.addWidget(self.stop)
        span.addWidget(whole)
        self.start.setAccessibleName("First sample")
        self.stop.setAccessibleName("Sample after the last")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(label_for("&Channels", self.channels))
        column.addWidget(self.channels, 1)
        column.addWidget(self._probes_button)
        column.addLayout(span)
        column.addWidget(self.extent)
        estimator = QHBoxLayout()
        estimator.addWidget(label_for("Esti&mator", self.method))
        estimator.addWidget(self.method, 1)
        column.addLayout(estimator)
        supply = QHBoxLayout()
        supply.addWidget(label_for("Nominal (H&z)", self.nominal))
        supply.addWidget(self.nominal, 1)
        column.addLayout(supply)
        for field in (self.start, self.stop, self.nominal):
            field.edited.connect(self.edited)
        self.method.currentIndexChanged.connect(self._method_changed)
        self.channels.itemChanged.connect(self.edited)
        whole.clicked.connect(lambda: self.set_span(None, None))
        self._theme.changed.connect(self._recolour)
        self._recolour()

    def _method_changed(self) -> None:
        self.nominal.setEnabled(self.method.currentData() == "auto")
        self.edited.emit()

    def _recolour(self) -> None:
        # Fusion outlines a tick box in a darker window colour, which a dark list would hide.
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Window, self._theme.colour("disabled"))
        self.channels.setPalette(palette)

    def reset(self) -> None:
        """Let no choice carry over to the next record."""
        self._names = []
        self.probes.reset()
        self._probes_button.setChecked(False)
        self.method.blockSignals(True)
        self.method.setCurrentText("auto")
        self.method.blockSignals(False)
        self.nominal.set_value(None)
        self.nominal.setEnabled(True)

    def set_recording(self, recording: Recording | None) -> None:
        """The choices carry over to a record with the same channels and length."""
        earlier, self._recording = self._recording, recording
        self.setEnabled(recording is not None)
        self.probes.set_recording(recording)
        self.extent.clear()
        stated = recording.nominal_frequency if recording else None
        self.nominal.setPlaceholderText(f"{stated:g}, from the file" if stated else _FOUND)
        channels = recording.channels if recording else ()
        names = [f"{c.name} ({c.unit})" if c.unit else c.name for c in channels]
        if names != self._names or not (earlier and recording):
            self.channels.clear()
            self._rows = [QListWidgetItem(name) for name in names]
            for index, row in enumerate(self._rows):
                ticked = index < _TICKED_AT_FIRST
                row.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                self.channels.addItem(row)
        elif earlier.length == recording.length:
            return
        self._names = names
        self.start.set_value(None)
        self.stop.set_value(None)
        self.stop.setPlaceholderText(str(recording.length) if recording else "")

    def set_span(self, start: int | None, stop: int | None) -> None:
        self.start.set_value(start)
        self.stop.set_value(stop)
        self.edited.emit()

    def selection(self, loaded: LoadedEntry) -> Selection | None:
        """What is chosen, or None and a hint if that is nothing."""
        if (recording := self._recording) is None:
            return None
        checked = Qt.CheckState.Checked
        channels = tuple(n for n, row in enumerate(self._rows, 1) if row.checkState() == checked)
        try:
            span = slice(whole_number_in(self.start), whole_number_in(self.stop))
            start, stop, _ = span.indices(recording.length)
            if stop <= start:
                raise InputError(f"This span holds none of the {recording.length:,} samples.")
            if not channels:
                raise InputError("Tick at least one channel.")
            nominal = number_in(self.nominal) if self.method.currentData() == "auto" else None
            if nominal is not None and nominal <= 0:
                raise InputError("The nominal frequency must be above 0 Hz.")
            recording = self.probes.scaled()
        except InputError as error:
            self.extent.show_text(describe_error(error, FIELD_NAMES))
            return None
        rate = recording.sample_rate
        self.extent.show_text(
            f"{start / rate:.6g} s to {stop / rate:.6g} s\n"
            f"{stop - start:,} samples at {rate:.9g} S/s",
            "muted",
        )
        method, pairs = self.method.currentData(), self.probes.pairs()
        return Selection(loaded, recording, channels, span, method, nominal, pairs)
