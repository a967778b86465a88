"""Records and run folders on disk."""

from hil.storage._folder import RunFolder, now
from hil.storage._manifest import InstrumentIdentity, Manifest, SourceRun
from hil.storage._record import ChannelRecord, Record, read_record, write_record

__all__ = [
    "ChannelRecord",
    "InstrumentIdentity",
    "Manifest",
    "Record",
    "RunFolder",
    "SourceRun",
    "now",
    "read_record",
    "write_record",
]
