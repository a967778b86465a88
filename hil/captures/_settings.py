"""What a point's settings will give, told before anything is switched on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from hil._errors import InputError
from hil.acquisition import ImpossibleSetting, Step, meter_use, plan_step
from hil.analysis import check_method, check_point
from hil.config import Analysis, Bench, Capture, ChannelKey, Plan, Point, Waveform

Floats = NDArray[np.float64]

_PREVIEW_CYCLES = 2
_MOST_PREVIEW_CYCLES = 10
_MOST_PREVIEW_POINTS = 4000


@dataclass(frozen=True)
class MeterSummary:
    """`range` is in volts at the meter, `resolution` in `unit`, and the memory in bytes."""

    measures: str
    function: str
    format: str
    range: float
    aperture: float
    shunt: str | None
    resolution: float
    unit: str
    memory_used: int
    memory: int


@dataclass(frozen=True)
class Summary:
    """A point that the bench can capture and the analysis can measure."""

    step: Step
    meters: tuple[MeterSummary, ...]
    warnings: tuple[str, ...]

    @property
    def duration(self) -> float:
        """Seconds in one record."""
        return self.step.samples / self.step.sample_rate

    @property
    def cycles(self) -> float:
        return self.duration * self.step.point.frequency

    @property
    def bin_width(self) -> float:
        """Hertz between the lines of a record's spectrum."""
        return 1 / self.duration


def build_point(data: Mapping[str, Any]) -> Point:
    """A point from plain data. Raises ImpossibleSetting for the first key at fault."""
    try:
        return Point.model_validate(data)
    except ValidationError as error:
        problem = error.errors()[0]
    cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if problem["type"] == "missing":
        cause = "needs a value"
    elif problem["type"] == "int_type":
        cause = "must be a whole number"
    keys = [str(key) for key in problem["loc"]]
    place = " ".join(str(key + 1) if isinstance(key, int) else key for key in problem["loc"])
    place = place.removeprefix("capture ").replace("_", " ") or "the point"
    raise ImpossibleSetting(f"{place}: {cause}", ".".join(keys))


def summarise(
    point: Point, bench: Bench, analysis: Analysis | None = None, defaults: Capture | None = None
) -> Summary:
    """Decide every setting as a run would, with `defaults` as its plan's capture table.

    Raises ImpossibleSetting.
    """
    analysis = analysis or Analysis()
    step = plan_step(Plan(point=(point,), capture=defaults or Capture()), point, bench)
    try:
        warnings = check_point(point, bench, analysis, step.meters, step.sample_rate, step.samples)
    except InputError as error:
        raise ImpossibleSetting(str(error), _remedy(step, bench, analysis)) from None
    meters = []
    for setup in step.meters:
        if setup.measures in point.channels():
            resolution, used, memory = meter_use(step, setup, bench)
            unit = ChannelKey.parse(setup.measures).unit
            chosen = (setup.function, setup.format, setup.range, setup.aperture, setup.shunt)
            meters.append(MeterSummary(setup.measures, *chosen, resolution, unit, used, memory))
    return Summary(step, tuple(meters), warnings)


def _remedy(step: Step, bench: Bench, analysis: Analysis) -> str:
    """The setting whose change lets the analysis take a point, found by trying each."""

    def passes(point: Point, faster: int, longer: int) -> bool:
        rate, samples = step.sample_rate * faster, step.samples * faster * longer
        try:
            check_point(point, bench, any_method, step.meters, rate, samples)
        except InputError:
            return False
        return True

    point = step.point
    any_method = Analysis(harmonics=analysis.harmonics)
    try:
        check_method(analysis.method, point)
    except InputError:
        return ""
    if passes(point, 2, 1):
        return "capture.sample_rate"
    if passes(point, 2, 10_000):
        return "capture.samples"
    data = point.model_dump()
    for name in point.channels():
        line, kind = ChannelKey.parse(name)
        for key in ("interharmonics", "harmonics"):
            data[line][kind][key] = ()
            if key == "harmonics":
                data[line][kind]["modulation"] = None
            if passes(Point.model_validate(data), 2, 10_000):
                return f"{name}.{key}"
    return "frequency"


def preview(point: Point) -> tuple[Floats, dict[str, Floats]]:
    """Seconds, and each channel's volts or amperes as set, over a few cycles."""
    channels = point.channels()
    steady = not any(wave.modulation or wave.interharmonics for wave in channels.values())
    span = (_PREVIEW_CYCLES if steady else _MOST_PREVIEW_CYCLES) / point.frequency
    size = int(min(max(16 * point.highest_frequency * span, 400), _MOST_PREVIEW_POINTS))
    time = np.linspace(0, span, size + 1)
    return time, {
        name: _wave(wave, time, point.frequency, math.radians(point.shift(name)))
        for name, wave in channels.items()
    }


def _wave(wave: Waveform, time: Floats, frequency: float, angle: float) -> Floats:
    theta = math.tau * frequency * time + angle
    total = wave.fundamental * np.sin(theta)
    for harmonic in wave.harmonics:
        term = np.sin(harmonic.order * theta + math.radians(harmonic.phase))
        if harmonic.fluctuating and (swing := wave.modulation):
            term *= 1 + swing.depth / 100 * np.sin(math.tau * swing.frequency * time)
        total += harmonic.rms(wave.fundamental) * term
    for tone in wave.interharmonics:
        total += tone.rms(wave.fundamental) * np.sin(math.tau * tone.frequency * time)
    return np.asarray(wave.dc + math.sqrt(2) * total)
