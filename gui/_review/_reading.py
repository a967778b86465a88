"""Settles what a file leaves open: its rate, decimal mark or time column."""

from typing import Any

from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout

from gui._context import Context
from gui._forms import Choice, Hint, NumberField
from gui._qt import Signal
from gui._widgets import label_for, number_in
from hil import InputError


class ReadingBar(QFrame):
    settled = Signal(dict)  # the keywords of `open_path`

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.problem = Hint(context)
        self.rate, self.decimal, self.time = (
            NumberField("from the file"),
            Choice(letters=12),
            QLineEdit(),
        )
        self.decimal.offer([("from the file", None), ("point", "."), ("comma", ",")])
        self.time.setPlaceholderText("name, number or none")
        self.time.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 24))
        read, close = QPushButton("Read a&gain"), QPushButton("Close")
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.addWidget(self.problem)
        column.addLayout(row)
        for text, field in (
            ("Sample rate (H&z)", self.rate),
            ("&Decimal mark", self.decimal),
            ("Time column", self.time),
        ):
            row.addWidget(label_for(text, field))
            row.addWidget(field)
            row.addSpacing(10)
        row.addWidget(read)
        row.addStretch(1)
        row.addWidget(close)
        for signal in (read.clicked, self.rate.returnPressed, self.time.returnPressed):
            signal.connect(self._settle)
        close.clicked.connect(self.hide)

    def ask(self, options: dict[str, Any], problem: str = "") -> None:
        self.rate.set_value(options.get("rate"))
        self.decimal.setCurrentIndex((None, ".", ",").index(options.get("decimal")))
        self.time.setText(options.get("time_column"))
        self.problem.setText(problem)
        self.show()
        self.rate.setFocus()

    def _settle(self) -> None:
        try:
            rate = number_in(self.rate)
        except InputError as error:
            self.problem.setText(str(error))
            return
        column = self.time.text().strip() or None
        self.settled.emit(
            {"rate": rate, "decimal": self.decimal.currentData(), "time_column": column}
        )
