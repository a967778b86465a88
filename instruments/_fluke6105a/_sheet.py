"""The sheets of the 6105A family: its options, and its limits."""

from collections.abc import Mapping
from typing import Any

from .._source import SourceSettings
from ..sheets import ClockSheet, Figure, Option, SourceSheet, Tolerance, ToneKind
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
        choices={None: "As on the front panel", "upper": "Upper, 4 mm", "lower": "Lower, 50 A"},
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
        choices={"absolute": "Volts or amperes", "percent": "Percent of the fundamental"},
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
    Option(
        "flicker_depth",
        str,
        "peak-to-peak",
        "Flicker depth",
        "How the instrument reads it. A live check of the bench measures this.",
        evidence="recalled",
        choices={"peak-to-peak": "The whole swing, ΔV/V", "either-way": "Half the swing"},
    ),
)

_EVIDENCE = "Commands from the manual; some conventions recalled, and measured by the live check"


class _Sheet(SourceSheet):
    def choose_ranges(
        self, settings: SourceSettings, options: Mapping[str, Any]
    ) -> dict[str, float]:
        return limits.choose_ranges(
            self.model,
            settings,
            options["current_option"],
            options["current_terminals"],
            options["interharmonic_unit"],
        )

    def seconds_to_switch_on(self, options: Mapping[str, Any]) -> float:
        return float(options["ramp_time"])

    def tone_tolerance(self, kind: ToneKind, hertz: float) -> Tolerance:
        if kind == "dc":  # offsets of 100 ppm of range are usual; the limit is unconfirmed
            return Tolerance(1e-3, 5e-4)
        # Its own distortion is below −80 dB up to 850 Hz. The figure above that is unconfirmed.
        floor = 1e-4 if hertz <= 850 else 3e-4
        if kind == "interharmonic":
            return Tolerance(0.01 if hertz <= 6000 else 0.04, floor)
        return Tolerance(1e-3, floor)


def _ranges(model: str) -> dict[str, tuple[float, ...]]:
    amperes = limits.ranges(model, "current", 50) | limits.ranges(model, "current", 80)
    return {"V": tuple(limits.ranges(model, "voltage", None)), "A": tuple(amperes)}


SHEETS = tuple(
    _Sheet(
        model=model,
        maker="Fluke",
        evidence=_EVIDENCE,
        options=_OPTIONS,
        phases=3,
        ranges=_ranges(model),
        makes_dips=True,
    )
    for model in ("6105A", "6100B", "6100A")
)


# The pulses in a cycle, up to each frequency.
_PULSES = {32: 2048, 69: 1024, 128: 512, 256: 256, 512: 128, 850: 64}


class _Reference(ClockSheet):
    @property
    def label(self) -> str:
        return "The 6105A's sample reference"

    def rate_at(self, frequency: float) -> float:
        hertz = round(frequency, 1)
        return hertz * next((count for top, count in _PULSES.items() if hertz <= top), 64)


REFERENCE = _Reference(
    model="6105A-reference",
    maker="Fluke",
    evidence="Its command and its pulses in a cycle from the manual",
    figures={"timebase": Figure.within(0, 50e-6)},
    lowest_rate=16 * 2048,
    highest_rate=69 * 1024,
    sources=tuple(sheet.model for sheet in SHEETS),
)
