"""Results as files, for programs and for people, and the wording that every view shares."""

from hil.report._certificate import render_certificate
from hil.report._data import render_data
from hil.report._labels import quantity_label
from hil.report._letterhead import check_letterhead, stock_template
from hil.report._numbers import Deviation, deviation, round_result
from hil.report._standards import standards_warnings

__all__ = [
    "Deviation",
    "check_letterhead",
    "deviation",
    "quantity_label",
    "render_certificate",
    "render_data",
    "round_result",
    "standards_warnings",
    "stock_template",
]
