"""A point's quantities, and the budget of the chosen one."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QHeaderView, QSplitter, QTreeWidgetItem, QVBoxLayout, QWidget

from gui._context import Context
from gui._plots import BudgetChart
from gui._review._panel import Export, Panel
from gui._review._widgets import Remarks, Table
from hil.analysis import PointResult, Quantity
from hil.report import result_row
from hil.views import Content, export_point

_NAME = Qt.ItemDataRole.UserRole
_HEADINGS = ("Quantity", "Value", "U (95 %)", "Reading", "Error ± U", "Limit", "Verdict")


class ResultsPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._point: PointResult | None = None
        self._quantities: dict[str, Quantity] = {}
        self._chosen = ""
        self.table = Table("Quantities", _HEADINGS, range(1, 6))
        if header := self.table.header():
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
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
        self._point = point = results.points[0] if results else None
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
        if not (point := self._point):
            return
        names = [n for n, q in point.quantities.items() if self.minor.isChecked() or not q.minor]
        rows = [_cells(name, point) for name in names]
        for name, cells in zip(names, rows, strict=True):
            row = self.table.add(cells)
            row.setData(0, _NAME, name)
            if name == chosen or self.table.currentItem() is None:
                self.table.setCurrentItem(row)
        for column in range(len(_HEADINGS)):
            self.table.setColumnHidden(column, not any(cells[column] for cells in rows))

    def _show_budget(self, row: QTreeWidgetItem | None) -> None:
        if row and (name := row.data(0, _NAME)) in self._quantities:
            self._chosen = name
            self.chart.show_quantity(name, self._quantities[name])


def _cells(name: str, point: PointResult) -> list[str]:
    """Rounded as on the certificate."""
    row = result_row(name, point)
    unit = row["unit"] if row["unit"] in ("°", "") else f" {row['unit']}"
    spread = " to ".join(row["interval"]) if row["interval"] else f"± {row['uncertainty']}"
    return [
        row["label"],
        row["measured"] + unit,
        spread + unit,
        row["reading"] and row["reading"] + unit,
        row["error"] and "{error} ± {error_uncertainty} {error_unit}".format(**row),
        row["limit"] and "{limit} {error_unit}".format(**row),
        {"pass": "✓ pass", "fail": "✗ FAIL"}.get(row["verdict"], ""),
    ]
