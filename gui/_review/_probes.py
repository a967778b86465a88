"""A recording's probe factors, and the voltage that each current makes power with."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QScrollArea, QWidget

from gui._forms import Choice, NumberField
from gui._qt import Signal
from gui._widgets import number_in
from hil.readers import Recording
from hil.recordings import rescale

_FACTOR, _VOLTAGE = "Probe factor", "Power with voltage"


class Probes(QScrollArea):
    """A column for each channel. `factors` and `voltages` are its fields."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.factors: list[NumberField] = []
        self.voltages: list[Choice] = []
        self._names: list[str] = []
        self._given: Recording | None = None
        self._scaled: dict[object, Recording] = {}
        self.setWidgetResizable(True)
        self.hide()

    def reset(self) -> None:
        self._names = []

    def set_recording(self, recording: Recording | None) -> None:
        """The entries carry over to a record of the same file with the same channels."""
        self._given, self._scaled = recording, {}
        names = [channel.name for channel in recording.channels] if recording else []
        if names and names == self._names:
            return
        self._names, self.factors, self.voltages = names, [], []
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(8, 4, 8, 4)
        grid.setVerticalSpacing(3)
        grid.addWidget(QLabel(_FACTOR), 1, 0)
        grid.addWidget(QLabel(_VOLTAGE), 2, 0)
        for number, name in enumerate(names, 1):
            others = [(other, n) for n, other in enumerate(names, 1) if n != number]
            factor = NumberField("1")
            voltage = Choice(f"{_VOLTAGE}, for {name}", [("none", None), *others], letters=6)
            voltage.setToolTip("Under a current, choose the voltage of its phase")
            factor.setAccessibleName(f"{_FACTOR} of {name}")
            factor.edited.connect(self.edited)
            voltage.currentIndexChanged.connect(self.edited)
            heading = QLabel(name[:24])
            heading.setTextFormat(Qt.TextFormat.PlainText)
            for row, widget in enumerate((heading, factor, voltage)):
                grid.addWidget(widget, row, number)
            self.factors.append(factor)
            self.voltages.append(voltage)
        grid.setColumnStretch(len(names) + 1, 1)
        self.setWidget(body)
        self.setFixedHeight(body.sizeHint().height() + 18)  # with room for a scroll bar

    def pairs(self) -> tuple[tuple[int, int], ...]:
        """Each is a voltage's number and a current's."""
        chosen = ((box.currentData(), n) for n, box in enumerate(self.voltages, 1))
        return tuple((voltage, current) for voltage, current in chosen if voltage)

    def scaled(self) -> Recording:
        """The same object while the entries stay, so that a plot keeps its zoom."""
        assert self._given is not None
        typed = ((n, number_in(field)) for n, field in enumerate(self.factors, 1))
        factors = tuple((n, factor) for n, factor in typed if factor is not None)
        key = factors, self.pairs()
        if key not in self._scaled:
            self._scaled = {key: rescale(self._given, *key)}
        return self._scaled[key]
