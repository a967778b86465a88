"""The signals at the transducers' inputs, from a TWM folder's own correction files."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from estimators import EstimationError, Notice, estimate, fit_harmonics
from hil import InputError
from hil.readers import Channel, Recording, RecordingCode, TwmRecording
from hil.recordings._levels import harmonic_orders
from hil.recordings._selection import select_samples
from hil.recordings._waveform import longest_stretch
from hil.twm import Connection

Floats = NDArray[np.float64]
Complex = NDArray[np.complex128]


class Transduced(NamedTuple):
    """A channel for each transducer, and the voltage and current of each phase, counted from 1."""

    recording: Recording
    pairs: list[tuple[int, int]]


def apply_corrections(recording: Recording, span: slice = slice(None)) -> Transduced:
    """Apply a TWM folder's corrections to a span of one of its records, as TWM defines them.

    Samples outside the span's longest whole stretch become NaN. Raises InputError for another
    format, for a malformed file, and for a table that does not cover the signal.
    """
    if not isinstance(recording, TwmRecording):
        raise InputError(
            f"{recording.source}: `corrections` applies a TWM folder's files, and this is not one",
            code=RecordingCode.BAD_ARGUMENT,
            file=recording.source,
            arguments=("corrections",),
        )
    start, stop, _ = select_samples(recording, span)
    with recording.naming_errors():
        setup, aperture = recording.setup(), recording.aperture()
        rate = recording.sample_rate * (1 + setup.timebase)
        channels, notes = [], []
        for name, connection in zip(_names(setup.connections), setup.connections, strict=True):
            sides = [recording.channels[index] for index in connection.channels]
            signal = _correct(connection, sides, start, stop, rate, aperture)
            unit = "A" if connection.transducer.is_shunt else "V"
            channels.append(Channel(name, unit, signal.samples, sides[0].delay))
            if signal.note:
                notes.append(Notice.of(signal.note, f"{name}: {signal.note}"))
    warnings = [*_still_true(recording.warnings), *setup.warnings]
    if setup.timebase:
        text = (
            f"the sample rate is multiplied by 1 + ({setup.timebase:.6g}), as TWM's manual defines "
            "the timebase correction; some of TWM's algorithms divide"
        )
        notes.append(Notice(text, code=RecordingCode.CORRECTED, timebase=setup.timebase))
    corrected = Recording(
        recording.source,
        rate,
        tuple(channels),
        recording.label,
        warnings=tuple(warnings),
        notes=(*_still_true(recording.notes), *notes),
    )
    return Transduced(corrected, _pairs(setup.connections))


def _still_true(remarks: Sequence[str]) -> list[str]:
    outdated = (RecordingCode.UNCORRECTED, RecordingCode.LAYOUT_ASSUMED)
    return [each for each in remarks if Notice.of(each).code not in outdated]


def _names(connections: Sequence[Connection]) -> list[str]:
    names = [each.transducer.name for each in connections]
    return [f"{name} (T{n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _pairs(connections: Sequence[Connection]) -> list[tuple[int, int]]:
    pairs = []
    for phase in sorted({each.phase for each in connections} - {0}):
        own = {n: c.transducer.is_shunt for n, c in enumerate(connections, 1) if c.phase == phase}
        if sorted(own.values()) == [False, True]:
            voltage, current = sorted(own, key=own.__getitem__)
            pairs.append((voltage, current))
    return pairs


class _Signal(NamedTuple):
    samples: Floats
    note: str = ""


def _correct(
    connection: Connection,
    sides: Sequence[Channel],
    start: int,
    stop: int,
    rate: float,
    aperture: float,
) -> _Signal:
    """Harmonics are fitted and corrected at their own frequencies, so that the record need not
    hold whole cycles. What the fit leaves is corrected bin by bin."""
    samples = np.full(len(sides[0].samples), np.nan)
    x = np.array([side.samples[start:stop] for side in sides])
    low, high = longest_stretch(np.flatnonzero(~(abs(x) < 1e100).all(axis=0)), stop - start)
    if (size := high - low) < 2:
        return _Signal(samples)
    offsets = [[each.offset.value if each.offset else 0.0] for each in connection.inputs]
    x = x[:, low:high] - offsets

    tones = _fit_tones(x, rate)
    count = len(tones.hertz)
    hertz = np.concatenate([tones.hertz, fft.rfftfreq(size, 1 / rate)])
    to_peak = np.full(size // 2 + 1, 2 / size)
    to_peak[0] /= 2
    phasors = np.hstack([tones.phasors, fft.rfft(tones.rest) * to_peak])
    for row, side in zip(phasors, sides, strict=True):
        row *= np.exp(-2j * np.pi * hertz * (side.delay - sides[0].delay))

    found = connection.correct(hertz, list(phasors), aperture)
    signal = fft.irfft(found[count:] / to_peak, size)
    angle = 2 * np.pi * np.arange(size) / rate
    for frequency, phasor in zip(tones.hertz, found[:count], strict=True):
        signal += abs(phasor) * np.cos(frequency * angle + np.angle(phasor))
    samples[start + low : start + high] = signal
    if not count or not found[0]:
        return _Signal(samples)
    budget = connection.with_uncertainty(tones.hertz, list(phasors[:, :count]), aperture)
    u_relative, u_phase = float(budget.u_amplitude[0] / abs(found[0])), float(budget.u_phase[0])
    text = (
        f"corrected; at {hertz[0]:.4g} Hz the files give standard uncertainties of "
        f"{1e6 * u_relative:.3g} ppm and {1e6 * u_phase:.3g} µrad"
    )
    note = Notice(text, code=RecordingCode.CORRECTED, u_relative=u_relative, u_phase=u_phase)
    return _Signal(samples, note)


class _Tones(NamedTuple):
    """A row of peak `phasors` and of the `rest`, with its DC, for each channel."""

    hertz: Floats
    phasors: Complex
    rest: Floats


def _fit_tones(x: Floats, rate: float) -> _Tones:
    """There are none if the signal has no whole cycle of a tone."""
    size = x.shape[1]
    try:
        frequency = estimate(x[0] - x[1:].sum(axis=0), rate).frequency
        if math.floor(size * frequency / rate):
            orders = harmonic_orders(size, rate, frequency)
            fits = [fit_harmonics(row, rate, frequency, orders) for row in x]
            return _Tones(
                frequency * np.array(fits[0].orders),
                np.array([fit.phasors for fit in fits]),
                np.array([fit.residual + fit.offset for fit in fits]),
            )
    except EstimationError:
        pass  # measuring says why
    return _Tones(np.zeros(0), np.zeros((len(x), 0), complex), x)
