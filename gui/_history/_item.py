"""One item's runs, and a quantity's errors against date."""

import math
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from gui._context import Context
from gui._forms import Choice, Hint
from gui._plots import Plot, Points, Series, as_days
from gui._results import VERDICTS
from gui._widgets import Table, label_for
from hil import history
from hil.history import Item, Observation, Standing

_FOLDER = Qt.ItemDataRole.UserRole
_NOTHING = "Errors are compared for finished runs whose certificate gives a serial number."


class ItemView(QSplitter):
    def __init__(self, context: Context) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._context = context
        self._item: Item | None = None
        self.runs = Table("Runs", ("Date", "Certificate", "Verdict", "Note", "Folder"))
        self.runs.setToolTip("A double click opens a run in Review, where it can be amended")
        self.runs.setMinimumHeight(60)
        self.point, self.quantity = Choice(letters=14), Choice(letters=14)
        self.plot = Plot(context, "Date", "", "Error", "", advice=_NOTHING, dates=True)
        self.drift = Hint(context, colour="text")
        lower, choices = QWidget(), QHBoxLayout()
        for text, choice in (("&Point", self.point), ("&Error of", self.quantity)):
            choices.addWidget(label_for(text, choice))
            choices.addWidget(choice, 1)
        column = QVBoxLayout(lower)
        column.setContentsMargins(0, 4, 0, 0)
        column.addLayout(choices)
        column.addWidget(self.plot, 1)
        column.addWidget(self.drift)
        self.setObjectName("history item")
        self.setChildrenCollapsible(False)
        self.addWidget(self.runs)
        self.addWidget(lower)
        self.setSizes([1700, 3900])
        self.runs.itemActivated.connect(lambda row: context.open(row.data(0, _FOLDER)))
        self.point.currentIndexChanged.connect(self._list_quantities)
        self.quantity.currentIndexChanged.connect(self._draw)

    def show_item(self, item: Item | None, folder: Path) -> None:
        self._item = item
        self.runs.clear()
        colour = self._context.theme.colour
        for run in reversed(item.runs) if item else ():
            entry, verdict = run.entry, VERDICTS.get(run.entry.verdict)
            cells = [f"{entry.started:%Y-%m-%d}", entry.number]
            cells += [verdict.text if verdict else entry.verdict, history.run_note(run)]
            row = self.runs.add([*cells, str(run.folder.relative_to(folder))])
            row.setData(0, _FOLDER, run.folder)
            if verdict:
                row.setForeground(2, colour(verdict.colour))
            if run.standing is not Standing.CURRENT:
                for column in range(row.columnCount()):
                    row.setForeground(column, colour("muted"))
            font = row.font(1)
            font.setStrikeOut(run.standing is Standing.REPLACED)
            row.setFont(1, font)
        self.runs.fit()
        self.point.offer({each.point: None for each in (item.series if item else ())}.items())
        self._list_quantities()

    def _list_quantities(self) -> None:
        every = self._item.series if self._item else []
        own = [each for each in every if each.point == self.point.currentText()]
        own.sort(key=lambda each: not each.latest.is_principal)
        labels = [each.latest.label for each in own]
        for place, each in enumerate(own):
            if sum(other.latest.label == each.latest.label for other in own) > 1:
                # Two plans gave one name to different settings.
                labels[place] += f", as set on {each.observations[-1].run.entry.started:%Y-%m-%d}"
        self.quantity.offer(zip(labels, own, strict=True))
        self._draw()

    def _draw(self) -> None:
        item, series = self._item, self.quantity.currentData()
        self.plot.clear()
        self.drift.clear()
        if item and series:
            self.plot.set_axes("Date", "", "Error", series.latest.shown_unit)
            self.plot.show_series(_drawn(item, series))
            self.drift.setText(
                history.drift_in_words(item, series)
                or "A drift needs two calibrations a month apart, with no adjustment between."
            )


def _drawn(item: Item, series: history.Series) -> list[Series]:
    scale, every = series.latest.scale, series.observations

    def marks(chosen: list[Observation]) -> Points:
        return Points(
            [as_days(run.entry.started) for run, _ in chosen],
            [scale * stated.error for _, stated in chosen],
            [scale * stated.expanded_uncertainty for _, stated in chosen],
        )

    failed = [each for each in every if each.stated.verdict == "fail"]
    others = [each for each in every if each.stated.verdict != "fail"]
    drawn = [
        Series("Error ± U (95 %)", marks(others), "points", None, 0),
        Series("Fails", marks(failed), "points", None, "error", "x"),
    ]
    days = [as_days(run.entry.started) for run, _ in every]
    limits = [math.nan if stated.limit is None else scale * stated.limit for _, stated in every]
    if not all(map(math.isnan, limits)):
        # Each limit holds from its calibration to the next, and the last one for a little longer.
        ends = [*days[1:], days[-1] + max(1, 0.03 * (days[-1] - days[0]))]
        x = [day for span in zip(days, ends, strict=True) for day in span]
        y = [limit for limit in limits for _ in range(2)]
        both = Points([*x, x[-1], *x], [*y, math.nan, *(-limit for limit in y)])
        notes = [f"± {limit:.4g} {series.latest.shown_unit}" for limit in limits]
        named = Points(days, [math.nan] * len(days), notes=notes)
        drawn += [Series("", both, colour="muted"), Series("Limit", named, colour="muted")]
    if drift := item.drift(series):
        times = [run.entry.started for run, _ in every]
        times = [time for time in times if time >= (item.last_adjusted or time)]
        line = Points([as_days(t) for t in times], [scale * drift.error_at(t) for t in times])
        drawn.append(Series("Drift", line, "dashes", None, 2))
    return drawn
