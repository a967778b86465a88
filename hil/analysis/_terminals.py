"""A record's waveforms as they were at the terminals, for people to look at."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from estimators import EstimationError
from hil._errors import InputError
from hil.analysis._arrays import Real, synthesise
from hil.analysis._corrections import Chain
from hil.analysis._fitting import FUNDAMENTAL, Channel, LinearFit, fit_jointly
from hil.analysis._results import Quantity
from hil.analysis._tones import fitted_tones, highest_order
from hil.config import Analysis, Bench, ChannelKey, Point
from hil.storage import ChannelRecord, Record


@dataclass(frozen=True, eq=False)
class TerminalWaveform:
    """One channel in `unit`, sample n being at n / `sample_rate` seconds from the first trigger.

    `readings` are scaled by the gain at the fundamental alone. `gain` gives the volts read for each
    volt or ampere, at any frequencies. In `samples`, DC, the harmonics and the set tones each have
    their own correction, and `phase` is the fundamental's, in radians at the first sample.
    `residual` is what the fit leaves of the readings, and `fundamental` their peak phasor at the
    first sample. Without a fit these are None, and the samples are the readings.
    An overload is NaN.
    """

    name: str
    unit: str
    sample_rate: float
    readings: Real
    samples: Real
    gain: Callable[[Real], Real]
    frequency: float | None = None
    fundamental: complex | None = None
    residual: Real | None = None
    phase: float | None = None


def terminal_waveforms(
    point: Point,
    record: Record,
    bench: Bench,
    settings: Analysis,
    quantities: Mapping[str, Quantity],
) -> list[TerminalWaveform]:
    """The channels that the point sets. The fit starts from `analyse_point`'s quantities, if any.

    Raises InputError if the bench does not describe the record's meters, shunts or clock.
    """
    if not 0 < record.sample_rate < np.inf:
        raise InputError(f"a sample rate cannot be {record.sample_rate:g}", code="bad_record")
    readings = [each for name in point.channels() if (each := record.channel(name))]
    if not readings:
        return []
    chains = [Chain.of(each, bench, record) for each in readings]
    rate = record.sample_rate * chains[0].rate_factor({})
    fits: list[LinearFit | None] = [None] * len(readings)
    if quantities:
        fits = _fits(point, readings, record.sample_rate, rate, settings, quantities)
    return [
        _corrected(each, chain, fit, rate, point.frequency)
        for each, chain, fit in zip(readings, chains, fits, strict=True)
    ]


def _fits(
    point: Point,
    readings: list[ChannelRecord],
    set_rate: float,
    rate: float,
    settings: Analysis,
    quantities: Mapping[str, Quantity],
) -> list[LinearFit | None]:
    top = highest_order(point, settings.harmonics)
    channels, starts = [], {FUNDAMENTAL: quantities["frequency"].value}
    for each in readings:
        waveform = point.channels()[each.measures]
        tones = fitted_tones(waveform, point.frequency, top, set_rate, len(each.samples))
        for tone in (tone for tone in tones if tone.parameter):
            found = quantities.get(tone.frequency_key(each.measures).name)
            starts[each.measures, tone.parameter] = found.value if found else tone.nominal
        channels.append(Channel(each.measures, each.volts, each.step, tones))
    try:
        return [*fit_jointly(channels, rate, starts).fits]
    except (EstimationError, np.linalg.LinAlgError):
        return [None] * len(readings)


def _gain(chain: Chain, hertz: Real) -> Real:
    return np.abs(chain.stated_response(hertz))


def _corrected(
    reading: ChannelRecord, chain: Chain, fit: LinearFit | None, rate: float, nominal: float
) -> TerminalWaveform:
    name, gain = reading.measures, partial(_gain, chain)
    unit = ChannelKey.parse(name).unit
    offset = chain.offset({})
    scale = 1 / float(gain(np.array([nominal]))[0])
    readings = (reading.volts - offset) * scale
    readings[reading.overloaded] = np.nan  # an overload code scales to plausible volts
    if fit is None:
        return TerminalWaveform(name, unit, rate, readings, readings, gain)
    size, cycles = len(fit.residual), fit.frequencies / rate
    phasors = (fit.phasors - offset * (cycles == 0)) / chain.stated_response(fit.frequencies)
    residual = fit.residual * scale
    samples = phasors[0].real + synthesise(size, cycles[1:], phasors[None, 1:])[0] + residual
    to_first = np.exp(-1j * np.pi * (size - 1) * cycles[1])
    return TerminalWaveform(
        name=name,
        unit=unit,
        sample_rate=rate,
        readings=readings,
        samples=samples,
        gain=gain,
        frequency=float(fit.frequencies[1]),
        fundamental=complex(fit.phasors[1] * scale * to_first),
        residual=residual,
        phase=float(np.angle(phasors[1] * to_first)),
    )
