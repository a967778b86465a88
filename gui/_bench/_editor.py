"""The list of a bench's parts, beside the form of the one that is chosen."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui._bench._draft import BenchDraft
from gui._bench._parts import CHANNELS, NEW_SHUNT, new_instrument, part_of, rows_for
from gui._context import Context
from gui._forms import FieldProblem, Form, Place
from gui._qt import Signal
from hil.config import ChannelKey

_NAMES = {
    "laboratory": "Laboratory",
    "calibrator": "Calibrator",
    "clock": "Sample clock",
    "meter": "Meters",
    "shunt": "Shunts",
    "meter_under_test": "Meter under test",
    "counter": "Pulse counter",
    "simulation": "Simulation",
}


class Editor(QSplitter):
    edited = Signal()

    def __init__(self, context: Context, draft: BenchDraft) -> None:
        super().__init__()
        self._context, self.draft = context, draft
        self.problems: list[FieldProblem] = []
        self._items: dict[Place, QTreeWidgetItem] = {}
        self._duplicate, self._remove = QPushButton("D&uplicate"), QPushButton("Re&move")
        self.tree = QTreeWidget()
        self.form = Form(
            context,
            lambda: rows_for(self.draft, self.form.table),
            after=self._remove,
            widest="Certificate number  ",
        )
        self.form.setFrameShape(Form.Shape.StyledPanel)
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setAccessibleName("Parts of the bench")
        self.tree.currentItemChanged.connect(self._chosen)
        self.form.edited.connect(self._edited)
        self.setObjectName("bench-parts")
        self.setChildrenCollapsible(False)
        self.addWidget(self._beside())
        self.addWidget(self.form)
        self.setStretchFactor(1, 1)
        self.setSizes([210, 600])

    def _beside(self) -> QWidget:
        add, self.add_menu = QPushButton("A&dd"), QMenu(self)
        self.add_menu.addAction("&Meter", self._add_meter)
        self._range_action = self.add_menu.addAction("&Range of this meter", self._add_range)
        self.add_menu.addAction("&Shunt", lambda: self._go(self.draft.add(("shunt",), NEW_SHUNT)))
        add.setMenu(self.add_menu)
        self._duplicate.clicked.connect(self._copy)
        self._remove.clicked.connect(self._ask_to_remove)
        holder, buttons = QWidget(), QHBoxLayout()
        buttons.setSpacing(4)
        for button in (add, self._duplicate, self._remove):
            button.setMinimumWidth(button.fontMetrics().horizontalAdvance("Duplicate") + 12)
            buttons.addWidget(button)
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tree)
        column.addLayout(buttons)
        return holder

    def showEvent(self, event: QShowEvent | None) -> None:
        if not self._items:
            self._list(())

    def edit(self, draft: BenchDraft) -> None:
        self.draft = draft
        self._go(self.form.table if draft.get(self.form.table) else ())

    def show_first_problem(self) -> None:
        if self.problems:
            self.tree.setCurrentItem(self._items[part_of(self.problems[0].place)])

    def _go(self, part: Place) -> None:
        self.problems = self.draft.problems()
        self._list(part)
        self.edited.emit()

    def _parts(self) -> list[Place]:
        parts: list[Place] = [()]
        for key in _NAMES:
            parts.append((key,))
            for index, entry in enumerate(
                self.draft.data[key] if key in ("meter", "shunt") else ()
            ):
                parts.append((key, index))
                parts += [(key, index, "range", n) for n in range(len(entry.get("range", ())))]
        return parts

    def _list(self, chosen: Place) -> None:
        self._items = {}
        self.tree.clear()
        for part in self._parts():
            parent = self._items[part[: len(part) // 2]] if len(part) > 1 else self.tree
            item = self._items[part] = QTreeWidgetItem(parent)
            if part in (("meter",), ("shunt",)):
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.tree.expandAll()
        self._label()
        self.tree.setCurrentItem(self._items[chosen])

    def _name(self, part: Place) -> str:
        if len(part) < 2:
            return _NAMES[str(part[0])] if part else "Connection and limits"
        entry = self.draft.get(part)
        return (
            entry.get("name", "") if len(part) == 2 else f"{entry['function']} {entry['range']:g} V"
        )

    def _label(self) -> None:
        faulty = {part_of(place) for place, _ in self.problems}
        for part, item in self._items.items():
            item.setText(0, f"⚠ {self._name(part)}" if part in faulty else self._name(part))

    def _chosen(self, item: QTreeWidgetItem | None) -> None:
        part = next((part for part, each in self._items.items() if each is item), None)
        if part is None:
            return
        listed = len(part) > 1
        self._duplicate.setEnabled(listed)
        only_meter = part == ("meter", 0) and len(self.draft.data["meter"]) == 1
        self._remove.setEnabled(listed and not only_meter)
        if part in (("meter",), ("shunt",)):
            part = (*part, 0) if self.draft.get(part) else ()
        if self._range_action:
            self._range_action.setEnabled(part[:1] == ("meter",))
        self.form.show_table(self.draft, part)
        self._show_problems()

    def _show_problems(self) -> None:
        part = self.form.table
        self.form.show_problems([each for each in self.problems if part_of(each.place) == part])

    def _edited(self) -> None:
        if self._parts() != list(self._items):  # a meter of another model has lost its ranges
            self._go(self.form.table)
            return
        self.problems = self.draft.problems()
        self._label()
        self._show_problems()
        self.edited.emit()

    def _free_channel(self, like: str = "") -> dict[str, str]:
        """A voltage meter's ranges and divider suit no current, so its copy is for a voltage."""
        taken = {each["measures"] for each in self.draft.data["meter"]}
        signal = ChannelKey.parse(like).signal
        suitable = [each for each in CHANNELS if signal in ("", ChannelKey.parse(each).signal)]
        return {"measures": next((each for each in suitable if each not in taken), suitable[0])}

    def _add_meter(self) -> None:
        meter = new_instrument(self.draft.sheet(("meter", 0))) | {"name": "New meter", "range": []}
        self._go(self.draft.add(("meter",), meter | self._free_channel()))

    def _free_range(self, function: str) -> dict[str, float]:
        listed = self.draft.get((*self.form.table[:2], "range"))
        taken = {each["range"] for each in listed if each["function"] == function}
        ranges = self.draft.sheet(self.form.table[:2]).functions[function].ranges
        return {"range": max(ranges.keys() - taken, default=max(ranges))}

    def _add_range(self) -> None:
        meter = self.form.table[:2]
        usual = next(iter(self.draft.sheet(meter).functions))
        entry = {"function": usual, "response": [], **self._free_range(usual)}
        self._go(self.draft.add((*meter, "range"), entry))

    def _copy(self) -> None:
        part = self.form.table
        entry = self.draft.get(part)
        if part[0] == "meter" and len(part) == 2:
            entry = entry | self._free_channel(entry["measures"])
        elif part[0] == "meter":
            entry = entry | self._free_range(entry["function"])
        self._go(self.draft.add(part[:-1], entry))

    def _ask_to_remove(self) -> None:
        part = self.form.table
        remove = partial(self._drop, self.draft.get(part))
        wording = f"Remove “{self._name(part)}” and its calibration from the bench?"
        self._context.ask(wording, {"Remove it": remove, "Keep it": None})

    def _drop(self, entry: object) -> None:
        # The list may have changed while the question stood.
        for part in [each for each in self._items if self.draft.get(each) is entry]:
            self.draft.remove(part)
            first = (*part[:-1], 0)
            self._go(first if self.draft.get(first) else part[:-2])
