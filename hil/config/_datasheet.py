"""The 3458A's published figures. Its limits stand in for a calibration that a bench lacks."""

from math import sqrt

from hil.config._fields import Stated

RANGES = {"DCV": (0.1, 1.0, 10.0, 100.0, 1000.0), "DSDC": (0.01, 0.1, 1.0, 10.0, 100.0, 1000.0)}
STANDARD_MEMORY, EXTENDED_MEMORY = 20480, 151552


def _within(value: float, limit: float) -> Stated:
    return Stated(value=value, u=limit / sqrt(3))


TIMEBASE = _within(0, 100e-6)
GENERATOR_TIMEBASE = _within(0, 1e-6)
DELAY = _within(0, 125e-9 / 2)
APERTURE_ERROR = _within(0, 50e-9)


def range_figures(function: str, volts: float) -> dict[str, Stated]:
    """Limits are taken as rectangular. The DCV poles are Swerlein's, known to 30 %."""
    if function == "DSDC":
        pole = 2e6 if volts in (0.01, 1000) else 12e6
        return {
            "gain_error": _within(0, 200e-6),
            "offset": _within(0, {0.01: 50e-6, 0.1: 90e-6}.get(volts, 8e-4 * volts)),
            "pole": _within(pole, 0.3 * pole),
            "input_resistance": _within(1e6, 1e4),
            "input_capacitance": _within(140e-12, 50e-12),
        }
    divided = volts >= 100
    pole = 36e3 if divided else 120e3
    figures = {
        "gain_error": _within(0, 50e-6),
        "offset": _within(0, 0.5e-3 if divided else 5e-6),
        "pole": _within(pole, 0.3 * pole),
        "input_resistance": _within(1e7, 1e5) if divided else _within(1e10, 0),
        "input_capacitance": _within(150e-12, 50e-12),
    }
    if volts == 0.1:
        figures["zero"] = _within(82e3, 0.3 * 82e3)
    return figures
