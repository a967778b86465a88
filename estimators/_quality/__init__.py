"""Power quality: the flickermeter, Pst from a short record, and the class A methods."""

from estimators._quality._class_a import ClassA, ClassAMeter, class_a
from estimators._quality._events import Event, HalfCycleRms, Thresholds
from estimators._quality._flicker_chain import long_term_flicker
from estimators._quality._flickermeter import Flicker, Flickermeter, flicker
from estimators._quality._modulation import ModulationFit, fit_modulation
from estimators._quality._periodic import modulation_pst, modulation_severity
from estimators._quality._values import Frequencies, Groups, Values

__all__ = [
    "ClassA",
    "ClassAMeter",
    "Event",
    "Flicker",
    "Flickermeter",
    "Frequencies",
    "Groups",
    "HalfCycleRms",
    "ModulationFit",
    "Thresholds",
    "Values",
    "class_a",
    "fit_modulation",
    "flicker",
    "long_term_flicker",
    "modulation_pst",
    "modulation_severity",
]
