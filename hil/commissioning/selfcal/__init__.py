"""A bench measures its own errors, as far as that is possible without a standard."""

from hil.commissioning.selfcal._job import Outcome, measure_bench, self_calibrate
from hil.commissioning.selfcal._programme import Programme, plan_selfcal
from hil.commissioning.selfcal._summary import Line, summarise

# Scripts use the command; these serve it, the window and the study.
__all__: list[str] = []
