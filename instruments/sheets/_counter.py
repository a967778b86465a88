"""The sheet of a counter that times an energy meter's pulses."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .._errors import SettingsError
from ._common import Figure, Sheet

# A gate this long averages the ripple of fast pulses, and still shows a single lost one.
_USUAL_GATE = 1.0
_MOST_READINGS = 2000  # a run stores them all


class PulseSettings(NamedTuple):
    """A counter takes `readings` of whole periods, in about `seconds`.

    With no `gate`, each is one period, and begins where the last one ended. With a gate, each is
    the mean period from one edge to the first edge after that many seconds.
    """

    readings: int
    gate: float | None
    seconds: float


@dataclass(frozen=True, kw_only=True, eq=False)
class CounterSheet(Sheet):
    """Times are in seconds. `figures` holds "timebase", which moves by `drift` in a year.

    `time_stamps` says that it times every period, with no gap. `resolution` is that of one reading.
    """

    role = "counter"

    time_stamps: bool
    resolution: float
    gates: tuple[float, float]
    drift: Figure

    def plan(self, period: float, periods: int, fewest_readings: int) -> PulseSettings:
        """How to time so many periods of about this length, or 2000 readings' worth.

        Raises SettingsError if the pulses are too fast.
        """
        if self.time_stamps:
            periods = min(periods, _MOST_READINGS)
            return PulseSettings(periods, None, (periods + 1) * period)
        each = max(min(math.ceil(_USUAL_GATE / period), periods // fewest_readings), 1)
        gate = min((each - 0.5) * period, self.gates[1])
        if gate < self.gates[0]:
            raise SettingsError(f"pulses {period:.3g} s apart are too fast for a {self.model}")
        readings = min(math.ceil(periods / each), _MOST_READINGS)
        # The edge that ends one reading cannot begin the next.
        return PulseSettings(readings, gate, readings * (each + 1) * period)
