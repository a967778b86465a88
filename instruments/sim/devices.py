"""What a model's simulated device is made of, and connected by.

`Model.simulated` names a callable. It gets its role's wiring and the model's options as keywords,
and gives a `SimulatedMeter`, a `SimulatedSource` or, for a clock, a `Device`.
"""

from ._device import Device, OutputBuffer
from ._edges import Train
from ._scpi import Call, ScpiDevice, ScpiError, command
from ._waveform import Output
from ._wiring import ClockWiring, MeterWiring, SimulatedMeter, SimulatedSource, SourceWiring

__all__ = [
    "Call",
    "ClockWiring",
    "Device",
    "MeterWiring",
    "Output",
    "OutputBuffer",
    "ScpiDevice",
    "ScpiError",
    "SimulatedMeter",
    "SimulatedSource",
    "SourceWiring",
    "Train",
    "command",
]
