"""One channel's harmonics, modulation and inter-harmonics, and its fixed range and shunt."""

from itertools import count, pairwise

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QPushButton, QToolButton, QWidget

from gui._context import Context
from gui._point_editor._form import Data, Form, given, read, read_count, spoken, unit_of
from hil.config import Waveform

_MOST = {"harmonics": 99, "interharmonics": 2}


class _ToneList(Form):
    """A row for each harmonic, or each inter-harmonic. `kind` is the waveform's key."""

    def __init__(self, context: Context, channel: str, kind: str) -> None:
        super().__init__(context)
        self._channel, self._kind = channel, kind
        self._harmonic = kind == "harmonics"
        self._rows: list[Data] = []
        self._titles = (
            ["Harmonic", "Level", "", "Phase (°)", "Modulated"]
            if self._harmonic
            else ["Inter-harmonic (Hz)", "Level", ""]
        )
        for column, title in enumerate(self._titles):
            self.grid.addWidget(QLabel(title), 0, column)
        self.hide()

    @property
    def full(self) -> bool:
        return len(self._rows) >= _MOST[self._kind]

    @property
    def modulated(self) -> bool:
        return self._harmonic and any(row["fluctuating"].isChecked() for row in self._rows)

    def widgets(self) -> list[QWidget]:
        return [widget for row in self._rows for widget in row.values()]

    def set_tones(self, tones: list[Data]) -> None:
        for row in list(self._rows):
            self._drop(row)
        for tone in tones:
            self._add(tone)

    def add_another(self) -> None:
        used = {row["place"].value() for row in self._rows}
        free = next(
            n for n in (count(3, 2) if self._harmonic else count(130, 100)) if n not in used
        )
        self._add({"order": free, "frequency": free, "percent": 5 if self._harmonic else 1})
        self._rows[-1]["place"].setFocus(Qt.FocusReason.TabFocusReason)
        self.edited.emit()

    def data(self) -> list[Data]:
        setting = f"{self._channel}.{self._kind}"
        tones = []
        for row in self._rows:
            tone: Data = {row["unit"].currentData(): read(row["level"], setting)}
            if self._harmonic:
                tone["order"] = read_count(row["place"], setting)
                tone["phase"] = read(row["phase"], setting)
                tone["fluctuating"] = row["fluctuating"].isChecked()
            else:
                tone["frequency"] = read(row["place"], setting)
            tones.append(given(**tone))
        return tones

    def _add(self, tone: Data) -> None:
        name = f"{spoken(self._channel)} {'harmonic' if self._harmonic else 'inter-harmonic'}"
        place = "order" if self._harmonic else "frequency"
        size = "percent" if tone.get("amplitude") is None else "amplitude"
        units = [("%", "percent"), (unit_of(self._channel), "amplitude")]
        row: Data = {
            "place": self.number(f"{name} {place}"),
            "level": self.number(f"{name} level"),
            "unit": self.choice(f"{name} unit", units),
        }
        row["place"].set_value(tone[place])
        row["level"].set_value(tone[size])
        row["unit"].setMinimumContentsLength(1)
        row["unit"].choose(size)
        if self._harmonic:
            row["phase"] = self.number(f"{name} phase", "0")
            row["phase"].set_value(tone.get("phase") or None)
            row["fluctuating"] = box = QCheckBox()
            box.setAccessibleName(f"{name} modulated")
            box.setChecked(tone.get("fluctuating", False))
            box.toggled.connect(self.edited)
        row["remove"] = remove = QToolButton()
        remove.setText("×")
        remove.setToolTip("Remove")
        remove.setAccessibleName(f"Remove {name}")
        remove.clicked.connect(lambda: self._remove(row))
        line = self.grid.rowCount()
        for column, widget in enumerate(row.values()):
            self.grid.addWidget(widget, line, column)
            widget.show()
        self._rows.append(row)
        self.show()

    def _remove(self, row: Data) -> None:
        self._drop(row)
        self.edited.emit()

    def _drop(self, row: Data) -> None:
        self._rows.remove(row)
        for widget in row.values():
            widget.hide()
            widget.deleteLater()
        self.setVisible(bool(self._rows))


class ShapeForm(Form):
    def __init__(self, context: Context, channel: str) -> None:
        super().__init__(context)
        self._channel, name = channel, spoken(channel)
        self._after: QWidget | None = None
        self._lists = {kind: _ToneList(context, channel, kind) for kind in _MOST}
        self._modulation = swing = Form(context)
        self._depth = self.number(f"{name} modulation depth")
        self._rate = self.number(f"{name} modulation frequency")
        swing.labelled(0, 0, "Modulation (%)", self._depth)
        swing.labelled(0, 2, "at (Hz)", self._rate)
        self._add = {
            "harmonics": QPushButton("Add harmonic"),
            "interharmonics": QPushButton("Add inter-harmonic"),
        }
        buttons = QHBoxLayout()
        buttons.setSpacing(6)
        for kind, button in self._add.items():
            button.setAutoDefault(False)
            button.clicked.connect(self._lists[kind].add_another)
            self._lists[kind].edited.connect(self._rearrange)
            self._lists[kind].edited.connect(self.edited)
            buttons.addWidget(button)
        self._range = self.number(f"{name} source range", "auto")
        self._shunt = self.choice(f"{name} shunt")
        parts = {"modulation": swing, **self._lists}
        for index, key in enumerate(("harmonics", "modulation", "interharmonics")):
            self.grid.addWidget(parts[key], 2 * index, 0, 1, 4)
            self.hint(2 * index + 1, f"{channel}.{key}")
        self.grid.addLayout(buttons, 6, 0, 1, 4)
        if unit_of(channel) == "A":
            self.labelled(7, 0, "Source range (A)", self._range)
            self.labelled(7, 2, "Shunt", self._shunt)
            self._shunt.setMinimumContentsLength(9)
        else:
            self.labelled(7, 0, "Source range (V)", self._range, 3)
        self.hint(8, f"{channel}.source_range", f"{channel}.shunt")
        self.set_waveform(None)

    def set_waveform(self, waveform: Waveform | None) -> None:
        data = waveform.model_dump() if waveform else {}
        for kind, tones in self._lists.items():
            tones.set_tones(list(data.get(kind, ())))
        swing = data.get("modulation") or {"depth": 10, "frequency": 10}
        self._depth.set_value(swing["depth"])
        self._rate.set_value(swing["frequency"])
        self._range.set_value(data.get("source_range"))
        self.offer_shunts(data.get("shunt"))
        self._rearrange()

    @property
    def shunt(self) -> str | None:
        return self._shunt.currentData()

    def offer_shunts(self, chosen: str | None) -> None:
        bench = self.context.bench.bench
        meter = bench.meter_for(self._channel)
        names = [each.name for each in bench.shunt if meter and each.meter in (None, meter.name)]
        self._shunt.offer([("auto", None), *((name, name) for name in names)])
        self._shunt.choose(chosen)

    def data(self) -> Data:
        data: Data = {kind: tones.data() for kind, tones in self._lists.items()}
        if self._lists["harmonics"].modulated:
            setting = f"{self._channel}.modulation"
            data["modulation"] = given(
                depth=read(self._depth, setting), frequency=read(self._rate, setting)
            )
        fixed = read(self._range, f"{self._channel}.source_range")
        return data | given(source_range=fixed, shunt=self.shunt)

    def _rearrange(self) -> None:
        harmonics, others = self._lists.values()
        self._modulation.setVisible(harmonics.modulated)
        for kind, button in self._add.items():
            button.setEnabled(not self._lists[kind].full)
        # Rows are made late, so Tab would reach them last.
        order = [self._after, *harmonics.widgets(), self._depth, self._rate, *others.widgets()]
        order += [*self._add.values(), self._range, self._shunt]
        for first, second in pairwise(each for each in order if each and each.parent()):
            if first.window() is second.window():
                QWidget.setTabOrder(first, second)

    def follow(self, widget: QWidget) -> None:
        """Have Tab go from `widget` to this form."""
        self._after = widget
        self._rearrange()
