"""The tabs for all but the points: sweeps, limits, the job and the certificate."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import (
    QFormLayout,
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

import estimators
from gui._context import Context
from gui._forms import (
    Choice,
    Date,
    Draft,
    Form,
    Heading,
    Hint,
    Lines,
    Number,
    OneOf,
    QuantityName,
    Row,
    Several,
    Stated,
    Switch,
    Table,
    Text,
    capture_rows,
    label_of,
)
from gui._run._draft import PlanDraft
from gui._run._tables import Rows, RowTable
from gui._widgets import button
from hil.config import ENERGY_KINDS, LINES, QuantityKey, QuantityKind

_OF_A_PHASE = (
    *(
        QuantityKey(kind, channel=signal)
        for signal in ("voltage", "current")
        for kind in (QuantityKind.RMS, QuantityKind.FUNDAMENTAL, QuantityKind.THD)
    ),
    QuantityKey(QuantityKind.ACTIVE_POWER),
    QuantityKey(QuantityKind.REACTIVE_POWER),
    QuantityKey(QuantityKind.APPARENT_POWER),
    QuantityKey(QuantityKind.PHASE),
    QuantityKey(QuantityKind.POWER_FACTOR),
)
_QUANTITY = QuantityName(
    "quantity",
    "Quantity",
    suggestions=[
        label_of("frequency"),
        *(label_of(kind.stem) for kind in ENERGY_KINDS),
        *(label_of(str(replace(key, line=line))) for line in ("", *LINES) for key in _OF_A_PHASE),
    ],
    width=190,
)


class _PowerFactor(Text):
    def _read(self, text: str) -> str:
        return text.replace(",", ".")


class _PrintedRows(Text):
    def _write(self, value: str | list[str]) -> str:
        return value if isinstance(value, str) else "; ".join(map(_QUANTITY.as_text, value))

    def _read(self, text: str) -> str | list[str]:
        if text.lower() in ("short", "all"):
            return text.lower()
        return [_QUANTITY.as_value(each) for each in text.split(";") if each.strip()]


_NUMBER = Number("", "")
_SWEEP = (
    Text("name", "Name"),
    Several("frequency", "Frequency (Hz)", item=_NUMBER),
    Several("voltage", "Voltage (V)", item=_NUMBER),
    Several("current", "Current (A)", item=_NUMBER),
    Several("power_factor", "Power factor", item=_PowerFactor("", ""), width=160),
    Several("phase", "or angle (°)", item=_NUMBER, width=90),
    Several("lines", "Lines", item=Text("", "", capitals=True), placeholder="L1", width=70),
)
_LIMIT = (
    _QUANTITY,
    Number("ppm", "ppm"),
    Number("percent", "%"),
    Number("absolute", "Absolute (SI unit or °)"),
    OneOf("of", "ppm and % are of", "", {None: "the value", "apparent_power": "apparent power"}),
    OneOf("unconfirmed", "Confirmed", "", {None: "yes", True: "not yet"}, width=80),
)
_RULES = {None: "Simple acceptance", "guard-band": "Guard band"}
_JOBS = {
    None: "The source, or an energy meter",
    "typed": "A meter, with typed readings",
    "bus": "A meter, read over the bus",
    "file": "A meter, with readings in a file",
}


class Group(QGroupBox):
    """A titled form of the whole plan, until it is shown another table."""

    def __init__(
        self, context: Context, title: str, draft: PlanDraft, rows: Callable[[], Sequence[Row]]
    ) -> None:
        super().__init__(title)
        self.form = Form(context, rows)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.form)
        self.form.edited.connect(draft.changed)
        draft.replaced.connect(lambda: self.form.show_table(draft))
        self.form.show_table(draft)


def _capture_group(context: Context, title: str, draft: PlanDraft, blank: str) -> Group:
    settings = Number("capture.settings", "Separate settings", whole=True, placeholder=blank)
    hold = Number("capture.hold", "Hold for the meter", unit="s", placeholder=blank)
    group = Group(
        context, title, draft, lambda: [*capture_rows(context.bench.bench, blank), settings, hold]
    )
    context.bench.bench_changed.connect(group.form.rebuild)
    return group


class Columns(QScrollArea):
    def lay_out(self, *columns: tuple[QWidget, int]) -> None:
        body = QWidget()
        row = QHBoxLayout(body)
        for widget, stretch in columns:
            row.addWidget(widget, stretch)
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)


class SweepsTab(Columns):
    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()
        self._draft = draft
        self.table = RowTable("Sweeps", Rows(draft, _SWEEP), self._fresh, ordered=True)
        text = (
            "A sweep stands for every combination of its values, and its points are listed under "
            "Points. Part the values with semicolons: 1; 0.5 lag; 0.8 lead."
        )
        self.table.column.insertWidget(0, Hint(context, text, "muted"))
        self.capture = _capture_group(context, "This sweep's capture", draft, "as the plan")
        self.lay_out((self.table, 3), (self.capture, 1))
        self.table.chosen.connect(self._chosen)
        draft.replaced.connect(self._load)
        self._load()

    def _fresh(self) -> Table:
        return {"name": "Sweep", "frequency": [53.0], "voltage": [10.0], "current": [1.0]}

    def _load(self) -> None:
        self.table.show_rows(self._draft.data["sweep"])

    def _chosen(self) -> None:
        sweep = self.table.current
        self.capture.setEnabled(sweep is not None)
        self.capture.form.show_table(Draft({} if sweep is None else sweep))


class LimitsTab(Columns):
    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()
        self._draft = draft
        self._owners: list[Table] = []
        self.table = RowTable("Limits", Rows(draft, _LIMIT), self._fresh, ordered=False)
        self.scope = Choice("Limits for")
        above = QFormLayout()
        above.addRow("Limits for", self.scope)
        self.table.column.insertLayout(0, above)
        notes = (
            "A limit is the sum of its parts. A guard band narrows it by the factor × U.",
            "A quantity with no phase, such as “Voltage, rms”, stands for every phase. A point's "
            "or sweep's own limits come before the plan's.",
            "Without limits there is no verdict.",
        )
        rows = [
            OneOf("decision.rule", "Rule", options=_RULES),
            Number("decision.guard_factor", "Guard factor", placeholder="1"),
            *(Heading("", note) for note in notes),
        ]
        self.decision = Group(context, "Decision rule (ILAC-G8)", draft, lambda: rows)
        self.lay_out((self.table, 5), (self.decision, 2))
        self.scope.currentIndexChanged.connect(self._show_owner)
        draft.replaced.connect(self._list_owners)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._list_owners()

    def _fresh(self) -> Table:
        taken = {row.get("quantity") for row in self.table.model.rows}
        usual = ("voltage_rms", "current_rms", "active_power", "frequency")
        return next(({"quantity": name} for name in usual if name not in taken), {})

    def _list_owners(self) -> None:
        data = self._draft.data
        self._owners, names = [data], ["The whole plan"]
        for kind in ("sweep", "point"):
            for place, owner in enumerate(data[kind], 1):
                own = " (has its own)" if owner.get("limits") else ""
                self._owners.append(owner)
                names.append(f"{kind.capitalize()} {place}{own}: {owner.get('name', '')}")
        self.scope.clear()
        self.scope.addItems(names)

    def _show_owner(self, index: int) -> None:
        if index >= 0:
            self.table.show_rows(self._owners[index].setdefault("limits", []))


class JobTab(Columns):
    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()
        self._context, self._draft = context, draft
        self.job, self.file = Choice("Calibrate"), QLineEdit()
        self.job.addItems(_JOBS.values())
        self.file.setAccessibleName("Readings file")
        self._browse = button("&Browse…", self._choose_file)
        entries = (_QUANTITY, Number("step", "Resolution (SI unit or °)"))
        self.table = RowTable("The meter's quantities", Rows(draft, entries), dict, ordered=False)
        box, above, file_row = QGroupBox("Job"), QFormLayout(), QHBoxLayout()
        file_row.addWidget(self.file)
        file_row.addWidget(self._browse)
        above.addRow("Calibrate", self.job)
        above.addRow("Readings file", file_row)
        self._as_found, found_row = QLineEdit(), QHBoxLayout()
        self._as_found.setAccessibleName("As-found run")
        self._as_found.setPlaceholderText("none")
        self._as_found.setToolTip("The item's run before its adjustment, to print beside this one")
        found_row.addWidget(self._as_found)
        found_row.addWidget(button("Choose a run…", self._choose_as_found))
        above.addRow("As-found run", found_row)
        column = QVBoxLayout(box)
        column.addLayout(above)
        column.addWidget(self.table)
        methods = {None if name == "auto" else name: name for name in sorted(estimators.trackers())}
        analysis = (
            OneOf("analysis.method", "Method", options=methods),
            Number("analysis.harmonics", "Highest harmonic", whole=True, placeholder="50"),
            Number(
                "analysis.monte_carlo",
                "Monte Carlo draws",
                whole=True,
                placeholder="no cross-check",
            ),
        )
        self.capture = _capture_group(context, "Capture, unless a point has its own", draft, "auto")
        self.analysis = Group(context, "Analysis", draft, lambda: analysis)
        self.lay_out((box, 3), (self.capture, 2), (self.analysis, 2))
        self.job.activated.connect(self._job_chosen)
        draft.replaced.connect(self._load)
        self._load()

    @property
    def from_file(self) -> bool:
        return bool(self._draft.get(("meter_under_test", "readings")) == "file")

    @property
    def readings(self) -> Path | None:
        text = self.file.text().strip()
        return Path(text) if text and self.from_file else None

    @property
    def as_found(self) -> Path | None:
        text = self._as_found.text().strip()
        return Path(text) if text else None

    def _choose_as_found(self) -> None:
        self._context.choose_file(
            self, "The as-found run", lambda path: self._as_found.setText(str(path)), folder=True
        )

    def _load(self) -> None:
        self._as_found.clear()
        job = self._draft.data.get("meter_under_test", {})
        self.job.setCurrentText(_JOBS[job.get("readings")])
        self.file.clear()
        self.table.show_rows(job.get("resolution", []))
        self._enable()

    def _job_chosen(self, index: int) -> None:
        data, rows = self._draft.data, self.table.model.rows
        if readings := list(_JOBS)[index]:
            data["meter_under_test"] = {"readings": readings, "resolution": rows}
            if not rows:
                self.table.model.rows.append({"quantity": "L1.active_power"})
                self.table.show_rows(rows)
        else:
            data.pop("meter_under_test", None)
        self._enable()
        self._draft.changed.emit()

    def _enable(self) -> None:
        self.table.setEnabled("meter_under_test" in self._draft.data)
        self.file.setEnabled(self.from_file)
        self._browse.setEnabled(self.from_file)

    def _choose_file(self) -> None:
        self._context.choose_file(self, "Readings", lambda path: self.file.setText(str(path)))


class CertificateTab(Columns):
    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()

        def texts(*keys: str) -> list[Row]:
            return [Text(f"certificate.{key}", key.capitalize()) for key in keys]

        certificate = [
            Text("title", "Title"),
            *texts("number", "customer"),
            Lines("certificate.customer_address", "Address", height=4),
            Text(
                "certificate.customer_country",
                "Country",
                capitals=True,
                placeholder="two letters, as KR",
            ),
            Lines("certificate.remarks", "Remarks", height=4),
            _PrintedRows(
                "certificate.rows",
                "Rows",
                "Besides what is judged: short, all, or quantities parted by semicolons.",
                placeholder="short",
            ),
        ]
        item = [
            *texts("item", "manufacturer", "model"),
            Text("certificate.serial", "Serial number"),
            *texts("condition"),
            Date("certificate.received", "Received"),
            Lines(
                "certificate.item_settings", "Settings", "Ranges and modes set by hand.", height=2
            ),
            Switch("certificate.adjusted", "Adjusted", "Before this run."),
            Number(
                "certificate.interval_months",
                "Interval",
                "For the History page; never printed.",
                "months",
                whole=True,
                placeholder="12",
            ),
        ]
        calibration = [
            *texts("place", "operator", "signatory"),
            Stated("certificate.temperature", "Temperature", unit="°C"),
            Stated(
                "certificate.humidity", "Humidity", "u is the standard uncertainty, k = 1.", "%"
            ),
            Heading("", "What is left empty is printed as missing."),
        ]
        self.lay_out(
            (Group(context, "Certificate", draft, lambda: certificate), 1),
            (Group(context, "Item", draft, lambda: item), 1),
            (Group(context, "Calibration", draft, lambda: calibration), 1),
        )
