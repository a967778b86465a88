"""How a simulated instrument is connected to the rest of the bench, for each of the roles."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ._chance import Chance
from ._device import Device
from ._edges import Captures, TriggerLine
from ._energy_meter import EnergyMeter
from ._frontend import FrontEnd
from ._spec import CalibratorSpec
from ._waveform import Output


@dataclass(frozen=True)
class SourceWiring:
    """Call `before_switching_on` each time, so that the technician can fit the shunts.

    `reference` is there if the source's own sample clock is wired to the meters.
    """

    spec: CalibratorSpec
    chance: Chance
    before_switching_on: Callable[[], None]
    reference: ClockWiring | None = None


class SimulatedSource(NamedTuple):
    """A source has two sides: the bus, and its terminals."""

    device: Device
    output: Output


@dataclass(frozen=True)
class ClockWiring:
    """A clock sends its edges down `line`, at the set rate × (1 + `timebase`)."""

    timebase: float
    line: TriggerLine
    chance: Chance


@dataclass(frozen=True)
class CounterWiring:
    """A counter hears the pulses of `meter`, and reads each time too long by `timebase`."""

    model: str
    timebase: float
    meter: EnergyMeter


@dataclass(frozen=True)
class MeterWiring:
    """A meter hears edges on `line`, joins the others in `captures`, and samples `front`."""

    front: FrontEnd
    line: TriggerLine
    captures: Captures
    chance: Chance
    quantisation: bool


class SimulatedMeter(Device, Protocol):
    """What the simulated bench asks of a digitizer's simulated device, besides the bus."""

    @property
    def listening(self) -> bool:
        """Whether it waits for edges. Such a meter is advanced after one that may send them."""

    @property
    def overloads(self) -> int:
        """How often its input has been driven beyond what the range is built for."""

    def unplug_trigger(self, unplugged: bool) -> None: ...

    def power_on(self) -> None:
        """Lose all settings and readings."""
