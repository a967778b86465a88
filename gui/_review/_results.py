"""A point's quantities, and the budget of the chosen one."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QHeaderView, QSplitter, QTreeWidgetItem, QVBoxLayout, QWidget

from gui._context import Context
from gui._plots import BudgetChart
from gui._review._panel import Export, Panel
from gui._review._widgets import Remarks, Table
from hil.analysis import Quantity
from hil.report import deviation, quantity_label, round_result, unit_symbol
from hil.review import Content, export_point

_NAME = Qt.ItemDataRole.UserRole


class ResultsPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._quantities: dict[str, Quantity] = {}
        self._chosen = ""
        headings = ("Quantity", "Value", "U (95 %)", "Error", "Verdict")
        self.table = Table("Quantities", headings, (1, 2, 3))
        if header := self.table.header():
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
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
        self.table.currentItemChanged.connect(self._show_budget)

    def set_content(self, content: Content) -> None:
        results = content.results
        point = results.points[0] if results else None
        self._quantities = point.quantities if point else {}
        reason = f"Not measured: {point.reason}" if point and point.reason else ""
        self.status.setText("\n".join(filter(None, (reason, content.problem))))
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
        chosen = self._chosen
        self.table.clear()
        for name, quantity in self._quantities.items():
            if quantity.minor and not self.minor.isChecked():
                continue
            row = self.table.add(self._cells(name, quantity))
            row.setData(0, _NAME, name)
            if name == chosen or self.table.currentItem() is None:
                self.table.setCurrentItem(row)
        judged = (q.comparison and q.comparison.verdict for q in self._quantities.values())
        self.table.setColumnHidden(4, not any(judged))

    def _cells(self, name: str, quantity: Quantity) -> list[str]:
        unit = unit_symbol(quantity.unit)
        unit = unit if unit in ("°", "") else f" {unit}"
        value, expanded = round_result(quantity.value, quantity.expanded_uncertainty)
        spread = f"± {expanded}{unit}"
        if quantity.interval:
            spread = "{:.9g} to {:.9g}".format(*quantity.interval) + unit
        error = ""
        if found := deviation(name, self._quantities):
            error = f"{round_result(found.value, found.expanded_uncertainty)[0]} {found.unit}"
        verdict = quantity.comparison and quantity.comparison.verdict
        shown = {"pass": "✓ pass", "fail": "✗ FAIL"}.get(verdict or "", "")
        return [quantity_label(name), value + unit, spread, error, shown]

    def _show_budget(self, row: QTreeWidgetItem | None) -> None:
        if row and (name := row.data(0, _NAME)) in self._quantities:
            self._chosen = name
            self.chart.show_quantity(name, self._quantities[name])
