"""The rows of one channel's shape: its tones, flicker or dip, range and shunt."""

from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

from PyQt6.QtWidgets import QCheckBox, QLabel, QPushButton, QWidget

from gui._forms import (
    Choice,
    Form,
    Number,
    OneOf,
    Place,
    Row,
    Table,
    grid_in,
    presence_box,
    remove_button,
)
from hil.config import Bench, ChannelKey

_MOST = {"harmonics": 99, "interharmonics": 2}
_NAMES = {"harmonics": "harmonic", "interharmonics": "inter-harmonic"}
_TITLES = {
    "harmonics": ("Harmonic", "Level", "", "Phase (°)", "Modulated"),
    "interharmonics": ("Inter-harmonic (Hz)", "Level"),
}


class _Disturbance(NamedTuple):
    key: str
    label: str
    fresh: Table
    rows: tuple[Row, ...]


_SHAPES = {None: "Rectangular", "sinusoidal": "Sinusoidal"}
_LAMPS = {None: "auto", 230: "230 V", 120: "120 V"}
_EXTRAS = (
    _Disturbance(
        "flicker",
        "Flicker",
        {"depth": 0.894, "changes_per_minute": 39},
        (
            Number("depth", "Depth, ΔV/V", unit="%", needed=True),
            Number("changes_per_minute", "Changes", unit="a minute", needed=True),
            OneOf("shape", "Shape", options=_SHAPES),
            OneOf("lamp", "Lamp", options=_LAMPS),
        ),
    ),
    _Disturbance(
        "dip",
        "Dip or swell",
        {"level": 40, "cycles": 10},
        (
            Number("level", "Event level", unit="%", needed=True),
            Number("cycles", "Event length", unit="cycles", needed=True),
            Number("angle", "Starting angle", unit="°", placeholder="0"),
            Number("threshold", "Threshold", unit="%", placeholder="90, or 110"),
            Number("hysteresis", "Hysteresis", unit="%", placeholder="2"),
        ),
    ),
)


def is_modulated(waveform: Table) -> bool:
    return any(tone.get("fluctuating") for tone in waveform.get("harmonics", ()))


@dataclass
class Shape(Row):
    """`key` is the channel's name."""

    def build(self, form: Form, table: Place) -> None:
        place, channel = self.place(table), ChannelKey.parse(self.key)
        waveform = form.draft.get(place)
        self._add_tones(form, (*place, "harmonics"))
        if is_modulated(waveform):
            depth, rate = (
                Number(key, f"{self.label} modulation {key}").bound(
                    form, (*place, "modulation", key)
                )
                for key in ("depth", "frequency")
            )
            widgets = [depth, QLabel("at (Hz)"), rate]
            form.add_row("Modulation (%)", widgets, (*place, "modulation"))
        self._add_tones(form, (*place, "interharmonics"))
        buttons = []
        for kind, name in _NAMES.items():
            buttons.append(button := QPushButton(f"Add {name}"))
            button.setAccessibleName(button.text())
            button.setEnabled(len(waveform.get(kind, ())) < _MOST[kind])
            button.clicked.connect(partial(self._append, form, (*place, kind)))
        form.add_row(None, buttons)
        if channel.signal == "voltage":
            self._add_disturbances(form, place)
        fixed = Number("source_range", "Source range", unit=channel.unit, placeholder="auto")
        fixed.build(form, place)
        if channel.signal == "current":
            shunts = _shunts(form.context.bench.bench, self.key)
            OneOf("shunt", "Shunt", options=shunts).build(form, place)

    def _add_disturbances(self, form: Form, place: Place) -> None:
        boxes = [presence_box(form, (*place, each.key), each.label, each.fresh) for each in _EXTRAS]
        for box in boxes:
            box.setAccessibleName(box.text())
        form.add_row(None, boxes)
        for each in _EXTRAS:
            if form.draft.get(table := (*place, each.key)) is not None:
                for row in each.rows:
                    row.build(form, table)

    def _append(self, form: Form, place: Place) -> None:
        tones, harmonic = form.draft.get(place) or [], place[-1] == "harmonics"
        key, candidates = ("order", count(3, 2)) if harmonic else ("frequency", count(130, 100))
        used = [tone.get(key) for tone in tones]
        free = next(each for each in candidates if each not in used)
        form.write(place, [*tones, {key: free, "percent": 5 if harmonic else 1}])
        form.rebuild(f"{self.label} {_NAMES[str(place[-1])]} {key}")

    def _add_tones(self, form: Form, place: Place) -> None:
        if not (tones := form.draft.get(place)):
            return
        holder = QWidget()
        grid = grid_in(holder)
        for column, title in enumerate(_TITLES[str(place[-1])]):
            grid.addWidget(QLabel(title), 0, column)
        for index in range(len(tones)):
            for column, widget in enumerate(self._tone(form, (*place, index))):
                grid.addWidget(widget, index + 1, column)
        form.add_row(None, [holder], place)

    def _tone(self, form: Form, place: Place) -> list[QWidget]:
        tone, harmonic = form.draft.get(place), place[-2] == "harmonics"
        name = f"{self.label} {_NAMES[str(place[-2])]}"
        key = "order" if harmonic else "frequency"
        size = "amplitude" if "amplitude" in tone else "percent"
        units = [("%", "percent"), (ChannelKey.parse(self.key).unit, "amplitude")]
        unit = Choice(f"{name} unit", units, letters=1)
        unit.choose(size)

        def change_unit() -> None:
            form.write((*place, unit.currentData()), tone.pop(size, None))
            form.rebuild()

        unit.activated.connect(change_unit)
        widgets: list[QWidget] = [
            Number(key, f"{name} {key}", whole=harmonic).bound(form, (*place, key)),
            Number(size, f"{name} level", needed=True).bound(form, (*place, size)),
            unit,
        ]
        if harmonic:
            phase = Number("phase", f"{name} phase", placeholder="0")
            box = QCheckBox()
            box.setAccessibleName(f"{name} modulated")
            box.setChecked(tone.get("fluctuating", False))
            box.toggled.connect(partial(_modulate, form, place))
            widgets += [phase.bound(form, (*place, "phase")), box]
        return [*widgets, remove_button(form, place, f"Remove {name}")]


def _modulate(form: Form, tone: Place, on: bool) -> None:
    form.draft.get(tone[:-2]).setdefault("modulation", {"depth": 10, "frequency": 10})
    form.write((*tone, "fluctuating"), on)
    form.rebuild()


def _shunts(bench: Bench, channel: str) -> dict[str | None, str]:
    meter = bench.meter_for(channel)
    names = [each.name for each in bench.shunt if meter and each.meter in (None, meter.name)]
    return {None: "auto"} | {name: name for name in names}
