"""The runs under a folder: its items, what falls due, and the runs that could not be read."""

import datetime
from functools import partial
from pathlib import Path

from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QSplitter, QTabWidget, QVBoxLayout

from gui._context import Context
from gui._forms import Choice, Hint
from gui._history._item import ItemView
from gui._latest import Latest
from gui._page import Page
from gui._widgets import Line, Remarks, Table, button
from gui._words import counted
from hil import HilError
from hil.history import History, Item, read_history, what_is_due

_FOLDER = "history/folder"
_URGENCY_COLOURS = {"overdue": "error", "due soon": "warning"}


class HistoryPage(Page):
    """It shows real runs or simulated ones, never both. It reads again whenever it is shown."""

    title = "History"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.history = History((), ())
        self._listed: list[Item] = []
        self._folder, self._reading = Path(), Latest(context)
        self.kind = Choice("Kind of runs", letters=20)
        self.items = Table("Items", ("Item", "Runs", "Last"), numbers=(1,))
        self.due = Table("Falls due", ("Due on", "State", "What"))
        self.item, self.skipped = ItemView(context), Remarks(context)
        self.place, self.status = Line(), Hint(context)
        self._export = button("E&xport plot…", self._choose_to_export)
        self._lay_out()
        self.kind.currentIndexChanged.connect(self._list)
        self.items.currentItemChanged.connect(self._show_item)
        context.theme.changed.connect(self._list)

    def _lay_out(self) -> None:
        top, split, self.lists = QHBoxLayout(), QSplitter(), QTabWidget()
        top.addWidget(button("F&older…", self._choose_folder))
        top.addWidget(button("&Read again", self._read, "F5"))
        top.addWidget(self.place, 1)
        top.addWidget(self.kind)
        top.addWidget(self._export)
        self.lists.setDocumentMode(True)
        self.lists.addTab(self.items, "&Items")
        self.lists.addTab(self.due, "Falls &due")
        split.setObjectName("history")
        split.setChildrenCollapsible(False)
        split.addWidget(self.lists)
        split.addWidget(self.item)
        split.setSizes([450, 870])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 2)
        column.addLayout(top)
        column.addWidget(self.status)
        column.addWidget(split, 1)
        column.addWidget(self.skipped)

    def shows_real_data(self) -> bool:
        return any(not item.latest.simulated for item in self._listed)

    def showEvent(self, event: QShowEvent | None) -> None:
        if event and not event.spontaneous():
            self._read()

    def open(self, path: Path) -> None:
        self.context.settings.setValue(_FOLDER, str(path.resolve()))
        self._read()

    def _choose_folder(self) -> None:
        self.context.choose_file(self, "A folder that holds runs", self.open, folder=True)

    def _read(self) -> None:
        folder = Path(self.context.settings.value(_FOLDER) or self.context.runs_folder)

        def progress(done: int, total: int) -> None:
            if self._reading.superseded:
                raise HilError("a newer request takes its place")
            self.context.post(self.place.setText, f"Reading {folder}: run {done} of {total}")

        def work() -> History:
            is_unused = folder == runs and not folder.exists()
            return History((), ()) if is_unused else read_history(folder, progress=progress)

        runs = self.context.runs_folder
        self.place.setText(f"Reading {folder}…")
        self._reading.start(work, partial(self._show, folder), partial(self._refused, folder))

    def _refused(self, folder: Path, problem: str) -> None:
        self._show(folder, History((), ()))
        self.status.show_text(problem)

    def _show(self, folder: Path, history: History) -> None:
        had_chosen = self._folder == folder and self.history.items
        simulated = self.kind.currentData()
        self._folder, self.history = folder, history
        self.place.setText(str(folder))
        kinds = [item.latest.simulated for item in history.items]
        self.kind.offer(
            (f"{word}: {counted(kinds.count(value), 'item')}", value)
            for word, value in (("Real", False), ("SIMULATED", True))
        )
        self.kind.choose(simulated if had_chosen and simulated in kinds else all(kinds))
        self.skipped.show_lines([f"Skipped {text}" for text in history.skipped])
        empty = "This folder holds no runs. Choose another, or run a plan."
        self.status.show_text("" if kinds else empty, "muted")
        self._list()

    def _list(self) -> None:
        simulated, before = self.kind.currentData(), self.items.currentItem()
        chosen = before.text(0) if before else ""
        self.items.clear()
        self._listed = [each for each in self.history.items if each.latest.simulated == simulated]
        for item in self._listed:
            self.items.add([item.title, str(len(item.runs)), f"{item.latest.started:%Y-%m-%d}"])
        self.items.fit()
        titles = [item.title for item in self._listed]
        self.items.setCurrentItem(
            self.items.topLevelItem(titles.index(chosen) if chosen in titles else 0)
        )
        self._show_item()
        self._list_due(simulated)
        self.data_changed.emit()

    def _list_due(self, simulated: bool) -> None:
        dues = [item.due for item in self._listed if item.due]
        dues += [due for due in self.history.standards_due() if due.simulated == simulated]
        today = datetime.date.today()
        self.due.clear()
        for due in sorted(dues, key=lambda each: each.date):
            urgency = due.urgency(today)
            row = self.due.add([due.date.isoformat(), urgency, what_is_due(due)])
            row.setForeground(1, self.context.theme.colour(_URGENCY_COLOURS.get(urgency, "text")))
        self.due.fit()
        urgent = sum(bool(due.urgency(today)) for due in dues)
        self.lists.setTabText(1, f"Falls &due ({urgent})" if urgent else "Falls &due")

    def _show_item(self) -> None:
        place = self.items.indexOfTopLevelItem(self.items.currentItem())
        self.item.show_item(self._listed[place] if place >= 0 else None, self._folder)
        self._export.setEnabled(bool(self.item.plot.series))

    def _choose_to_export(self) -> None:
        self.context.export_plot(self, lambda p: self.item.plot.export(p, self.kind.currentData()))
