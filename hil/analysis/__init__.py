"""From stored records and stored configuration to quantities with their uncertainty."""

from hil.analysis._basis import basis_changes, basis_of, basis_of_format_1, stored_basis
from hil.analysis._capability import unfloored
from hil.analysis._check import (
    check_method,
    check_point,
    check_record,
    expected_quantities,
    screen_record,
)
from hil.analysis._conformity import check_limits, compared, judge, unmatched
from hil.analysis._corrections import ChannelSetup
from hil.analysis._energy import with_energy
from hil.analysis._influence import Influence
from hil.analysis._influences import MODEL_VERSION, default_unit
from hil.analysis._point import analyse_point
from hil.analysis._results import Contribution, PointResult, Quantity, Results
from hil.analysis._screening import Fault
from hil.analysis._tables import is_table_row
from hil.analysis._terminals import TerminalWaveform, terminal_waveforms
from hil.analysis._transfer import Response, Transfer
from hil.analysis.kinds import PointKind
from hil.analysis.kinds._full_meter import ran_on_samples

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["PointResult", "Quantity", "Results", "analyse_point"]
