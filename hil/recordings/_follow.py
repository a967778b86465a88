"""Run a tracker on the chosen channel of a recording."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators import EstimationError, Notice, Track, estimate, track, trackers
from hil import InputError
from hil._simulated import SIMULATED
from hil.readers import Recording, RecordingCode, at_span_rate
from hil.recordings._measure import measure
from hil.recordings._waveform import whole_stretch

Floats = NDArray[np.float64]

_MAINS, _NEAR_MAINS = (50.0, 60.0, 400.0), 0.05
_PROBES, _PROBE_CYCLES = 9, (12, 3)


@dataclass(frozen=True, eq=False)
class Curve:
    """One tone: Hz, rms, and degrees against a cosine at `reference` Hz that peaks at time 0.

    The frequency and the phase are NaN where the tone is not `locked`, and so is `rocof`, in Hz/s,
    for a little longer. The `u_` arrays are standard uncertainties, if the method gives them.
    """

    name: str
    reference: float
    frequency: Floats
    rms: Floats
    phase: Floats
    locked: NDArray[np.bool_]
    rocof: Floats = field(default_factory=lambda: np.zeros(0))
    u_frequency: Floats | None = None
    u_rms: Floats | None = None
    u_phase: Floats | None = None
    u_rocof: Floats | None = None


@dataclass(frozen=True, eq=False)
class Tracking:
    """`time` is in seconds from the recording's first sample. The fundamental is `curves[0]`.

    `delay` and `rocof_delay` are those of `estimators.Track`.
    """

    title: str
    channel: str
    unit: str
    method: str
    sample_rate: float
    first_sample: int
    samples: int
    time: Floats
    curves: tuple[Curve, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    delay: float | None = 0.0
    rocof_delay: float | None = 0.0

    @property
    def lateness(self) -> str:
        """The delays in a sentence."""
        if self.delay is None or self.rocof_delay is None:
            return "Frequency and ROCOF are late by the tracker's memory, which varies"
        frequency, rocof = (
            f"{1e3 * seconds:.3g} ms late" if seconds else "on time"
            for seconds in (self.delay, self.rocof_delay)
        )
        return f"On a ramp, frequency is {frequency} and ROCOF {rocof}"

    @property
    def simulated(self) -> bool:
        return SIMULATED in self.warnings


class _NoToneError(InputError):
    exit_status = 3  # as `hil analyze` gives when it can measure nothing


def follow(
    recording: Recording,
    *,
    channels: Sequence[str | int] = (),
    span: slice = slice(None),
    method: str = "cls-sdft",
    nominal: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Tracking:
    """Track one channel, or three for a three-phase method; by default the first.

    `pmu` takes either, and of three gives the positive sequence.

    Channels are names, or numbers from 1. Without `nominal` (Hz), it is found from the record.
    `progress` and `options` are those of `estimators.track`.
    """
    if method not in trackers():
        raise InputError(
            f"the method {method!r} is not known; choose from {', '.join(trackers())}",
            code=RecordingCode.BAD_ARGUMENT,
            method=method,
        )
    counts = trackers()[method].phases
    # This settles the channels and the stretch without gaps just as `hil analyze` does.
    chosen = measure(
        recording, channels=channels or range(1, counts[0] + 1), span=span, method="ipdft"
    )
    if (needed := len(chosen.channels)) not in counts:
        wanted = " or ".join(
            "three different channels" if n == 3 else "one channel" for n in counts
        )
        raise InputError(
            f"{method} takes {wanted}, not {needed}",
            code=RecordingCode.CHANNEL_CHOICE,
            needed=counts[0],
        )
    excerpt = at_span_rate(recording, chosen.first_sample, chosen.first_sample + chosen.samples)
    used = [excerpt.recording.channels[channel.number - 1] for channel in chosen.channels]
    name = ", ".join(channel.name for channel in used)
    start, rate = chosen.first_sample, chosen.sample_rate
    x = np.array([channel.samples[start : start + chosen.samples] for channel in used])

    warnings, notes = list(chosen.warnings), list(chosen.notes)
    warnings += [
        Notice.of(text, f"{channel.name}: {text}")
        for channel in chosen.channels
        for text in channel.warnings
        if Notice.of(text).code == RecordingCode.INTERPOLATED
    ]
    whole, first = whole_stretch(x.sum(axis=0), 0, chosen.samples)
    if len(whole) < chosen.samples:
        x, start = x[:, first : first + len(whole)], start + first
        warnings.append(
            Notice(
                f"{name}: values are missing or overloaded, so only samples "
                f"{start}:{start + len(whole)} were tracked",
                code=RecordingCode.MISSING_VALUES,
                span=(start, start + len(whole)),
            )
        )
    if not channels and len(recording.channels) > needed:
        notes.append(
            Notice(
                f"tracking {name} of {len(recording.channels)} channels; see `channels`",
                code=RecordingCode.CHANNEL_CHOICE,
                arguments=("channels",),
            )
        )
    if len({channel.delay for channel in used}) > 1:
        warnings.append(
            Notice(
                "the phases were not sampled together, which looks like unbalance",
                code=RecordingCode.SKEW,
            )
        )
    try:
        if nominal is None:
            nominal = _find_nominal(x[0], rate)
        found = track(
            x if needed == 3 else x[0], rate, method, nominal, progress=progress, **options
        )
    except EstimationError as error:
        counted = f" from sample {start}" if start else ""
        numbers = [channel.number for channel in chosen.channels]
        measured = measure(recording, channels=numbers, span=span).measured
        kind = InputError if measured else _NoToneError
        if x.shape[1] < chosen.samples:
            counted += f" (only {x.shape[1]:,} samples lie between missing or overloaded values)"
        message = f"{recording.title}: {name}{counted}: {error}"
        raise kind(message, code=error.code, file=recording.source, **error.fields) from error
    begins = excerpt.start_time + (start - chosen.first_sample) / rate
    for warning in map(Notice.of, found.warnings):
        if start and "spans" in warning.fields:
            counted = f"(times from sample {start}, which is at {begins:.6g} s)"
            warning = Notice.of(warning, f"{warning} {counted}", first_sample=start)
        warnings.append(warning)

    time = found.time + (begins + used[0].delay)
    curves = [_curve("fundamental", nominal, found, time)]
    others = (
        [(f"h{order}", order * nominal) for order in options.get("harmonics") or ()]
        if found.components
        else []
    )
    others += [(f"ih{hertz:g}", hertz) for hertz in options.get("interharmonics") or ()]
    for (label, hertz), component in zip(others, found.components, strict=True):
        curves.append(_curve(label, hertz, component, time))
    return Tracking(
        title=recording.title,
        channel=name,
        unit=used[0].unit,
        method=method,
        sample_rate=rate,
        first_sample=start,
        samples=x.shape[1],
        time=time,
        curves=tuple(curves),
        warnings=tuple(warnings),
        notes=tuple(notes),
        delay=found.delay,
        rocof_delay=found.rocof_delay,
    )


def _curve(name: str, reference: float, found: Track, time: Floats) -> Curve:
    turns = found.angle / math.tau - reference * time

    def where_locked(values: Floats | None, factor: float = 1.0) -> Floats | None:
        return None if values is None else np.where(found.locked, factor * values, np.nan)

    return Curve(
        name=name,
        reference=reference,
        frequency=np.where(found.locked, found.frequency, np.nan),
        rms=found.amplitude / math.sqrt(2),
        phase=np.where(found.locked, 360 * (turns - np.ceil(turns - 0.5)), np.nan),
        locked=found.locked,
        rocof=np.where(found.rocof_locked, found.rocof, np.nan),
        u_frequency=where_locked(found.u_frequency),
        u_rms=where_locked(found.u_amplitude, 1 / math.sqrt(2)),
        u_phase=where_locked(found.u_angle, 360 / math.tau),
        u_rocof=where_locked(found.u_rocof),
    )


def _find_nominal(x: Floats, sample_rate: float) -> float:
    """The mains frequency that the fundamental is near, or else its own to three figures."""
    try:
        rough = estimate(x, sample_rate, "ipdft").frequency
    except EstimationError:
        rough = _MAINS[0]
    # Short pieces are quick, and most of them miss a fault or a dropout.
    found: list[float] = []
    for cycles in _PROBE_CYCLES:
        size = min(len(x), max(round(cycles * sample_rate / min(rough, _MAINS[0])), 16 * cycles))
        for start in np.unique(np.linspace(0, len(x) - size, _PROBES).astype(int)):
            with suppress(EstimationError):
                found.append(estimate(x[start : start + size], sample_rate).frequency)
        if found:
            break
    typical = sorted(found)[len(found) // 2] if found else estimate(x, sample_rate).frequency
    near = (mains for mains in _MAINS if abs(typical / mains - 1) < _NEAR_MAINS)
    return next(near, float(f"{typical:.3g}"))
