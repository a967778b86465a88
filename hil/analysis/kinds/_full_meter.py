"""The flickermeter of IEC 61000-4-15 run on the samples themselves, for a record long enough."""

import math

import numpy as np

import estimators
from hil.analysis._arrays import Real
from hil.analysis._results import Quantity
from hil.config._waveform import Flicker
from hil.storage import ChannelRecord

LINE = "flickermeter on the samples"  # in the budget
_SETTLING = 120.0  # seconds, before the first interval
_INTERVAL = 600.0
_END = 0.5  # seconds in which the record's end may pass for flicker
_U_FILTERS = 5e-4
_U_EDGES = 0.6  # of Pst, for each period of the modulation in a sample


def is_long_enough(seconds: float) -> bool:
    return seconds >= _SETTLING + _INTERVAL + _END


def ran_on_samples(pst: Quantity) -> bool:
    """Whether this result comes from the full meter. Its budget has the method's own line."""
    return any(line.source.endswith(LINE) for line in pst.budget)


def uncertainty(flicker: Flicker, rate: float) -> float:
    """Of Pst, as a share; Pinst has twice that. Samples move a sharp change to their own grid."""
    edges = _U_EDGES * flicker.frequency / rate if flicker.shape == "rectangular" else 0.0
    return math.hypot(_U_FILTERS, edges)


def severity(channel: ChannelRecord, rate: float, frequency: float, lamp: int) -> Real:
    """Pst, as the mean over the whole intervals, and the highest Pinst after the settling."""
    nominal = min(50, 60, key=lambda mains: abs(mains - frequency))
    meter = estimators.Flickermeter(rate, nominal, lamp, _SETTLING)
    psts, highest = [], 0.0
    for stretch in (*channel.stretches(), None):
        shown = meter.update(stretch.volts) if stretch else meter.finish()
        psts += shown.pst.tolist()
        within = (shown.time >= _SETTLING) & (shown.time < len(channel.samples) / rate - _END)
        highest = shown.pinst.max(initial=highest, where=within)
    return np.array([np.mean(psts), highest])
