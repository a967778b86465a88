"""Whole jobs, which join the stages: a run from plan to certificate, and its replay."""

from hil.report import load_results
from hil.runs._amend import amend_run
from hil.runs._checks import CheckedPlan, PlanError, Problem, check_plan
from hil.runs._replay import replay_run
from hil.runs._run import check_readings, resume_run, run_plan

# Only these are promised to scripts; the rest serves the other stages.
__all__ = [
    "PlanError",
    "Problem",
    "amend_run",
    "check_plan",
    "replay_run",
    "resume_run",
    "run_plan",
]
