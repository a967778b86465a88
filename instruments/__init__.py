"""Drivers for a sampling power bench, behind the roles Calibrator, Digitizer and Clock.

    ranges = check_source("6105A", point)                         # no bus needed
    settings = plan_meter("3458A", peak=325, sample_rate=8192, samples=8192,
                          highest_frequency=2500)
    with Transcript("bus.jsonl") as log, Bus(resource_manager, transcript=log) as bus:
        source = create_calibrator("6105A", bus.link("calibrator", "GPIB0::18::INSTR"))
        meter = create_digitizer("3458A", bus.link("U1", "GPIB0::22::INSTR"))
        clock = create_clock("33500B", bus.link("clock", "GPIB0::10::INSTR"))
        for instrument in (source, meter, clock):
            instrument.connect()
        source.apply(point)
        try:
            source.output_on()
            wait(bus.time, 5)
            result = capture([(meter, settings)], 8192, 8192, clock)
        finally:
            source.output_off()

What each model can do is in `instruments.sheets`.
The simulated bench is `instruments.sim`, which this package never imports.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._capture import capture, prepare_meters
from ._errors import (
    BusTimeout,
    Cancelled,
    ConnectionLost,
    GarbledReply,
    InstrumentError,
    LostTriggers,
    MeterRestarted,
    OutputDropped,
    OutputNotOff,
    Overload,
    Overrun,
    Refused,
    SettingsError,
    ShortTransfer,
    StaleBytes,
    TransientError,
    WrongModel,
)
from ._records import Capture, MeterRecord, MeterSettings
from ._registry import (
    check_source,
    create_calibrator,
    create_clock,
    create_counter,
    create_digitizer,
    create_meter_under_test,
    meter_resolution,
    plan_meter,
    real_sample_rate,
)
from ._roles import (
    Calibrator,
    Clock,
    Condition,
    Counter,
    Digitizer,
    Identity,
    MakesDips,
    MeterUnderTest,
    SelfCalibrating,
)
from ._source import (
    AppliedSource,
    ChannelSettings,
    Dip,
    Harmonic,
    Interharmonic,
    Modulation,
    SourceSettings,
)
from ._streaming import Streaming
from ._time import TimeSource, wait
from ._transcribed import TranscribedCapture
from ._transcript import Transcript
from ._transcript_reader import TranscriptError
from .sheets._models import Model

if TYPE_CHECKING:
    from ._link import Bus, Link
    from ._playback import Playback, TranscriptDiffers
    from ._scpi_meter import ScpiMeter

# These bring PyVISA with them, which a reader of the sheets must not have to wait for.
_LATE = {
    "Bus": "._link",
    "Link": "._link",
    "Playback": "._playback",
    "TranscriptDiffers": "._playback",
    "ScpiMeter": "._scpi_meter",
}


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LATE[name], __name__), name)


__all__ = [
    "AppliedSource",
    "Bus",
    "BusTimeout",
    "Calibrator",
    "Cancelled",
    "Capture",
    "ChannelSettings",
    "Clock",
    "Condition",
    "ConnectionLost",
    "Counter",
    "Digitizer",
    "Dip",
    "GarbledReply",
    "Harmonic",
    "Identity",
    "InstrumentError",
    "Interharmonic",
    "Link",
    "LostTriggers",
    "MakesDips",
    "MeterRecord",
    "MeterRestarted",
    "MeterSettings",
    "MeterUnderTest",
    "Model",
    "Modulation",
    "OutputDropped",
    "OutputNotOff",
    "Overload",
    "Overrun",
    "Playback",
    "Refused",
    "ScpiMeter",
    "SelfCalibrating",
    "SettingsError",
    "ShortTransfer",
    "SourceSettings",
    "StaleBytes",
    "Streaming",
    "TimeSource",
    "TranscribedCapture",
    "Transcript",
    "TranscriptDiffers",
    "TranscriptError",
    "TransientError",
    "WrongModel",
    "capture",
    "check_source",
    "create_calibrator",
    "create_clock",
    "create_counter",
    "create_digitizer",
    "create_meter_under_test",
    "meter_resolution",
    "plan_meter",
    "prepare_meters",
    "real_sample_rate",
    "wait",
]
