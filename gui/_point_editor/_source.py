"""What the calibrator makes: the frequency, and each channel's level, angle, DC and shape."""

import copy
from dataclasses import dataclass

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QPushButton, QTabBar, QWidget

from gui._context import Context
from gui._forms import Form, Number, Place, Row, Text, presence_box
from gui._point_editor._shape import Shape
from hil.config import LINES, ChannelKey

CHANNELS = [ChannelKey(line, signal) for line in LINES for signal in ("voltage", "current")]
_BALANCED = {"L1": "0", "L2": "-120", "L3": "120"}


class _Titles(Row):
    def build(self, form: Form, table: Place) -> None:
        titles = [QLabel(title) for title in ("Level (rms)", "Angle (°)", "DC")]
        form.add_row("", titles)


class _Levels(Row):
    """`key` is the channel's name."""

    def build(self, form: Form, table: Place) -> None:
        place, channel = self.place(table), ChannelKey.parse(self.key)
        like_l1 = {"fundamental": form.draft.get(("L1", channel.signal, "fundamental"))}
        box = presence_box(form, place, f"{self.label} ({channel.unit})", like_l1)
        box.setAccessibleName(self.label)
        is_voltage = channel.signal == "voltage"
        usual_angle = _BALANCED[channel.line] if is_voltage else "0"
        fields = (
            Number("fundamental", f"{self.label} level", needed=True),
            Number("phase", f"{self.label} angle", placeholder=usual_angle),
            Number("dc", f"{self.label} DC", placeholder="0"),
        )
        level, angle, dc = (each.bound(form, each.place(place)) for each in fields)
        for line in (level, angle, dc):
            line.setEnabled(box.isChecked())
        if channel == CHANNELS[0]:
            angle.setEnabled(False)  # it is the reference
        angle.setToolTip(f"Positive when it leads {'L1' if is_voltage else 'its own'} voltage")
        form.add_row(box, [level, angle, dc], place)


class _Balance(Row):
    def build(self, form: Form, table: Place) -> None:
        def balance() -> None:
            for line in LINES[1:]:
                twin = copy.deepcopy(form.draft.get(("L1",)) or {})
                twin.get("voltage", {}).pop("phase", None)  # each line has its usual angle
                twin.get("current", {}).pop("shunt", None)
                form.draft.set((line,), twin)
            form.edited.emit()
            form.rebuild()

        button = QPushButton("Balanced")
        button.setToolTip("Set L2 and L3 as L1, 120° apart")
        button.clicked.connect(balance)
        form.add_row("", [button])


@dataclass
class Given(Row):
    """A row whose widget outlives the form's rebuilding. With no label it spans the form."""

    widget: QWidget | None = None

    def build(self, form: Form, table: Place) -> None:
        if self.widget is not None:
            form.add_row(self.label or None, [self.widget])


class SourceForm(Form):
    """It offers the channels that the bench has, and any other that the point sets."""

    def __init__(self, context: Context) -> None:
        super().__init__(context, self._list_rows)
        self._shaped = CHANNELS[0]

    def shape(self, channel: ChannelKey) -> None:
        """Show this channel's shape."""
        if channel != self._shaped:
            self._shaped = channel
            self.rebuild()

    def _list_rows(self) -> list[Row]:
        bench = self.context.bench.bench
        on = [each for each in CHANNELS if self.draft.get(each) is not None]
        rows = [
            Text("name", "Name"),
            Number("frequency", "Frequency", unit="Hz"),
            _Titles("", ""),
        ]
        for channel in CHANNELS:
            has = bench.meter_for(str(channel)) and channel.line in LINES[: bench.calibrator.phases]
            if has or channel in on:
                rows.append(_Levels(str(channel), channel.label))
        if bench.calibrator.phases == len(LINES):
            rows.append(_Balance("", ""))
        if on:
            if self._shaped not in on:
                self._shaped = on[0]
            rows.append(Given("", "", widget=self._tabs(on)))
            rows.append(Shape(str(self._shaped), self._shaped.label))
        return rows

    def _tabs(self, on: list[ChannelKey]) -> QTabBar:
        tabs = QTabBar()
        tabs.setAccessibleName("Channel to shape")
        tabs.setExpanding(False)
        tabs.setDocumentMode(True)
        tabs.setElideMode(Qt.TextElideMode.ElideNone)
        for channel in on:
            tabs.addTab(channel.label)
        tabs.setCurrentIndex(on.index(self._shaped))
        tabs.currentChanged.connect(lambda index: self.shape(on[index]))
        return tabs
