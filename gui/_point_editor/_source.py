"""What the calibrator makes: the frequency, and each channel's level, angle, DC and shape."""

from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QLabel, QLineEdit, QTabBar, QWidget

from gui._context import Context
from gui._forms import NumberField, unnumbered
from gui._point_editor._form import Data, Form, given, read, spoken, unit_of
from gui._point_editor._shape import ShapeForm
from hil.config import Point

_BALANCED = {"L1": "0", "L2": "-120", "L3": "120"}
_CHANNELS = [f"{line}.{kind}" for line in _BALANCED for kind in ("voltage", "current")]
_FIRST_ROW = 5
_SHAPE_ROW = _FIRST_ROW + 2 * len(_CHANNELS)


class _Levels(NamedTuple):
    on: QCheckBox
    fundamental: NumberField
    phase: NumberField
    dc: NumberField


class SourceForm(Form):
    """It offers the channels that the bench has, and any other that the point sets."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._name = QLineEdit()
        self._numbered = ""  # the automatic name, perhaps with a copy's number
        self._name.setAccessibleName("Point name")
        self._name.setPlaceholderText("auto")
        self._name.textEdited.connect(self.edited)
        self._frequency = self.number("Frequency")
        self.labelled(0, 0, "Name", self._name, 3)
        self.hint(1, "name")
        self.labelled(2, 0, "Frequency (Hz)", self._frequency)
        self.hint(3, "frequency")
        for column, title in enumerate(("Level (rms)", "Angle (°)", "DC"), 1):
            self.grid.addWidget(QLabel(title), 4, column)
            self.grid.setColumnStretch(column, 1)
        self._levels = {name: self._add_levels(name) for name in _CHANNELS}
        self._tabs = QTabBar()
        self._tabs.setAccessibleName("Channel to shape")
        self._tabs.setExpanding(False)
        self._tabs.setDocumentMode(True)
        self._tabs.setElideMode(Qt.TextElideMode.ElideNone)
        for name in _CHANNELS:
            self._tabs.addTab(spoken(name))
        self.grid.setRowMinimumHeight(_SHAPE_ROW, 4)
        self.grid.addWidget(self._tabs, _SHAPE_ROW + 1, 0, 1, 4)
        self._shapes: dict[str, ShapeForm] = {}
        self._tabs.currentChanged.connect(self._show_shape)
        self.follow_bench()

    def _add_levels(self, channel: str) -> _Levels:
        name, row = spoken(channel), _FIRST_ROW + 2 * _CHANNELS.index(channel)
        angle = _BALANCED[channel[:2]] if unit_of(channel) == "V" else "0"
        levels = _Levels(
            QCheckBox(f"{name} ({unit_of(channel)})"),
            self.number(f"{name} level"),
            self.number(f"{name} angle", angle),
            self.number(f"{name} DC", "0"),
        )
        levels.on.setAccessibleName(name)
        levels.on.clicked.connect(self._switched)
        leads = "L1 voltage" if unit_of(channel) == "V" else "its own voltage"
        levels.phase.setToolTip(f"Positive when it leads {leads}")
        for column, widget in enumerate(levels):
            self.grid.addWidget(widget, row, column)
        self.hint(row + 1, channel)
        return levels

    def _shape(self, channel: str) -> ShapeForm:
        """Made when first needed, as most benches have two channels."""
        if channel not in self._shapes:
            self._shapes[channel] = shape = ShapeForm(self.context, channel)
            shape.edited.connect(self.edited)
            self.hints |= shape.hints
            self.grid.addWidget(shape, _SHAPE_ROW + 2 + _CHANNELS.index(channel), 0, 1, 4)
            shape.hide()
            shape.follow(self._tabs)
        return self._shapes[channel]

    def follow_bench(self) -> None:
        bench = self.context.bench.bench
        for index, (channel, levels) in enumerate(self._levels.items()):
            on = levels.on.isChecked()
            has = bench.meter_for(channel) and int(channel[1]) <= bench.calibrator.phases
            widget: QWidget
            for widget in levels:
                widget.setVisible(bool(on or has))
                widget.setEnabled(on or widget is levels.on)
            self._tabs.setTabVisible(index, on)
        self._levels["L1.voltage"].phase.setEnabled(False)
        for shape in self._shapes.values():
            shape.offer_shunts(shape.shunt)
        self._show_shape()

    def _switched(self) -> None:
        for channel, levels in self._levels.items():
            if levels.on.isChecked() and not levels.fundamental.text():
                levels.fundamental.setText(self._levels["L1" + channel[2:]].fundamental.text())
        self.follow_bench()
        self.edited.emit()

    def _show_shape(self) -> None:
        on = [name for name, levels in self._levels.items() if levels.on.isChecked()]
        chosen = _CHANNELS[self._tabs.currentIndex()]
        if on and chosen not in on:
            self._tabs.setCurrentIndex(_CHANNELS.index(on[0]))
            return
        for channel in {*on, *self._shapes}:
            self._shape(channel).setVisible(channel == chosen and channel in on)

    def reveal(self, setting: str) -> None:
        """Bring forward the channel whose shape holds this setting's hint."""
        for channel, shape in self._shapes.items():
            if self.hints.get(setting) in shape.hints.values():
                self._tabs.setCurrentIndex(_CHANNELS.index(channel))

    def set_point(self, point: Point) -> None:
        automatic = unnumbered(point.name) == automatic_name(point.model_dump())
        self._numbered = point.name if automatic else ""
        self._name.setText("" if automatic else point.name)
        self._name.setCursorPosition(0)
        self._frequency.set_value(point.frequency)
        for channel, levels in self._levels.items():
            wave = point.channels().get(channel)
            levels.on.setChecked(wave is not None)
            levels.fundamental.set_value(wave.fundamental if wave else None)
            levels.phase.set_value(wave.phase if wave else None)
            levels.dc.set_value(wave.dc or None if wave else None)
            if wave or channel in self._shapes:
                self._shape(channel).set_waveform(wave)
        self.follow_bench()

    def data(self) -> Data:
        data = given(frequency=read(self._frequency, "frequency"))
        for channel, levels in self._levels.items():
            if levels.on.isChecked():
                line, kind = channel.split(".")
                keys = levels._fields[1:]
                values = {key: read(getattr(levels, key), f"{channel}.{key}") for key in keys}
                data.setdefault(line, {})[kind] = given(**values) | self._shape(channel).data()
        name = automatic_name(data)
        if name == unnumbered(self._numbered):
            name = self._numbered
        self._name.setPlaceholderText(f"auto: {name}")
        return data | {"name": self._name.text().strip() or name}


def automatic_name(data: Data) -> str:
    """Such as "230 V, 5 A, -30°, 53 Hz", from the first phase that is set."""
    phases = (data.get(line) or {} for line in _BALANCED)
    phase = next((each for each in phases if any(each.values())), {})
    voltage, current = phase.get("voltage") or {}, phase.get("current") or {}
    parts = (
        (voltage.get("fundamental"), " V"),
        (current.get("fundamental"), " A"),
        (current.get("phase"), "°"),
        (data.get("frequency"), " Hz"),
    )
    # A table's cell may hold text that is no number.
    words = (f"{x}{unit}" if isinstance(x, str) else f"{x:g}{unit}" for x, unit in parts if x)
    return ", ".join(words) or "Point"
