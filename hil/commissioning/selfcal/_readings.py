"""What the meters read in one capture, and whether that is what the hook-up should give."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import estimators
from hil.commissioning.selfcal._signals import Take
from hil.config import Bench
from hil.storage import ChannelRecord, Record

_MAINS = (50.0, 60.0)
_STRAY = 0.01  # of the signal: more than this on another meter is no leakage
_SILENT = 0.1  # of the signal
_DC_TOLERANCE = 0.1  # a source's own offset counts in it
_LONGEST_LAG = 10e-6  # seconds between two meters' inputs; a sample period is far longer


@dataclass(frozen=True, eq=False)
class Reading:
    """One meter's mean, and its peak phasors at `hertz` as the set aperture would not alter them.

    `residual` is what they leave of the samples.
    """

    channel: ChannelRecord
    dc: float
    hertz: NDArray[np.float64]
    phasors: NDArray[np.complex128]
    residual: NDArray[np.float64]


Readings = dict[str, Reading]


def read(take: Take, record: Record, bench: Bench) -> Readings:
    """By meter. Raises EstimationError."""
    volts = np.array([channel.volts for channel in record.channels])
    band, readings = take.band, {}
    if band is None:
        none = np.empty(0)
        for channel, row in zip(record.channels, volts, strict=True):
            mean = float(row.mean())
            readings[channel.meter] = Reading(channel, mean, none, none.astype(complex), row - mean)
        return readings
    # Hum is fitted if the record is long enough to tell it from the fundamental.
    seconds = volts.shape[1] / record.sample_rate
    hum = [hertz for hertz in _MAINS if abs(hertz - band.frequency) * seconds > 2]
    fit = estimators.fit_harmonics(
        volts, record.sample_rate, band.frequency, list(band.tones), hum, refine=True
    )
    hertz = fit.frequency * np.array(fit.orders, float)
    meters = {meter.name: meter for meter in bench.meter}
    for row, channel in enumerate(record.channels):
        meter, phasors = meters[channel.meter], fit.phasors[row]
        if meter.sheet.function(channel.function).integrates:
            # The aperture's error also delays, which stays in the comparison.
            size = np.sinc(hertz * (channel.aperture + meter.aperture_error.value))
            phasors = phasors / (size * np.exp(1j * np.pi * hertz * channel.aperture))
        dc = float(fit.offset[row])
        readings[channel.meter] = Reading(channel, dc, hertz, phasors, fit.residual[row])
    return readings


def doubt(take: Take, readings: Readings, bench: Bench) -> str:
    """Why this capture is not of the hook-up that was asked for. Empty if it is."""
    waveform, tolerance = take.waveform, bench.limits.amplitude_error_percent / 100
    level = waveform.fundamental if take.band else abs(waveform.dc)
    # A lead on the wrong output brings a voltage undivided.
    loudest = level * max(take.transfers.values()) if take.channel.endswith("current") else level
    causes = []
    for name, reading in readings.items():
        heard = abs(reading.phasors[0]) / math.sqrt(2) if take.band else abs(reading.dc)
        expected, dc = level * take.transfers[name], waveform.dc * take.transfers[name]
        unsure = 5 * float(reading.residual.std()) / math.sqrt(reading.residual.size)
        if not expected:
            if heard > _STRAY * loudest + unsure:
                causes.append(f"“{name}” reads {heard:.3g} V of {take.channel}, and should not")
        elif heard < _SILENT * expected:
            causes.append(f"“{name}” reads nothing of {take.channel}")
        elif abs(heard - expected) > tolerance * expected + unsure:
            causes.append(f"“{name}” reads {heard:.4g} V in place of {expected:.4g} V")
        elif reading.dc * dc < 0:
            causes.append(f"“{name}” has HI and LO exchanged")
        elif dc and abs(reading.dc - dc) > _DC_TOLERANCE * abs(dc) + unsure:
            causes.append(f"“{name}” reads {reading.dc:.4g} V of DC in place of {dc:.4g} V")
    return "; ".join(causes) or _out_of_step(take, readings, bench)


def _out_of_step(take: Take, readings: Readings, bench: Bench) -> str:
    first, *others = (each for name, each in readings.items() if take.transfers[name])
    allowed = bench.limits.phase_error + 360 * first.hertz * _LONGEST_LAG
    for other in others:
        if np.any(np.abs(np.angle(other.phasors / first.phasors, deg=True)) > allowed):
            names = f"“{first.channel.meter}” and “{other.channel.meter}”"
            return f"{names} do not sample in step; look at the trigger cables"
    return ""
