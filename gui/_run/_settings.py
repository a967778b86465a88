"""The tabs for all but the points: sweeps, limits, the job and the certificate."""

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
from gui._forms import Choice, Hint
from gui._run._draft import Draft, Table, fetch
from gui._run._entries import Entry, Form, date, number, power_factor, several, whole
from gui._run._tables import Rows, RowTable, button

_OF_A_PHASE = (
    *(f"{kind}_{of}" for kind in ("voltage", "current") for of in ("rms", "fundamental", "thd")),
    *(f"{kind}_power" for kind in ("active", "reactive", "apparent")),
    "phase",
    "power_factor",
)
_QUANTITY = Entry(
    "Quantity",
    "quantity",
    suggestions=("frequency", *_OF_A_PHASE, *(f"L{n}.{q}" for n in "123" for q in _OF_A_PHASE)),
    width=190,
)
_SWEEP = (
    Entry("Name", "name"),
    Entry("Frequency (Hz)", "frequency", several(number)),
    Entry("Voltage (V)", "voltage", several(number)),
    Entry("Current (A)", "current", several(number)),
    Entry("Power factor", "power_factor", several(power_factor), width=160),
    Entry("or angle (°)", "phase", several(number), width=90),
    Entry("Lines", "lines", several(str.upper), "L1", width=70),
)
_LIMIT = (
    _QUANTITY,
    Entry("ppm", "ppm", number),
    Entry("%", "percent", number),
    Entry("Absolute (SI unit or °)", "absolute", number),
    Entry(
        "ppm and % are of", "of", choices={None: "the value", "apparent_power": "apparent power"}
    ),
)
_RULES = {None: "Simple acceptance", "guard-band": "Guard band"}
_JOBS = {
    None: "The source",
    "typed": "A meter, with typed readings",
    "bus": "A meter, read over the bus",
    "file": "A meter, with readings in a file",
}


def _capture(empty: str) -> list[Entry]:
    def among(*values: str) -> dict[str | None, str]:
        return {None: empty} | {each: each for each in values}

    return [
        Entry("Sample rate (S/s)", "capture.sample_rate", number, empty),
        Entry("Samples", "capture.samples", whole, empty),
        Entry("Repeats", "capture.repeats", whole, empty),
        Entry("Function", "capture.function", choices=among("DCV", "DSDC")),
        Entry("Aperture (s)", "capture.aperture", number, empty),
        Entry("Format", "capture.format", choices=among("SINT", "DINT")),
        Entry("Voltage range (V)", "capture.voltage_range", number, empty),
        Entry("Shunt range (V)", "capture.shunt_range", number, empty),
    ]


class _Columns(QScrollArea):
    def lay_out(self, *columns: tuple[QWidget, int]) -> None:
        body = QWidget()
        row = QHBoxLayout(body)
        for widget, stretch in columns:
            row.addWidget(widget, stretch)
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)


class SweepsTab(_Columns):
    def __init__(self, context: Context, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self.table = RowTable("Sweeps", Rows(draft, _SWEEP), self._fresh, ordered=True)
        text = (
            "A sweep stands for every combination of its values, and its points are listed under "
            "Points. Part the values with semicolons: 1; 0.5 lag; 0.8 lead."
        )
        self.table.column.insertWidget(0, Hint(context, text, "muted"))
        self.capture = Form("This sweep's capture", draft, _capture("as the plan"))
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
        self.capture.show_table({} if sweep is None else sweep)


class LimitsTab(_Columns):
    def __init__(self, context: Context, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._owners: list[Table] = []
        self.table = RowTable("Limits", Rows(draft, _LIMIT), self._fresh, ordered=False)
        self.scope = Choice("Limits for")
        above = QFormLayout()
        above.addRow("Limits for", self.scope)
        self.table.column.insertLayout(0, above)
        entries = (
            Entry("Rule", "decision.rule", choices=_RULES),
            Entry("Guard factor", "decision.guard_factor", number, "1"),
        )
        self.decision = Form("Decision rule (ILAC-G8)", draft, entries)
        for text in (
            "A limit is the sum of its parts. A guard band narrows it by the factor × U.",
            "A quantity with no phase, such as voltage_rms, stands for every phase. A point's or "
            "sweep's own limits come before the plan's.",
            "Without limits there is no verdict.",
        ):
            self.decision.rows.addRow(Hint(context, text, "muted"))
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
                own = " (has its own)" * bool(owner.get("limits"))
                self._owners.append(owner)
                names.append(f"{kind.capitalize()} {place}{own}: {owner.get('name', '')}")
        self.scope.clear()
        self.scope.addItems(names)

    def _show_owner(self, index: int) -> None:
        if index >= 0:
            self.table.show_rows(self._owners[index].setdefault("limits", []))


class JobTab(_Columns):
    def __init__(self, context: Context, draft: Draft) -> None:
        super().__init__()
        self._context, self._draft = context, draft
        self.job, self.file = Choice("Calibrate"), QLineEdit()
        self.job.addItems(_JOBS.values())
        self.file.setAccessibleName("Readings file")
        self._browse = button("&Browse…", self._choose_file)
        entries = (_QUANTITY, Entry("Resolution (SI unit or °)", "step", number))
        self.table = RowTable("The meter's quantities", Rows(draft, entries), dict, ordered=False)
        box, above, file_row = QGroupBox("Job"), QFormLayout(), QHBoxLayout()
        file_row.addWidget(self.file)
        file_row.addWidget(self._browse)
        above.addRow("Calibrate", self.job)
        above.addRow("Readings file", file_row)
        column = QVBoxLayout(box)
        column.addLayout(above)
        column.addWidget(self.table)
        methods = {None if name == "auto" else name: name for name in sorted(estimators.trackers())}
        analysis = (
            Entry("Method", "analysis.method", choices=methods),
            Entry("Highest harmonic", "analysis.harmonics", whole, "50"),
            Entry("Monte Carlo draws", "analysis.monte_carlo", whole, "no cross-check"),
        )
        self.capture = Form("Capture, unless a point has its own", draft, _capture("auto"))
        self.analysis = Form("Analysis", draft, analysis)
        self.lay_out((box, 3), (self.capture, 2), (self.analysis, 2))
        self.job.activated.connect(self._job_chosen)
        draft.replaced.connect(self._load)
        self._load()

    @property
    def from_file(self) -> bool:
        return bool(fetch(self._draft.data, "meter_under_test.readings") == "file")

    @property
    def readings(self) -> Path | None:
        text = self.file.text().strip()
        return Path(text) if text and self.from_file else None

    def _load(self) -> None:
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


class CertificateTab(_Columns):
    def __init__(self, context: Context, draft: Draft) -> None:
        super().__init__()

        def texts(*keys: str) -> list[Entry]:
            return [Entry(key.capitalize(), f"certificate.{key}") for key in keys]

        def stated(key: str, unit: str) -> list[Entry]:
            return [
                Entry(f"{key.capitalize()} ({unit})", f"certificate.{key}.value", number),
                Entry(f"Its uncertainty, k = 1 ({unit})", f"certificate.{key}.u", number),
            ]

        groups = {
            "Certificate": [
                Entry("Title", "title"),
                *texts("number", "customer"),
                Entry("Address", "certificate.customer_address", lines=4),
                Entry("Country", "certificate.customer_country", str.upper, "two letters, as KR"),
                Entry("Remarks", "certificate.remarks", lines=6),
            ],
            "Item": [
                *texts("item", "manufacturer", "model", "serial", "condition"),
                Entry("Received", "certificate.received", date, "YYYY-MM-DD"),
            ],
            "Calibration": [
                *texts("place", "operator", "signatory"),
                *stated("temperature", "°C"),
                *stated("humidity", "%"),
            ],
        }
        forms = [Form(title, draft, entries) for title, entries in groups.items()]
        forms[-1].rows.addRow(Hint(context, "What is left empty is printed as missing.", "muted"))
        self.lay_out(*((form, 1) for form in forms))
