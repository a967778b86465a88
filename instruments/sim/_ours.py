"""Wires up the simulated devices of our own models.

The source and the meter find their options in their specs, where a script can name them.
"""

from ._device import Device
from ._fluke6105a import Calibrator, Source
from ._hp3458a import Meter
from ._keysight33500b import Generator
from ._wiring import ClockWiring, MeterWiring, SimulatedMeter, SimulatedSource, SourceWiring


def fluke6105a(wiring: SourceWiring, **options: object) -> SimulatedSource:
    reference = wiring.reference
    source = Source(wiring.spec, wiring.chance, reference.timebase if reference else None)
    line = reference.line if reference else None
    return SimulatedSource(Calibrator(source, wiring.before_switching_on, line), source)


def keysight33500b(wiring: ClockWiring, *, external_reference: bool) -> Device:
    return Generator(wiring.timebase, wiring.line, reference_wired=external_reference)


def hp3458a(wiring: MeterWiring, **options: object) -> SimulatedMeter:
    return Meter(wiring.front, wiring.line, wiring.captures, wiring.chance, wiring.quantisation)
