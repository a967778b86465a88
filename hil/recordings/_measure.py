"""Measure the chosen channels of one recording."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from estimators import Notice, estimate, methods
from hil import InputError
from hil._errors import spell_arguments
from hil._simulated import SIMULATED
from hil.readers import Recording, RecordingCode, at_span_rate
from hil.recordings._power import Power, measure_power, total_power
from hil.recordings._selection import (
    Pair,
    misleading_numbers,
    select_channels,
    select_pairs,
    select_phases,
    select_samples,
)
from hil.recordings._supply import Supply
from hil.recordings._waveform import ChannelResult, Finder, measure_channels, measure_phases


@dataclass(frozen=True)
class Measurement:
    """The results for `samples` samples from `first_sample`, taken at `sample_rate` (Hz).

    `warnings` concern every channel, and `notes` only say how the file was read. `power` has an
    entry for each pair, and `total_power` is given if there are several.
    """

    file: str
    record: str
    sample_rate: float
    first_sample: int
    samples: int
    method: str
    channels: tuple[ChannelResult, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    power: tuple[Power, ...] = ()
    total_power: Power | None = None

    @property
    def title(self) -> str:
        """The file and, if it has several, the record."""
        return f"{self.file} ({self.record})" if self.record else self.file

    @property
    def simulated(self) -> bool:
        return SIMULATED in self.warnings

    @property
    def measured(self) -> bool:
        """Whether any channel gave a result."""
        return any(channel.frequency is not None for channel in self.channels)

    def spelled(self, names: Mapping[str, str]) -> "Measurement":
        """A copy whose warnings and notes call arguments by `names`, such as a program's flags."""

        def spell(texts: Sequence[str]) -> tuple[str, ...]:
            return tuple(Notice.of(text, spell_arguments(text, names)) for text in texts)

        return replace(
            self,
            warnings=spell(self.warnings),
            notes=spell(self.notes),
            channels=tuple(replace(each, warnings=spell(each.warnings)) for each in self.channels),
            power=tuple(replace(each, warnings=spell(each.warnings)) for each in self.power),
        )

    def as_json(self) -> dict[str, Any]:
        """The object that `hil analyze` prints as JSON. Each channel lists all that concerns it."""
        data: dict[str, Any] = {
            "file": self.file,
            "record": self.record,
            "sample_rate_hz": self.sample_rate,
            "first_sample": self.first_sample,
            "samples": self.samples,
            "method": self.method,
            "channels": [
                {
                    "number": channel.number,
                    "name": channel.name,
                    "unit": channel.unit,
                    "frequency_hz": channel.frequency,
                    "u_frequency_hz": channel.u_frequency,
                    "rms": channel.rms,
                    "fundamental_rms": channel.fundamental_rms,
                    "phase_deg": channel.phase,
                    "thd_percent": channel.thd,
                    "warnings": [*self.warnings, *channel.warnings],
                }
                for channel in self.channels
            ],
            "notes": list(self.notes),
        }
        if self.power:
            data["power"] = [pair.as_json(self.warnings) for pair in self.power]
            data["total_power"] = self.total_power and self.total_power.as_json(self.warnings)
        return data


def check_method(method: str, frequency: float | None = None, nominal: float | None = None) -> None:
    """Raise InputError unless `measure` takes this method with these frequencies."""
    known = methods()
    if method not in known:
        raise InputError(
            f"the method {method!r} is not known; choose from {', '.join(known)}",
            code=RecordingCode.BAD_ARGUMENT,
            method=method,
        )
    for argument, option, hertz in (
        ("frequency", "frequency", frequency),
        ("nominal", "nominal_frequency", nominal),
    ):
        if hertz is None:
            continue
        takers = [name for name, m in known.items() if option in (o.name for o in m.options)]
        if method not in takers:
            raise InputError(
                f"`{argument}` goes with `method` {' or '.join(takers)}, not {method}",
                code=RecordingCode.BAD_ARGUMENT,
                arguments=(argument, "method"),
            )
        if not 0 < hertz < math.inf:
            raise InputError(
                f"`{argument}` must be a positive number of hertz, not {hertz:g}",
                code=RecordingCode.BAD_ARGUMENT,
                arguments=(argument,),
            )


def measure(
    recording: Recording,
    *,
    channels: Sequence[str | int] = (),
    span: slice = slice(None),
    method: str = "auto",
    frequency: float | None = None,
    pairs: Sequence[Pair] = (),
    nominal: float | None = None,
) -> Measurement:
    """Measure channels (names, or numbers from 1; by default all) over a span of samples.

    `method` finds the frequency; `frequency` (Hz) is for a method that needs it given. A channel
    that cannot be measured has None for its values, and a warning that says why. A three-phase
    method takes three channels, in phase order, and gives them one frequency.

    `nominal` (Hz) tells `auto` which line is the fundamental. By default it is the file's own, and
    if the file has none, a clean voltage guides the currents.

    `pairs` are (voltage, current), for power. Only these channels and `channels`
    are then measured, and a three-phase method takes the voltages unless `channels` are given.

    Raises InputError for a channel, span or method that does not suit the recording.

    >>> from pathlib import Path
    >>> from hil.readers import Channel, Recording
    >>> from hil.recordings import measure
    >>> angle = 2 * np.pi * 50 * np.arange(1000) / 5000
    >>> u = Channel("U", "V", 230 * 2**0.5 * np.cos(angle))
    >>> i = Channel("I", "A", 5 * 2**0.5 * np.cos(angle - np.pi / 3))
    >>> result = measure(Recording(Path("made"), 5000, (u, i)), pairs=[("U", "I")])
    >>> print(f"{result.channels[0].rms:.3f} V, {result.power[0].active:.3f} W")
    230.000 V, 575.000 W
    """
    check_method(method, frequency, nominal)
    start, stop, warnings = select_samples(recording, span)
    recording = at_span_rate(recording, start, stop).recording
    paired = select_pairs(recording, pairs)
    warnings += misleading_numbers(recording, [*channels, *(key for pair in pairs for key in pair)])
    find: Finder = Supply(recording, start, stop, nominal, paired).find
    if methods()[method].kind == "three-phase":
        indices = select_phases(recording, channels or [voltage for voltage, _ in pairs], method)
        results, shared = measure_phases(recording, indices, start, stop, method)
        warnings += shared
        indices = []
    else:
        if method != "auto":
            find = _by_method(recording.sample_rate, method, frequency)
        indices = select_channels(recording, channels) if channels or not pairs else []
        results = ()
    done = {result.number - 1 for result in results}
    indices += sorted({index for pair in paired for index in pair} - done - set(indices))
    results += measure_channels(recording, indices, start, stop, find)
    by_index = {result.number - 1: result for result in results}
    power = tuple(
        measure_power(recording, by_index[v], by_index[i], start, stop) for v, i in paired
    )
    own = [each for each in map(Notice.of, recording.warnings) if _is_interpolated(each)]
    return Measurement(
        file=str(recording.source),
        record=recording.label,
        sample_rate=recording.sample_rate,
        first_sample=start,
        samples=stop - start,
        method=method,
        channels=tuple(_with_doubts(result, own) for result in results),
        warnings=(*(each for each in recording.warnings if each not in own), *warnings),
        notes=recording.notes,
        power=power,
        total_power=total_power(power),
    )


def _by_method(rate: float, method: str, frequency: float | None) -> Finder:
    options = {} if frequency is None else {"frequency": frequency}
    return lambda x, index: estimate(x, rate, method, **options)


def _is_interpolated(warning: Notice) -> bool:
    return warning.code == RecordingCode.INTERPOLATED


def _with_doubts(result: ChannelResult, doubts: Sequence[Notice]) -> ChannelResult:
    """The result with those of the reader's warnings that concern its channel alone."""
    own = [
        Notice.of(doubt, doubt.removeprefix(f"{result.name}: "))
        for doubt in doubts
        if doubt.fields["channel"] == result.number
    ]
    if not own or result.frequency is None:
        return result
    return replace(result, warnings=(*own, *result.warnings), remark=result.remark or "see warning")
