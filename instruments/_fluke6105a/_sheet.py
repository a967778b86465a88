"""The sheets of the 6105A family: its options, and its limits."""

from collections.abc import Mapping
from typing import Any

from .._source import SourceSettings
from ..sheets import Option, SourceSheet
from . import _limits as limits

_OPTIONS = (
    Option(
        "current_option",
        int,
        None,
        "Current option",
        choices={None: "None", 50: "50 A", 80: "80 A"},
    ),
    Option(
        "current_terminals",
        str,
        None,
        "Current terminals",
        "With the 50 A option, the terminals by which up to 21 A leaves.",
        choices={None: "Not set", "upper": "Upper, 4 mm", "lower": "Lower, 50 A"},
    ),
    Option("four_wire", bool, False, "Four-wire voltage sensing"),
    Option("ramp_time", float, 2.0, "Soft start", limits=(0, 10), unit="s", keyword="ramp"),
    Option(
        "harmonics_follow_fundamental",
        bool,
        True,
        "Harmonics follow their fundamental",
        "Shifting a fundamental turns harmonic k by k times as much.",
        evidence="recalled",
    ),
    Option(
        "interharmonic_unit",
        str,
        "absolute",
        "Inter-harmonic amplitude",
        "How the instrument reads it. A live check of the bench measures this.",
        evidence="recalled",
        choices={"absolute": "Volts or amperes", "percent": "Percent"},
    ),
    Option(
        "fluctuation_reference",
        str,
        "harmonic",
        "Fluctuation depth",
        "What the instrument refers it to. A live check of the bench measures this.",
        evidence="recalled",
        choices={"harmonic": "Of the harmonic", "waveform": "Of the whole waveform"},
    ),
)


class _Sheet(SourceSheet):
    def choose_ranges(
        self, settings: SourceSettings, options: Mapping[str, Any]
    ) -> dict[str, float]:
        return limits.choose_ranges(self.model, settings, options["current_option"])

    def seconds_to_switch_on(self, options: Mapping[str, Any]) -> float:
        return float(options["ramp_time"])


SHEETS = tuple(
    _Sheet(model=model, maker="Fluke", options=_OPTIONS, phases=3)
    for model in ("6105A", "6100B", "6100A")
)
