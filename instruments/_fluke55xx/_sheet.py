"""The sheets of the 55xx family."""

import math
from collections.abc import Mapping
from typing import Any

from .._source import SourceSettings
from ..sheets import Option, SourceSheet
from . import _limits as limits

_CONTINUOUS_AMPERES = 11.0
_OPTIONS = (
    Option(
        "current_post",
        str,
        None,
        "Current lead",
        "If it stays on one terminal, points that need the other are refused.",
        evidence="code",
        choices={None: "Moved when asked", "AUX": "Stays on AUX", "20A": "Stays on 20A"},
    ),
    Option("lows_tied", bool, True, "The two LO terminals are tied", evidence="recalled"),
    Option("earth_tied", bool, False, "LO is tied to earth", evidence="recalled"),
    Option(
        "load_compensation",
        bool,
        False,
        "Load compensation",
        "For an inductive load. It widens the current's specification.",
        evidence="code",
    ),
)
_EVIDENCE = (
    "Status, errors and limits from the manual; output, phase and terminal commands from public "
    "code; its read-backs, the limits of power mode and the returns to standby recalled"
)


class _Sheet(SourceSheet):
    def choose_ranges(
        self, settings: SourceSettings, options: Mapping[str, Any]
    ) -> dict[str, float]:
        post, compensated = options["current_post"], options["load_compensation"]
        return limits.choose_ranges(self.model, settings, post, compensated)

    def leads(self, settings: SourceSettings, options: Mapping[str, Any]) -> dict[str, str]:
        current = settings.channels.get(limits.CURRENT)
        if current is None or options["current_post"]:
            return {}
        return {limits.CURRENT: limits.terminal_of(current.fundamental)}

    def cautions(self, settings: SourceSettings) -> list[str]:
        current = settings.channels.get(limits.CURRENT)
        if current is None:
            return []
        found = []
        angle = limits.angle_of(current.angle)
        if abs(math.remainder(angle - current.angle, 360)) > 5e-4:
            found.append(
                f"a {self.model} sets angles in steps of 0.01°, so it makes {angle:g}°; errors "
                f"are still counted from {current.angle:.4f}°"
            )
        if current.fundamental > _CONTINUOUS_AMPERES:
            found.append(
                f"a {self.model} may give {current.fundamental:g} A for at most "
                f"{60 - 23 - current.fundamental:.0f} minutes an hour at 23 °C, which is not "
                "counted for you, and needs 30 s to meet its specification"
            )
        return found

    def seconds_to_switch_on(self, options: Mapping[str, Any]) -> float:
        return 5.0


SHEETS = tuple(
    _Sheet(
        model=model,
        maker="Fluke",
        options=_OPTIONS,
        evidence=_EVIDENCE,
        settling_time=10.0,
        ranges={unit: tuple(tops) for unit, tops in limits.RANGES.items()},
    )
    for model in ("5522A", "5520A", "5502A")
)
