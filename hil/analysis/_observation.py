"""From one record to the fitted inputs of the measurement model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import estimators
from estimators import Code, EstimationError, Notice
from hil._errors import InputError
from hil.analysis._arrays import Complex, Real, squared
from hil.analysis._corrections import Chain
from hil.analysis._fitting import (
    FUNDAMENTAL,
    Channel,
    JointFit,
    LinearFit,
    Parameter,
    fit_jointly,
    fit_linear,
)
from hil.analysis._measurement import RecordFit
from hil.analysis._model import ToneModel
from hil.analysis._quantities import Layout
from hil.analysis._residual import Residual, noise_axes
from hil.analysis._tones import EXTRA_TOLERANCE, Tone, fitted_tones, highest_order, set_tones
from hil.config import Analysis, Bench, ChannelKey, Point
from hil.storage import ChannelRecord, Record

VOLTAGES = ("L1.voltage", "L2.voltage", "L3.voltage")
_REFINED = ("auto", "multiharmonic")
_LARGEST_OFFSET = 0.02
_UNSTEADY = 1e-3
_MOST_SPURS = 4
_SPUR_CLEARANCE = 2
# A record of more samples shows every faint line, and fitting each would take most of the time.
_SHOWS_FAINT_LINES = 80_000
# A floor above both of these shares, of the fundamental and of the range, is not the meter's.
_NOISE_OF_SIGNAL = 2e-3
_NOISE_OF_RANGE = 2e-4


def fit_record(point: Point, record: Record, bench: Bench, settings: Analysis) -> RecordFit:
    """Fit one record's tones, and build its measurement model.

    Raises InputError if the record is not steady or not at the set frequency, and EstimationError
    if it cannot be fitted.
    """
    stored = {each.measures: each for each in record.channels}
    readings = [stored[name] for name in point.channels()]
    chains = [Chain.of(each, bench, record) for each in readings]
    rate = record.sample_rate * chains[0].rate_factor({})
    top = highest_order(point, settings.harmonics)
    channels = []
    for each, waveform in zip(readings, point.channels().values(), strict=True):
        tones = fitted_tones(waveform, point.frequency, top, record.sample_rate, len(each.samples))
        channels.append(Channel(each.measures, each.volts, each.step, tones))

    warnings: list[str] = []
    frequency = _first_frequency(point, channels, rate, settings.method, warnings)
    joint = fit_jointly(channels, rate, starting_frequencies(channels, rate, frequency))
    joint, residuals = _with_spurs(joint, rate)
    warnings += _check_steady(joint, residuals, rate)
    best = _model(point, joint, residuals, readings, chains, rate, warnings)
    if settings.method in _REFINED:
        return RecordFit(best, best, warnings)
    parameters = joint.parameters | {FUNDAMENTAL: frequency}
    fits = [fit_linear(channel, rate, parameters) for channel in joint.channels]
    joint = replace(joint, parameters=parameters, fits=fits)
    reported = _model(point, joint, _residuals(joint), readings, chains, rate, [])
    return RecordFit(reported, best, warnings)


def _first_frequency(
    point: Point, channels: Sequence[Channel], rate: float, method: str, warnings: list[str]
) -> float:
    volts = {channel.name: channel.volts for channel in channels}
    if estimators.trackers()[method].kind == "three-phase":
        name, samples = "the voltages", np.stack([volts[each] for each in VOLTAGES])
    else:
        name = next((each for each in VOLTAGES if each in volts), channels[0].name)
        samples = volts[name]
    if method == "auto" and (plain := _plain_frequency(point, name, samples, rate)):
        return plain
    remarks: list[str] = []
    try:
        frequency = _estimate(samples, rate, method, point.frequency, remarks)
    except EstimationError as error:
        raise InputError(f"{name}: {error}", code=error.code, **error.fields) from None
    if abs(frequency / point.frequency - 1) > _LARGEST_OFFSET:
        lines = point.channels()[name].tones(point.frequency) if method in _REFINED else []
        if any(abs(frequency - at) < _LARGEST_OFFSET * at for at, _ in lines):
            return point.frequency  # it took another set tone for the fundamental
        raise InputError(
            f"{name}: {method} finds {frequency:.6g} Hz, but {point.frequency:g} Hz is set",
            code="wrong_frequency",
            frequency=frequency,
        )
    if method not in _REFINED:
        warnings += [Notice.of(remark, f"{name}: {remark}") for remark in remarks]
    return frequency


def _plain_frequency(point: Point, name: str, samples: Real, rate: float) -> float | None:
    """`auto`'s own start, if the joint fit needs no more: one line rules, where it was set."""
    from estimators._auto import ruling_line  # SciPy is slow to import

    if any(tone.parameter for tone in set_tones(point.channels()[name])):
        return None
    line = ruling_line(samples)
    is_set = line is not None and abs(line * rate / point.frequency - 1) < _LARGEST_OFFSET
    return line * rate if line and is_set else None


def _estimate(samples: Real, rate: float, method: str, nominal: float, remarks: list[str]) -> float:
    if method in estimators.methods():
        options = {"frequency": nominal} if method == "3psf" else {}
        found = estimators.estimate(samples, rate, method, **options)
        remarks += found.warnings
        return found.frequency
    track = estimators.track(samples, rate, method, nominal)
    settled = track.frequency[track.locked & (track.time >= track.time[-1] / 4)]
    if not settled.size:
        raise EstimationError(f"{method} does not lock on the record", code=Code.NO_LOCK)
    remarks += track.warnings
    return float(settled.mean())


def starting_frequencies(
    channels: Sequence[Channel], rate: float, frequency: float
) -> dict[Parameter, float]:
    """An inter-harmonic may be several bins from its setting, so it is looked for."""
    starts = {FUNDAMENTAL: frequency}
    for channel in channels:
        starts |= {(channel.name, t.parameter): t.nominal for t in channel.tones if t.parameter}
        sought = [tone for tone in channel.tones if not tone.order]
        if not sought:
            continue
        rest = replace(channel, tones=tuple(tone for tone in channel.tones if tone.order))
        residual = Residual.of(fit_linear(rest, rate, starts), channel.resolution)
        spacing = rate / residual.size
        bins = np.arange(len(residual.windowed)) * spacing
        distances = np.abs(bins - np.array([[tone.nominal] for tone in sought]))
        for tone, distance in zip(sought, distances, strict=True):
            reach = EXTRA_TOLERANCE * tone.nominal
            if reach > spacing / 4:
                peak = residual.peak((distance <= reach + spacing) & (distance <= distances.min(0)))
                if peak is not None:
                    starts[channel.name, tone.parameter] = peak * spacing
    return starts


def _residuals(joint: JointFit) -> list[Residual]:
    return [Residual.of(f, c.resolution) for c, f in zip(joint.channels, joint.fits, strict=True)]


def _with_spurs(joint: JointFit, rate: float) -> tuple[JointFit, list[Residual]]:
    """Also fit the strongest lines that nobody set, such as hum, or they leak into the others."""
    residuals = _residuals(joint)
    spacing = rate / residuals[0].size
    channels: list[Channel] = []
    starts = dict(joint.parameters)
    for channel, fit, residual in zip(joint.channels, joint.fits, residuals, strict=True):
        bins = np.arange(len(residual.windowed))
        allowed = bins < len(bins) - 1 - _SPUR_CLEARANCE
        for centre in fit.frequencies / spacing:
            low, high = np.ceil(centre - _SPUR_CLEARANCE), np.floor(centre + _SPUR_CLEARANCE)
            allowed[max(int(low), 0) : int(high) + 1] = False
        if residual.size > _SHOWS_FAINT_LINES:
            allowed &= _leaks(residual, fit.frequencies / spacing)
        spurs: list[Tone] = []
        while len(spurs) < _MOST_SPURS and (peak := residual.peak(allowed)) is not None:
            allowed &= np.abs(bins - peak) > _SPUR_CLEARANCE
            known = [
                t.nominal for c in (*joint.channels, *channels) for t in c.tones if not t.order
            ]
            nominal = next((f for f in known if abs(f / spacing - peak) < 0.25), peak * spacing)
            spurs.append(Tone(0, 1, f"spur{len(spurs)}", nominal))
            starts[channel.name, spurs[-1].parameter] = peak * spacing
        channels.append(replace(channel, tones=(*channel.tones, *spurs)))
    if len(starts) == len(joint.parameters):
        return joint, residuals
    try:
        wider = fit_jointly(channels, rate, starts)
    except (EstimationError, np.linalg.LinAlgError):
        return joint, residuals
    # What is not a steady tone wanders off, and is better counted as left over.
    if any(abs(wider.parameters[name] - start) > spacing / 2 for name, start in starts.items()):
        return joint, residuals
    return wider, _residuals(wider)


def _leaks(residual: Residual, tones: Real) -> np.ndarray:
    """The bins whose line would move one of the `tones`, given in bins, by more than its noise."""
    bins = np.arange(len(residual.windowed))
    nearest = np.full(len(bins), np.inf)
    for tone in tones:
        np.minimum(nearest, np.abs(bins - tone), out=nearest)
    return residual.windowed > residual.floor * (np.pi * nearest) ** 2


def _check_steady(joint: JointFit, residuals: Sequence[Residual], rate: float) -> list[str]:
    """A dip, a lost reading or an unsettled source leaves a skirt around the fundamental."""
    warnings: list[str] = []
    for channel, fit, residual in zip(joint.channels, joint.fits, residuals, strict=True):
        share = residual.around(fit.frequencies[1] / rate) * np.sqrt(2) / abs(fit.phasors[1])
        text = f"{channel.name} is not steady: its fundamental varies by {100 * share:.2g} % rms"
        fields = {"channel": channel.name, "share": float(share)}
        if share > _UNSTEADY:
            raise InputError(text, code=Code.UNSTEADY_FUNDAMENTAL, **fields)
        if share > _UNSTEADY / 10:
            warnings.append(Notice(text, code=Code.UNSTEADY_FUNDAMENTAL, **fields))
    return warnings


def _model(
    point: Point,
    joint: JointFit,
    residuals: Sequence[Residual],
    readings: Sequence[ChannelRecord],
    chains: Sequence[Chain],
    rate: float,
    warnings: list[str],
) -> ToneModel:
    tones = {channel.name: channel.tones for channel in joint.channels}
    tables = {name: chain.tables() for name, chain in zip(tones, chains, strict=True)}
    layout = Layout.of(point, tones, tables, joint.free)
    shape = (len(tones), layout.size)
    frequencies, phasors = np.zeros(shape), np.zeros(shape, complex)
    axes = []
    drifts = np.zeros((len(joint.free), *shape), complex)
    for row, (channel, fit) in enumerate(zip(joint.channels, joint.fits, strict=True)):
        slots = [0, *map(layout.index, channel.tones)]
        to_rms = np.append(1, np.full(len(channel.tones), np.sqrt(0.5)))
        frequencies[row, slots], phasors[row, slots] = fit.frequencies, fit.phasors * to_rms
        axes.append(np.zeros((2 * len(slots) - 1, layout.size), complex))
        axes[row][:, slots] = noise_axes(fit, residuals[row], rate, channel.resolution) * to_rms
        drifts[:, row, slots] = joint.drifts[row] * to_rms
        warnings += _tone_warnings(point, channel, fit, chains[row])
    root = np.linalg.cholesky(joint.covariance()).astype(float)
    return ToneModel(
        layout=layout,
        chains=chains,
        frequencies=frequencies,
        phasors=phasors,
        parameters=np.array([joint.parameters[name] for name in joint.free]),
        leftover=_leftover(joint, residuals, readings, chains, rate, warnings),
        noise_axes=axes,
        parameter_axes=root.T,
        drift_axes=np.tensordot(root.T, drifts, 1),
        freedom=min(fit.freedom for fit in joint.fits) - len(joint.free),
    )


def _tone_warnings(point: Point, channel: Channel, fit: LinearFit, chain: Chain) -> list[str]:
    wanted = set_tones(point.channels()[channel.name])
    warnings: list[str] = []
    for tone, seen, at in zip(channel.tones, fit.detected(), fit.frequencies[1:], strict=True):
        if tone in wanted and not seen:
            text = f"{channel.name}: {tone} is set, but does not stand above the noise"
            warnings.append(Notice(text, code=Code.WEAK_TONE, channel=channel.name))
        elif tone.parameter and tone not in wanted:
            warnings += _beyond_tables(channel.name, chain, np.array([at]))
    return warnings


def _beyond_tables(name: str, chain: Chain, hertz: Real) -> list[str]:
    return [
        Notice(
            f"{name}: a line that is not set lies outside {table}; in rms and power it takes the "
            "nearest row",
            code="line_outside_table",
            channel=name,
        )
        for table in chain.tables()
        if not all(map(table.holds, hertz))
    ]


def _leftover(
    joint: JointFit,
    residuals: Sequence[Residual],
    readings: Sequence[ChannelRecord],
    chains: Sequence[Chain],
    rate: float,
    warnings: list[str],
) -> Complex:
    """For each channel two phasors that hold the leftover's power, alone and with its partner."""
    size = residuals[0].size
    bins = np.arange(len(residuals[0].spectrum))
    weight = np.sqrt(np.where((bins == 0) | (2 * bins == size), 1, 2) / size)
    spectra = {}
    for fit, residual, reading, chain in zip(joint.fits, residuals, readings, chains, strict=True):
        signal = residual.lines()
        fundamental = abs(fit.phasors[1]) * np.sqrt(0.5)
        noise = np.sqrt(residual.floor)
        if noise > max(_NOISE_OF_SIGNAL * fundamental, _NOISE_OF_RANGE * reading.range):
            signal[:] = True
            text = (
                f"{reading.measures}: holds more broadband noise than a meter makes, "
                "so rms and power count it as signal"
            )
            warnings.append(Notice(text, code="broadband_noise", channel=reading.measures))
        spectrum = np.zeros(len(bins), complex)
        if signal.any():
            hertz = bins[signal] * rate / size
            response = chain.stated_response(hertz)
            warnings += _beyond_tables(reading.measures, chain, hertz[hertz > 0])
            spectrum[signal] = (residual.spectrum * weight)[signal] / response
        spectra[reading.measures] = spectrum

    leftover = np.zeros((len(spectra), 2), complex)
    for row, (name, spectrum) in enumerate(spectra.items()):
        power = squared(spectrum).sum()
        voltage = spectra.get(f"{ChannelKey.parse(name).line}.voltage", spectrum)
        along = np.vdot(voltage, spectrum).real / (np.linalg.norm(voltage) or 1.0)
        leftover[row] = along, np.sqrt(max(power - along**2, 0)) if voltage is not spectrum else 0
    return leftover
