"""From stored records and stored configuration to quantities with their uncertainty."""

from hil.analysis._check import check_method, check_point, check_record
from hil.analysis._conformity import check_limits, compared, judge, unmatched
from hil.analysis._corrections import ChannelSetup
from hil.analysis._expected import expected_quantities
from hil.analysis._point import analyse_point
from hil.analysis._results import Contribution, PointResult, Quantity, Results
from hil.analysis._screening import Fault, screen_record
from hil.analysis._terminals import TerminalWaveform, terminal_waveforms

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["PointResult", "Quantity", "Results", "analyse_point"]
