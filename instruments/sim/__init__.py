"""A simulated bench behind a real PyVISA backend."""

from ._bench import SimulatedBench
from ._power_quality import read_event, read_flicker
from ._server import Server
from ._spec import (
    AcDcRow,
    BenchSpec,
    CalibratorSpec,
    CounterSpec,
    DividerSpec,
    EnergyMeterSpec,
    GeneratorSpec,
    MeterSpec,
    PowerMeterSpec,
    RangeSpec,
    ResponseRow,
    ShuntSpec,
    Stated,
)
from ._waveform import ChannelTruth, Modulation, Terminals, Tone

__all__ = [
    "AcDcRow",
    "BenchSpec",
    "CalibratorSpec",
    "ChannelTruth",
    "CounterSpec",
    "DividerSpec",
    "EnergyMeterSpec",
    "GeneratorSpec",
    "MeterSpec",
    "Modulation",
    "PowerMeterSpec",
    "RangeSpec",
    "ResponseRow",
    "Server",
    "ShuntSpec",
    "SimulatedBench",
    "Stated",
    "Terminals",
    "Tone",
    "read_event",
    "read_flicker",
]
