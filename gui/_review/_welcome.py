"""What the page shows while nothing is open."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QPushButton,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._forms import Hint
from gui._widgets import Table, label_for

_PATH = Qt.ItemDataRole.UserRole
_INVITATION = (
    "Drop a run folder, a saved capture or a recording anywhere on this window. You can then "
    "measure a span, compare estimators, follow the frequency, see a budget or replay a run."
)


class Welcome(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        heading = QLabel("Open or drop something to review")
        font = heading.font()
        font.setPointSizeF(font.pointSizeF() * 1.6)
        heading.setFont(font)
        self.recent = Table("Recent", ("Name", "Folder"))
        self.recent.setMaximumHeight(270)
        self._label = label_for("&Recent", self.recent)
        middle = QWidget()
        middle.setMaximumWidth(680)
        column = QVBoxLayout(middle)
        column.setSpacing(10)
        column.addStretch(1)
        column.addWidget(heading)
        column.addWidget(Hint(context, _INVITATION, "muted"))
        buttons = QHBoxLayout()
        column.addLayout(buttons)
        for text, folder in (("&Open a file…", False), ("Open a r&un or folder…", True)):
            buttons.addWidget(button := QPushButton(text))
            button.setMinimumSize(180, 32)
            button.clicked.connect(
                lambda _, f=folder: context.choose_file(self, "Open", context.open, folder=f)
            )
        buttons.addStretch()
        column.addWidget(self._label)
        column.addWidget(self.recent, 10)
        column.addStretch(2)
        QHBoxLayout(self).addWidget(middle)
        self.setTabOrder(button, self.recent)
        self.recent.itemActivated.connect(self._open)
        context.recent_changed.connect(self._list)
        self._list()

    def _list(self) -> None:
        self.recent.clear()
        paths = [path for path in self._context.recent() if path.suffix.lower() != ".toml"]
        for path in paths:
            self.recent.add([path.name, str(path.parent)]).setData(0, _PATH, path)
        self.recent.fit()
        self.recent.setVisible(bool(paths))
        self._label.setVisible(bool(paths))

    def _open(self, row: QTreeWidgetItem) -> None:
        self._context.open(row.data(0, _PATH))
