"""Monte Carlo studies: the papers' experiments, and a signal of the user's own."""

from hil.studies._files import prepare_folder, write_report
from hil.studies._registry import Study, find_study, studies
from hil.studies._report import Report, Table
from hil.studies._runner import Runner

__all__ = [
    "Report",
    "Runner",
    "Study",
    "Table",
    "find_study",
    "prepare_folder",
    "studies",
    "write_report",
]
