"""The tab for energy meters: a nameplate that gives the points, or the energy of one point."""

from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from gui._context import Context
from gui._forms import Choice, Draft, Heading, Number, OneOf, Optional, Row, Several, Switch, Text
from gui._run._draft import PlanDraft
from gui._run._settings import Columns, Group

_CLASSES = {each.replace(" ", ""): each for each in ("2", "1", "0.5", "0.5 S", "0.2 S", "0.1 S")}
_WAYS = {
    None: "Its pulses, timed by the counter",
    "typed": "Its register, typed",
    "bus": "Its register, over the bus",
}
_NAMEPLATE: list[Row] = [
    OneOf("accuracy_class", "Class", options=_CLASSES),
    OneOf("connection", "Connection", options={None: "Direct", "transformer": "By transformer"}),
    Number("frequency", "Frequency", unit="Hz"),
    Number("voltage", "Voltage to neutral", unit="V"),
    Number("current", "Basic or rated current", unit="A"),
    Number("max_current", "Highest current", unit="A"),
    Several("lines", "Lines", item=Text("", "", capitals=True), placeholder="L1"),
    Switch("confirmed", "The lab has confirmed the limits against the standard"),
]
_FRESH = {"constant": 1000.0}
_FRESH_METER = _FRESH | {"frequency": 50.0, "voltage": 230.0, "current": 5.0, "max_current": 20.0}


def _reading(draft: Draft, table: str) -> list[Row]:
    unit = "varh" if draft.get((table, "reactive")) else "Wh"
    rows: list[Row] = [
        OneOf("read", "Read by", options=_WAYS, rebuilds=True),
        Number("seconds", "Time at each load", unit="s", placeholder="30"),
    ]
    if draft.get((table, "read")) in (None, "pulses"):
        return [*rows, Number("constant", "Meter constant", unit=f"pulses a k{unit}")]
    return [
        *rows,
        Number("register_step", "Register's step", unit=unit),
        Number("register_interval", "Renewed every", unit="s", placeholder="1"),
    ]


class EnergyTab(Columns):
    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()
        self._draft = draft
        self._owners: list[Draft] = []
        self.by_class = Group(context, "A meter by its class", draft, self._class_rows)
        self.own = Group(context, "A point or sweep of your own", draft, self._own_rows)
        self.owner = Choice("Energy at")
        side, above = QWidget(), QFormLayout()
        above.addRow("Energy at", self.owner)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(above)
        column.addWidget(self.own)
        self.lay_out((self.by_class, 1), (side, 1))
        self.owner.currentIndexChanged.connect(self._show_owner)
        draft.replaced.connect(self._list_owners)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._list_owners()

    def _class_rows(self) -> list[Row]:
        return [
            Optional(
                "energy_meter",
                "Add the usual loads and limits of an active energy meter",
                "They are listed under Points. The limits were not checked against the standards.",
                _FRESH_METER | {"accuracy_class": "1"},
                [*_NAMEPLATE, *_reading(self._draft, "energy_meter")],
            )
        ]

    def _own_rows(self) -> list[Row]:
        if not self._owners:
            return [Heading("", "The plan has no point or sweep of its own.")]
        kind = OneOf(
            "reactive", "Energy", options={None: "Active", True: "Reactive"}, rebuilds=True
        )
        return [
            Optional(
                "energy",
                "Calibrate an energy meter here",
                "Under Limits, give “Active energy” or “Reactive energy” a limit in %.",
                _FRESH,
                [kind, *_reading(self._owners[self.owner.currentIndex()], "energy")],
            )
        ]

    def _list_owners(self) -> None:
        tables = {
            f"{kind.capitalize()} {place}: {table.get('name', '')}": table
            for kind in ("sweep", "point")
            for place, table in enumerate(self._draft.data[kind], 1)
        }
        self._owners = []
        self.owner.clear()
        self._owners = list(map(Draft, tables.values()))
        self.owner.addItems(tables)
        self.owner.setEnabled(bool(tables))
        self._show_owner(self.owner.currentIndex())

    def _show_owner(self, index: int) -> None:
        self.own.form.show_table(self._owners[index] if self._owners else Draft({}))
