"""A quick look at a fresh record, for faults that would give plausible but wrong results."""

import cmath
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

import estimators
from hil.analysis._arrays import centred_time
from hil.analysis._corrections import Chain
from hil.analysis._fitting import Channel, LinearFit, fit_jointly, fit_linear
from hil.analysis._observation import starting_frequencies
from hil.analysis._tone_screening import USUAL_PHASE_ERROR, ToneScreen, screened_tones
from hil.config import Bench, Point
from hil.storage import ChannelRecord, Record

_DEAD = 0.01
_NEAR = 0.02  # of the set frequency
_CERTAIN = 6
_MOST_LISTED = 3

Kind = Literal[
    "overload",
    "swapped meters",
    "open lead",
    "wrong shunt",
    "reversed polarity",
    "sample offset",
    "far from set point",
    "unsettled source",
    "wrong waveform",
]
Phasors = Mapping[str, complex]


@dataclass(frozen=True)
class Fault:
    """Why a record must not be used. `text` is for people; decide on `kind` and the properties.

    "far from set point" is about a fundamental's level or angle, and "wrong waveform" about any
    other set tone, when the fundamentals are right.
    """

    kind: Kind
    text: str

    @property
    def may_pass(self) -> bool:
        """Another capture may be free of it, with nothing changed on the bench."""
        return self.kind in ("sample offset", "unsettled source")

    @property
    def suggests_wrong_connection(self) -> bool:
        """A lead, shunt or divider may be open, loose or misplaced."""
        return not self.may_pass and self.kind != "wrong waveform"

    @property
    def doubts_shunt(self) -> bool:
        """The shunt in the circuit may not be the one that was asked for."""
        return self.kind in ("overload", "wrong shunt", "far from set point")

    def __str__(self) -> str:
        return f"{self.kind}: {self.text}"


def screen_record(point: Point, record: Record, bench: Bench) -> Fault | None:
    """Why a record of this point must not be used, or None. The limits are the bench's."""
    channels = {
        each.measures: each for each in record.channels if each.measures in point.channels()
    }
    usable = {name: each for name, each in channels.items() if not each.overloads}
    nominal = record.settings.get("frequency", point.frequency)
    found = _frequency(list(usable.values()), record.sample_rate, nominal)
    is_near = found is not None and abs(found / nominal - 1) < _NEAR
    control = bench.calibrator.control
    if found and not is_near and control != "bus":
        return Fault("far from set point", f"the frequency is {found:.5g} Hz, not {nominal:g} Hz")
    frequency = found if found and is_near else nominal
    fits = {name: _fit(point, each, record.sample_rate, frequency) for name, each in usable.items()}
    seen = {name: complex(fit.phasors[1]) for name, fit in fits.items()}
    expected = {name: _expected(point, each, bench, frequency) for name, each in channels.items()}
    comparison = _Comparison(seen, expected, bench)
    if control == "none":  # the point says only what to be ready for
        dead = comparison.dead(channels)
        return overloaded(point, record) or dead or _unsettled(fits, record.sample_rate, bench)
    if swapped := comparison.swapped():
        return swapped
    return (
        overloaded(point, record)
        or comparison.level(channels)
        or comparison.angles(frequency, record.sample_rate)
        or _unsettled(fits, record.sample_rate, bench)
        or _wrong_waveform(point, usable, fits, record.sample_rate, bench)
    )


def overloaded(point: Point, record: Record) -> Fault | None:
    used = (each for each in record.channels if each.measures in point.channels())
    causes = [_overload(each) for each in used if each.overloads]
    return Fault("overload", "; ".join(causes)) if causes else None


def _overload(channel: ChannelRecord) -> str:
    hint = f"; is shunt {channel.shunt!r} fitted?" if channel.shunt else ""
    return (
        f"{channel.overloads} of {len(channel.samples)} readings of {channel.measures} are beyond "
        f"the {channel.range:g} V range{hint}"
    )


def _frequency(channels: list[ChannelRecord], rate: float, nominal: float) -> float | None:
    """The clocks may differ by more than a long record's resolution, so it must be found.

    Failing one near the nominal frequency, it is that of a channel which is not just noise.
    """
    other = None
    for channel in channels:
        with suppress(estimators.EstimationError):
            found = estimators.estimate(channel.volts, rate)
            if abs(found.frequency / nominal - 1) < _NEAR:
                return found.frequency
            if found.amplitude > _DEAD * channel.range:
                other = other or found.frequency
    return other


def _fit(point: Point, record: ChannelRecord, rate: float, frequency: float) -> LinearFit:
    """Only the set tones. An inter-harmonic left at its nominal frequency would look like drift."""
    tones = screened_tones(point.channels()[record.measures])
    channel = Channel(record.measures, record.volts, record.step, tones)
    start = starting_frequencies([channel], rate, frequency)
    if len(tones) > 1:
        with suppress(estimators.EstimationError, np.linalg.LinAlgError):
            return fit_jointly([channel], rate, start).fits[0]
    return fit_linear(channel, rate, start)


def _expected(point: Point, channel: ChannelRecord, bench: Bench, frequency: float) -> complex:
    """The fundamental's peak phasor at the meter, but for a turn that all channels share."""
    name = channel.measures
    response = Chain.of(channel, bench).stated_response(np.array([frequency]))
    peak = math.sqrt(2) * point.channels()[name].fundamental
    return complex(response[0]) * cmath.rect(peak, math.radians(point.shift(name)))


class _Comparison:
    """Tries simple wiring faults, to find one that turns what was seen into what was set."""

    def __init__(self, seen: Phasors, expected: Phasors, bench: Bench) -> None:
        self._seen, self._expected, self._bench = seen, expected, bench
        self._tolerance = bench.limits.amplitude_error_percent / 100

    def _phase_errors(self, seen: Phasors) -> dict[str, float]:
        turns = {name: cmath.phase(seen[name] / self._expected[name]) for name in sorted(seen)}
        reference = turns.get("L1.voltage", next(iter(turns.values())))
        return {n: math.degrees(math.remainder(t - reference, math.tau)) for n, t in turns.items()}

    def _agrees(self, seen: Phasors) -> bool:
        return all(
            abs(abs(seen[name] / self._expected[name]) - 1) <= self._tolerance
            and abs(degrees) <= self._bench.limits.phase_error
            for name, degrees in (self._phase_errors(seen) if seen else {}).items()
        )

    def swapped(self) -> Fault | None:
        if self._agrees(self._seen):
            return None
        for one, other in combinations(self._expected, 2):
            exchange = {one: other, other: one}
            if self._agrees({exchange.get(name, name): z for name, z in self._seen.items()}):
                return Fault("swapped meters", f"{one} and {other} reach each other's meter")
        return None

    def dead(self, channels: Mapping[str, ChannelRecord]) -> Fault | None:
        for name, phasor in self._seen.items():
            if abs(phasor / self._expected[name]) < _DEAD:
                return Fault("open lead", f"{name} does not reach {channels[name].meter!r}")
        return None

    def level(self, channels: Mapping[str, ChannelRecord]) -> Fault | None:
        for name, phasor in self._seen.items():
            ratio = abs(phasor / self._expected[name])
            if abs(ratio - 1) <= self._tolerance:
                continue
            if planned := self._bench.shunt_named(channels[name].shunt or ""):
                for shunt in self._bench.shunt:
                    explained = ratio * planned.resistance.value / shunt.resistance.value
                    if abs(explained - 1) <= self._tolerance:
                        text = (
                            f"{name} reads as if {shunt.name!r} were fitted, not {planned.name!r}"
                        )
                        return Fault("wrong shunt", text)
            if ratio < _DEAD:
                return self.dead(channels)
            text = (
                f"{name} is {100 * ratio:.4g} % of its setting; check the shunt, divider and leads"
            )
            return Fault("far from set point", text)
        return None

    def angles(self, frequency: float, rate: float) -> Fault | None:
        seen, errors = self._seen, self._phase_errors(self._seen)
        if not self._agrees(seen) and (
            culprits := [name for name in seen if self._agrees({**seen, name: -seen[name]})]
        ):
            return Fault("reversed polarity", f"swap the leads of {' or '.join(culprits)}")
        step = 360 * frequency / rate
        for name, degrees in errors.items():
            samples = round(degrees / step)
            if samples and abs(degrees - samples * step) < min(
                step / 4, USUAL_PHASE_ERROR * frequency
            ):
                text = f"{name} is out of step by {abs(samples)} sample(s); check the trigger cable"
                return Fault("sample offset", text)
        for name, degrees in errors.items():
            if abs(degrees) > self._bench.limits.phase_error:
                return Fault("far from set point", f"{name} is {degrees:+.3g}° from its set angle")
        return None


def _unsettled(fits: Mapping[str, LinearFit], rate: float, bench: Bench) -> Fault | None:
    """Looks for a slope in the fundamental's amplitude. The taper keeps hum out of it."""
    for name, fit in fits.items():
        size, phasor = len(fit.residual), complex(fit.phasors[1])
        carrier = np.cos(
            math.tau * fit.frequencies[1] / rate * centred_time(size) + cmath.phase(phasor)
        )
        ramp = np.linspace(-0.5, 0.5, size) * carrier
        weights = ramp * (1 - np.linspace(-1, 1, size) ** 2)
        weights /= weights @ ramp * abs(phasor)
        change, u = weights @ fit.residual, math.sqrt(fit.variance) * np.linalg.norm(weights)
        if abs(change) > bench.limits.drift_ppm / 1e6 + _CERTAIN * u:
            text = (
                f"{name} moved by {change * 1e6:+.0f} ppm in one capture; lengthen settling_time, "
                "or the record if hum lies close"
            )
            return Fault("unsettled source", text)
    return None


def _wrong_waveform(
    point: Point,
    channels: Mapping[str, ChannelRecord],
    fits: Mapping[str, LinearFit],
    rate: float,
    bench: Bench,
) -> Fault | None:
    departures, reversed_ = [], []
    for name, fit in fits.items():
        waveform = point.channels()[name]
        if len(fit.phasors) == 2 and not waveform.dc:
            continue  # a plain sine
        screen = ToneScreen(waveform, channels[name], fit, rate, bench)
        found = [f"{name}: {text}" for text in screen.departures()]
        departures += found
        if found and not any(screen.departures(inverted=True)):
            reversed_.append(name)
    if not departures:
        return None
    listed = "; ".join(departures[:_MOST_LISTED])
    if len(departures) > _MOST_LISTED:
        listed += f"; and {len(departures) - _MOST_LISTED} more"
    # The fundamentals cannot show a lone channel reversed, or all of them. DC and even orders do.
    if reversed_:
        return Fault("reversed polarity", f"{listed}; swap the leads of {' and '.join(reversed_)}")
    advice = "A live check of the bench measures how the calibrator takes these settings"
    return Fault("wrong waveform", f"{listed}. {advice}")
