"""A point's results on every page: the main figures, the table, and a budget beside it."""

from collections.abc import Mapping, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._forms import Choice, Hint
from gui._plots import BudgetChart
from gui._qt import Signal
from gui._results._figures import Figures
from gui._results._list import ResultsList
from gui._results._matrix import Matrix
from hil.analysis import Quantity
from hil.views import Readout, has_several_lines

_VALUES, _ERRORS, _LIST = "Values", "Errors", "One list"
# In pixels: what a table and a budget need side by side, and one above the other.
_WIDE_ENOUGH, _TALL_ENOUGH = 1100, 340


class ResultsView(QWidget):
    """One line's results are a list, and those of several a matrix. A click opens the budget.

    `chosen` gives the name of the quantity that is selected. `bar` takes more controls.
    """

    chosen = Signal(str)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.name = ""
        self._quantities: Mapping[str, Quantity] = {}
        self.figures, self.chart = Figures(context.theme), BudgetChart(context)
        self.list, self.matrix = ResultsList(context.theme), Matrix(context.theme)
        self.shape, self.budget = Choice("Show", letters=7), QPushButton("Bud&get")
        self.budget.setCheckable(True)
        self.detail = Hint(context, colour="muted")
        self.detail.setWordWrap(False)
        self.detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._lay_out()
        for table in (self.list, self.matrix):
            table.chosen.connect(self._select)
            table.clicked.connect(self.open_budget)
            table.activated.connect(self.open_budget)
        self.figures.clicked.connect(self.choose)
        self.figures.clicked.connect(self.open_budget)
        self.shape.currentIndexChanged.connect(self._fill)
        self.budget.toggled.connect(self._show_budget)
        context.theme.changed.connect(self._fill)
        within = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence.StandardKey.Copy, self, self._copy, context=within)
        self.show_readouts(())

    def _lay_out(self) -> None:
        self._tables, self._split = QStackedWidget(), QSplitter()
        self._tables.addWidget(self.list)
        self._tables.addWidget(self.matrix)
        self._split.setChildrenCollapsible(False)
        self._split.addWidget(self._tables)
        self._split.addWidget(self.chart)
        self.chart.hide()
        self.bar = QHBoxLayout()
        self.bar.addWidget(self.shape)
        self.bar.addWidget(self.detail, 1)
        self.bar.addStretch()
        self.bar.addWidget(self.budget)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.figures)
        column.addWidget(self._split, 1)
        column.addLayout(self.bar)

    @property
    def rows(self) -> Sequence[Readout]:
        return self.list.rows

    def show_readouts(
        self, rows: Sequence[Readout], quantities: Mapping[str, Quantity] | None = None
    ) -> None:
        """`quantities` hold the budgets, by the readouts' names."""
        self._quantities = quantities or {}
        self.list.show_readouts(rows)
        self.figures.show_readouts(rows)
        shapes = [_VALUES, _ERRORS, _LIST] if any(row.error for row in rows) else [_VALUES, _LIST]
        if rows and len(shapes) != self.shape.count():
            self.shape.offer((shape, None) for shape in shapes)
        self.budget.setVisible(bool(self._quantities))
        self._show_budget()
        self._fill()

    def choose(self, name: str) -> None:
        """Select a quantity, if it is listed."""
        if any(row.name == name for row in self.rows):
            (self.matrix if self._as_matrix() else self.list).choose(name)
            self._select(name)

    def open_budget(self) -> None:
        self.budget.setChecked(True)

    def _as_matrix(self) -> bool:
        return has_several_lines(self.rows) and self.shape.currentText() != _LIST

    def _fill(self) -> None:
        self.shape.setVisible(has_several_lines(self.rows))
        if self._as_matrix():
            self.matrix.show_readouts(self.rows, self.shape.currentText() == _ERRORS)
        self._tables.setCurrentWidget(self.matrix if self._as_matrix() else self.list)
        names = [row.name for row in self.rows]
        if names and self.name not in names:
            self.name = names[0]
        if names:
            self.choose(self.name)
        else:
            self.chart.clear()
            self.detail.clear()

    def _select(self, name: str) -> None:
        before, self.name = self.name, name
        self.chart.show_quantity(name, self._quantities.get(name))
        row = next(row for row in self.rows if row.name == name)
        self.detail.setText(_in_full(row) if self._as_matrix() else "")
        if name != before:
            self.chosen.emit(name)

    def _show_budget(self) -> None:
        wanted = self.budget.isChecked() and bool(self._quantities)
        if wanted and self.chart.isHidden():
            beside = self.width() >= _WIDE_ENOUGH and not self._as_matrix()
            ways = Qt.Orientation
            self._split.setOrientation(ways.Horizontal if beside else ways.Vertical)
            self._tables.setVisible(beside or self.height() >= _TALL_ENOUGH)
            self.chart.show()
            self._split.setSizes([6200, 3800] if beside else [5000, 5000])
            self.choose(self.name)
        if not wanted:
            self.chart.hide()
            self._tables.show()

    def _copy(self) -> None:
        if clipboard := QApplication.clipboard():
            clipboard.setText("\n".join(map("\t".join, self.list.as_text())))


def _in_full(row: Readout) -> str:
    """What a cell of the matrix has no room for."""
    parts = {
        "95 % interval": row.interval,
        "set": row.setpoint,
        "reading": row.reading,
        "error": row.error,
        "limit": row.limit,
    }
    given = ", ".join(f"{word} {text}" for word, text in parts.items() if text)
    return f"{row.label}: {given}" if given else ""
