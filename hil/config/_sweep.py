"""Sweeps: every combination of some frequencies, voltages, currents and power factors."""

import math
import re
from functools import cached_property
from itertools import product
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hil.config._energy import Energy
from hil.config._fields import ByQuantity, Model, Positive, Text, refuse_repeats
from hil.config._limits import Limit
from hil.config._point import Capture, Point
from hil.config._waveform import Angle

T = TypeVar("T")
Several = Annotated[
    tuple[T, ...], BeforeValidator(lambda one: one if isinstance(one, list | tuple) else [one])
]


def _angle_of(power_factor: Any) -> float:
    """Degrees by which the current leads."""
    found = re.fullmatch(r"(\d*\.?\d+) *(?:(lag|lead)(?:g?ing)?)?", str(power_factor).lower())
    if not found or float(found[1]) > 1 or (float(found[1]) < 1 and not found[2]):
        raise ValueError(
            f'write a power factor as 1, "0.5 lag" or "0.8 lead", not {power_factor!r}'
        )
    return math.degrees(math.acos(float(found[1]))) * (-1 if found[2] == "lag" else 1)


def _readable(power_factor: Any) -> str:
    _angle_of(power_factor)
    return "1" if power_factor == 1 else power_factor


class Sweep(Model):
    """Sines, the same on each of `lines`. The power factor varies fastest, the frequency least."""

    name: Text = ""
    frequency: Annotated[Several[Positive], Field(min_length=1)]
    voltage: Several[Positive] = ()
    current: Several[Positive] = ()
    power_factor: Several[Annotated[Any, AfterValidator(_readable)]] = ()
    phase: Several[Angle] = ()
    lines: Annotated[Several[Literal["L1", "L2", "L3"]], Field(min_length=1)] = ("L1",)
    capture: Capture = Capture()
    limits: ByQuantity[Limit] = Field(default_factory=dict)
    energy: Energy | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_repeats(list(self.lines), "the line")
        if not (self.voltage or self.current):
            raise ValueError("give a voltage, a current or both")
        if self.power_factor and self.phase:
            raise ValueError("give either power_factor or phase")
        if (self.power_factor or self.phase) and not (self.voltage and self.current):
            raise ValueError("a power factor or phase needs both a voltage and a current")
        if len(self.name) > 200 or "\n" in self.name:
            raise ValueError("the name must be one line of at most 200 characters")
        return self

    @property
    def size(self) -> int:
        axes = (self.frequency, self.voltage, self.current, self.power_factor or self.phase)
        return math.prod(len(axis) or 1 for axis in axes)

    @cached_property
    def points(self) -> tuple[Point, ...]:
        angles = [(f"PF {each}", _angle_of(each)) for each in self.power_factor]
        angles += [(f"{each:.9g} deg", each) for each in self.phase]
        axes = (self.frequency, self.voltage or [0], self.current or [0], angles or [("", 0.0)])
        return tuple(self._point(hertz, v, i, *angle) for hertz, v, i, angle in product(*axes))

    def _point(self, hertz: float, volts: float, amperes: float, label: str, angle: float) -> Point:
        line: dict[str, Any] = {}
        parts = [self.name]
        if volts:
            line["voltage"] = volts
            parts.append(f"{volts:.9g} V")
        if amperes:
            line["current"] = {"fundamental": amperes, "phase": angle}
            parts.append(f"{amperes:.9g} A")
        parts += [label, f"{hertz:.9g} Hz", " ".join(self.lines) if self.lines != ("L1",) else ""]
        shared = {"frequency": hertz, "capture": self.capture, "limits": self.limits}
        shared["energy"] = self.energy
        name = ", ".join(filter(None, parts))
        return Point.model_validate({"name": name} | shared | dict.fromkeys(self.lines, line))
