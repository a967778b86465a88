"""A point's quantities, and the budget of the chosen one."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QSplitter, QVBoxLayout, QWidget

from gui._context import Context
from gui._plots import BudgetChart
from gui._results_table import ResultsTable
from gui._review._panel import Export, Panel
from gui._review._widgets import Remarks
from hil.analysis import PointResult, Quantity
from hil.views import LoadedEntry, export_point, readouts_of


class ResultsPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._point: PointResult | None = None
        self._quantities: dict[str, Quantity] = {}
        self._chosen = ""
        self.table = ResultsTable(context.theme)
        self.minor = QCheckBox("Show mi&nor quantities")
        self.chart = BudgetChart(context)
        self.remarks = Remarks(context)
        upper = QWidget()
        column = QVBoxLayout(upper)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.table)
        column.addWidget(self.minor)
        self._split = QSplitter(Qt.Orientation.Vertical)
        self._split.setObjectName("review-results")
        self._split.setChildrenCollapsible(False)
        self._split.addWidget(upper)
        self._split.addWidget(self.chart)
        self._split.setSizes([550, 450])
        column = QVBoxLayout(self)
        column.addWidget(self.status)
        column.addWidget(self._split, 1)
        column.addWidget(self.remarks)
        column.addStretch()
        self.minor.toggled.connect(self._list)
        self.table.chosen.connect(self._show_budget)

    def show_entry(self, loaded: LoadedEntry) -> None:
        results = loaded.results
        self._point = point = results.points[0] if results else None
        self._quantities = point.quantities if point else {}
        reason = f"Not measured: {point.reason}" if point and point.reason else ""
        self.status.setText("\n".join(filter(None, (reason, loaded.problem))))
        self.remarks.show_lines(point.warnings if point else ())
        self._split.setVisible(bool(self._quantities))
        self._list()
        data = Export("results.csv", partial(export_point, results=results)) if results else None
        self.offer(data, self.chart.export if self._quantities else None)

    def choose(self, name: str) -> None:
        self._chosen = name
        if name in self._quantities and self._quantities[name].minor:
            self.minor.setChecked(True)
        self._list()

    def _list(self) -> None:
        if not (point := self._point):
            self.table.show_readouts(())
            return
        chosen = self._chosen
        names = [n for n, q in point.quantities.items() if self.minor.isChecked() or not q.minor]
        self.table.show_readouts(readouts_of(point, names))
        if names:
            name = chosen if chosen in names else names[0]
            self.table.choose(name)
            self._show_budget(name)

    def _show_budget(self, name: str) -> None:
        self._chosen = name
        self.chart.show_quantity(name, self._quantities.get(name))
