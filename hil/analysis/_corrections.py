"""What lies between the terminals and a reading, as the bench file states it.

Every correction is value + u·z, with z looked up under the name that the budget shows. One name is
one variable wherever it appears, which is what keeps correlations.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from hil._errors import InputError
from hil.analysis._arrays import Complex, Real
from hil.config import Bench, Meter, RangeCorrections, Shunt, Stated

# Each source's departure from its stated value, in standard uncertainties: 0, or shape (draws, 1).
Deviates = Mapping[str, Any]


class ChannelSetup(Protocol):
    """How a channel is, or will be, captured. A stored `ChannelRecord` is one."""

    @property
    def meter(self) -> str: ...
    @property
    def measures(self) -> str: ...
    @property
    def function(self) -> str: ...
    @property
    def range(self) -> float: ...
    @property
    def aperture(self) -> float: ...
    @property
    def shunt(self) -> str | None: ...


@dataclass(frozen=True)
class Table:
    name: str
    lowest: float
    highest: float

    def holds(self, frequency: float) -> bool:
        return self.lowest * (1 - 1e-12) <= frequency <= self.highest * (1 + 1e-12)

    def __str__(self) -> str:
        return f"{self.name} ({self.lowest:g} to {self.highest:g} Hz)"


@dataclass(frozen=True)
class Chain:
    """One channel's transducer and meter: reading = response(f) × signal + offset."""

    meter: Meter
    range: RangeCorrections
    aperture: float
    shunt: Shunt | None

    @classmethod
    def of(cls, setup: ChannelSetup, bench: Bench) -> "Chain":
        meter = _meter(bench, setup.meter)
        if meter.measures != setup.measures:
            raise InputError(
                f"{meter.name!r} captured {setup.measures}, but is now on {meter.measures}"
            )
        if setup.function not in ("DCV", "DSDC") or not 0 < setup.range <= 1000:
            raise InputError(f"{meter.name} has no {setup.function} {setup.range:g} V range")
        if setup.function == "DCV" and not 0 <= setup.aperture <= 1:
            raise InputError(f"{setup.measures}: an aperture cannot be {setup.aperture:g} s")
        shunt = None
        if setup.measures.endswith("current"):
            shunt = bench.shunt_named(setup.shunt or "")
            if shunt is None:
                raise InputError(f"{setup.measures}: the bench has no shunt {setup.shunt!r}")
        return cls(meter, meter.corrections(setup.function, setup.range), setup.aperture, shunt)

    def tables(self) -> list[Table]:
        tables = []
        if rows := self.range.response:
            name = f"the response table of {self._range_name}"
            tables.append(Table(name, rows[0].frequency, rows[-1].frequency))
        if self.shunt:
            name, ac_dc = f"the ac_dc table of shunt {self.shunt.name}", self.shunt.ac_dc
            tables.append(Table(name, ac_dc[0].frequency, ac_dc[-1].frequency))
        return tables

    def offset(self, z: Deviates) -> Any:
        return _drawn(self.range.offset, z[f"{self._range_name}: offset"])

    def response(self, f: Real, z: Deviates) -> Complex:
        """Volts read for each volt or ampere at the terminals, referred to the trigger."""
        gain = 1 + _drawn(self.range.gain_error, z[f"{self._range_name}: gain"])
        return gain * self._input(f, z) * self._sampling(f, z) * self._transducer(f, z)

    def stated_response(self, f: Real) -> Complex:
        """The response with every correction at its stated value."""
        return self.response(f, defaultdict(float))

    @property
    def _range_name(self) -> str:
        return f"{self.meter.name}, {self.range.function} {self.range.range:g} V"

    def _input(self, f: Real, z: Deviates) -> Any:
        name = self._range_name
        if rows := self.range.response:
            at = [row.frequency for row in rows]
            gain = _column(f, at, [row.gain_error for row in rows], z[f"{name}: gain response"])
            phase = _column(f, at, [row.phase for row in rows], z[f"{name}: phase response"])
            return (1 + gain) * np.exp(1j * np.radians(phase))
        response: Any = 1.0
        if self.range.pole:
            response = 1 / _corner(f, self.range.pole, z[f"{name}: input pole"])
        if self.range.zero:
            response = response * _corner(f, self.range.zero, z[f"{name}: input zero"])
        return response

    def _sampling(self, f: Real, z: Deviates) -> Any:
        meter = self.meter
        delay = _drawn(meter.delay, z[f"{meter.name}: delay"])
        if self.range.function == "DSDC":
            return np.exp(2j * np.pi * f * delay)
        aperture = self.aperture + _drawn(meter.aperture_error, z[f"{meter.name}: aperture"])
        return np.sinc(f * aperture) * np.exp(2j * np.pi * f * (delay + aperture / 2))

    def _transducer(self, f: Real, z: Deviates) -> Any:
        if shunt := self.shunt:
            name, meter = f"shunt {shunt.name}", self._range_name
            ohms = _drawn(shunt.resistance, z[f"{name}: resistance"])
            at, rows = [r.frequency for r in shunt.ac_dc], [r.difference for r in shunt.ac_dc]
            difference = _column(f, at, rows, z[f"{name}: AC-DC difference"])
            load = _drawn(self.range.input_resistance, z[f"{meter}: input resistance"])
            farads = _drawn(self.range.input_capacitance, z[f"{meter}: input capacitance"])
            loading = 1 + ohms / load + 2j * np.pi * f * ohms * farads
            return ohms * _lead(f, shunt.phase, z[f"{name}: phase"]) / ((1 + difference) * loading)
        if divider := self.meter.divider:
            name = f"divider of {self.meter.name}"
            ratio = _drawn(divider.ratio, z[f"{name}: ratio"])
            return _lead(f, divider.phase, z[f"{name}: phase"]) / ratio
        return 1.0


@dataclass(frozen=True)
class Timebase:
    """The oscillator that paced a record: true rate = set rate × (1 + error)."""

    name: str
    error: Stated

    @classmethod
    def of(cls, clock: str, bench: Bench) -> "Timebase":
        if clock != "clock":
            return cls(clock, _meter(bench, clock).timebase)
        if bench.clock is None:
            raise InputError("the record was paced by a generator, but the bench has no [clock]")
        return cls("sample clock", bench.clock.timebase)

    def stretch(self, z: Deviates) -> Any:
        """A true frequency over the one found with the stated error."""
        return 1 + self.error.u * z[f"{self.name}: timebase"] / (1 + self.error.value)


def _meter(bench: Bench, name: str) -> Meter:
    meter = next((each for each in bench.meter if each.name == name), None)
    if meter is None:
        raise InputError(f"the bench has no meter named {name!r}")
    return meter


def _drawn(stated: Stated, z: Any) -> Any:
    return stated.value + stated.u * z


def _column(f: Real, at: Sequence[float], rows: Sequence[Stated], z: Any) -> Any:
    value = np.interp(f, at, [row.value for row in rows])
    return (value + np.interp(f, at, [row.u for row in rows]) * z) * (f > 0)


def _corner(f: Real, corner: Stated, z: Any) -> Any:
    # The time constant is what varies: the phase is linear in it, and it cannot blow up.
    return 1 + 1j * f / corner.value * (1 - z * corner.u / corner.value)


def _lead(f: Real, degrees_at_1_khz: Stated, z: Any) -> Any:
    return np.exp(1j * np.radians(_drawn(degrees_at_1_khz, z)) * f / 1000)
