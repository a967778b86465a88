"""Turns a plan's points into instrument settings, and refuses what the bench cannot do.

Nothing here touches the bus, so a bad plan is refused before any output is on.
"""

import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

from hil._errors import InputError
from hil.acquisition._controllers import sharing_with
from hil.acquisition._energy_test import EnergyTest, plan_energy
from hil.acquisition.kinds import STIMULI
from hil.config import LINES, Bench, Capture, ChannelKey, Energy, Meter, Plan, Point, Shunt
from instruments import MeterSettings, SettingsError, SourceSettings
from instruments.sheets import ReadingFormat

_USUAL_REPEATS = 3
_FEWEST_CYCLES = 3
_FAIR_SAMPLES_A_CYCLE = 20
_MOST_CHOSEN_SAMPLES = 80_000
# Samples a cycle that end in this fraction fall on every part of the wave.
_OUT_OF_STEP = 0.382
_SLACK = 1 + 1e-9
_PLAN_KEYS = {"angle": "phase", "range": "source_range"}


class ImpossibleSetting(InputError):
    """`setting` is the point's key at fault, such as "capture.aperture" or "L1.voltage.dc".

    It names a whole table, or is empty, where no one key is to blame.
    """

    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.setting = setting


@dataclass(frozen=True)
class MeterSetup:
    """How one meter samples a point. The fields are those that its record will have."""

    meter: str
    measures: str
    function: str
    range: float
    aperture: float
    format: str
    shunt: str | None
    encoding: ReadingFormat | None = None

    @property
    def settings(self) -> MeterSettings:
        return MeterSettings(self.function, self.range, self.aperture, self.format, self.encoding)


@dataclass(frozen=True)
class Step:
    """A point with every setting decided. `sample_rate` is the one that the hardware makes.

    The source is set to it `settings` times, and each time there are `repeats` captures. A
    meter under test gets `hold` seconds of it before it is read. `leads` names the source's
    terminal for each channel that has a choice.
    """

    point: Point
    source: SourceSettings
    sample_rate: float
    samples: int
    repeats: int
    meters: tuple[MeterSetup, ...]
    settings: int = 1
    hold: float = 0.0

    @property
    def dip_seconds(self) -> float:
        """Of the longest event that a trigger starts, or 0 if there is none."""
        return max((c.dip.seconds for c in self.source.channels.values() if c.dip), default=0.0)

    energy: EnergyTest | None = None
    leads: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def shunts(self) -> dict[str, str]:
        """The shunt that each meter needs, by their names."""
        return {setup.meter: setup.shunt for setup in self.meters if setup.shunt}

    @property
    def highest_voltage(self) -> float:
        levels = _highest_levels(self.point).items()
        return max((rms for channel, rms in levels if channel.signal == "voltage"), default=0.0)


def plan_step(plan: Plan, point: Point, bench: Bench) -> Step:
    """Decide one point's settings. Raises ImpossibleSetting with the cause."""
    capture = plan.capture_for(point)
    stimulus = STIMULI[point.kind]
    source = stimulus.source_settings(point)
    for name, channel in source.channels.items():
        if channel.dip and not bench.calibrator.sheet.makes_dips:
            raise ImpossibleSetting(f"{name}: the bench's source makes no dips", f"{name}.dip")
    try:
        bench.calibrator.sheet.choose_ranges(source, bench.calibrator.options)
    except SettingsError as error:
        keys = (_PLAN_KEYS.get(key, key) for key in error.setting.split(".") if key)
        raise ImpossibleSetting(str(error), ".".join(keys)) from None
    _check_bench(point, bench)
    sampling = _sampling(point, bench)
    capture = _locked_to_source(capture, point, bench)
    rate = capture.sample_rate or _usual_rate(point, bench, sampling)
    samples = capture.samples or min(meter.sheet.usual_samples for meter in sampling)
    fine, coarse = _capacities(sampling, capture)
    fair_rate = capture.sample_rate or _FAIR_SAMPLES_A_CYCLE * point.frequency
    longest = (capture.samples or fine) / fair_rate
    seconds = stimulus.seconds(point, longest)
    if seconds and not capture.sample_rate:
        room = capture.samples or (fine if seconds <= longest else coarse)
        rate = _slowed(point, rate, seconds, room)
    rate = _real_rate(rate, bench, sampling)
    if seconds and not capture.samples:
        samples = math.ceil(seconds * rate)
    meters = _meter_setups(point, bench, capture, rate, samples)
    cycles = samples * point.frequency / rate
    if cycles < _FEWEST_CYCLES:
        raise ImpossibleSetting(
            f"{samples} samples at {rate:g} S/s hold {cycles:.2g} cycles; "
            f"{_FEWEST_CYCLES} or more are needed",
            "capture.samples",
        )
    settings, job = capture.settings or 1, plan.meter_under_test
    if settings > 1 and job and job.readings != "bus":
        raise ImpossibleSetting(
            "the meter under test must be read at every setting, so several settings need "
            'readings = "bus"',
            "capture.settings",
        )
    hold = stimulus.hold(point) if capture.hold is None else capture.hold
    repeats = capture.repeats or _USUAL_REPEATS
    step = Step(point, source, rate, samples, repeats, meters, settings, hold if job else 0.0)
    step = replace(step, leads=bench.calibrator.sheet.leads(source, bench.calibrator.options))
    return _with_energy(step, point.energy, bench) if point.energy else step


def _with_energy(step: Step, energy: Energy, bench: Bench) -> Step:
    if step.settings > 1:
        text = "an energy meter is timed at one setting, with the output on throughout"
        raise ImpossibleSetting(text, "capture.settings")
    try:
        return replace(step, energy=plan_energy(step.point, energy, bench))
    except InputError as error:
        raise ImpossibleSetting(str(error), "energy") from None


def meter_use(step: Step, setup: MeterSetup, bench: Bench) -> tuple[float, int, int]:
    """A meter's smallest step, in its channel's unit, and the bytes of memory used and fitted."""
    meter = next(each for each in bench.meter if each.name == setup.meter)
    shunt = bench.shunt_named(setup.shunt) if setup.shunt else None
    return (
        meter.sheet.resolution(setup.settings) / meter.transfer(shunt),
        step.samples * setup.settings.bytes_per_sample,
        meter.memory,
    )


def _sampling(point: Point, bench: Bench) -> list[Meter]:
    """The meters that take part. The timer's master does even if its channel is not set."""
    channels = point.channels()
    return [meter for meter in bench.meter if meter.measures in channels or _paces(meter, bench)]


def _paces(meter: Meter, bench: Bench) -> bool:
    return bench.clock is None and meter is bench.meter[0]


def _highest_rate(meter: Meter, bench: Bench) -> float:
    if _paces(meter, bench):
        return meter.sheet.highest_rate
    return min(meter.sheet.highest_rate, meter.sheet.highest_triggered_rate)


def _locked_to_source(capture: Capture, point: Point, bench: Bench) -> Capture:
    """Where the source clocks the meters, its frequency decides the rate."""
    if not (bench.clock and bench.clock.sheet.sources):
        return capture
    rate = bench.clock.sheet.rate_at(point.frequency)
    if capture.sample_rate and not math.isclose(capture.sample_rate, rate):
        raise ImpossibleSetting(
            f"at {point.frequency:g} Hz the source clocks the meters at {rate:g} S/s, not "
            f"{capture.sample_rate:g}; leave sample_rate out",
            "capture.sample_rate",
        )
    return capture.model_copy(update={"sample_rate": rate})


def _usual_rate(point: Point, bench: Bench, meters: Sequence[Meter]) -> float:
    """The slowest meter's usual rate, or more for the point's highest tone, as far as all go."""
    usual = min(meter.sheet.usual_rate for meter in meters)
    needed = 1000 * math.ceil(2.5 * point.highest_frequency / 1000)
    return min(max(usual, needed), *(_highest_rate(meter, bench) for meter in meters))


def _capacities(meters: Sequence[Meter], capture: Capture) -> tuple[int, int]:
    """The most samples to choose, in the finest format and in the coarsest."""
    counts = []
    for meter in meters:
        formats = meter.sheet.formats
        allowed = [each for name, each in formats.items() if name == capture.format]
        sizes = (each.bytes for each in allowed or formats.values())
        counts.append([min(meter.memory // size, _MOST_CHOSEN_SAMPLES) for size in sizes])
    return min(map(min, counts)), min(map(max, counts))


def _slowed(point: Point, usual: float, seconds: float, samples: int) -> float:
    """A rate up to the usual one, at which so many samples last for `seconds`."""
    most = min(usual, 0.999 * samples / seconds) / point.frequency
    a_cycle = math.floor(most - _OUT_OF_STEP) + _OUT_OF_STEP
    if a_cycle < 2:
        raise ImpossibleSetting(
            f"this {point.kind} point needs a record of {seconds:.3g} s, and {samples} samples "
            "are too few for that",
            "capture.samples",
        )
    return math.floor(a_cycle * point.frequency)


def _real_rate(rate: float, bench: Bench, meters: Sequence[Meter]) -> float:
    master = bench.meter[0]
    if not bench.clock and len(meters) > 1 and not master.sheet.paces_others:
        raise ImpossibleSetting(
            f"{master.name!r}, a {master.model}, cannot clock other meters: the bench needs a "
            "[clock], or a first meter that can"
        )
    try:
        rate = bench.clock.sheet.real_rate(rate) if bench.clock else master.sheet.timer_rate(rate)
    except SettingsError as error:
        raise ImpossibleSetting(str(error), "capture.sample_rate") from None
    for meter in meters:
        most = meter.sheet.highest_triggered_rate
        if rate > most and not _paces(meter, bench):
            raise ImpossibleSetting(
                f"{meter.name!r} follows at most {most:g} triggers a second, not {rate:g}",
                "capture.sample_rate",
            )
    return rate


def _highest_levels(point: Point) -> dict[ChannelKey, float]:
    highest_rms = STIMULI[point.kind].highest_rms
    return {ChannelKey.parse(name): highest_rms(each) for name, each in point.channels().items()}


def _check_bench(point: Point, bench: Bench) -> None:
    for channel, rms in _highest_levels(point).items():
        name, line, unit = str(channel), channel.line, channel.unit
        limit = getattr(bench.limits, channel.signal)
        meter = bench.meter_for(name)
        if limit and rms > limit * _SLACK:
            raise ImpossibleSetting(
                f"{name}: {rms:.6g} {unit} is above the bench's limit, {limit:g} {unit}",
                f"{name}.fundamental",
            )
        if line not in LINES[: bench.calibrator.phases]:
            raise ImpossibleSetting(f"{name}: the bench's calibrator has no phase {line}", name)
        if meter is None:
            raise ImpossibleSetting(f"{name}: no meter on the bench measures it", name)
        if meter.divider and rms > meter.divider.rating * _SLACK:
            raise ImpossibleSetting(
                f"{name}: {rms:.6g} V is above the divider's rating, {meter.divider.rating:g} V",
                f"{name}.fundamental",
            )


def _meter_setups(
    point: Point, bench: Bench, capture: Capture, rate: float, samples: int
) -> tuple[MeterSetup, ...]:
    channels = point.channels()
    shunts = _choose_shunts(point, bench)
    functions = {name for meter in bench.meter for name in meter.sheet.functions}
    formats = {name for meter in bench.meter for name in meter.sheet.formats}
    setups = []
    for meter in _sampling(point, bench):
        waveform, shunt = channels.get(meter.measures), shunts.get(meter.name)
        function = _applying(capture.function, meter.sheet.functions, functions)
        fixed_range = capture.shunt_range if shunt else capture.voltage_range
        try:
            settings = meter.sheet.plan(
                peak=STIMULI[point.kind].peak(waveform) * meter.transfer(shunt)
                if waveform
                else 0.0,
                sample_rate=rate,
                samples=samples,
                highest_frequency=point.highest_frequency,
                memory=meter.sheet.room_for(samples, meter.options),
                function=function,
                range=fixed_range if waveform else _safest_range(meter, function),
                aperture=capture.aperture,
                format=_applying(capture.format, meter.sheet.formats, formats),
            )
        except SettingsError as error:
            signal = f"{meter.measures}.fundamental"
            setting = {
                "range": "capture.shunt_range" if shunt else "capture.voltage_range",
                "peak": signal,
                "highest_frequency": signal,
            }.get(error.setting, f"capture.{error.setting}")
            hint = _streaming_hint(meter) if error.setting == "samples" else ""
            raise ImpossibleSetting(
                f"{meter.measures} on {meter.name!r}: {error}{hint}", setting
            ) from None
        if samples * settings.bytes_per_sample > meter.memory:
            _check_controller(meter, bench)
        setups.append(
            MeterSetup(
                meter.name, meter.measures, **asdict(settings), shunt=shunt.name if shunt else None
            )
        )
    return tuple(setups)


def _streaming_hint(meter: Meter) -> str:
    stream = meter.sheet.stream
    if stream is None or meter.sheet.stream_with(meter.options):
        return ""
    return f"; with `{stream.option} = true` in the bench file it takes up to {stream.longest}"


def _check_controller(meter: Meter, bench: Bench) -> None:
    stream = meter.sheet.stream
    if stream and stream.own_controller and (others := sharing_with(meter, bench)):
        raise ImpossibleSetting(
            f"{meter.name!r} must stream a record this long, and then needs a GPIB controller to "
            f"itself; {meter.resource} shares one with {', '.join(map(repr, others))}",
            "capture.samples",
        )


def _applying(name: str | None, own: Container[str], on_the_bench: Container[str]) -> str | None:
    """Where models differ, a function or format applies to those that have it."""
    if name is None or (name not in own and name in on_the_bench):
        return None
    return name


def _safest_range(meter: Meter, function: str | None) -> float:
    """For an input whose signal is unknown."""
    sheet = meter.sheet
    return max(sheet.function(function or sheet.usual_function).ranges)


def _choose_shunts(point: Point, bench: Bench) -> dict[str, Shunt]:
    """For each current, the shunt named, or else the smallest free one that is rated for it."""
    channels = point.channels()
    currents = [
        (meter, channels[meter.measures])
        for meter in bench.meter
        if meter.measures in channels and ChannelKey.parse(meter.measures).signal == "current"
    ]
    chosen: dict[str, Shunt] = {}
    for meter, waveform in sorted(currents, key=lambda pair: pair[1].shunt is None):
        suitable = [
            shunt
            for shunt in bench.shunt
            if shunt.meter in (None, meter.name) and waveform.shunt in (None, shunt.name)
        ]
        if not suitable:
            named = f" named {waveform.shunt!r}" if waveform.shunt else ""
            raise ImpossibleSetting(
                f"{meter.measures}: the bench has no shunt{named} free for it",
                f"{meter.measures}.shunt",
            )
        rms = STIMULI[point.kind].highest_rms(waveform)
        rated = [shunt for shunt in suitable if rms <= shunt.rating * _SLACK]
        if not rated:
            largest = max(suitable, key=lambda shunt: shunt.rating)
            raise ImpossibleSetting(
                f"{meter.measures}: {rms:.6g} A is above the {largest.rating:g} A rating "
                f"of shunt {largest.name!r}",
                f"{meter.measures}.{'shunt' if waveform.shunt else 'fundamental'}",
            )
        free = [shunt for shunt in rated if shunt not in chosen.values()]
        if not free:
            raise ImpossibleSetting(
                f"{meter.measures}: the bench has no shunt free for it: another phase uses each "
                f"one that can carry {rms:.6g} A. Add a shunt to the bench",
                f"{meter.measures}.shunt",
            )
        chosen[meter.name] = min(free, key=lambda shunt: shunt.rating)
    return chosen
