"""What lies between the terminals and a reading: all the influences on one channel together."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from hil._errors import InputError
from hil.analysis import _ageing, _distortion, _interference  # noqa: F401 (they add influences)
from hil.analysis._arrays import Complex, Real
from hil.analysis._compared import ComparedResponse
from hil.analysis._influence import (
    Conditions,
    Deviates,
    Influence,
    Owner,
    Stage,
    Timebase,
    Trial,
    Variable,
)
from hil.analysis._influences import INFLUENCES
from hil.config import Bench, ChannelKey, Meter, Stated
from hil.storage import Record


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
class Chain(Conditions):
    """One channel's clock, transducer and meter: reading = response × signal + additions."""

    @classmethod
    def of(cls, setup: ChannelSetup, bench: Bench, record: Record | None = None) -> "Chain":
        """Raises InputError if the bench does not describe the setup, or the record's clock."""
        meter, name = _meter(bench, setup.meter), setup.measures
        if meter.measures != name:
            raise _mismatch(f"{meter.name!r} captured {name}, but is now on {meter.measures}")
        if bench.selfcal:
            meter = meter.model_copy(update=bench.selfcal.measured(meter.name))
        corrections = meter.corrections(setup.function, setup.range)
        shunt = None
        if ChannelKey.parse(name).signal == "current":
            shunt = bench.shunt_named(setup.shunt or "")
            if shunt is None:
                raise _mismatch(f"{name}: the bench has no shunt {setup.shunt!r}")
        transducer, used = shunt or meter.divider, meter.range_name(setup.function, setup.range)
        if transducer and transducer.holds_on and used not in transducer.holds_on:
            raise _mismatch(
                f"{name}: its transducer's calibration includes the meter's input, so it holds "
                f"only on {'; '.join(transducer.holds_on)}, and not on {used}"
            )
        timebase = timebase_of(record, bench) if record else None
        chain = cls(meter, corrections, setup.aperture, shunt, timebase, record, bench)
        longest = meter.sheet.function(setup.function).longest_aperture
        if chain.integrates and not 0 <= setup.aperture <= longest:
            text = f"{name}: an aperture cannot be {setup.aperture:g} s"
            raise InputError(text, code="bad_record", channel=name)
        if chain.integrates and record and setup.aperture * record.sample_rate > 1:
            text = f"{name}: the aperture is longer than the time between samples"
            raise InputError(text, code="bad_record", channel=name)
        return chain

    @cached_property
    def _compared(self) -> ComparedResponse | None:
        return ComparedResponse.of(self)

    def tables(self) -> list[Table]:
        return [
            Table(
                f"the {key} table of {self.name_of(owner)}", rows[0].frequency, rows[-1].frequency
            )
            for owner, standard, key in (
                (Owner.RANGE, self.range, "response"),
                (Owner.SHUNT, self.shunt, "ac_dc"),
                (Owner.SHUNT, self.shunt, "phase_response"),
                (Owner.DIVIDER, self.meter.divider, "response"),
            )
            if (rows := getattr(standard, key, ()))
        ]

    def variables(self, hertz: Real) -> dict[Variable, Influence]:
        """The type B inputs at these frequencies."""
        trial = Trial(self, hertz)
        own = {
            variable: influence
            for influence in INFLUENCES
            if (terms := trial.terms(influence))
            for variable in terms.variables
        }
        return own | self._compared.variables(hertz) if self._compared else own

    def defaults(self, frequency: float) -> dict[str, dict[str, Stated]]:
        """By standard and influence, the figures that stand in for a calibration."""
        sources: list[tuple[Conditions, Sequence[Influence]]] = [(self, INFLUENCES)]
        if self._compared:
            sources.append(self._compared.reference)
        defaults: dict[str, dict[str, Stated]] = {}
        for conditions, influences in sources:
            trial = Trial(conditions, np.array([0.0, frequency]))
            for influence in influences:
                owner = conditions.name_of(influence.owner)
                if owner and (size := trial.size(influence)):
                    own = defaults.setdefault(owner, {})
                    if size.default:
                        own[influence.name] = size.default
        return defaults

    def rate_factor(self, deviates: Deviates) -> Any:
        """The true sample rate over the set one."""
        return math.prod(_effects("rate", Trial(self, np.zeros(1), deviates)))

    def response(self, hertz: Real, deviates: Deviates) -> Complex:
        """Volts read for each volt or ampere at the terminals, referred to the trigger."""
        own = np.asarray(math.prod(_effects("response", Trial(self, hertz, deviates))))
        return own * self._compared.factor(hertz, deviates) if self._compared else own

    def stated_response(self, hertz: Real) -> Complex:
        """The response with every correction at its stated value."""
        return self.response(hertz, {})

    def additions(
        self,
        hertz: Real,
        deviates: Deviates,
        readings: Mapping[str, Complex],
        responses: Mapping[str, Complex] | None = None,
    ) -> Any:
        """The part of this channel's `readings` that is not its signal.

        The channels that have their stated response in `responses` may leak into this one.
        """
        return sum(_effects("reading", Trial(self, hertz, deviates, readings, responses or {})))

    def offset(self, deviates: Deviates) -> float:
        """The volts read at DC with no signal on any channel, for one draw."""
        silence = np.zeros((1, 2), complex)
        added = silence + self.additions(np.zeros(2), deviates, defaultdict(silence.copy))
        return float(added[0, 0].real)

    def uncertainty(self, of: Callable[[Deviates], Any], hertz: Real) -> Any:
        """The standard uncertainty of a function of the corrections at `hertz`, to first order."""
        stated = of({})
        moves = [of({variable: np.ones(1)}) - stated for variable in self.variables(hertz)]
        return np.linalg.norm(moves, axis=0)


def _effects(stage: Stage, trial: Trial) -> Iterator[Any]:
    for influence in INFLUENCES:
        if influence.acts_on == stage and (value := trial.value(influence)) is not None:
            yield influence.effect(value, trial)


def timebase_of(record: Record, bench: Bench) -> Timebase:
    """Raises InputError if the bench lacks the instrument that paced the record."""
    if record.clock != "clock":
        return Timebase(record.clock, _meter(bench, record.clock))
    if bench.clock is None:
        raise _mismatch("the record was paced by a generator, but the bench has no [clock]")
    return Timebase("sample clock", bench.clock)


def _meter(bench: Bench, name: str) -> Meter:
    meter = next((each for each in bench.meter if each.name == name), None)
    if meter is None:
        raise _mismatch(f"the bench has no meter named {name!r}")
    return meter


def _mismatch(text: str) -> InputError:
    return InputError(text, code="bench_mismatch")
