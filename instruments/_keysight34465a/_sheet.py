"""The 34465A's figures. Most are recalled, so their limits are wide, and taken as rectangular.

Skew between two meters comes from `delay`, from half of `aperture_error`, and above all from each
range's `pole`, which delays a signal by about 10 µs.
"""

from .._records import MeterSettings
from ..sheets import (
    DigitizerSheet,
    Figure,
    MeterFunction,
    MeterRange,
    Option,
    ReadingFormat,
    Stream,
)

READING = 8  # bytes
STANDARD_MEMORY, EXTENDED_MEMORY = 50_000 * READING, 2_000_000 * READING
_SHORTEST_APERTURE = _DEAD_TIME = 20e-6
_FULL_SCALES = {0.1: 0.12, 1.0: 1.2, 10.0: 12.0, 100.0: 120.0, 1000.0: 1000.0}

_within = Figure.within


def _range(volts: float) -> MeterRange:
    figures = {
        "gain_error": _within(0, 100e-6),
        "offset": _within(0, 20e-6 + 50e-6 * volts),  # there is no autozero while it samples
        "pole": _within(16e3, 0.3 * 16e3),
        "input_resistance": _within(1e7, 1e5),  # the driver selects it on every range
        "input_capacitance": _within(150e-12, 100e-12),
        "drift": _within(0, 40e-6),
        "temperature_coefficient": _within(0, 5e-6),
        "linearity": _within(0, 20e-6),
        "spurs": Figure(0, 30e-6),
    }
    if volts == 1000:
        figures["level_coefficient"] = _within(0, 20e-6)
    return MeterRange(_FULL_SCALES[volts], figures)


class _Sheet(DigitizerSheet):
    def check(self, settings: MeterSettings, sample_rate: float, samples: int, memory: int) -> None:
        """At the shortest aperture, and only there, one reading can follow another at once."""
        self._check_rate(sample_rate)
        if settings.aperture == _SHORTEST_APERTURE:
            sample_rate = min(sample_rate, 1 / (_SHORTEST_APERTURE + _DEAD_TIME))
        super().check(settings, sample_rate, samples, memory)


def sheet(model: str) -> DigitizerSheet:
    return _Sheet(
        model=model,
        maker="Keysight",
        evidence="The manual and public programs. Accuracy and timing are recalled",
        options=(Option("extended_memory", bool, False, "Extended memory (option MEM)"),),
        figures={
            "timebase": _within(0, 100e-6),
            "delay": _within(0.5e-6, 0.5e-6),
            "aperture_error": _within(0, 1e-6),  # half of its step
        },
        functions={
            "DCV": MeterFunction(
                "integrating",
                {volts: _range(volts) for volts in _FULL_SCALES},
                integrates=True,
                shortest_aperture=_SHORTEST_APERTURE,
                longest_aperture=1.0,
                aperture_step=2e-6,
                dead_time=_DEAD_TIME,
            )
        },
        formats={"REAL64": ReadingFormat(READING, 24, -9e37, 9e37)},
        memory=STANDARD_MEMORY,
        memory_options={"extended_memory": EXTENDED_MEMORY},
        highest_rate=50e3,
        highest_triggered_rate=5e3,
        timer_step=1e-6,
        usual_rate=4096,
        stream=Stream(2**25),
    )
