"""The points and limits of an active energy meter, from its class and rated currents."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from hil.config._energy import Energy
from hil.config._fields import Positive, Refusal, Switch, refuse_repeats
from hil.config._limits import Limit
from hil.config._point import Point
from hil.config._sweep import Several, Sweep

_UNITY, _INDUCTIVE, _CAPACITIVE = 1, "0.5 lag", "0.8 lead"


class _Bands(NamedTuple):
    """For the light loads and for the main range: at a power factor of 1, and at the others."""

    unity: tuple[float, float]
    other: tuple[float, float]

    def at(self, power_factor: object) -> tuple[float, float]:
        return self.unity if power_factor == _UNITY else self.other


# In percent, after IEC 62053-21 and -22. None of these was checked against those standards.
_LIMITS = {
    "2": _Bands((2.5, 2.0), (2.5, 2.0)),
    "1": _Bands((1.5, 1.0), (1.5, 1.0)),
    "0.5": _Bands((1.0, 0.5), (1.0, 0.6)),
    "0.5S": _Bands((1.0, 0.5), (1.0, 0.6)),
    "0.2S": _Bands((0.4, 0.2), (0.5, 0.3)),
    "0.1S": _Bands((0.2, 0.1), (0.25, 0.15)),
}
_ONE_LINE_LOADED = {
    "2": {_UNITY: 3.0, _INDUCTIVE: 3.0},
    "1": {_UNITY: 2.0, _INDUCTIVE: 2.0},
    "0.5S": {_UNITY: 0.6, _INDUCTIVE: 1.0},
    "0.2S": {_UNITY: 0.3, _INDUCTIVE: 0.4},
}
# Where each band begins, as a share of the basic or rated current.
_EDGES = {
    "direct": _Bands((0.05, 0.1), (0.1, 0.2)),
    "transformer": _Bands((0.02, 0.05), (0.05, 0.1)),
}
_EDGES_OF_S = _Bands((0.01, 0.05), (0.02, 0.1))


def _class_name(given: Any) -> Any:
    """A nameplate's 1, 0.5 or "0.2 S"."""
    if type(given) in (int, float):
        return f"{given:g}"
    return given.replace(" ", "").upper() if isinstance(given, str) else given


class EnergyMeter(Energy):
    """A meter's nameplate, and how it is read. `current` is its basic or rated current.

    `voltage` is from each of `lines` to the neutral. `confirmed` says that the lab has checked the
    limits against its own copy of the standard.
    """

    accuracy_class: Annotated[
        Literal["2", "1", "0.5", "0.5S", "0.2S", "0.1S"], BeforeValidator(_class_name)
    ]
    connection: Literal["direct", "transformer"] = "direct"
    frequency: Positive
    voltage: Positive
    current: Positive
    max_current: Positive
    lines: Annotated[Several[Literal["L1", "L2", "L3"]], Field(min_length=1)] = ("L1",)
    confirmed: Switch = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse_repeats(list(self.lines), "the line")
        if self.max_current < self.current:
            text = "max_current must be at least the current"
            raise Refusal(text, "is below the rated current", [("max_current",)])
        if self.reactive:
            raise ValueError("the classes are those of active energy; use a [[sweep]] for reactive")
        return self

    @cached_property
    def points(self) -> tuple[Point, ...]:
        return (*self._balanced(), *self._one_line_loaded())

    def _balanced(self) -> Iterator[Point]:
        """At the lower edge of each band, the rated current and the highest."""
        edges = _EDGES_OF_S if self.accuracy_class.endswith("S") else _EDGES[self.connection]
        for factor in (_UNITY, _INDUCTIVE, _CAPACITIVE):
            if factor == _CAPACITIVE and self.accuracy_class == "2":
                continue
            lowest, edge = (float(f"{share * self.current:.9g}") for share in edges.at(factor))
            light, main = _LIMITS[self.accuracy_class].at(factor)
            loads = {lowest: light} | dict.fromkeys((edge, self.current, self.max_current), main)
            for amperes, percent in loads.items():
                yield self._point(amperes, factor, percent)

    def _one_line_loaded(self) -> Iterator[Point]:
        limits = _ONE_LINE_LOADED.get(self.accuracy_class, {}) if len(self.lines) > 1 else {}
        for loaded in self.lines:
            for factor, percent in limits.items():
                point = self._point(self.current, factor, percent)
                idle: dict[str, Any] = {
                    line: getattr(point, line).model_copy(update={"current": None})
                    for line in self.lines
                    if line != loaded
                }
                name = f"{loaded} alone loaded, {point.name}"
                yield point.model_copy(update={"name": name, **idle})

    def _point(self, amperes: float, power_factor: object, percent: float) -> Point:
        sweep = {
            "frequency": self.frequency,
            "voltage": self.voltage,
            "current": amperes,
            "power_factor": power_factor,
            "lines": self.lines,
            "energy": self.model_dump(include=set(Energy.model_fields)),
            "limits": {self.key.name: Limit(percent=percent, unconfirmed=not self.confirmed)},
        }
        return Sweep.model_validate(sweep).points[0]
