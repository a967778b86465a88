"""A flicker point: the modulation is fitted to a short record, and the flickermeter solved.

On a record of over twelve minutes, the flickermeter is run on the samples instead.
"""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import estimators
from estimators import Code, EstimationError, Notice
from hil._errors import InputError
from hil.analysis._arrays import Complex, Real
from hil.analysis._influence import Trial
from hil.analysis._interference import hum
from hil.analysis._measurement import RecordFit
from hil.analysis._screening import Fault, overloaded, screen_record
from hil.analysis.kinds import _full_meter as full_meter
from hil.analysis.kinds._disturbed import DisturbedModel, Draw, Readings, Sine, sine_setpoints
from hil.analysis.kinds._kind import PointKind, Sampling
from hil.config import Analysis, Bench, Flicker, Point, QuantityKey, QuantityKind
from hil.storage import STRETCH, Record
from instruments.sheets import typical

_TIMING = "timing of the flicker's changes"
_SOLUTION = "solution of the flickermeter"
_WANDER = "wander of the source between changes"
_HUM = "hum beside the carrier"
_U_SOLUTION = 4e-5  # of Pst, against a meter that is built another way; twice that of Pinst
_AGREEMENT = 0.01  # of the two ways to Pst
_MOST_FITTED = 4 * STRETCH  # samples, unless the depth needs more
# A rate that the record cannot time is taken as set. The slowest is specified to about 0.12 %.
_U_SET_RATE = 7.07e-4
# Errors of the timing with an rms of one standard uncertainty, each with the seconds until a
# meter's 10 minutes begin. It settles for 2 minutes, and may then wait 10 for its clock's tick.
_TIMINGS = ((-1.38, 120), (0.3, 320), (1.38, 520), (-0.3, 720))
# A depth feels the slope of an error of level: for a cubic, three times its share of the level.
_SLOPE = 3
_LEAST_SAMPLES_A_PERIOD = 16
_LEAST_CYCLES = 11
_DEPTH_TOLERANCE = 0.25  # it has to tell half the swing from the whole


class _Periods(NamedTuple):
    """How much of a modulation a record must hold, wherever it starts."""

    for_depth: float
    for_rate: float


_PERIODS = {"rectangular": _Periods(0.54, 1.6), "sinusoidal": _Periods(1.02, 2.0)}


class Flickering(PointKind):
    def defined(self, point: Point, highest_order: int) -> list[str]:
        return list(_setpoints(point, math.inf))

    def check(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> list[str]:
        seconds = sampling.samples / sampling.rate
        for name, flicker, _ in _flickers(point):
            periods = _PERIODS[flicker.shape].for_depth
            needed = max(periods / flicker.frequency, _LEAST_CYCLES / point.frequency)
            if seconds < needed:
                raise InputError(
                    f"{name}: a record of {seconds:.3g} s is too short for this flicker, which "
                    f"needs {needed:.3g} s; leave capture.samples and capture.sample_rate out",
                    code=Code.TOO_FEW_CYCLES,
                    channel=name,
                )
            if sampling.rate < (rate := _LEAST_SAMPLES_A_PERIOD * flicker.frequency):
                text = f"{name}: this flicker needs {rate:.4g} S/s or more, not {sampling.rate:g}"
                raise InputError(text, code=Code.NEAR_NYQUIST, channel=name)
        return []

    def expected(
        self, point: Point, bench: Bench, settings: Analysis, sampling: Sampling
    ) -> dict[str, float | None]:
        seconds = _fitted(point, sampling.rate, sampling.samples) / sampling.rate
        return {**_setpoints(point, seconds)}

    def screen(self, point: Point, record: Record, bench: Bench) -> Fault | None:
        # The level moves on purpose. What else moves it shows in the fit of the modulation.
        swing = max(flicker.depth for _, flicker, _ in _flickers(point))
        tolerance = bench.limits.amplitude_error_percent + swing
        wider = {"amplitude_error_percent": tolerance, "drift_ppm": math.inf}
        tolerant = bench.model_copy(update={"limits": bench.limits.model_copy(update=wider)})
        start = _start_of(point, record)
        if fault := screen_record(point, start, tolerant) or overloaded(point, record):
            return fault
        readings = Readings.of(point, start, bench)
        try:
            for name, flicker, lamp in _flickers(point):
                _fit(name, flicker, lamp, readings, point.frequency)
        except InputError as error:
            advice = "A live check of the bench measures how the calibrator takes these settings"
            return Fault("wrong waveform", f"{error}. {advice}")
        return None

    def fit_record(
        self, point: Point, record: Record, bench: Bench, settings: Analysis
    ) -> RecordFit:
        readings = Readings.of(point, _start_of(point, record), bench)
        seconds = len(next(iter(readings.volts.values()))) / record.sample_rate
        stability = bench.calibrator.amplitude_stability
        if stability is None:
            stability = typical.SOURCE["amplitude_stability"].u
        found: dict[str, _Modulated] = {}
        for name, flicker, lamp in _flickers(point):
            fit = _fit(name, flicker, lamp, readings, point.frequency)
            reports_rate = _is_timed(flicker, seconds)
            found[name] = _solved(name, fit, point, readings, reports_rate, stability)
        warnings: list[str] = []
        for name, flicker, lamp in _flickers(point):
            channel = record.channel(name)
            if channel and full_meter.is_long_enough(len(channel.samples) / readings.rate):
                severity = full_meter.severity(channel, readings.rate, point.frequency, lamp)
                u = full_meter.uncertainty(flicker, readings.rate)
                metered = replace(
                    found[name], severity=severity, method=full_meter.LINE, u_method=u
                )
                warnings += _disagreement(found[name], metered)
                found[name] = metered
        first = next(iter(found.values())).fit
        sines = {
            name: found[name].sine
            if name in found
            else Sine.of(readings.fit(name, first.frequency))
            for name in readings.volts
        }
        model = DisturbedModel(
            point=point.name,
            chains=readings.chains,
            sines=sines,
            frequency=first.frequency,
            u_frequency=first.u_frequency,
            disturbances=list(found.values()),
            setpoints=_setpoints(point, seconds),
            freedom=min(each.fit.degrees_of_freedom for each in found.values()),
        )
        warnings += [
            Notice.of(text, f"{name}: {text}")
            for name, each in found.items()
            for text in each.fit.warnings
        ]
        return RecordFit(model, model, warnings)


def _flickers(point: Point) -> Iterator[tuple[str, Flicker, int]]:
    """Each channel that has flicker, with that and its lamp."""
    for name, waveform in point.channels().items():
        if waveform.flicker:
            yield name, waveform.flicker, point.lamp_for(waveform)


def _fitted(point: Point, rate: float, samples: int) -> int:
    """How many of a record's first samples the modulation is fitted to."""
    lengths = [STRETCH]
    for _, flicker, _ in _flickers(point):
        periods = _PERIODS[flicker.shape]
        depth, timed = (math.ceil(1.05 * each * rate / flicker.frequency) for each in periods)
        lengths.append(timed if timed <= _MOST_FITTED else depth)
    return min(samples, max(lengths))


def _start_of(point: Point, record: Record) -> Record:
    return record.between(0, _fitted(point, record.sample_rate, len(record.channels[0].samples)))


def _disagreement(solved: "_Modulated", metered: "_Modulated") -> list[str]:
    expected, pst = solved.severity[0], metered.severity[0]
    allowed = (_AGREEMENT + 3 * metered.u_method) * expected + 3 * solved.u_timing[0]
    if abs(pst - expected) <= allowed:
        return []
    text = (
        f"{solved.channel}: the flickermeter reads a Pst of {pst:.4g}, but the modulation at the "
        f"record's start would give {expected:.4g}: the source did not keep to it"
    )
    return [Notice(text, code="flicker_not_periodic", channel=solved.channel)]


def _is_timed(flicker: Flicker, seconds: float) -> bool:
    return seconds * flicker.frequency >= _PERIODS[flicker.shape].for_rate


@lru_cache(maxsize=256)
def _as_set(flicker: Flicker, frequency: float, lamp: int, degrees: float) -> tuple[float, float]:
    """Pst and the highest Pinst, if the modulation rises with L1's voltage."""
    return estimators.modulation_severity(
        flicker.depth, flicker.changes_per_minute, frequency, flicker.shape, lamp,
        point_on_wave=math.radians(degrees),
    )  # fmt: skip


def _setpoints(point: Point, seconds: float) -> dict[str, float]:
    wanted = sine_setpoints(point)
    for name, flicker, lamp in _flickers(point):
        pst, pinst = _as_set(flicker, point.frequency, lamp, point.shift(name))
        own = {
            QuantityKind.PST: pst,
            QuantityKind.PINST: pinst,
            QuantityKind.FLICKER_DEPTH: flicker.depth,
        }
        if _is_timed(flicker, seconds):
            own[QuantityKind.FLICKER_FREQUENCY] = flicker.frequency
        wanted |= {QuantityKey.of(name, kind).name: value for kind, value in own.items()}
    return wanted


def _fit(
    name: str, flicker: Flicker, lamp: int, readings: Readings, frequency: float
) -> "estimators.ModulationFit":
    """Raises InputError unless the channel has about the flicker that is set."""
    try:
        fit = estimators.fit_modulation(
            readings.volts[name], readings.rate, flicker.changes_per_minute, flicker.shape, lamp
        )
    except EstimationError as error:
        raise InputError(f"{name}: {error}", code=error.code, channel=name) from None
    if abs(fit.frequency / frequency - 1) > 0.02:
        text = f"{name} is at {fit.frequency:.6g} Hz, but {frequency:g} Hz is set"
        raise InputError(text, code="wrong_frequency", frequency=fit.frequency)
    if abs(fit.depth / flicker.depth - 1) > _DEPTH_TOLERANCE:
        text = f"{name} has a flicker depth of {fit.depth:.4g} %, but {flicker.depth:g} % is set"
        raise InputError(text, code="far_from_setpoint", channel=name)
    return fit


@dataclass(frozen=True, eq=False)
class _Modulated:
    """`severity` holds Pst and the highest Pinst for the fitted depth, and `u_timing` theirs.

    `side_bands` are the carrier and a sinusoidal modulation's two lines, or else empty.
    """

    channel: str
    fit: "estimators.ModulationFit"
    side_bands: Real
    severity: Real
    u_timing: Real
    u_wander: float
    u_hum: float
    reports_rate: bool
    method: str = _SOLUTION
    u_method: float = _U_SOLUTION

    inputs = 2

    @property
    def lines(self) -> tuple[str, ...]:
        return _TIMING, self.method, _WANDER, _HUM

    @property
    def sine(self) -> Sine:
        fit = self.fit
        phasor = cmath.rect(fit.amplitude / math.sqrt(2), fit.phase)
        return Sine(fit.offset, phasor, fit.u_amplitude / math.sqrt(2))

    def quantities(self, draw: Draw, noise: Real) -> Mapping[QuantityKind, Real]:
        fit, sine = self.fit, self.sine
        depth = fit.depth + fit.u_depth * noise[0] + self.u_wander * draw.deviate(_WANDER)
        depth = depth + self.u_hum * draw.deviate(_HUM)
        depth = depth * np.abs(draw.signal(sine)[:, 1] / sine.phasor) ** _SLOPE
        if self.side_bands.size:
            depth = depth / _depth_read(draw.response(self.side_bands))
        scale = (depth / fit.depth) ** fit.depth_sensitivity
        scale = scale * (1 + self.u_method * draw.deviate(self.method))
        pst, pinst = self.severity[:, None] + self.u_timing[:, None] * draw.deviate(_TIMING)
        found = {
            QuantityKind.PST: pst * scale,
            QuantityKind.PINST: pinst * scale**2,
            QuantityKind.FLICKER_DEPTH: depth,
        }
        if self.reports_rate and fit.u_changes_per_minute is not None:
            changes = fit.changes_per_minute + fit.u_changes_per_minute * noise[1]
            found[QuantityKind.FLICKER_FREQUENCY] = changes / 120 * draw.stretch
        return found


def _depth_read(responses: Complex) -> Real:
    """The share of a sinusoidal modulation's depth that reaches the readings."""
    carrier, lower, upper = responses.T
    return np.asarray(np.abs(upper / carrier + np.conj(lower / carrier)) / 2)


def _solved(
    name: str,
    fit: "estimators.ModulationFit",
    point: Point,
    readings: Readings,
    reports_rate: bool,
    stability: float,
) -> _Modulated:
    """Pst hangs on where the changes fall on the wave, for all of 10 minutes.

    So the meter is solved again with the modulation as early and as late as it may be, and for
    10 minutes that begin later, when the changes have strayed.
    """
    waveform = point.channels()[name]
    assert waveform.flicker
    shape, lamp = waveform.flicker.shape, point.lamp_for(waveform)
    # One clock in the source makes the carrier and the modulation.
    in_step = waveform.flicker.changes_per_minute * fit.frequency / point.frequency
    is_timed = fit.u_changes_per_minute is not None
    changes = fit.changes_per_minute if is_timed else in_step
    u_changes = fit.u_changes_per_minute or _U_SET_RATE * changes
    side_bands, u_rise = np.empty(0), 0.5 / readings.rate
    if shape == "sinusoidal":
        side_bands = fit.frequency + np.array([0, -1, 1]) * changes / 120
        u_rise = 2 * fit.u_depth / fit.depth * 120 / (math.tau * changes)

    def solve(changes: float, delay: float = 0.0, duty: float = fit.duty) -> Real:
        on_wave = fit.phase + math.pi / 2 + math.tau * fit.frequency * (fit.rise_time + delay)
        severity = estimators.modulation_severity(
            fit.depth, changes, fit.frequency, shape, lamp, duty=duty, point_on_wave=on_wave
        )
        return np.array(severity)

    severity = solve(changes)
    departures = []
    for z, wait in _TIMINGS:
        period = 120 / (changes + z * u_changes)
        departures.append(
            solve(120 / period, round(wait / period) * period - z * u_rise) - severity
        )
    u_timing = np.sqrt(np.mean(np.square(departures), axis=0))
    if is_timed and shape == "rectangular" and abs(changes - in_step) < 4 * u_changes:
        # Changes that keep their place on the wave are a special case that those may miss.
        u_timing = np.maximum(u_timing, np.abs(solve(in_step, duty=50) - severity) / math.sqrt(3))
        # So are changes that creep, and stand at the wave's peak by the time of the 10 minutes.
        creep = 1 / (4 * _TIMINGS[-1][1] * fit.frequency)
        crept = solve(in_step * (1 - creep), 1 / (8 * fit.frequency), duty=50)
        likelihood = min(creep * in_step / u_changes, 1)
        u_timing = np.hypot(u_timing, (crept - severity) * math.sqrt(likelihood))
    u_wander = 100 * stability / fit.edges
    # Hum that beats with the carrier at the modulation's rate cannot be told from it.
    beside = fit.frequency + np.array([-1, 1]) * changes / 120
    beating = Trial(readings.chains[name], beside).size(hum)
    volts = max(np.abs(each).max() for each in beating.parts.values()) if beating else 0.0
    u_hum = 200 * math.sqrt(2) * volts / fit.amplitude
    return _Modulated(name, fit, side_bands, severity, u_timing, u_wander, u_hum, reports_rate)
