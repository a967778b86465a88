"""What a record holds besides the source's mean output: leakage, hum, and one setting's chance."""

import math
from typing import Any

import numpy as np

from hil.analysis._arrays import Real
from hil.analysis._influence import Conditions, Owner, Size, Trial, as_stated
from hil.analysis._influences import Sizer, influence, of_range, relative
from hil.config import ChannelKey
from hil.storage import Record
from instruments.sheets import typical

_USUAL_MAINS = (50.0, 60.0)
_MAINS_WANDER = 0.004
# Further than this many bins from a tone, hum is fitted as a line of its own.
_UNRESOLVED_BINS = 2


def _partner(c: Conditions) -> str:
    """A line's current for its voltage, and the reverse."""
    line, signal = ChannelKey.parse(c.meter.measures)
    return str(ChannelKey(line, "current" if signal == "voltage" else "voltage"))


def _coupling(key: str, signal: str) -> Sizer:
    def size(c: Conditions, _: Real) -> Size | None:
        if c.meter.signal != signal or not (c.record and c.record.channel(_partner(c))):
            return None
        given = getattr(c.meter, key)
        return Size.of(given or as_stated(typical.COUPLING[key]), assumed=not given)

    return size


def _in_phase(coupling: Any, trial: Trial) -> Any:
    own, other = trial.conditions.meter.measures, _partner(trial.conditions)
    if other not in trial.responses:
        return 0.0
    return coupling * (trial.readings[other][0] / trial.responses[other] * trial.responses[own])


def _in_quadrature(coupling: Any, trial: Trial) -> Any:
    return _in_phase(2j * np.pi * trial.hertz * coupling, trial)


for _key, _signal, _unit, _effect in (
    ("leakage_conductance", "current", "nS", _in_phase),
    ("leakage_capacitance", "current", "pF", _in_quadrature),
    ("mutual_resistance", "voltage", "µΩ", _in_phase),
    ("mutual_inductance", "voltage", "nH", _in_quadrature),
):
    _size = _coupling(_key, _signal)
    influence(_key.replace("_", " "), Owner.METER, _size, acts_on="reading", unit=_unit)(_effect)


def _occasion(record: Record) -> str:
    """Names what is drawn afresh whenever the source is set."""
    return f"{record.point}, setting {record.setting}"


def _unresolved_hum(c: Conditions, hertz: Real) -> Size | None:
    """The source may be locked to the mains, so repeats are not taken to average it."""
    if not (c.record and c.bench and (volts := of_range("hum")(c, hertz))):
        return None
    mains = np.array([c.bench.mains_frequency] if c.bench.mains_frequency else _USUAL_MAINS)
    apart = (np.abs(hertz[:, None] - mains) - _MAINS_WANDER * mains).min(axis=1)
    bins = apart * len(c.record.channels[0].samples) / c.record.sample_rate
    near = (hertz > 0) & (bins < _UNRESOLVED_BINS)
    if not near.any():
        return None
    u = near * volts.u / math.sqrt(2) / np.maximum(np.pi * bins, 1)
    name = _occasion(c.record)
    return Size(0.0, {name: u, f"{name} j": 1j * u}, volts.default)


@influence("hum", Owner.RANGE, _unresolved_hum, acts_on="reading", unit="µV")
def hum(volts: Any, trial: Trial) -> Any:
    return volts * np.exp(1j * np.angle(trial.estimate))


def _stability(c: Conditions, key: str, shape: Any = 1.0) -> Size | None:
    if not (c.record and c.bench):
        return None
    given, figure = getattr(c.bench.calibrator, key), as_stated(typical.SOURCE[key])
    u = figure.u if given is None else given
    return Size(0.0, {_occasion(c.record): u * shape}, figure if given is None else None)


def _amplitude(c: Conditions, _: Real) -> Size | None:
    return _stability(c, "amplitude_stability")


def _phase(c: Conditions, hertz: Real) -> Size | None:
    """The whole waveform comes early or late. L1's voltage is what the others are timed by."""
    if c.meter.measures == "L1.voltage" or len(hertz) < 2 or not hertz[1]:
        return None
    return _stability(c, "phase_stability", hertz / hertz[1])


amplitude_stability = influence("amplitude stability", Owner.SOURCE, _amplitude)(relative)


@influence("phase stability", Owner.SOURCE, _phase, unit="µrad")
def phase_stability(degrees: Any, trial: Trial) -> Any:
    return np.exp(1j * np.radians(degrees))
