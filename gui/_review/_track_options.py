"""A tracker and its main options."""

from typing import Any

from PyQt6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget

from estimators import trackers
from gui._forms import Choice, NumberField
from gui._qt import Signal
from gui._widgets import label_for, number_in, whole_number_in
from hil import InputError
from hil._numbers import parse_number

# option: label, placeholder, how it is read
_NUMBERS = {
    "nominal": ("&Nominal (Hz)", "auto", number_in),
    "window": ("&Window (samples)", "auto", whole_number_in),
    "step": ("Step (samples)", "auto", whole_number_in),
    "harmonic": ("Harmonic order", "none", whole_number_in),
    "memory": ("Memory (cycles)", "auto", number_in),
}
_LISTS = {"harmonics": "Harmonics", "interharmonics": "Other tones (Hz)"}


class TrackOptions(QWidget):
    """Shows only the options of the chosen method."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.method = Choice()
        self.method.offer([(name, name) for name in trackers()])
        self.numbers = {name: NumberField(entry[1]) for name, entry in _NUMBERS.items()}
        self.lists = {name: QLineEdit() for name in _LISTS}
        self.smooth = QCheckBox("Smooth")
        self.smooth.setToolTip("A low-pass filter on the frequency")
        self.phases = QCheckBox("Three phases")
        self.phases.setToolTip("The positive sequence of the three channels that are ticked")
        self._widgets: dict[str, list[QWidget]] = {"postfilter": [self.smooth]}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(label_for("Trac&ker", self.method))
        row.addWidget(self.method)
        for name, field in (self.numbers | self.lists).items():
            label = label_for(_LISTS.get(name) or _NUMBERS[name][0], field)
            label.setIndent(6)
            field.setMinimumWidth(40)
            field.setMaximumWidth(70)
            row.addWidget(label)
            row.addWidget(field)
            self._widgets[name] = [label, field]
            field.textEdited.connect(self.edited)
        row.addWidget(self.smooth)
        row.addWidget(self.phases)
        row.addStretch()
        for field in self.lists.values():
            field.setPlaceholderText("none")
            field.setToolTip("Numbers with spaces between them")
        self.smooth.toggled.connect(self.edited)
        self.phases.toggled.connect(self.edited)
        self.method.currentIndexChanged.connect(self._method_changed)
        self._method_changed()

    @property
    def three_phase(self) -> bool:
        method = trackers()[self.method.currentText()]
        return self.phases.isChecked() if method.also_three_phase else 3 in method.phases

    def keywords(self) -> dict[str, Any]:
        """For `hil.recordings.follow`. Raises InputError for a field that cannot be read."""
        given: dict[str, Any] = {"method": self.method.currentText()}
        for name in self._offered():
            if name in _NUMBERS:
                given[name] = _NUMBERS[name][2](self.numbers[name])
            elif name in _LISTS:
                given[name] = _numbers_in(self.lists[name]) or None
            else:
                given[name] = self.smooth.isChecked() or None
        return {name: value for name, value in given.items() if value is not None}

    def _offered(self) -> set[str]:
        method = self.method.currentText()
        names = {option.name for option in trackers()[method].options} & self._widgets.keys()
        # A block method's `harmonics` is a count, and no list of tones to follow.
        return {"nominal", *(names - _LISTS.keys() if "step" in names else names)}

    def _method_changed(self) -> None:
        self.method.setToolTip(trackers()[self.method.currentText()].summary)
        self.numbers["window"].set_value(None)  # it means another thing to each family
        offered = self._offered()
        # Hiding comes first, or the window would widen to hold both methods' fields.
        self.phases.hide()
        for name in sorted(self._widgets, key=lambda name: name in offered):
            for widget in self._widgets[name]:
                widget.setVisible(name in offered)
        self.phases.setVisible(trackers()[self.method.currentText()].also_three_phase)
        self.edited.emit()


def _numbers_in(field: QLineEdit) -> list[float]:
    words = [word.rstrip(",") for word in field.text().replace(";", " ").split()]
    try:
        values = [parse_number(word) for word in words if word]
    except ValueError as error:
        raise InputError(f"{field.accessibleName()}: {error}") from None
    return [int(value) if value.is_integer() else value for value in values]
