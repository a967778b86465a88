"""What a simulated bench is made of: stated values and their standard uncertainties."""

# ruff: noqa: RUF009 (Stated is frozen)

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from .. import sheets
from ._stated import Stated as Stated
from .imperfections import OfBench, OfMeter, OfRange, OfTransducer

CHANNELS = tuple(f"L{phase}.{kind}" for phase in (1, 2, 3) for kind in ("voltage", "current"))
RANGES = {
    "DCV": (0.1, 1.0, 10.0, 100.0, 1000.0),
    "DSDC": (0.01, 0.1, 1.0, 10.0, 100.0, 1000.0),
}


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise ValueError(message)


def _require_rising(frequencies: list[float], table: str) -> None:
    _require(frequencies == sorted(set(frequencies)), f"{table}: frequencies must rise")


def _require_unique(names: list[str], what: str) -> None:
    for name in names:
        _require(names.count(name) == 1, f"the {what} {name!r} is used twice")


def _for_fields(spec: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """Our own models' options are fields too, so that a script can name them."""
    return {each.name: options[each.name] for each in fields(spec) if each.name in options}


@dataclass(frozen=True)
class ResponseRow:
    """A meter's relative gain error and phase (degrees, positive leading) at a frequency."""

    frequency: float
    gain_error: Stated
    phase: Stated


@dataclass(frozen=True)
class RangeSpec:
    """One range of one function. None is the typical figure on a 3458A, and ideal on others.

    reading = true × (1 + gain_error) + offset, after the factor (1 + jf/zero) / (1 + jf/pole).
    `zero` is typical only while `pole` is: a stated pole alone has no zero. A `response` table
    replaces both, and leaves DC alone. Units are V, Hz, Ω and F.
    """

    function: str
    range: float
    gain_error: Stated | None = None
    offset: Stated | None = None
    pole: Stated | None = None
    zero: Stated | None = None
    response: tuple[ResponseRow, ...] = ()
    input_resistance: Stated | None = None
    input_capacitance: Stated | None = None
    model: str = "3458A"
    imperfections: OfRange = field(default_factory=OfRange)

    def __post_init__(self) -> None:
        name = f"{self.function} {self.range:g} V"
        if self.model == "3458A":
            _require(self.range in RANGES.get(self.function, ()), f"a 3458A has no range {name}")
        for stated in (self.pole, self.zero, self.input_resistance):
            _require(
                stated is None or stated.value > 0,
                f"{name}: pole, zero and input resistance must be positive",
            )
        _require_rising([row.frequency for row in self.response], f"{name} response")


@dataclass(frozen=True)
class DividerSpec:
    """A divider: input over output, and the output's lead in degrees at 1 kHz."""

    ratio: Stated
    phase: Stated = Stated(0.0)
    imperfections: OfTransducer = field(default_factory=OfTransducer)

    def __post_init__(self) -> None:
        _require(self.ratio.value > 0, f"a divider's ratio cannot be {self.ratio.value}")


@dataclass(frozen=True)
class MeterSpec:
    """A digitizer. Its timer's true rate is nominal × (1 + timebase).

    `delay` (s) runs from a trigger edge to the start of the aperture, and `aperture_error` (s)
    is added to the set aperture.
    """

    name: str
    resource: str
    measures: str
    extended_memory: bool = False
    timebase: Stated = Stated(0.0)
    delay: Stated = Stated(0.0)
    aperture_error: Stated = Stated(0.0)
    divider: DividerSpec | None = None
    ranges: tuple[RangeSpec, ...] = ()
    model: str = "3458A"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    imperfections: OfMeter = field(default_factory=OfMeter)

    @classmethod
    def with_options(cls, options: Mapping[str, Any], **given: Any) -> Self:
        """From the options of the model's sheet, and the other fields as keywords."""
        return cls(options=options, **_for_fields(cls, options) | given)

    def __post_init__(self) -> None:
        _require(
            self.measures in CHANNELS,
            f"meter {self.name!r} measures {self.measures!r}, not one of {', '.join(CHANNELS)}",
        )
        _require_unique([f"{r.function} {r.range:g} V" for r in self.ranges], "range")


@dataclass(frozen=True)
class AcDcRow:
    """A shunt's relative AC-DC difference δ at a frequency: V = I·R / (1 + δ)."""

    frequency: float
    delta: Stated


@dataclass(frozen=True)
class ShuntSpec:
    """A current shunt. `phase` is the voltage's lead in degrees at 1 kHz.

    `meter` ties it to the meter of that name; None leaves it open to all.
    """

    name: str
    rated_current: float
    resistance: Stated
    ac_dc: tuple[AcDcRow, ...] = ()
    phase: Stated = Stated(0.0)
    meter: str | None = None
    imperfections: OfTransducer = field(default_factory=OfTransducer)

    def __post_init__(self) -> None:
        _require(
            self.rated_current > 0 and self.resistance.value > 0,
            f"shunt {self.name!r}: rated current and resistance must be positive",
        )
        _require_rising([row.frequency for row in self.ac_dc], f"shunt {self.name!r} ac_dc")


@dataclass(frozen=True)
class CalibratorSpec:
    """A source with `phases` phases fitted. The named options are the 6105A family's.

    With `harmonics_follow_fundamental`, shifting a channel's fundamental turns its harmonic k
    by k times the shift. `shapes` distorts channels, by name: from the second harmonic up, each
    one's ratio to the fundamental and its phase in degrees, as sines with the fundamental at 0.

    `interharmonic_unit` is how it takes an inter-harmonic's amplitude: "absolute", or "percent"
    of the fundamental. `fluctuation_reference` is what a fluctuation's depth is a percentage of:
    the "harmonic" or the "waveform". With the 50 A option, `current_terminals` is where the load
    is wired, "upper" or "lower"; None connects it to both. `flicker_depth` is taken as
    "peak-to-peak", or as the swing "either-way".
    """

    resource: str
    model: str = "6105A"
    phases: int = 1
    option_50a: bool = False
    option_80a: bool = False
    harmonics_follow_fundamental: bool = True
    shapes: Mapping[str, Sequence[tuple[float, float]]] = field(default_factory=dict, hash=False)
    interharmonic_unit: str = "absolute"
    fluctuation_reference: str = "harmonic"
    current_terminals: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    flicker_depth: str = "peak-to-peak"

    @classmethod
    def with_options(cls, options: Mapping[str, Any], **given: Any) -> Self:
        """From the options of the model's sheet, and the other fields as keywords."""
        amperes = options.get("current_option")
        fitted: dict[str, Any] = {"option_50a": amperes == 50, "option_80a": amperes == 80}
        return cls(options=options, **fitted | _for_fields(cls, options) | given)

    def __post_init__(self) -> None:
        for value, known in (
            (self.interharmonic_unit, ("absolute", "percent")),
            (self.fluctuation_reference, ("harmonic", "waveform")),
            (self.current_terminals, ("upper", "lower", None)),
        ):
            _require(value in known, f"{value!r} is not one of {known}")
        sheets.source(self.model)  # refuses an unknown one
        _require(self.phases in (1, 2, 3), f"a calibrator has 1 to 3 phases, not {self.phases}")


@dataclass(frozen=True)
class GeneratorSpec:
    """A clock wired to every meter's EXT TRIG. Its true rate is nominal × (1 + timebase)."""

    resource: str
    timebase: Stated = Stated(0.0)
    model: str = "33500B"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class PowerMeterSpec:
    """A three-phase SCPI power meter of about class 0.05, on the calibrator's terminals.

    With a `profile` it is that meter. Its `fault` may then be "frozen", on the first point's
    values, or for a Modbus meter "no supply", which is silence without a voltage on L1.
    """

    resource: str
    profile: sheets.MeterProfile | None = None
    fault: str | None = None

    def __post_init__(self) -> None:
        known = (None, "frozen", "no supply")
        _require(self.fault in known, f"{self.fault!r} is not one of {known}")


@dataclass(frozen=True)
class EnergyMeterSpec:
    """The energy meter on the calibrator's terminals. It gives `constant` pulses a kWh or kvarh.

    The `fault` of its pulse output may be "no pulses", "bounce" or "missed".
    """

    constant: float = 1000.0
    reactive: bool = False
    fault: str | None = None

    def __post_init__(self) -> None:
        known = (None, "no pulses", "bounce", "missed")
        _require(self.fault in known, f"{self.fault!r} is not one of {known}")


@dataclass(frozen=True)
class CounterSpec:
    """A counter on the energy meter's pulses. Its clock runs at nominal × (1 + timebase)."""

    resource: str
    timebase: Stated = Stated(0.0)
    model: str = "53230A"
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class BenchSpec:
    """The whole bench.

    A meter's EXT TRIG hears the generator, if there is one, and the EXTOUT of a timer-paced
    meter. Without `quantisation`, DINT counts take the finest scale that 32 bits allow. The
    `imperfections` of the bench and its parts are none unless a bench file gives them.
    """

    calibrator: CalibratorSpec
    meters: tuple[MeterSpec, ...]
    generator: GeneratorSpec | None = None
    shunts: tuple[ShuntSpec, ...] = ()
    hidden_errors: bool = True
    noise: bool = True
    quantisation: bool = True
    meter_under_test: PowerMeterSpec | None = None
    imperfections: OfBench = field(default_factory=OfBench)
    counter: CounterSpec | None = None
    energy_meter: EnergyMeterSpec = EnergyMeterSpec()

    def __post_init__(self) -> None:
        names = [meter.name for meter in self.meters]
        _require_unique(names, "meter name")
        _require_unique([shunt.name for shunt in self.shunts], "shunt name")
        for shunt in self.shunts:
            _require(
                shunt.meter is None or shunt.meter in names,
                f"shunt {shunt.name!r} is tied to {shunt.meter!r}, which is not on the bench",
            )
