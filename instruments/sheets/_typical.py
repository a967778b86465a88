"""Figures that stand in where neither the bench file nor a model's sheet has one.

They are those of a good sampling voltmeter and of coaxial shunts. docs/reference/benches.md gives
the source of each. Names are the bench file's keys; limits are taken as rectangular.
"""

import math

from ._common import Figure

_within = Figure.within

# Between a line's two channels, in siemens, farads, ohms and henries.
COUPLING = {
    "leakage_conductance": _within(0, 1e-10),
    "leakage_capacitance": _within(0, 10e-12),
    "mutual_resistance": _within(0, 10e-6),
    "mutual_inductance": _within(0, 50e-9),
}
# From one setting of a source to the next: a share of the amplitude, and degrees.
SOURCE = {
    "amplitude_stability": Figure(0, 3e-6),
    "phase_stability": Figure(0, math.degrees(2e-6)),
}
# "gain_slope" is a share for each hertz. "phase_form" is the share of the phase at 1 kHz that
# goes with the root of the frequency, as skin effect does. A table replaces those two.
DIVIDER = {
    "drift": _within(0, 20e-6),
    "temperature_coefficient": _within(0, 5e-6),
    "power_coefficient": _within(0, 10e-6),
    "humidity_effect": Figure(0, 10e-6),
    "gain_slope": _within(0, 50e-9),
    "phase_form": Figure(0, 0.1),
}


def shunt(rating: float) -> dict[str, Figure]:
    """For a rating in amperes."""
    return {
        "drift": _within(0, 18e-6),
        "temperature_coefficient": _within(0, 4e-6),
        "power_coefficient": _within(0, 5e-6 * math.sqrt(max(rating / 5, 1))),
        "humidity_effect": Figure(0, 10e-6),
        "phase_form": Figure(0, 0.1),
    }


def meter_range(volts: float) -> dict[str, Figure]:
    """For a range of these nominal volts."""
    return {
        "drift": _within(0, 10e-6),
        "temperature_coefficient": _within(0, 2e-6),
        "dielectric_loss": _within(0, 0.1e-6),
        "settling_tail": _within(0, 16e-6),
        "linearity": _within(0, 2e-6),
        "spurs": Figure(0, 10e-6),
        "hum": Figure(0, 1e-6 * volts),
    }


def aperture_gain(aperture: float) -> Figure:
    """Swerlein's limit on the gain at an aperture in seconds, relative to that at a long one."""
    ppm = min(30, 2e-3 / aperture) if aperture >= 10e-6 else 10 + 200e-6 / aperture
    return _within(0, ppm * 1e-6)
