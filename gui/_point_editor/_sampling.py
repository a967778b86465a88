"""How a point is sampled. A blank field is chosen from the point."""

from gui._context import Context
from gui._forms import Choice, Hint
from gui._point_editor._form import Data, Form, given, read, read_count
from hil.config import Capture

_RANGES = (0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)
_AUTO = ("auto", None)


class SamplingForm(Form):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        ranges = [_AUTO, *((f"{volts:g} V", volts) for volts in _RANGES)]
        self._numbers = {
            "sample_rate": self.number("Sample rate", "auto"),
            "samples": self.number("Samples", "auto"),
            "repeats": self.number("Repeats", "auto"),
            "aperture": self.number("Aperture", "auto", exponent=-6),
        }
        self._choices = {
            "function": self.choice(
                "Function",
                [_AUTO, ("DCV: integrating", "DCV"), ("DSDC: track and hold", "DSDC")],
            ),
            "format": self.choice(
                "Format", [_AUTO, ("SINT: 2 bytes", "SINT"), ("DINT: 4 bytes", "DINT")]
            ),
            "voltage_range": self.choice("Voltage range", ranges),
            "shunt_range": self.choice("Shunt range", ranges),
        }
        labels = {
            "sample_rate": "Sample rate (S/s)",
            "samples": "Samples",
            "repeats": "Repeats",
            "function": "Function",
            "aperture": "Aperture (µs)",
            "format": "Format",
            "voltage_range": "Voltage meter's range",
            "shunt_range": "Current meter's range",
        }
        fields = self._numbers | self._choices
        for index, (key, label) in enumerate(labels.items(), 1):
            self.labelled(2 * index, 0, label, fields[key])
            self.hint(2 * index + 1, f"capture.{key}")
        self.grid.setColumnStretch(1, 1)

    def clock_row(self, options: list[tuple[str, bool]]) -> tuple[Choice, Hint]:
        """Add a first row for the clock, which is the bench's setting and not the point's."""
        choice, first = Choice("Clock", options, letters=3), self._numbers["sample_rate"]
        self.labelled(0, 0, "Clock", choice)
        self.setTabOrder(first, choice)
        self.setTabOrder(choice, first)
        return choice, self.hint(1)

    def set_capture(self, capture: Capture) -> None:
        for key, field in self._numbers.items():
            field.set_value(getattr(capture, key))
        for key, choice in self._choices.items():
            choice.choose(getattr(capture, key))

    def suggest(self, **chosen: str) -> None:
        """Show in each blank field what has been chosen for it."""
        for key, field in self._numbers.items():
            field.setPlaceholderText(f"auto: {chosen[key]}" if chosen.get(key) else "auto")

    def data(self) -> Data:
        numbers = {
            key: (read_count if key in ("samples", "repeats") else read)(field, f"capture.{key}")
            for key, field in self._numbers.items()
        }
        return given(**numbers, **{key: each.currentData() for key, each in self._choices.items()})
