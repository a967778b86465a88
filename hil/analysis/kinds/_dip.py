"""A dip point: the level and the duration that class A reads of a dip, swell or interruption."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import estimators
from estimators import Code, EstimationError, Notice
from hil._errors import InputError
from hil.analysis._arrays import Real
from hil.analysis._measurement import RecordFit
from hil.analysis._screening import Fault, screen_record
from hil.analysis.kinds._disturbed import DisturbedModel, Draw, Readings, Sine, sine_setpoints
from hil.analysis.kinds._kind import PointKind, Sampling
from hil.config import Analysis, Bench, Dip, Point, QuantityKey, QuantityKind, Waveform
from hil.storage import Record

_WINDOW = "edges and noise in the extreme window"
_THRESHOLD = "a window at the threshold"
_STEADY_SECONDS = 0.75 * Dip.LEAD
_LEAST_SAMPLES_A_CYCLE = 8
# A window that has come this share of the way to the extreme is at least nearly inside the event.
_INSIDE = 0.9
# The extreme may miss its setting by this share of the step, or these percent of the voltage.
_STEP_TOLERANCE, _LEVEL_TOLERANCE = 0.1, 0.5
_U_GAIN = 2e-5  # only for telling whether a window is in doubt
_CERTAIN = 4


class Dipping(PointKind):
    def defined(self, point: Point, highest_order: int) -> list[str]:
        return list(_setpoints(point))

    def check(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> list[str]:
        seconds, warnings = sampling.samples / sampling.rate, []
        if sampling.rate < (rate := _LEAST_SAMPLES_A_CYCLE * point.frequency):
            text = f"an event needs {rate:.4g} S/s or more, and this record has {sampling.rate:g}"
            raise InputError(text, code=Code.NEAR_NYQUIST)
        for name, _, dip in _dips(point):
            # Half of the spare time may go, so that a usual record of 1 s holds a usual event.
            if seconds < (needed := dip.record_seconds(point.frequency) - Dip.SPARE / 2):
                raise InputError(
                    f"{name}: a record of {seconds:.3g} s is too short for this event, which "
                    f"needs {needed:.3g} s; leave capture.samples and capture.sample_rate out",
                    code=Code.TOO_FEW_CYCLES,
                    channel=name,
                )
            if not _half_cycles(_as_set(dip), dip):
                text = f"{name} is set to stay short of {dip.begins_at:g} %, so it has no duration"
                warnings.append(Notice(text, code="no_event", channel=name))
        return [*warnings]

    def expected(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> dict[str, float | None]:
        return {**_setpoints(point)}

    def screen(self, point: Point, record: Record, bench: Bench) -> Fault | None:
        steady = round(_STEADY_SECONDS * record.sample_rate)
        before = tuple(
            each if each.overloads else replace(each, counts=each.counts[:steady])
            for each in record.channels
        )
        if fault := screen_record(point, replace(record, channels=before), bench):
            return fault
        readings = Readings.of(point, record, bench)
        try:
            for name, waveform, dip in _dips(point):
                _windows(name, waveform, dip, readings, point.frequency)
        except InputError as error:
            advice = "A live check of the bench tries the calibrator's dip commands"
            return Fault("wrong waveform", f"{error}. {advice}")
        return None

    def fit_record(
        self, point: Point, record: Record, bench: Bench, settings: Analysis
    ) -> RecordFit:
        readings = Readings.of(point, record, bench)
        before = slice(round(_STEADY_SECONDS * readings.rate))
        reference = next(_dips(point))[0]
        rough = estimators.estimate(readings.volts[reference][before], readings.rate, "ipdft")
        if abs(rough.frequency / point.frequency - 1) > 0.02:
            text = f"{reference} is at {rough.frequency:.6g} Hz, but {point.frequency:g} Hz is set"
            raise InputError(text, code="wrong_frequency", frequency=rough.frequency)
        first = readings.fit(reference, rough.frequency, before, refine=True)
        fits = {name: readings.fit(name, first.frequency, before) for name in readings.volts}
        events = [_event(name, each, dip, readings, fits[name]) for name, each, dip in _dips(point)]
        model = DisturbedModel(
            point=point.name,
            chains=readings.chains,
            sines={name: Sine.of(fit) for name, fit in fits.items()},
            frequency=first.frequency,
            u_frequency=first.u_frequency or 0.0,
            disturbances=events,
            setpoints=_setpoints(point),
            freedom=first.degrees_of_freedom,
        )
        text = "Urms(1/2) comes so near a threshold that class A may read another duration"
        warnings = [
            Notice(f"{each.channel}: {text}", code="at_threshold", channel=each.channel)
            for each in events
            if each.u_half_cycles
        ]
        return RecordFit(model, model, warnings)


def _dips(point: Point) -> Iterator[tuple[str, Waveform, Dip]]:
    return ((name, each, each.dip) for name, each in point.channels().items() if each.dip)


def _as_set(dip: Dip) -> Real:
    """Urms(1/2) in percent, from before to after an event with ideal edges."""
    start = math.radians(dip.angle % 180)
    crossings = np.pi * np.arange(-2, math.ceil(2 * dip.cycles) + 4)
    angles = crossings.clip(start, start + math.tau * dip.cycles)
    energy = (angles - np.sin(2 * angles) / 2) / math.tau  # of a cycle's, inside the event
    inside = (energy[2:] - energy[:-2]).clip(0, 1)
    return np.asarray(np.sqrt(1e4 * (1 - inside) + dip.level**2 * inside))


def _extreme(percents: Real, dip: Dip) -> float:
    return float(percents.max() if dip.is_swell else percents.min())


def _half_cycles(percents: Real, dip: Dip) -> int:
    """From the first window beyond the threshold to the first that is back; or 0."""
    sign = 1 if dip.is_swell else -1
    beyond = np.flatnonzero(sign * percents > sign * dip.begins_at)
    if not beyond.size:
        return 0
    return int(np.argmax(sign * percents[beyond[0] :] <= sign * dip.ends_at))


def _setpoints(point: Point) -> dict[str, float]:
    wanted = sine_setpoints(point)
    for name, waveform, dip in _dips(point):
        percents = _as_set(dip)
        level = round(_extreme(percents, dip), 5)
        own = {QuantityKind.DIP_LEVEL: level, QuantityKind.DIP_RMS: level * waveform.rms / 100}
        if count := _half_cycles(percents, dip):
            own[QuantityKind.DIP_DURATION] = count / (2 * point.frequency)
        wanted |= {QuantityKey.of(name, kind).name: value for kind, value in own.items()}
    return wanted


class _Windows(NamedTuple):
    """Urms(1/2) in percent of the set voltage, and when each window ends.

    `inside` indexes those at the event's level. `volts` at the meter make one percent.
    """

    percents: Real
    ends: Real
    inside: np.ndarray
    volts: float


def _windows(
    name: str, waveform: Waveform, dip: Dip, readings: Readings, frequency: float
) -> _Windows:
    """Raises InputError unless the record holds the whole of about the event that is set."""
    chain = readings.chains[name]
    volts = waveform.fundamental / 100 * abs(chain.stated_response(np.array([frequency]))[0])
    samples = (readings.volts[name] - chain.offset({})) / volts
    try:
        found = estimators.class_a(samples, readings.rate, 50 if frequency < 55 else 60, 100)
    except EstimationError as error:
        raise InputError(f"{name}: {error}", code=error.code, channel=name) from None
    percents, ends = found.half_cycles[0].rms, found.half_cycles[0].time
    steady = float(np.median(percents[ends < _STEADY_SECONDS]))
    extreme, wanted = _extreme(percents, dip), _extreme(_as_set(dip), dip)
    tolerance = max(_STEP_TOLERANCE * abs(wanted - 100), _LEVEL_TOLERANCE)
    share = (percents - steady) / ((extreme - steady) or 1.0)
    moved = np.flatnonzero(share > 1 - _INSIDE)
    if abs(100 * extreme / steady - wanted) > tolerance or not moved.size:
        problem = f"reaches {extreme:.4g} % of its setting, but {wanted:.4g} % is set"
    elif ends[moved[0]] - 1 / frequency < _STEADY_SECONDS:
        problem = "is not steady before its event is due"
    elif moved[-1] >= len(percents) - 2:
        problem = "has not recovered by the end of the record"
    elif len(moved) <= moved[-1] - moved[0]:
        problem = "has more than one event"
    else:
        return _Windows(percents, ends, np.flatnonzero(share > _INSIDE), float(volts))
    raise InputError(f"{name} {problem}", code="no_event", channel=name)


@dataclass(frozen=True, eq=False)
class _Event:
    """`sine` has the rms of the extreme window, in volts at the meter like `u_window`."""

    channel: str
    declared: float
    sine: Sine
    u_window: float
    half_cycles: int
    u_half_cycles: float

    inputs = 1
    lines = (_WINDOW, _THRESHOLD)
    side_bands = np.empty(0)

    def quantities(self, draw: Draw, noise: Real) -> Mapping[QuantityKind, Real]:
        rms = np.linalg.norm(draw.at_terminals(self.sine), axis=1)
        rms = rms + (self.sine.u * noise[0] + self.u_window * draw.deviate(_WINDOW)) / draw.gain
        found = {QuantityKind.DIP_LEVEL: 100 * rms / self.declared, QuantityKind.DIP_RMS: rms}
        if self.half_cycles:
            count = self.half_cycles + self.u_half_cycles * draw.deviate(_THRESHOLD)
            found[QuantityKind.DIP_DURATION] = count / (2 * draw.frequency)
        return found


def _event(
    name: str, waveform: Waveform, dip: Dip, readings: Readings, before: "estimators.HarmonicFit"
) -> _Event:
    """The lowest of many windows owes much to noise, so a steady level is fitted as a whole."""
    frequency, chain = before.frequency, readings.chains[name]
    percents, ends, inside, volts = _windows(name, waveform, dip, readings, frequency)
    a_cycle = readings.rate / frequency
    noise = float(before.noise_rms) / volts
    scatter, extreme = noise / math.sqrt(a_cycle), _extreme(percents, dip)
    by_edges = _u_squares(dip, a_cycle)
    offset = chain.offset({})
    if len(inside) > 2:
        first, last = (ends[inside[[1, -2]]] - (1 / frequency, 0)) * readings.rate
        fit = readings.fit(name, frequency, slice(math.ceil(first), math.floor(last) + 1))
        dc, u = float(fit.offset), Sine.of(fit).u
        level = math.hypot(dc - offset, *np.abs(fit.phasors) / math.sqrt(2)) / volts
        # What noise cannot explain is an overshoot or a droop, which class A would read.
        by_noise = math.hypot(level, noise) - level + _CERTAIN * scatter
        excess = max(abs(extreme - level) - by_noise, 0)
        u_window = math.hypot(excess, math.hypot(level, u / volts) - level)
        level += math.copysign(excess, extreme - level)
    else:
        level, dc, u = extreme, float(before.offset), scatter * volts
        u_window = math.sqrt(level**2 + noise**2 + by_edges) - level
    alternating = math.sqrt(max((level * volts) ** 2 - (dc - offset) ** 2, 0))
    sine = Sine(dc, alternating * np.exp(1j * np.angle(before.phasors[0])), u)

    count = _half_cycles(percents, dip)
    margin = _CERTAIN * math.hypot(scatter, _U_GAIN * dip.begins_at, by_edges / (2 * dip.begins_at))
    doubt = max(abs(_half_cycles(percents + side * margin, dip) - count) for side in (-1, 1))
    return _Event(name, waveform.fundamental, sine, u_window * volts, count, doubt / math.sqrt(3))


def _u_squares(dip: Dip, samples_a_cycle: float) -> float:
    """Of a window's mean square, in percent squared: each edge lies anywhere between samples."""
    angles = np.radians([dip.angle, dip.angle + 360 * dip.cycles])
    heights = np.sin(angles) ** 2 + (math.pi / samples_a_cycle) ** 2
    step = 2 * abs(1e4 - dip.level**2) * float(np.linalg.norm(heights))
    return step / samples_a_cycle / math.sqrt(12)
