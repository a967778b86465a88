"""A point's quantities, and the budget of the chosen one."""

from functools import partial

from PyQt6.QtWidgets import QCheckBox, QVBoxLayout

from gui._context import Context
from gui._results import ResultsView
from gui._review._panel import Export, Panel
from gui._widgets import Remarks
from hil.analysis import PointResult, Quantity
from hil.views import LoadedEntry, export_point, readouts_of


class ResultsPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._point: PointResult | None = None
        self._quantities: dict[str, Quantity] = {}
        self.view, self.remarks = ResultsView(context), Remarks(context)
        self.minor = QCheckBox("Show mi&nor quantities")
        self.view.bar.insertWidget(0, self.minor)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 0, 2)
        column.addWidget(self.status)
        column.addWidget(self.view, 1)
        column.addWidget(self.remarks)
        column.addStretch()
        self.minor.toggled.connect(self._list)

    def show_entry(self, loaded: LoadedEntry) -> None:
        results = loaded.results
        self._point = point = results.points[0] if results else None
        self._quantities = point.quantities if point else {}
        reason = f"Not measured: {point.reason}" if point and point.reason else ""
        self.status.setText("\n".join(filter(None, (reason, loaded.problem))))
        self.remarks.show_lines(point.warnings if point else ())
        self.view.setVisible(bool(self._quantities))
        self._list()
        data = Export("results.csv", partial(export_point, results=results)) if results else None
        self.offer(data, self.view.chart.export if self._quantities else None)

    def choose(self, name: str) -> None:
        if name in self._quantities and self._quantities[name].minor:
            self.minor.setChecked(True)
        self.view.choose(name)

    def _list(self) -> None:
        names = [n for n, q in self._quantities.items() if self.minor.isChecked() or not q.minor]
        rows = readouts_of(self._point, names) if self._point else ()
        self.view.show_readouts(rows, self._quantities)
