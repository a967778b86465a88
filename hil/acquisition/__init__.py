"""From a plan's point to a record: settings, the bench connection and the simulated bench."""

from hil._signals import stopping
from hil.acquisition._controllers import sharing_with
from hil.acquisition._energy_timing import begin_timing
from hil.acquisition._operator import (
    CANNOT_SWITCH,
    NO_SOURCE,
    ByHand,
    HookUp,
    Operator,
    OutputState,
    Stopped,
    before_touching,
    user_errors,
)
from hil.acquisition._output import OutputMayBeLive, StaysOff
from hil.acquisition._reading_form import BACK, ReadingForm, ReadingQuestion, WantedReading
from hil.acquisition._recorded_shape import with_recording
from hil.acquisition._reservation import reserved
from hil.acquisition._schedule import (
    after_fitting,
    lead_moves,
    measuring_order,
    seconds_for,
    shunt_changes,
)
from hil.acquisition._served_bench import served_resources, write_served_bench
from hil.acquisition._session import ATTEMPTS, Session, StandIn
from hil.acquisition._simulated import simulate
from hil.acquisition._steps import ImpossibleSetting, MeterSetup, Step, meter_use, plan_step
from hil.acquisition._truth import true_quantities
from hil.acquisition.kinds import STIMULI

# Only these are promised to scripts; the rest serves the other stages.
__all__ = ["ByHand", "Operator", "OutputMayBeLive", "Stopped"]
