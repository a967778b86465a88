"""Which line an engineer would call the fundamental. Frequencies are in cycles a sample.

The frequency at which a record repeats need not be it: a burst-fired current repeats with its
bursts, and a tone with hum may repeat with the hum.
"""

import math
from dataclasses import replace

import numpy as np

from estimators._auto._lines import FAINTEST, LOBE, Tapered
from estimators._auto._start import Start, find_start, start_at
from estimators._harmonic._basis import Real

MAINS = (50.0, 60.0)
_MAINS_BAND = (45.0, 66.0)
# A supply lies within this factor of its nominal. So does 60 Hz of 50, which files get wrong.
REACH = 1.25
_USUAL_LEADS = (2, 3, 5, 7)  # the harmonics that outgrow the fundamental in real currents
_HIGHEST_LEAD = 15


def choose_start(x: Real, sample_rate: float, nominal: float | None) -> Start:
    """The fundamental of a record with no mean, and a first model of it."""
    spectrum = Tapered(x)
    start = find_start(x, spectrum)
    if nominal is not None and (near := _near_nominal(spectrum, start, nominal)):
        return near
    if start.lead > 1:
        return _below_strongest(spectrum, start, sample_rate)
    if is_mains(start.model.frequency * sample_rate):
        return start
    return _at_strongest(spectrum, start, sample_rate)


def is_mains(hertz: float) -> bool:
    return _MAINS_BAND[0] <= hertz <= _MAINS_BAND[1]


def is_near(frequency: float, nominal: float) -> bool:
    return 1 / REACH <= frequency / nominal <= REACH


def _expected(spectrum: Tapered, frequency: float, rival: float | None = None) -> Start:
    """A start at this line. The strongest places it better, if that is one of its harmonics."""
    order = max(round(spectrum.strongest / frequency), 1)
    if abs(spectrum.strongest - order * frequency) * spectrum.size < 0.3 and order > 1:
        frequency = spectrum.strongest / order
    return replace(start_at(spectrum, frequency, rival), expected=True)


def _likeliest(spectrum: Tapered, lines: Real, nominals: Real, spread: float) -> float:
    """The strongest line, where one that is `spread` off a nominal counts for half its power."""
    off = np.abs(lines[:, None] / nominals - 1).min(axis=1)
    return float(lines[(spectrum.at(lines) / (1 + (off / spread) ** 2)).argmax()])


def _near_nominal(spectrum: Tapered, start: Start, nominal: float) -> Start | None:
    if abs(start.model.frequency / nominal - 1) < 0.05:
        return replace(start, rival=None, expected=True)
    lines = spectrum.lines(nominal / REACH, nominal * REACH)
    # The sidelobes of the taper are no lines.
    lines = lines[spectrum.at(lines) > (FAINTEST / 4) ** 2 * spectrum.power.max()]
    if len(lines):
        return _expected(spectrum, _likeliest(spectrum, lines, np.array([nominal]), 0.1))
    if is_near(start.model.frequency, nominal):
        return replace(start, rival=None, expected=True)
    # A neutral current or a rectifier's ripple may hold nothing but harmonics.
    order = round(spectrum.strongest / nominal)
    if 1 < order <= _HIGHEST_LEAD and abs(spectrum.strongest / order / nominal - 1) < 0.03:
        return _expected(spectrum, spectrum.strongest / order)
    return None


def _mains_line(spectrum: Tapered, sample_rate: float, least: float) -> float | None:
    """A line at a mains frequency, with at least this share of the strongest's amplitude."""
    lines = spectrum.lines(_MAINS_BAND[0] / sample_rate, _MAINS_BAND[1] / sample_rate)
    lines = lines[spectrum.at(lines) > least**2 * spectrum.at(np.array(spectrum.strongest))]
    if not len(lines):
        return None
    return _likeliest(spectrum, lines, np.array(MAINS) / sample_rate, 0.02)


def _below_strongest(spectrum: Tapered, start: Start, sample_rate: float) -> Start:
    """The record repeats at a fraction of its strongest line: by distortion, or by modulation?"""
    frequency, strongest = start.model.frequency, spectrum.strongest
    on_mains = is_mains(frequency * sample_rate)
    if not on_mains and (line := _mains_line(spectrum, sample_rate, 0.7)):
        return _expected(spectrum, line, rival=frequency)
    order = start.lead
    if frequency * spectrum.size < LOBE:
        return start  # the lines merge, so their sizes say nothing
    orders = np.arange(1, order + 3)
    sizes = np.sqrt(spectrum.at(orders * frequency) / spectrum.at(np.array(strongest)))
    between_sidebands = order > 2 and min(sizes[order - 2], sizes[order]) > 0.1
    if order in _USUAL_LEADS and (on_mains or not between_sidebands):
        return start
    share = spectrum.share(strongest)  # of a burst-fired current, this is the time that it flows
    if between_sidebands or not on_mains:
        is_tone, in_doubt = share > (0.15 if between_sidebands else 0.4), share > 0.1
    else:
        is_tone = math.hypot(*sizes[(orders > 1) & (orders != order)]) < 0.1
        in_doubt = share > 0.7
    if is_tone:
        return start_at(spectrum, strongest, rival=frequency)
    return replace(start, rival=strongest) if in_doubt else start


def _at_strongest(spectrum: Tapered, start: Start, sample_rate: float) -> Start:
    """The strongest line is not mains. It may be a neutral current's third, or a carrier."""
    frequency = start.model.frequency
    top = spectrum.amplitudes(np.array([spectrum.strongest]))[0]
    third = frequency / 3
    if is_mains(third * sample_rate) and third * spectrum.size > 3:
        others = math.hypot(*spectrum.amplitudes(third * np.array((1, 5, 7)))) / top
        if others > FAINTEST / 2:
            return _expected(spectrum, third, rival=frequency)
        if others > FAINTEST / 20:
            return replace(start, rival=third)
    below_mains = 1 / 8 < frequency * sample_rate / _MAINS_BAND[0] < 1
    if below_mains and (line := _mains_line(spectrum, sample_rate, 0.5)):
        return replace(start, rival=line)  # mains that skips half cycles looks just so
    for line in spectrum.lines(0, frequency / 4)[:1]:
        size = spectrum.amplitudes(np.array([line]))[0] / top
        # Pulse-width modulation leaves lines two fundamentals either side of its carrier.
        sides = spectrum.amplitudes(frequency + line * np.array((-2, 2))) / top
        if size > 0.1 and sides.min() > size**2 / 10:
            return _expected(spectrum, line, rival=frequency)
        if size > (2 * FAINTEST if is_mains(line * sample_rate) else 0.25):
            return replace(start, rival=line)
    return start
