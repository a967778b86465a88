"""Plan and bench files, validated."""

from hil.config._bench import Bench, Calibrator, SourceRecording
from hil.config._calibration import ApertureRow, Calibration, ResponseRow, Traceability
from hil.config._energy import ENERGY_KINDS, Counter, Energy
from hil.config._examples import example, write_examples
from hil.config._fields import Stated
from hil.config._files import decode, load_bench, load_plan, read_toml
from hil.config._instrument import as_stored
from hil.config._laboratory import BudgetLine, Capability, Scoped
from hil.config._limits import Decision, Limit
from hil.config._names import is_automatic_name, name_disagrees, name_for
from hil.config._plan import PLAN_FORMAT, Analysis, Plan, Reason, Rows, as_compared
from hil.config._point import Capture, Point
from hil.config._problems import find_problems, validate
from hil.config._quantity import (
    LINES,
    SIGNAL_UNITS,
    TOTAL,
    ChannelKey,
    QuantityKey,
    QuantityKind,
    harmonics_among,
)
from hil.config._saving import is_example, save_bench, save_plan
from hil.config._selfcal import ComparedRange, Comparison, Link, MeasuredMeter, SelfCalibration
from hil.config._standards import Clock, Meter, RangeCorrections
from hil.config._transducers import Divider, Shunt, Transducer
from hil.config._waveform import Dip, Flicker, Waveform

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["Bench", "Plan", "example", "load_bench", "load_plan"]
