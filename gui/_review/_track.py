"""Frequency, ROCOF, amplitude and phase against time."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout

from gui._context import Context
from gui._forms import Choice
from gui._plots import Plot, Series
from gui._review._panel import TYPING_MS, Export, Panel, Selection, channel_entries
from gui._review._track_options import TrackOptions
from gui._widgets import Remarks, label_for
from hil import HilError, InputError
from hil.recordings import Tracking, follow
from hil.views import Curve, export_tracking


class TrackPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tracking: Tracking | None = None
        self._series: list[list[Series]] = []
        self.options, self.channel, self.tone = (
            TrackOptions(),
            Choice(letters=16),
            Choice(letters=12),
        )
        self.chart = Plot(context, "Time", "s", "Frequency", "Hz", advice=" ", digits=8)
        self.remarks = Remarks(context)
        self._tone_label = label_for("Tone", self.tone)
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(2 * TYPING_MS)
        row = QHBoxLayout()
        for widget in (label_for("C&hannel", self.channel), self.channel, self._tone_label):
            row.addWidget(widget)
        row.addWidget(self.tone)
        row.addWidget(self.status, 1)
        row.addStretch()
        column = QVBoxLayout(self)
        column.setSpacing(4)
        column.addWidget(self.options)
        column.addLayout(row)
        column.addWidget(self.chart, 1)
        column.addWidget(self.remarks)
        self.options.edited.connect(self._edited)
        self.channel.currentIndexChanged.connect(self._edited)
        self.tone.currentIndexChanged.connect(self._draw)
        self._pause.timeout.connect(lambda: self.select(self.selection))

    def _edited(self) -> None:
        self.wait()
        self._pause.start()

    def select(self, selection: Selection | None) -> None:
        super().select(selection)
        self._pause.stop()
        self.tracking, self._series = None, []
        self._draw()
        self.remarks.show_lines(())
        self.channel.offer(channel_entries(selection))
        self.channel.setEnabled(not self.options.three_phase)
        if selection is None:
            return
        try:
            keywords = self.options.keywords()
        except InputError as error:
            self.status.show_text(str(error))
            return
        channels = selection.channels if self.options.three_phase else [self.channel.currentData()]
        self.status.show_text("Tracking…", "muted")

        def progress(done: int, total: int) -> None:
            if self.work.superseded:
                raise HilError("a newer request takes its place")
            self.context.post(self._advance, done / max(total, 1))

        def work() -> tuple[Tracking, list[list[Series]]]:
            found = follow(
                selection.recording,
                channels=channels,
                span=selection.span,
                progress=progress,
                **keywords,
            )
            return found, _series(found)

        self.work.start(work, lambda both: self._show(*both), self.status.show_text)

    def _advance(self, fraction: float) -> None:
        if not self.work.superseded:
            self.status.show_text(f"Tracking… {100 * fraction:.0f} %", "muted")

    def _show(self, tracking: Tracking, series: list[list[Series]]) -> None:
        self.tracking, self._series = tracking, series
        self.tone.offer([(curve.name, None) for curve in tracking.curves])
        self._draw()
        self.remarks.show_lines(tracking.warnings)
        self.offer(
            Export("track.csv", partial(export_tracking, tracking=tracking)), self.chart.export
        )

    def _draw(self) -> None:
        for widget in (self.tone, self._tone_label):
            widget.setVisible(len(self._series) > 1)
        if self.tracking is None:
            self.chart.clear()
            return
        curve = self.tracking.curves[self.tone.currentIndex()]
        self.chart.show_series(self._series[self.tone.currentIndex()])
        lost = np.count_nonzero(~curve.locked)
        lock = f"{lost:,} without lock (gaps)" if lost else "all locked"
        label = self.selection.recording.label if self.selection else ""
        source = ", ".join(filter(None, (self.tracking.channel, label)))
        self.status.show_text(
            f"{source}: {len(curve.locked):,} rows, {lock}. "
            f"Phase is against {curve.reference:g} Hz. {self.tracking.lateness}.",
            "muted",
        )


def _series(tracking: Tracking) -> list[list[Series]]:
    """Each tone's four curves. Rows lie on an even grid, on which left-out windows are gaps."""
    time = tracking.time
    step = float(np.diff(time).min()) if len(time) > 1 else 1.0
    places = np.rint((time - time[0]) / step).astype(int)

    def series(name: str, unit: str, values: np.ndarray) -> Series:
        grid = np.full(places[-1] + 1, np.nan)
        grid[places] = values
        return Series(name, Curve(grid, step, float(time[0])), axis=(name, unit))

    return [
        [
            series("Frequency", "Hz", curve.frequency),
            series("Rms", tracking.unit, np.where(curve.locked, curve.rms, np.nan)),
            series("Phase", "°", curve.phase),
            series("ROCOF", "Hz/s", curve.rocof),
        ]
        for curve in tracking.curves
    ]
