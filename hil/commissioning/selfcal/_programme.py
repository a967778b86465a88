"""Everything that a self-calibration will do, decided before anything is switched on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from hil._errors import InputError
from hil.acquisition import HookUp, ImpossibleSetting, seconds_for
from hil.commissioning.selfcal._ladder import Ladder, plan_ladder
from hil.commissioning.selfcal._signals import COUPLING, LOW, PROBE, Feed, Take, range_for
from hil.config import LINES, Bench, Meter, Shunt

T = TypeVar("T")

_SAFE_RANGE = 10.0  # volts: a probe fits it, whichever meter it reaches
_PROBE_VOLTS = 7.0  # peak
_MAINS_VOLTS = 380.0  # peak, for a fundamental of about 230 V
_DC_VOLTS = 10.0
_SHARES = (1.0, 0.7, 0.5, 0.3, 0.1, 0.03)
_LONG_APERTURE, _LONG_RATE = 0.2, 4.0  # whole cycles of either mains
_APERTURES = (8e-6, 26.5e-6, 100e-6)  # what runs choose, from the highest harmonics to a sine
_NEAR = 1.3


class Coupling(NamedTuple):
    """A take with one channel on, and the meter of the same line that should hear nothing."""

    take: Take
    driven: Meter
    listener: Meter


class ApertureSweep(NamedTuple):
    """For each polarity, takes of DC under one switching on. `long` says which are the long."""

    positive: tuple[Take, ...]
    negative: tuple[Take, ...]
    long: tuple[bool, ...]


@dataclass(frozen=True)
class Stage:
    """One hook-up. Its `probes` prove it at a few volts; each of its `settings` is one switching
    on. All meters sit on the channel `shared`, or on their own if that is None."""

    hook_up: HookUp
    shared: str | None
    shunt: Shunt | None
    probes: tuple[Take, ...]
    settings: tuple[tuple[Take, ...], ...]


@dataclass(frozen=True)
class Programme:
    """`omissions` says what this bench does not allow to be measured, and why."""

    bench: Bench
    stages: tuple[Stage, ...]
    ladder: Ladder
    sweep: ApertureSweep | None
    couplings: tuple[Coupling, ...]
    omissions: tuple[str, ...]

    @property
    def settings(self) -> list[tuple[Take, ...]]:
        probes = [(take,) for stage in self.stages for take in stage.probes]
        return probes + [setting for stage in self.stages for setting in stage.settings]

    @property
    def takes(self) -> list[Take]:
        return [take for setting in self.settings for take in setting]

    @property
    def highest_voltage(self) -> float:
        return max(take.step.highest_voltage for take in self.takes)

    @property
    def seconds(self) -> float:
        """An estimate for real instruments, without the time that a person takes."""
        return sum(self.seconds_for(setting) for setting in self.settings)

    def seconds_for(self, setting: Sequence[Take]) -> float:
        switching_on = seconds_for(replace(setting[0].step, repeats=0), self.bench)
        each_alone = sum(seconds_for(take.step, self.bench) for take in setting)
        return each_alone - (len(setting) - 1) * switching_on

    @property
    def outline(self) -> str:
        return (
            f"A self-calibration of {len(self.stages)} steps, with {len(self.takes)} captures at "
            f"up to {self.highest_voltage:.4g} V. Real instruments take about "
            f"{self.seconds / 60:.0f} minutes, besides the changes of leads."
        )


def plan_selfcal(bench: Bench) -> Programme:
    """Raises InputError if this bench cannot calibrate itself."""
    if len(bench.meter) < 2:
        raise InputError("a self-calibration compares two meters, and this bench has one")
    if bench.calibrator.control != "bus":
        raise InputError("a self-calibration sets many signals, and needs a source on the bus")
    try:
        return _programme(bench)
    except ImpossibleSetting as error:
        text = f"this bench cannot make or read the signals of a self-calibration: {error}"
        raise InputError(text) from None


def _programme(bench: Bench) -> Programme:
    shunts = _shunts(bench)
    feeds = _shared_feeds(bench, shunts)
    ladder = plan_ladder(feeds)
    omissions = [
        f"{each} is not compared, since the source, the shunts or [limits] allow no signal for it"
        for each in ladder.unreached
    ]
    on_voltage = next((feed for feed in feeds if not feed.shunts), None)
    sweep = None
    try:
        sweep = _aperture_sweep(on_voltage)
    except ImpossibleSetting as error:
        omissions.append(f"gain against aperture is not measured: {error}")
    couplings = tuple(_couplings(bench, shunts, omissions))

    plans = []
    for feed in sorted(feeds, key=lambda feed: feed is on_voltage):
        rungs = [rung for rung in ladder.all_rungs if rung.feed is feed]
        rungs.sort(key=lambda rung: rung.level)
        settings = _by_source(take for rung in rungs for take in rung.takes)
        if sweep and feed is on_voltage:
            settings += [sweep.positive, sweep.negative]
        if settings:
            plans.append((feed, settings))
    count = len(plans) + 1
    stages = [
        Stage(
            _shared_hook_up(feed, number, count),
            feed.channel,
            next(iter(feed.shunts.values()), None),
            (_probe(feed),),
            tuple(settings),
        )
        for number, (feed, settings) in enumerate(plans, 1)
    ]
    # The last stage always proves the usual wiring, so that the bench is left fit for a run.
    wired = [meter for meter in bench.meter if meter.signal == "voltage" or meter.name in shunts]
    probes = tuple(_probe(_own_feed(bench, meter, shunts)) for meter in wired)
    leakage = tuple((coupling.take,) for coupling in couplings)
    stages.append(Stage(_usual_hook_up(wired, shunts, count), None, None, probes, leakage))
    return Programme(bench, tuple(stages), ladder, sweep, couplings, tuple(omissions))


def _by_source(takes: Iterable[Take]) -> list[tuple[Take, ...]]:
    """Takes that ask the same of the source share a switching on."""
    settings: list[list[Take]] = []
    for take in takes:
        if same := next((s for s in settings if s[0].step.source == take.step.source), None):
            same.append(take)
        else:
            settings.append([take])
    return [tuple(setting) for setting in settings]


def _strongest(attempt: Callable[[float], T], level: float) -> T:
    """At the highest share of `level` that the bench allows. Raises ImpossibleSetting."""
    for share in _SHARES[:-1]:
        with suppress(ImpossibleSetting):
            return attempt(share * level)
    return attempt(_SHARES[-1] * level)


def _shunts(bench: Bench) -> dict[str, Shunt]:
    """For each current meter, the largest resistance in which the source can make 0.1 V peak."""

    def serves(meter: Meter, shunt: Shunt) -> bool:
        feed = _own_feed(bench, meter, {meter.name: shunt})
        with suppress(ImpossibleSetting):
            return bool(feed.take("trial", LOW, 0.1 / shunt.resistance.value, {}))
        return False

    chosen: dict[str, Shunt] = {}
    for meter in (meter for meter in bench.meter if meter.signal == "current"):
        free = [
            s for s in bench.shunt if s.meter in (None, meter.name) and s not in chosen.values()
        ]
        if free:
            chosen[meter.name] = max(free, key=lambda s: (serves(meter, s), s.resistance.value))
    return chosen


def _shared_feeds(bench: Bench, shunts: dict[str, Shunt]) -> list[Feed]:
    """The voltage comes first, since it needs no current to flow."""
    names, feeds = [meter.name for meter in bench.meter], []
    ordered = sorted(bench.meter, key=lambda meter: meter.measures)
    if meter := next((each for each in ordered if each.signal == "voltage"), None):
        feeds.append(Feed(bench, meter.measures, dict.fromkeys(names, 1.0), {}))
    if meter := next((each for each in ordered if each.name in shunts), None):
        shunt = shunts[meter.name]
        transfers = dict.fromkeys(names, shunt.resistance.value)
        feeds.append(Feed(bench, meter.measures, transfers, {meter.name: shunt}))
    if not feeds:
        raise ImpossibleSetting("it has no meter for a voltage, and no shunt")
    return feeds


def _own_feed(
    bench: Bench, meter: Meter, shunts: dict[str, Shunt], quiet: str | None = None
) -> Feed:
    transfers = {each.name: 0.0 for each in bench.meter}
    transfers[meter.name] = meter.transfer(shunts.get(meter.name))
    return Feed(bench, meter.measures, transfers, shunts, quiet)


def _probe(feed: Feed) -> Take:
    """A signal that harms nothing, however the leads are."""
    bench = feed.bench
    own = bench.meter_for(feed.channel)
    shunt = feed.shunts.get(own.name) if own else None
    ranges = {meter.name: range_for(meter, _SAFE_RANGE) for meter in bench.meter}
    place = "all meters" if all(feed.transfers.values()) else "its own meter"
    name = f"probe of {feed.channel} on {place}"
    level = min(shunt.rating / 2, 1.5) if shunt else _PROBE_VOLTS
    return _strongest(lambda peak: feed.take(name, PROBE, peak, ranges), level)


def _aperture_sweep(feed: Feed | None) -> ApertureSweep:
    if feed is None:
        raise ImpossibleSetting("no meter is wired to a voltage")
    meters = [m for m in feed.bench.meter if m.sheet.function(m.sheet.usual_function).integrates]
    if not meters:
        raise ImpossibleSetting("no meter integrates")
    ranges = {meter.name: range_for(meter, _DC_VOLTS) for meter in feed.bench.meter}
    short = sorted({_usual_aperture(meter) for meter in meters})
    short += [a for a in _APERTURES if not any(1 / _NEAR < a / b < _NEAR for b in short)]

    def take(volts: float, aperture: float, place: int) -> Take:
        apertures = {meter.name: _nearest_aperture(meter, aperture) for meter in meters}
        rate = _LONG_RATE if aperture == _LONG_APERTURE else LOW.sample_rate
        name = f"DC {volts:+.3g} V, {place}: aperture {aperture * 1e6:g} µs"
        return feed.direct(name, volts, ranges, rate, apertures)

    # There and back, so that a steady drift of the source cancels.
    order = [_LONG_APERTURE, *short, _LONG_APERTURE, *reversed(short), _LONG_APERTURE]

    def sweep(volts: float) -> ApertureSweep:
        positive, negative = (
            tuple(take(sign * volts, aperture, place) for place, aperture in enumerate(order, 1))
            for sign in (1, -1)
        )
        return ApertureSweep(positive, negative, tuple(a == _LONG_APERTURE for a in order))

    return _strongest(sweep, _DC_VOLTS)


def _usual_aperture(meter: Meter) -> float:
    """The one that a run takes for a sine near the mains frequency."""
    sheet = meter.sheet
    return sheet.plan(
        peak=0.0,
        sample_rate=sheet.usual_rate,
        samples=sheet.usual_samples,
        highest_frequency=LOW.frequency,
        memory=meter.memory,
    ).aperture


def _nearest_aperture(meter: Meter, aperture: float) -> float:
    function = meter.sheet.function(meter.sheet.usual_function)
    return min(max(aperture, function.shortest_aperture), function.longest_aperture)


def _couplings(bench: Bench, shunts: dict[str, Shunt], omissions: list[str]) -> Iterator[Coupling]:
    for line in LINES:
        voltage, current = bench.meter_for(f"{line}.voltage"), bench.meter_for(f"{line}.current")
        if not (voltage and current and current.name in shunts):
            continue
        amperes = 1.5 * shunts[current.name].rating
        for driven, listener, level in (
            (current, voltage, amperes),
            (voltage, current, _MAINS_VOLTS),
        ):
            try:
                yield _coupling(bench, driven, listener, level, shunts)
            except ImpossibleSetting as error:
                omissions.append(f"leakage from {driven.measures} is not measured: {error}")


def _coupling(
    bench: Bench, driven: Meter, listener: Meter, level: float, shunts: dict[str, Shunt]
) -> Coupling:
    feed = _own_feed(bench, driven, shunts, quiet=listener.measures)
    name = f"{driven.measures} with no {listener.signal}"

    def take(peak: float) -> Take:
        # A voltage output at zero still has its offset and noise, so it gets a range to spare.
        ranges = {
            driven.name: range_for(driven, peak * feed.transfers[driven.name]),
            listener.name: range_for(listener, 1.0 if listener.signal == "voltage" else 0.1),
        }
        return feed.take(name, COUPLING, peak, ranges)

    return Coupling(_strongest(take, level), driven, listener)


def _listed(meters: Iterable[Meter]) -> str:
    *others, last = (f"“{meter.name}”" for meter in meters)
    return f"{', '.join(others)} and {last}" if others else last


def _shared_hook_up(feed: Feed, number: int, count: int) -> HookUp:
    meters, line = feed.bench.meter, feed.channel.partition(".")[0]
    free = "Take the input leads off every meter. Leave the trigger cables as they are."
    alike = "HI to HI and LO to LO, with leads of equal length"
    if shunt := next(iter(feed.shunts.values()), None):
        return HookUp(
            number,
            count,
            "All meters across one shunt",
            (
                f"{free} Leave no loose lead on a voltage output.",
                f"Put shunt “{shunt.name}” in the current loop of {line}.",
                f"Connect {_listed(meters)} to its voltage terminals, {alike}.",
            ),
        )
    return HookUp(
        number,
        count,
        "All meters on one voltage",
        (
            free,
            "Make sure that no shunt or divider is left on a meter or on the voltage output.",
            f"Connect {_listed(meters)} to the voltage output of {line}, {alike}. "
            "All these leads will be live.",
        ),
    )


def _usual_hook_up(meters: Sequence[Meter], shunts: dict[str, Shunt], count: int) -> HookUp:
    actions = ["Take the input leads off every meter, and off the voltage output."]
    for meter in meters:
        line = meter.measures.partition(".")[0]
        if shunt := shunts.get(meter.name):
            place = f"across shunt “{shunt.name}”, in the current loop of {line}"
        else:
            through = ", through its divider" if meter.divider else ""
            place = f"to the voltage output of {line}{through}"
        actions.append(f"Connect “{meter.name}” {place}.")
    actions.append("Lay the leads as they will lie in a run, since leakage depends on that.")
    return HookUp(count, count, "The usual wiring", tuple(actions))
