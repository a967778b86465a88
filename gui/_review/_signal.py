"""The waveforms, spectrum and readouts of what is selected."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from gui._context import Context
from gui._qt import Signal
from gui._results import RecordView
from gui._review._panel import Export, Panel, Selection
from gui._widgets import Remarks
from hil.readers import Recording
from hil.views import (
    Inspection,
    export_measurement,
    export_point,
    export_samples,
    in_window_words,
    inspect_recording,
)

_OF_A_POINT = (
    "Corrected results of all repeats, and the last one's curves. For a span, choose one repeat."
)


class SignalPanel(Panel):
    export_requested = Signal(Export)

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.view = RecordView(context, span_selector=True, advice="")
        self.remarks, self.samples = Remarks(context), QPushButton("Export samp&les…")
        self.samples.setToolTip("The chosen channels over the chosen span, as CSV")
        self._drawn: Recording | None = None
        bottom = QHBoxLayout()
        bottom.addWidget(self.status, 1)
        bottom.addStretch()
        bottom.addWidget(self.samples)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 6, 6)
        column.setSpacing(4)
        column.addWidget(self.view, 1)
        column.addWidget(self.remarks)
        column.addLayout(bottom)
        self.samples.clicked.connect(self._export_samples)

    def wait(self) -> None:
        super().wait()
        self._mark_current(False)
        self.samples.setEnabled(False)

    def _mark_current(self, current: bool) -> None:
        for widget in (self.view.readouts, self.view.readouts.figures):
            widget.setEnabled(current)

    def select(self, selection: Selection | None) -> None:
        super().select(selection)
        recording = selection.recording if selection else None
        if recording is not self._drawn:
            self._clear()
        self._drawn = recording
        if selection is None:
            return
        self.status.show_text("Measuring…", "muted")
        work: Callable[[], Inspection]
        if taken := selection.loaded.taken:
            work = taken.inspect
        else:
            work = partial(
                inspect_recording,
                selection.recording,
                selection.channels,
                selection.span,
                selection.method,
                selection.nominal,
                selection.pairs,
            )
        self.work.start(work, partial(self._show, selection), self._refused)

    def _clear(self) -> None:
        self.view.clear()
        self.remarks.show_lines(())

    def _refused(self, problem: str) -> None:
        self._clear()
        self.status.show_text(problem)

    def _show(self, selection: Selection, inspection: Inspection) -> None:
        self.view.show_inspection(inspection)
        self._mark_current(True)
        self.remarks.show_lines([*filter(None, [inspection.problem]), *inspection.warnings])
        data, told = None, _OF_A_POINT
        if found := inspection.measurement:
            data = Export("results.csv", partial(export_measurement, measurement=found))
            stop = found.first_sample + found.samples
            measured = f"Samples {found.first_sample} to {stop}, by {found.method}"
            told = "; ".join([measured, *map(in_window_words, found.notes)]) + "."
        elif results := selection.loaded.results:
            data = Export("results.csv", partial(export_point, results=results))
        self.status.show_text(told, "muted")
        self.samples.setEnabled(found is not None)
        self.offer(data, self.view.export_plot)

    def _export_samples(self) -> None:
        if chosen := self.selection:

            def write(path: Path) -> None:
                export_samples(path, chosen.recording, chosen.channels, chosen.span)

            self.export_requested.emit(Export("samples.csv", write))
