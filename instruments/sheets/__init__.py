"""What each model of instrument can do, as data. Nothing here touches a bus or loads a driver.

    sheet = digitizer("3458A")
    sheet.functions["DCV"].ranges[10.0].figures["gain_error"]
    [option.key for option in source("6105A").options]

A look-up raises SettingsError for a model that is not installed.
"""

from .._errors import SettingsError
from .._records import ReadingFormat
from . import _typical as typical  # noqa: F401 (serves hil, and is not promised)
from ._clock import ClockSheet
from ._common import Figure, Option, Sheet
from ._counter import CounterSheet, PulseSettings
from ._digitizer import DigitizerSheet, MeterFunction, MeterRange, Stream
from ._meter_profile import AnalyserProfile, MeterProfile, ModbusProfile, Register
from ._models import (
    clock,
    clocks,
    counter,
    counters,
    digitizer,
    digitizers,
    meter_profile,
    meter_profiles,
    source,
    sources,
)
from ._source import Control as Control  # serves hil, and is not promised
from ._source import SourceSheet, Tolerance, ToneKind

__all__ = [
    "AnalyserProfile",
    "ClockSheet",
    "CounterSheet",
    "DigitizerSheet",
    "Figure",
    "MeterFunction",
    "MeterProfile",
    "MeterRange",
    "ModbusProfile",
    "Option",
    "PulseSettings",
    "ReadingFormat",
    "Register",
    "SettingsError",
    "Sheet",
    "SourceSheet",
    "Stream",
    "Tolerance",
    "ToneKind",
    "clock",
    "clocks",
    "counter",
    "counters",
    "digitizer",
    "digitizers",
    "meter_profile",
    "meter_profiles",
    "source",
    "sources",
]
