"""Measure many recordings over all cores, and write their plots, reports and summary."""

from hil.cli._batch._inputs import find_inputs
from hil.cli._batch._job import Request
from hil.cli._batch._outcome import Outcome
from hil.cli._batch._outputs import Outputs
from hil.cli._batch._pool import analyse_all

# All this serves the other stages; none of it is promised to scripts.
__all__: list[str] = []
