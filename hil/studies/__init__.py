"""Monte Carlo studies: the papers' experiments, and a signal of the user's own."""

from hil.studies._coverage_given import on_files
from hil.studies._files import prepare_folder, write_report
from hil.studies._registry import Study, find_study, studies
from hil.studies._report import Report, Table
from hil.studies._runner import Runner

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
