"""A channel's corrections as plain numbers, for another program to apply."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hil.analysis._arrays import Complex, Real
from hil.analysis._corrections import Chain
from hil.analysis._influence import Deviates, Owner, Trial
from hil.analysis._influences import INFLUENCES
from hil.config import Bench, Stated
from hil.storage import ChannelRecord, Record

_TRANSDUCERS = (Owner.SHUNT, Owner.DIVIDER)


class Response(NamedTuple):
    """Output over input, with the standard uncertainties of its size (relative) and phase (rad)."""

    value: Complex
    u_gain: Real
    u_phase: Real


@dataclass(frozen=True)
class Transfer:
    """One channel of one record. Leakage from other channels is no part of it."""

    chain: Chain

    @classmethod
    def of(cls, channel: ChannelRecord, bench: Bench, record: Record) -> "Transfer":
        """Raises InputError if the bench does not describe the channel."""
        return cls(Chain.of(channel, bench, record))

    def whole(self, hertz: Real) -> Response:
        """From the terminals to the readings, referred to the trigger."""
        return self._response(hertz, [each for each in Owner if each is not Owner.SOURCE])

    def transducer(self, hertz: Real) -> Response:
        """Of the shunt or divider alone, and 1 if there is none."""
        return self._response(hertz, list(_TRANSDUCERS))

    def offset(self) -> Stated:
        """In volts at the meter."""
        u = self.chain.uncertainty(self.chain.offset, np.zeros(2))
        return Stated(value=self.chain.offset({}), u=float(u))

    def timebase(self) -> Stated:
        """True sample rate = set rate × (1 + timebase)."""
        factor = self.chain.rate_factor
        u = self.chain.uncertainty(lambda deviates: np.ravel(factor(deviates))[0], np.zeros(1))
        return Stated(value=float(np.ravel(factor({}))[0]) - 1, u=float(u))

    def _response(self, hertz: Real, owners: list[Owner]) -> Response:
        own = [each for each in INFLUENCES if each.acts_on == "response" and each.owner in owners]

        def product(deviates: Deviates) -> Complex:
            trial = Trial(self.chain, hertz, deviates)
            drawn = [(each, trial.value(each)) for each in own]
            factors = (each.effect(value, trial) for each, value in drawn if value is not None)
            return np.asarray(math.prod(factors) * np.ones(len(hertz), complex))

        variables = [v for v, influence in self.chain.variables(hertz).items() if influence in own]
        # A draw for each variable, in which it alone moves by its standard uncertainty.
        steps = np.eye(len(variables))[:, :, None]
        stated = product({}).ravel()
        moves = np.atleast_2d(np.log(product(dict(zip(variables, steps, strict=True))) / stated))
        return Response(stated, *(np.linalg.norm(p, axis=0) for p in (moves.real, moves.imag)))
