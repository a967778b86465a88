"""Records and run folders on disk."""

from hil.storage._energy import EnergyReadings, PulseTimes, RegisterReading, RegisterReadings
from hil.storage._folder import AS_FOUND, TRANSCRIPT, RunFolder, now, unused_folder
from hil.storage._manifest import (
    Amended,
    AsFound,
    Basis,
    InstrumentIdentity,
    Manifest,
    MeterTemperature,
    PointState,
    SourceRun,
    UnitIdentity,
)
from hil.storage._record import (
    ChannelRecord,
    Record,
    Surroundings,
    lazy_channel,
    read_bundle,
    read_record,
    write_bundle,
    write_record,
)
from hil.storage._samples import STRETCH, Samples, Spool
from hil.storage._selfcal import SelfcalFolder

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["ChannelRecord", "Record", "Samples", "read_record"]
