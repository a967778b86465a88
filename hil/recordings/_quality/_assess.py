"""A record passed once, in blocks, through the class A methods and a flickermeter a channel."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

import estimators
from estimators import Code, EstimationError, Notice
from hil import InputError
from hil._plotting import Floats
from hil._simulated import SIMULATED
from hil.readers import RecordingCode, Stream
from hil.recordings._quality import _choices
from hil.recordings._quality._choices import Part, QualitySettings
from hil.recordings._selection import select_samples

if TYPE_CHECKING:
    from estimators import ClassA, Event, Flicker, Thresholds, Values

_PINST_SETTLES = 5.0  # seconds
_PST_SECONDS, _PLT_SECONDS = 600.0, 7200.0
_MOST_PINST_CELLS, _SHORTEST_CELL = 20_000, 0.01
_MOST_EXCERPTS = 12
_CYCLES_BEFORE, _CYCLES_AFTER = 4, 6
_USUAL_LEVELS = (80.0, 120.0)  # percent of the nominal voltage


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The waveforms as an event begins."""

    event: "Event"
    time: Floats
    samples: Floats


@dataclass(frozen=True, eq=False)
class Quality:
    """Times are in seconds from `first_sample`. Arrays have a row for each of `names`.

    `pinst` holds the largest value in each `pinst_step`, and NaN while the filters settle.
    """

    file: str
    record: str
    title: str
    sample_rate: float
    first_sample: int
    samples: int
    names: tuple[str, ...]
    unit: str
    nominal_voltage: float
    thresholds: "Thresholds"
    lamp: int
    settling: float
    class_a: "ClassA"
    pinst: Floats
    pinst_step: float
    pst_time: Floats
    pst: Floats
    plt_time: Floats
    plt: Floats
    excerpts: tuple[Excerpt, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def duration(self) -> float:
        return self.samples / self.sample_rate

    @property
    def simulated(self) -> bool:
        return SIMULATED in self.warnings

    @property
    def pst_start(self) -> Floats:
        return self.pst_time - _PST_SECONDS

    @property
    def plt_start(self) -> Floats:
        return self.plt_time - _PLT_SECONDS

    @property
    def longest_aggregate(self) -> "Values":
        """The 10-minute values, or in a shorter record those of 150 cycles."""
        found = self.class_a
        return found.ten_minutes if len(found.ten_minutes.end) else found.three_seconds

    def percent(self, levels: Floats) -> Floats:
        return levels * (100 / self.nominal_voltage)


def assess(
    stream: Stream,
    settings: QualitySettings,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Quality:
    """Raises InputError; its code is `NO_NOMINAL` if a nominal value must be given."""
    recording = stream.outline
    warnings = list(recording.warnings)
    channels = _choices.choose_channels(recording, settings.channels, warnings)
    start, stop, left_out = select_samples(recording, settings.span)
    warnings += left_out
    part = Part(stream, channels, start, stop)
    try:
        try:
            return _measure(part, settings, warnings, progress)
        except EstimationError as error:
            if error.code != Code.NOT_FINITE:
                raise
        return _measure(_choices.without_missing(part, warnings), settings, warnings, progress)
    except EstimationError as error:
        text = f"{recording.title}: {error}"
        raise InputError(text, code=error.code, file=recording.source) from error


def _measure(
    part: Part, settings: QualitySettings, warnings: list[str], progress: Callable[[int, int], None]
) -> Quality:
    recording = part.stream.outline
    rate, size = recording.sample_rate, part.stop - part.start
    channels = [recording.channels[k] for k in part.channels]
    if size < 0.05 * rate:
        raise InputError(
            f"{recording.title}: {size / rate:.3g} s of whole samples is too short: events need "
            "0.05 s or more",
            code=RecordingCode.TOO_SHORT,
            file=recording.source,
        )
    mains = settings.nominal_frequency
    if mains is None:
        mains = _choices.find_mains(part)
    if (voltage := settings.nominal_voltage) is None:
        raise _choices.ask_for_voltage(part)
    thresholds = estimators.Thresholds(**settings.thresholds)
    delays = [channel.delay for channel in channels]
    meter = estimators.ClassAMeter(
        rate, mains, voltage, thresholds, window_groups=False, delays=delays
    )
    lamp = (
        _choices.choose_lamp(voltage, channels[0].unit) if settings.lamp is None else settings.lamp
    )
    flickermeters = [
        estimators.Flickermeter(rate, mains, lamp, settings.settling) for _ in channels
    ]
    step = _SHORTEST_CELL
    while size / rate / step > _MOST_PINST_CELLS:
        step *= 10
    logs = [_FlickerLog(size / rate, step) for _ in channels]

    progress(0, math.ceil(size / rate))
    for start, block in part.blocks():
        meter.update(block)
        for flickermeter, log, samples in zip(flickermeters, logs, block, strict=True):
            log.add(flickermeter.update(samples))
        progress(int((start + block.shape[1] - part.start) / rate), math.ceil(size / rate))
    found = meter.finish()
    for flickermeter, log in zip(flickermeters, logs, strict=True):
        log.add(flickermeter.finish())

    quality = Quality(
        file=str(recording.source),
        record=recording.label,
        title=recording.title,
        sample_rate=rate,
        first_sample=part.start,
        samples=size,
        names=_distinct([channel.name for channel in channels], part),
        unit=channels[0].unit,
        nominal_voltage=voltage,
        thresholds=thresholds,
        lamp=lamp,
        settling=settings.settling,
        class_a=found,
        pinst=np.array([log.pinst for log in logs]),
        pinst_step=step,
        pst_time=np.array(logs[0].pst_time),
        pst=np.array([log.pst for log in logs]),
        plt_time=np.array(logs[0].plt_time),
        plt=np.array([log.plt for log in logs]),
        excerpts=tuple(_excerpts(part, found)),
        warnings=(),
        notes=(),
    )
    notes = (*recording.notes, *_shortfalls(quality))
    return replace(quality, warnings=(*warnings, *_doubts(quality)), notes=notes)


class _FlickerLog:
    """What is kept of a flickermeter's output, whose Pinst alone is 30 MB an hour."""

    def __init__(self, duration: float, step: float) -> None:
        self._step = step
        self.pinst = np.full(math.ceil(duration / step), np.nan)
        self.pst_time: list[float] = []
        self.pst: list[float] = []
        self.plt_time: list[float] = []
        self.plt: list[float] = []

    def add(self, shown: "Flicker") -> None:
        self.pst_time += shown.pst_time.tolist()
        self.pst += shown.pst.tolist()
        self.plt_time += shown.plt_time.tolist()
        self.plt += shown.plt.tolist()
        settled = np.searchsorted(shown.time, _PINST_SETTLES)
        cells = np.minimum((shown.time[settled:] / self._step).astype(int), len(self.pinst) - 1)
        firsts = np.flatnonzero(np.diff(cells, prepend=-1))
        largest = np.maximum.reduceat(shown.pinst[settled:], firsts)
        self.pinst[cells[firsts]] = np.fmax(self.pinst[cells[firsts]], largest)


def _distinct(names: list[str], part: Part) -> tuple[str, ...]:
    return tuple(
        name if names.count(name) == 1 else f"{name} ({index + 1})"
        for name, index in zip(names, part.channels, strict=True)
    )


def _excerpts(part: Part, found: "ClassA") -> Iterator[Excerpt]:
    """Of the events that go farthest from the nominal voltage, in their order."""
    rate = part.stream.outline.sample_rate
    cycle = rate / found.nominal_frequency
    worst = sorted(found.events, key=lambda event: -abs(event.extreme_percent - 100))
    for event in sorted(worst[:_MOST_EXCERPTS], key=lambda event: event.start):
        first = max(round(event.start * rate - _CYCLES_BEFORE * cycle), 0)
        last = round(event.start * rate + _CYCLES_AFTER * cycle)
        samples = part.read(part.start + first, part.start + last)
        yield Excerpt(event, (first + np.arange(samples.shape[1])) / rate, samples)


def _shortfalls(quality: Quality) -> Iterator[str]:
    found = quality.class_a
    cycles = found.nominal_frequency // 5
    needs = (
        (f"{cycles}-cycle values", len(found.windows.end), 0.21),
        ("rapid voltage changes", quality.duration > 1.02, 1.02),
        (f"{15 * cycles}-cycle values", len(found.three_seconds.end), 3.01),
        ("Pinst", quality.duration > _PINST_SETTLES, _PINST_SETTLES),
        ("frequency", len(found.frequency.end), 10),
        ("10-minute values", len(found.ten_minutes.end), 600),
        ("Pst", len(quality.pst_time), quality.settling + _PST_SECONDS),
        ("2-hour values", len(found.two_hours.end), 7200),
        ("Plt", len(quality.plt_time), quality.settling + _PLT_SECONDS),
    )
    if lacking := {name: seconds for name, present, seconds in needs if not present}:
        listed = ", ".join(f"{name} ({seconds:g} s)" for name, seconds in lacking.items())
        text = f"its {quality.duration:.5g} s are too short for {listed}"
        yield Notice(text, code=RecordingCode.TOO_SHORT, needs=lacking)


def _doubts(quality: Quality) -> Iterator[str]:
    for name, series in zip(quality.names, quality.class_a.half_cycles, strict=True):
        level = float(np.median(series.rms)) if len(series.rms) else quality.nominal_voltage
        percent = 100 * level / quality.nominal_voltage
        if not _USUAL_LEVELS[0] < percent < _USUAL_LEVELS[1]:
            yield Notice(
                f"{name} is mostly near {percent:.3g} % of the nominal voltage. Unless that is an "
                "event, check `nominal_voltage`: it is in the channels' unit, and between the "
                "same two conductors",
                code=RecordingCode.FAR_FROM_NOMINAL,
                name=name,
                percent=percent,
                arguments=("nominal_voltage",),
            )
    unbalance = quality.class_a.windows.negative_unbalance
    if np.count_nonzero(unbalance > 100) > len(unbalance) / 2:
        yield Notice(
            "the phases rotate backwards, so their unbalance has no meaning; give `channels` in "
            "the order L1, L2, L3",
            code=Code.PHASE_ORDER_REVERSED,
            arguments=("channels",),
        )
