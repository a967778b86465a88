"""The plan's points: common cells in a table, and all the rest in an editor beside it."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from PyQt6.QtCore import QModelIndex, Qt
from PyQt6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from gui._context import Context
from gui._forms import Draft, Hint, Number, Table, Text, pruned, unique_name
from gui._point_editor import PointEditor
from gui._run._checking import Checker, point_of
from gui._run._draft import UNFINISHED, PlanDraft, editable
from gui._run._tables import Role, Rows, RowTable
from gui._theme import Toned
from hil import InputError
from hil.config import LINES, Analysis, Capture, Point, is_automatic_name, name_for

_ANGLE = Number("L1.current.phase", "Angle", unit="°", placeholder="0", width=65)
_ENTRIES = (
    Text("name", "Name", width=215),
    Number("frequency", "f", unit="Hz", width=55),
    Number("L1.voltage.fundamental", "L1", unit="V", width=55),
    Number("L1.current.fundamental", "L1", unit="A", width=55),
    _ANGLE,
    Number("capture.repeats", "Repeats", whole=True, placeholder="as the plan", width=55),
    Text("also", "Also"),
    Text("check", "Check"),
)
_ALSO, _CHECK = len(_ENTRIES) - 2, len(_ENTRIES) - 1
_OF_THE_SOURCE = ("frequency", *LINES)
_IN_THE_EDITOR = ("name", *_OF_THE_SOURCE, "capture")


def duration(seconds: float) -> str:
    span = timedelta(seconds=round(seconds))
    minutes = round(span / timedelta(minutes=1))
    if seconds < 90:
        return f"{span.seconds} s"
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"


def _also(row: Table) -> list[str]:
    """What a point sets that no cell shows."""
    found = [line for line in LINES[1:] if row.get(line)]
    waves = [wave for line in LINES for wave in row.get(line, {}).values()]
    for key in (
        "harmonics",
        "interharmonics",
        "modulation",
        "flicker",
        "dip",
        "dc",
        "source_range",
        "shunt",
    ):
        if any(wave.get(key) for wave in waves):
            found.append("DC" if key == "dc" else key.replace("_", " "))
    if row.get("capture", {}).keys() - {"repeats"}:
        found.append("capture")
    if row.get("energy"):
        found.append("energy")
    if row.get("limits"):
        found.append("limits")
    return found


class _Points(Rows):
    """The listed points, then those of the sweeps, which cannot be edited here."""

    def __init__(self, context: Context, draft: PlanDraft, checker: Checker) -> None:
        super().__init__(draft, _ENTRIES)
        self._theme, self._checker = context.theme, checker
        self._swept: tuple[Point, ...] = ()
        self._swept_rows: dict[int, Table] = {}
        checker.changed.connect(self._checked)

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows) + len(self._swept)

    def row(self, number: int) -> Table:
        if (place := number - len(self.rows)) < 0:
            return self.rows[number]
        if place not in self._swept_rows:
            row = self._swept_rows[place] = editable(self._swept[place])
            if angle := Draft(row).get(_ANGLE.place()):
                Draft(row).set(_ANGLE.place(), round(angle, 3))
        return self._swept_rows[place]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        heading = super().headerData(section, orientation, role)
        at_fault = (
            orientation == Qt.Orientation.Vertical and section in self._checker.findings.problems
        )
        return f"{heading} ✗" if heading and at_fault else heading

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        fixed = index.row() >= len(self.rows) or index.column() >= _ALSO
        return super().flags(index) & ~Qt.ItemFlag.ItemIsEditable if fixed else super().flags(index)

    def finding(self, row: int) -> Toned:
        """The words for a point's check."""
        found = self._checker.findings
        if row in found.problems:
            return Toned(f"✗ {found.problems[row]}", "error")
        if row in found.warnings:
            return Toned(f"! {found.warnings[row]}", "warning")
        return Toned(f"✓ {duration(found.seconds[row])}" if row in found.seconds else "", "muted")

    def data(self, index: QModelIndex, role: int = 0) -> Any:
        row, column = index.row(), index.column()
        swept = row >= len(self.rows)
        if role == Role.ForegroundRole:
            if column == _CHECK:
                return self._theme.colour(
                    self.finding(row).colour if self._checker.current else "muted"
                )
            return self._theme.colour("muted") if swept or column == _ALSO else None
        if role == Role.DisplayRole and column == _CHECK:
            return self.finding(row).text
        if role == Role.DisplayRole and column == _ALSO:
            also = _also(pruned(self.row(row)))
            return ", ".join(["swept", *also] if swept else also)
        return super().data(index, role)

    def enter(self, entry: Text, row: Table, text: str) -> None:
        super().enter(entry, row, text)
        draft, place = Draft(row), entry.place()
        if place[-1] == "fundamental" and set(draft.get(place[:-1]) or ()) == {"phase"}:
            draft.set(place[:-1], None)
        # The certificate prints the name, which must not go on stating the old setting.
        if place[0] in _OF_THE_SOURCE and is_automatic_name(row.get("name", "")):
            with suppress(InputError):  # it follows once the cells can be read
                point = point_of({key: row[key] for key in _OF_THE_SOURCE if key in row})
                self.rename(row, name_for(point))

    def rename(self, row: Table, name: str) -> None:
        """Give a row this name, with a number if another point has it."""
        taken = [each.get("name", "") for each in self.rows if each is not row]
        row["name"] = unique_name(name, [*taken, *(each.name for each in self._swept)])

    def _checked(self) -> None:
        if self._checker.current:
            swept, root, count = self._checker.findings.swept, QModelIndex(), self.rowCount()
            more = len(swept) - len(self._swept)
            # Not a reset, which would close a cell that is being typed in.
            if more > 0:
                self.beginInsertRows(root, count, count + more - 1)
            elif more < 0:
                self.beginRemoveRows(root, count + more, count - 1)
            self._swept, self._swept_rows = swept, {}
            if more:
                (self.endInsertRows if more > 0 else self.endRemoveRows)()
        if (last := self.rowCount() - 1) >= 0:
            self.dataChanged.emit(self.index(0, 0), self.index(last, _CHECK))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last)


class PointsTab(QSplitter):
    def __init__(self, context: Context, draft: PlanDraft, checker: Checker) -> None:
        super().__init__()
        self._draft, self._checker = draft, checker
        self._shown: Table | None = None
        self._defaults = (Capture(), Analysis())
        self.model = _Points(context, draft, checker)
        self.table = RowTable("Points", self.model, self._fresh, ordered=True)
        self.editor, self.hint = PointEditor(context), Hint(context)
        self.table.column.insertWidget(1, self.hint)
        self.table.column.setContentsMargins(8, 8, 4, 8)
        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(4, 8, 8, 8)
        column.addWidget(self.editor)
        self.setObjectName("plan points")
        self.setAutoFillBackground(True)
        self.setChildrenCollapsible(False)
        self.addWidget(self.table)
        self.addWidget(side)
        self.setStretchFactor(0, 1)
        self.setSizes([800, 480])
        self.table.chosen.connect(self._show_point)
        self.model.dataChanged.connect(self._cell_changed)
        self.editor.edited.connect(self._take_edit)
        checker.changed.connect(self._follow_defaults)
        draft.replaced.connect(self._load)
        self._load()

    def offer(self, point: Point) -> str:
        """Add a point, and return the name that it got."""
        taken = [row.get("name", "") for row in self.model.rows]
        taken += [each.name for each in self._checker.findings.swept]
        name = unique_name(point.name, taken)
        self.table.add(editable(point) | {"name": name})
        return name

    def _fresh(self) -> Table:
        line = {"voltage": {"fundamental": 10.0}, "current": {"fundamental": 1.0}}
        return {"name": f"Point {len(self.model.rows) + 1}", "frequency": 53.0, "L1": line}

    def _load(self) -> None:
        self.table.show_rows(self._draft.data["point"])

    def _follow_defaults(self) -> None:
        plan = self._checker.findings.plan
        if plan and self.table.index >= 0 and (plan.capture, plan.analysis) != self._defaults:
            self._defaults = (plan.capture, plan.analysis)
            self.editor.set_defaults(*self._defaults)

    def _cell_changed(self, first: QModelIndex, last: QModelIndex) -> None:
        if first == last:
            self._show_point()
        elif self.table.current is None and self._checker.current:
            if self.table.index < 0:
                self.table.view.setCurrentIndex(first)
            self._show_point()  # a sweep may have changed
        self._explain()

    def _show_point(self) -> None:
        left, self._shown = self._shown, None
        if left and left.pop(UNFINISHED, None):
            self._draft.changed.emit()
        readable = False
        if self.table.index >= 0:
            row = self.model.row(self.table.index)
            try:
                self.editor.set_point(point_of({k: row[k] for k in _IN_THE_EDITOR if k in row}))
            except InputError:
                pass  # the check says why, and the cells can mend it
            else:
                self._shown, readable = self.table.current, True
                self._follow_defaults()
        self.editor.setVisible(readable)
        self.editor.setEnabled(self._shown is not None)
        self._explain()

    def _explain(self) -> None:
        text, colour = self.model.finding(self.table.index)
        if colour == "muted":
            swept = self.table.index >= len(self.model.rows)
            text = "This point comes from a sweep: change it under Sweeps." if swept else ""
            if swept and "energy_meter" in self._draft.data:
                text = "This point comes from a table under Sweeps or Energy: change it there."
        self.hint.show_text(text, colour)

    def _take_edit(self) -> None:
        if (row := self._shown) is None:
            return
        try:
            edited = editable(self.editor.point())
        except InputError as error:
            row[UNFINISHED] = str(error)
        else:
            row.pop(UNFINISHED, None)
            for key in _IN_THE_EDITOR:
                Draft(row).set((key,), edited.get(key))
            if is_automatic_name(row["name"]):
                self.model.rename(row, row["name"])
        self._draft.changed.emit()
