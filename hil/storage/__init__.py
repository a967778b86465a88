"""Records and run folders on disk."""

from hil.storage._folder import TRANSCRIPT, RunFolder, now, unused_folder
from hil.storage._manifest import (
    InstrumentIdentity,
    Manifest,
    MeterTemperature,
    PointState,
    SourceRun,
)
from hil.storage._record import (
    ChannelRecord,
    Record,
    read_bundle,
    read_record,
    write_bundle,
    write_record,
)

__all__ = [
    "TRANSCRIPT",
    "ChannelRecord",
    "InstrumentIdentity",
    "Manifest",
    "MeterTemperature",
    "PointState",
    "Record",
    "RunFolder",
    "SourceRun",
    "now",
    "read_bundle",
    "read_record",
    "unused_folder",
    "write_bundle",
    "write_record",
]
