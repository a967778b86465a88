"""How far a bench's parts stray from a gain, a delay and a pole. The defaults are perfect parts.

The fields are named as the keys of a bench file, and docs/reference/simulator.md gives the physics
of each. A plain number is a standard deviation about zero.
"""

# ruff: noqa: RUF009 (Stated is frozen)

from dataclasses import dataclass
from typing import NamedTuple

from ._stated import Stated

# None of this is promised to scripts.
__all__: list[str] = []

_NONE = Stated(0.0)


@dataclass(frozen=True)
class Effects:
    """Which groups of effects act."""

    table_rows: bool = False
    response: bool = False
    non_linearity: bool = False
    aperture_gain: bool = False
    drift: bool = False
    temperature: bool = False
    stability: bool = False
    source_noise: bool = False
    coupling: bool = False
    hum: bool = False


class Row(NamedTuple):
    """A table's `cell` at a frequency, a level or an aperture."""

    at: float
    cell: Stated


@dataclass(frozen=True)
class Ageing:
    """The share by which a standard moves in a year, and the years since its calibration."""

    rate: Stated = _NONE
    years: float = 0.0


@dataclass(frozen=True)
class OfRange:
    row_correlation: float = 0.0
    ageing: Ageing = Ageing()
    temperature_coefficient: Stated = _NONE
    level_coefficient: Stated = _NONE
    dielectric_loss: Stated = _NONE
    gain_apertures: tuple[float, float] | None = None
    settling_tail: float = 0.0
    linearity: float = 0.0
    spurs: float = 0.0
    hum: float = 0.0


@dataclass(frozen=True)
class OfMeter:
    """`coupling` and `coupling_slope` are the real part, and the imaginary part over ω, of what
    the line's other channel adds to the meter's own: in S and F for a current, Ω and H for a
    voltage. `ageing` is its timer's."""

    ageing: Ageing = Ageing()
    aperture_gain: tuple[Row, ...] = ()
    coupling: Stated = _NONE
    coupling_slope: Stated = _NONE


@dataclass(frozen=True)
class OfTransducer:
    """A shunt or a divider, rated for `rating` at its input. The two responses are tables against
    frequency, of the output's gain error and its lead in degrees."""

    rating: float = 1.0
    row_correlation: float = 0.0
    gain_response: tuple[Row, ...] = ()
    phase_response: tuple[Row, ...] = ()
    gain_slope: Stated = _NONE
    phase_form: float = 0.0
    ageing: Ageing = Ageing()
    temperature_coefficient: Stated = _NONE
    calibration_temperature: float = 23.0
    power_coefficient: Stated = _NONE
    calibration_level: float | None = None
    levels: tuple[Row, ...] = ()
    humidity_effect: float = 0.0
    spurs: float = 0.0


@dataclass(frozen=True)
class OfBench:
    """The room, in °C and % RH; the source's stabilities, as a share and in degrees; and the
    ageing of the sample clock."""

    effects: Effects = Effects()
    temperature: Stated = Stated(23.0)
    humidity: Stated = Stated(45.0)
    mains_frequency: float = 50.0
    amplitude_stability: float = 0.0
    phase_stability: float = 0.0
    clock_ageing: Ageing = Ageing()
