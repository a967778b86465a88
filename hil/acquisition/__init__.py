"""From a plan's point to a record: settings, the bench connection and the simulated bench."""

from hil.acquisition._operator import Operator, Stopped
from hil.acquisition._session import OutputMayBeLive, Session
from hil.acquisition._simulated import simulate
from hil.acquisition._steps import Step, plan_step
from hil.acquisition._truth import true_quantities

__all__ = [
    "Operator",
    "OutputMayBeLive",
    "Session",
    "Step",
    "Stopped",
    "plan_step",
    "simulate",
    "true_quantities",
]
