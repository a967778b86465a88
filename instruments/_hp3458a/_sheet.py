"""The 3458A's published figures. Limits are taken as rectangular."""

import math

from ..sheets import DigitizerSheet, Figure, MeterFunction, MeterRange, Option, Stream
from . import _limits as limits

_within = Figure.within


def _corner(hertz: float) -> Figure:
    """Swerlein's figures for DCV are known to 30 %, and no more is claimed for DSDC."""
    return _within(hertz, 0.3 * hertz)


def _loss(ohms: float, farads: float, dissipation: float) -> Figure:
    """Swerlein's estimate of the input filter's loss for each hertz: from none to all of it."""
    half = math.pi * ohms * farads * dissipation
    return _within(half, half)


def _integrating(volts: float) -> MeterRange:
    divided = volts >= 100
    figures = {
        "gain_error": _within(0, 50e-6),
        "offset": _within(0, 0.5e-3 if divided else 5e-6),
        "pole": _corner(36e3 if divided else 120e3),
        "input_resistance": _within(1e7, 1e5) if divided else _within(1e10, 0),
        "input_capacitance": _within(150e-12, 50e-12),
        "drift": _within(0, {0.1: 9e-6, 1: 8e-6, 10: 8e-6}.get(volts, 10e-6)),
        "dielectric_loss": _loss(100e3, 50e-12, 0.0033)
        if divided
        else _loss(10e3, 133e-12, 0.0011),
        "spurs": Figure(0, 1.4e-6),  # one meter's, measured against a Josephson staircase
    }
    if volts == 1000:
        figures["level_coefficient"] = _within(0, 12e-6)
    if volts == 0.1:
        figures["zero"] = _corner(82e3)
    return MeterRange(limits.FULL_SCALE[volts], figures)


def _direct(volts: float) -> MeterRange:
    figures = {
        "gain_error": _within(0, 200e-6),
        "offset": _within(0, {0.01: 50e-6, 0.1: 90e-6}.get(volts, 8e-4 * volts)),
        "pole": _corner(2e6 if volts in (0.01, 1000) else 12e6),
        "input_resistance": _within(1e6, 1e4),
        "input_capacitance": _within(140e-12, 50e-12),
        "drift": _within(0, 50e-6),
        "linearity": _within(0, 30e-6),
        "spurs": Figure(0, 30e-6),
    }
    return MeterRange(limits.FULL_SCALE[volts], figures)


class _Sheet(DigitizerSheet):
    """Format, aperture and rate limit each other, in ways that only this meter has."""

    timer_rate = staticmethod(limits.timer_rate)
    resolution = staticmethod(limits.resolution)
    check = staticmethod(limits.check)
    plan = staticmethod(limits.plan)


SHEET = _Sheet(
    model="3458A",
    maker="Keysight",
    options=(
        Option("extended_memory", bool, False, "Extended memory (option 001)"),
        Option(
            "streaming",
            bool,
            False,
            "Stream long records",
            "For records beyond the meter's memory. It needs a GPIB controller to itself.",
            evidence="code",
        ),
        Option(
            "single_read",
            bool,
            False,
            "Stream in a single read",
            "For a controller that pauses too long between reads. The record reaches the disk "
            "only when it is whole.",
            evidence="code",
        ),
    ),
    figures={
        "timebase": _within(0, 100e-6),
        "delay": _within(0, 125e-9 / 2),
        "aperture_error": _within(0, 50e-9),
    },
    functions={
        "DCV": MeterFunction(
            "integrating",
            {volts: _integrating(volts) for volts in limits.ranges("DCV")},
            integrates=True,
            shortest_aperture=500e-9,
            longest_aperture=1.0,
            aperture_step=100e-9,
            autocalibrations=("DCV",),
        ),
        "DSDC": MeterFunction(
            "direct sampling",
            {volts: _direct(volts) for volts in limits.ranges("DSDC")},
            shortest_aperture=limits.TRACK_AND_HOLD,
            longest_aperture=limits.TRACK_AND_HOLD,
            autocalibrations=("DCV", "AC"),  # direct sampling goes through the AC path
        ),
    },
    formats=limits.FORMATS,
    memory=limits.STANDARD_MEMORY,
    memory_options={"extended_memory": limits.EXTENDED_MEMORY},
    highest_rate=100e3,
    timer_step=100e-9,
    timer_skip=100e-9,
    stream=Stream(limits.MOST_READINGS, option="streaming", own_controller=True),
    paces_others=True,
    autocalibration_time=3 * 60,
    rest_after_autocalibration=15 * 60,
)
