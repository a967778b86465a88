"""Results as files, for programs and for people, and the wording that every view shares."""

from hil.report._as_found import render_as_found
from hil.report._certificate import render_certificate
from hil.report._conformity import conformity
from hil.report._data import inert_text, render_data, table_rows
from hil.report._headline import PRINCIPAL, headline
from hil.report._labels import quantity_label, unit_symbol
from hil.report._letterhead import check_letterhead, stock_template
from hil.report._numbers import Deviation, deviation, round_judged, round_result
from hil.report._printing import in_short
from hil.report._rows import printed
from hil.report._standards import standards_used, standards_warnings, whole_bench
from hil.report._stored import load_results
from hil.report._table import result_row

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
