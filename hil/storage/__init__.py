"""Records and run folders on disk."""

from hil.storage._folder import RunFolder
from hil.storage._manifest import Manifest
from hil.storage._record import ChannelRecord, Record, read_record, write_record

__all__ = ["ChannelRecord", "Manifest", "Record", "RunFolder", "read_record", "write_record"]
