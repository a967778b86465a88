"""The sheet of a digitizer, and how settings are chosen from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._errors import SettingsError
from .._records import MeterSettings, ReadingFormat
from . import _typical
from ._common import Figure, Sheet

_HEADROOM = 1.05


@dataclass(frozen=True)
class MeterRange:
    """`full_scale` is in volts. `figures` are named as the keys of a bench's [[meter.range]].

    Typical figures stand in for those of drift, temperature, linearity and the like that it lacks.
    """

    full_scale: float
    figures: Mapping[str, Figure]


@dataclass(frozen=True)
class MeterFunction:
    """One way of sampling, with its ranges by their nominal volts, rising.

    If it `integrates`, a reading is the mean over an aperture that starts at the trigger;
    otherwise it belongs to the trigger's instant. Apertures are in seconds, and `dead_time` passes
    between one's end and the next trigger. `autocalibrations` are the kinds of ACAL that it
    relies on, in the order to run them; drift counts from the last.
    """

    label: str
    ranges: Mapping[float, MeterRange]
    integrates: bool = False
    shortest_aperture: float = 0.0
    longest_aperture: float = 0.0
    aperture_step: float = 0.0
    dead_time: float = 0.0
    autocalibrations: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stream:
    """What a digitizer whose driver is `Streaming` can record beyond its memory.

    `longest` is in samples. `option` is the key that must be true in the bench file, if any.
    With `own_controller`, nothing else may be on the meter's GPIB controller.
    """

    longest: int
    option: str = ""
    own_controller: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class DigitizerSheet(Sheet):
    """A digitizer as data. One with rules that these cannot express overrides the methods.

    The first of `functions` and of `formats` is the usual one. `figures` holds "timebase", "delay"
    and "aperture_error". `memory` is in bytes; `memory_options` gives it again for each option
    that enlarges it. Rates are in S/s, `timer_step` in seconds. `usual_rate` and `usual_samples`
    serve a plan that names none. A meter that `paces_others` can stand in for a sample clock.
    The two times of autocalibration are in seconds, and concern a driver that is `SelfCalibrating`.
    `timebase_drift` is the share by which the timer moves in a year, and `timer_skip` the seconds
    that it may insert between two samples. A meter with a `stream` can outlast its memory.
    """

    role = "digitizer"

    functions: Mapping[str, MeterFunction]
    formats: Mapping[str, ReadingFormat]
    memory: int
    memory_options: Mapping[str, int] = field(default_factory=dict)
    highest_rate: float
    highest_triggered_rate: float = math.inf
    timer_step: float = 0.0
    usual_rate: float = 8192.0
    usual_samples: int = 8192
    paces_others: bool = False
    autocalibration_time: float = 0.0
    rest_after_autocalibration: float = 0.0
    timebase_drift: Figure = Figure.within(0, 5e-6)  # noqa: RUF009 (it is frozen)
    timer_skip: float = 0.0
    stream: Stream | None = None

    @property
    def usual_function(self) -> str:
        return next(iter(self.functions))

    def memory_with(self, options: Mapping[str, Any]) -> int:
        """Bytes of reading memory in a meter with these options."""
        fitted = [size for key, size in self.memory_options.items() if options.get(key)]
        return max([self.memory, *fitted])

    def stream_with(self, options: Mapping[str, Any]) -> Stream | None:
        """The `stream`, if a meter with these options has it."""
        if self.stream and (not self.stream.option or options.get(self.stream.option)):
            return self.stream
        return None

    def room_for(self, samples: int, options: Mapping[str, Any]) -> int:
        """The `memory` to give `plan` and `check`: a stream has room in any format.

        Raises SettingsError if the record is longer than a stream can be.
        """
        memory, stream = self.memory_with(options), self.stream_with(options)
        if stream is None:
            return memory
        if samples > stream.longest:
            raise SettingsError(
                f"a {self.model} streams at most {stream.longest} samples, not {samples}", "samples"
            )
        return max(memory, samples * max(each.bytes for each in self.formats.values()))

    def function(self, name: str) -> MeterFunction:
        """Raises SettingsError if the meter lacks it."""
        if name not in self.functions:
            known = " or ".join(self.functions)
            raise SettingsError(f"the function must be {known}, not {name!r}", "function")
        return self.functions[name]

    def range(self, function: str, volts: float) -> MeterRange:
        """Raises SettingsError if the meter lacks it."""
        ranges = self.function(function).ranges
        if volts not in ranges:
            known = ", ".join(f"{nominal:g}" for nominal in ranges)
            raise SettingsError(f"{function} has no {volts:g} V range, only {known} V", "range")
        return ranges[volts]

    def format(self, name: str) -> ReadingFormat:
        """Raises SettingsError if the meter lacks it."""
        if name not in self.formats:
            known = " or ".join(self.formats)
            raise SettingsError(f"the format must be {known}, not {name!r}", "format")
        return self.formats[name]

    def aperture_gain(self, aperture: float) -> Figure:
        """The gain error of an integrating function at this aperture, relative to a long one."""
        return _typical.aperture_gain(aperture)

    def timer_rate(self, sample_rate: float) -> float:
        """The nearest rate that the meter's own timer makes."""
        self._check_rate(sample_rate)
        if not self.timer_step:
            return sample_rate
        steps_per_second = 1 / self.timer_step
        return steps_per_second / round(steps_per_second / sample_rate)

    def resolution(self, settings: MeterSettings) -> float:
        """The nominal size in volts of the smallest step in a record."""
        full_scale = self.range(settings.function, settings.range).full_scale
        return 2 * full_scale / 2 ** self.format(settings.format).bits

    def check(self, settings: MeterSettings, sample_rate: float, samples: int, memory: int) -> None:
        """Refuse settings that the meter cannot follow, whatever the signal."""
        self._check_rate(sample_rate)
        self.range(settings.function, settings.range)
        most = memory // self.format(settings.format).bytes
        if not 1 <= samples <= most:
            raise SettingsError(
                f"{samples} samples do not fit the meter's memory, "
                f"which holds {most} as {settings.format}",
                "samples",
            )
        function, aperture = self.function(settings.function), settings.aperture
        if not function.shortest_aperture <= aperture <= function.longest_aperture:
            raise SettingsError(
                f"the aperture must be {function.shortest_aperture:g} to "
                f"{function.longest_aperture:g} s, not {aperture:g} s",
                "aperture",
            )
        if (aperture + function.dead_time) * sample_rate > 1 + 1e-12:
            raise SettingsError(
                f"the aperture of {aperture * 1e6:g} µs is too long for {sample_rate:g} S/s",
                "aperture",
            )

    def plan(
        self,
        *,
        peak: float,
        sample_rate: float,
        samples: int,
        highest_frequency: float,
        memory: int,
        function: str | None = None,
        range: float | None = None,
        aperture: float | None = None,
        format: str | None = None,
    ) -> MeterSettings:
        """Choose the settings that are not given, as `instruments.plan_meter` describes."""
        self._check_rate(sample_rate)
        function = function or self.usual_function
        mode = self.function(function)
        if aperture is None:
            aperture = _quietest_aperture(mode, sample_rate, highest_frequency)
        elif mode.aperture_step:
            aperture = _on_grid(round(aperture / mode.aperture_step), mode)
        if format is None:
            fitting = (
                name for name, each in self.formats.items() if each.bytes * samples <= memory
            )
            format = next(fitting, min(self.formats, key=lambda name: self.formats[name].bytes))
        settings = MeterSettings(
            function, self._range_for(function, peak, range), aperture, format, self.format(format)
        )
        self.check(settings, sample_rate, samples, memory)
        check_bandwidth(highest_frequency, sample_rate, aperture)
        return settings

    def _range_for(self, function: str, peak: float, fixed: float | None) -> float:
        ranges = self.function(function).ranges
        roomy = (volts for volts, each in ranges.items() if peak * _HEADROOM <= each.full_scale)
        volts = next(roomy, max(ranges)) if fixed is None else fixed
        full_scale = self.range(function, volts).full_scale
        if not 0 <= peak <= full_scale:
            raise SettingsError(
                f"a peak of {peak:.4g} V overloads the {volts:g} V range, "
                f"whose full scale is {full_scale:g} V",
                "peak" if fixed is None else "range",
            )
        return float(volts)

    def _check_rate(self, sample_rate: float) -> None:
        if not 0 < sample_rate <= self.highest_rate:
            raise SettingsError(
                f"a {self.model} takes up to {self.highest_rate:g} S/s, not {sample_rate:g}",
                "sample_rate",
            )


def check_bandwidth(highest_frequency: float, sample_rate: float, aperture: float = 0.0) -> None:
    """Refuse a signal that would alias, or that the aperture would average away."""
    if highest_frequency >= sample_rate / 2:
        raise SettingsError(
            f"{highest_frequency:g} Hz would alias: it needs more than "
            f"{2 * highest_frequency:g} S/s, and the sample rate is {sample_rate:g} S/s",
            "sample_rate",
        )
    if aperture * highest_frequency > 0.5:
        raise SettingsError(
            f"the aperture of {aperture * 1e6:g} µs is too long for {highest_frequency:g} Hz",
            "aperture",
        )


def _quietest_aperture(mode: MeterFunction, sample_rate: float, highest_frequency: float) -> float:
    """The longest that leaves 1 % of the period spare and takes at most 1 % off any tone."""
    aperture = min(
        0.99 / sample_rate - mode.dead_time,
        0.245 / (math.pi * highest_frequency),
        mode.longest_aperture,
    )
    if mode.aperture_step:
        aperture = _on_grid(math.floor(aperture / mode.aperture_step + 1e-6), mode)
    return max(aperture, mode.shortest_aperture)


def _on_grid(steps: int, mode: MeterFunction) -> float:
    # Rounded to a picosecond, so that ten steps of 2 µs compare equal to 20 µs.
    return round(steps * mode.aperture_step, 12)
