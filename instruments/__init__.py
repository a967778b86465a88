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

The simulated bench is `instruments.sim`, which this package never imports.
"""

from ._capture import capture
from ._errors import (
    BusTimeout,
    Cancelled,
    ConnectionLost,
    GarbledReply,
    InstrumentError,
    LostTriggers,
    MeterRestarted,
    Overload,
    Refused,
    SettingsError,
    ShortTransfer,
    StaleBytes,
    TransientError,
    WrongModel,
)
from ._link import Bus, Link
from ._playback import Playback, TranscriptDiffers
from ._records import Capture, MeterRecord, MeterSettings
from ._registry import (
    check_source,
    create_calibrator,
    create_clock,
    create_digitizer,
    meter_resolution,
    plan_meter,
    real_sample_rate,
)
from ._roles import Calibrator, Clock, Condition, Digitizer, Identity
from ._scpi_meter import ScpiMeter
from ._source import (
    AppliedSource,
    ChannelSettings,
    Harmonic,
    Interharmonic,
    Modulation,
    SourceSettings,
)
from ._time import TimeSource, wait
from ._transcript import Transcript
from ._transcript_reader import TranscriptError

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
    "Digitizer",
    "GarbledReply",
    "Harmonic",
    "Identity",
    "InstrumentError",
    "Interharmonic",
    "Link",
    "LostTriggers",
    "MeterRecord",
    "MeterRestarted",
    "MeterSettings",
    "Modulation",
    "Overload",
    "Playback",
    "Refused",
    "ScpiMeter",
    "SettingsError",
    "ShortTransfer",
    "SourceSettings",
    "StaleBytes",
    "TimeSource",
    "Transcript",
    "TranscriptDiffers",
    "TranscriptError",
    "TransientError",
    "WrongModel",
    "capture",
    "check_source",
    "create_calibrator",
    "create_clock",
    "create_digitizer",
    "meter_resolution",
    "plan_meter",
    "real_sample_rate",
    "wait",
]
