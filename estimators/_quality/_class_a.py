"""The class A methods of IEC 61000-4-30: windows, their aggregation, frequency and events."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from estimators._quality import _values
from estimators._quality._blocks import PASSBAND, Block, Blocks, Real, finite_number, one_of
from estimators._quality._crossings import Crossings, crossings, rms_between
from estimators._quality._events import Event, HalfCycleRms, Thresholds, find_events, flags
from estimators._quality._values import Frequencies, Values
from estimators._validation import positive_number

_Intervals = TypeVar("_Intervals", Values, Frequencies)

_BLOCK_SECONDS, _MARGIN_SECONDS = 10.0, 0.6
_LEAST_SAMPLES_A_CYCLE = 80  # slower records are upsampled
_ABSENT = 0.01  # of the nominal voltage: below this, zero crossings are not followed
_FREQUENCY_SECONDS, _TICK_SECONDS = 10.0, 600.0
_WINDOWS_IN_3_S, _TICKS_IN_2_H = 15, 12


@dataclass(frozen=True, eq=False)
class ClassA:
    """A record measured by the class A methods. Only whole intervals are reported.

    `half_cycles` has one entry a channel. `windows` are of 10 cycles, or 12 at 60 Hz, and
    `three_seconds` of 150 or 180; `ten_minutes` and `two_hours` follow the clock.
    """

    half_cycles: tuple[HalfCycleRms, ...]
    events: tuple[Event, ...]
    frequency: Frequencies
    windows: Values
    three_seconds: Values
    ten_minutes: Values
    two_hours: Values
    nominal_frequency: int

    def flagged(self, starts: ArrayLike, ends: ArrayLike) -> NDArray[np.bool_]:
        """Which of some successive intervals, such as those of Pst, an event flags."""
        return flags(self.events, np.asarray(starts), np.asarray(ends), 1 / self.nominal_frequency)


class ClassAMeter:
    """`class_a` for a record that arrives in chunks, with the same result.

    It keeps results and no samples. Without `window_groups`, only the aggregates have harmonic
    groups, which saves 30 MB an hour for each channel. `delays` says how many seconds late
    each channel was sampled, which would otherwise read as unbalance.

    >>> meter = estimators.ClassAMeter(1000, 50, nominal_voltage=1)
    >>> for _ in range(4):
    ...     meter.update(np.sqrt(2) * np.cos(2 * np.pi * 50 * np.arange(1000) / 1000))
    >>> meter.finish().three_seconds.rms.round(4).tolist()
    [[1.0]]
    """

    def __init__(
        self,
        sample_rate: float,
        nominal_frequency: float,
        nominal_voltage: float,
        thresholds: Thresholds | None = None,
        *,
        clock: float = 0.0,
        window_groups: bool = True,
        delays: Sequence[float] = (),
    ) -> None:
        self._mains = one_of("the nominal frequency", nominal_frequency, 50, 60)
        self._voltage = positive_number("the nominal voltage", nominal_voltage)
        self._thresholds = thresholds or Thresholds()
        self._clock = finite_number("the clock", clock) % (_TICKS_IN_2_H * _TICK_SECONDS)
        self._window_groups = window_groups
        self._delays = [finite_number("a delay", delay) for delay in delays]
        self._blocks = Blocks(sample_rate, self._mains, _BLOCK_SECONDS, _MARGIN_SECONDS)
        self._rate = self._blocks.rate
        self._cycles = self._mains // 5
        self._factor = math.ceil(_LEAST_SAMPLES_A_CYCLE * self._mains / self._rate)
        # For each channel: its last crossing, and its half-cycle values by block.
        self._last: list[Crossings] = []
        self._half_cycles: list[list[HalfCycleRms]] = []
        self._unused = np.empty(0)  # the first channel's crossings, from the next window's start
        self._open: list[Values] = []  # windows that are not yet aggregated
        self._tick = math.floor(self._clock / _TICK_SECONDS)  # the 10 minutes that they begin in
        self._windows: list[Values] = []
        self._three_seconds: list[Values] = []
        self._ten_minutes: list[Values] = []

    def update(self, samples: ArrayLike) -> None:
        """Take the next samples, of shape (N,) or (channels, N)."""
        for block in self._blocks.add(samples):
            self._measure(block)

    def finish(self) -> ClassA:
        """End the record, and give all its results."""
        for block in self._blocks.finish():
            self._measure(block)
        duration = self._blocks.count / self._rate
        while self._open:
            self._aggregate(duration)
        series = tuple(
            HalfCycleRms(
                np.concatenate([part.time for part in parts]),
                np.concatenate([part.rms for part in parts]),
            )
            for parts in self._half_cycles
        )
        self._half_cycles.clear()
        events = find_events(series, self._voltage, self._mains, self._thresholds)

        def flagged(values: _Intervals) -> _Intervals:
            return replace(values, flagged=flags(events, values.start, values.end, 1 / self._mains))

        ten_minutes = _values.joined(self._ten_minutes)
        ticks = np.rint((ten_minutes.start + self._clock) / _TICK_SECONDS)
        firsts = np.flatnonzero(ticks % _TICKS_IN_2_H == 0)
        firsts = firsts[firsts + _TICKS_IN_2_H <= len(ticks)]
        return ClassA(
            series,
            tuple(events),
            flagged(self._frequencies(series[0], duration)),
            flagged(_values.joined(self._windows)),
            flagged(_values.joined(self._three_seconds)),
            flagged(ten_minutes),
            flagged(_values.aggregated(ten_minutes, firsts[:, None] + np.arange(_TICKS_IN_2_H))),
            self._mains,
        )

    def _measure(self, block: Block) -> None:
        channels = range(len(block.samples))
        if block.start == 0:
            period = np.array([self._rate / self._mains])
            self._last = [Crossings(-period, period) for _ in channels]
            self._half_cycles = [[] for _ in channels]
        dense = [block.upsampled(k, block.first, block.end, self._factor) for k in channels]

        def rms(channel: int, starts: Real, stops: Real) -> Real:
            places = (np.array([starts, stops]) - block.first) * self._factor
            return rms_between(dense[channel], *places)

        for k in channels:
            places, periods = self._new_crossings(block, dense[k], self._last[k])
            if len(places):
                self._last[k] = Crossings(places[-1:], periods[-1:])
            if k == 0:
                self._unused = np.append(self._unused, places)
            whole = places + periods < block.end - 1
            starts, stops = places[whole], (places + periods)[whole]
            self._half_cycles[k].append(HalfCycleRms(stops / self._rate, rms(k, starts, stops)))

        starts, stops = self._next_windows(block)
        levels = np.array([rms(k, starts, stops) for k in channels])
        bins = self._spectra(block, starts, stops)
        times = starts / self._rate, stops / self._rate
        self._open.append(_values.of_windows(*times, levels, bins, self._cycles))
        # The last 150 cycles of an interval run on into the next.
        if block.stop / self._rate > self._tick_time(self._tick + 1) + 6:
            self._aggregate(block.stop / self._rate)

    def _new_crossings(self, block: Block, dense: Real, last: Crossings) -> Crossings:
        found = crossings(dense, self._rate / self._mains * self._factor, _ABSENT * self._voltage)
        (place,), (period,) = last
        if found is None:
            places = np.arange(place, block.end, period / 2)
            periods = np.full(len(places), period)
        else:
            places, periods = (
                block.first + found.places / self._factor,
                found.periods / self._factor,
            )
        new = (places > place + period / 4) & (places >= 0) & (places < block.stop - 1)
        return Crossings(places[new], periods[new])

    def _next_windows(self, block: Block) -> tuple[Real, Real]:
        """Windows follow without a gap. At a tick of 10 minutes one starts anew, and overlaps."""
        places, span = self._unused, 2 * self._cycles
        ticks = (places / self._rate + self._clock) // _TICK_SECONDS
        firsts, first = [], 0
        while first + span < len(places):
            firsts.append(first)
            first = min(first + span, int(np.searchsorted(ticks, ticks[first], "right")))
        self._unused = places[first:]
        # Only what is no mains voltage takes so long over a window that its start is gone.
        chosen = np.array([k for k in firsts if places[k] >= block.first], int)
        return places[chosen], places[chosen + span]

    def _spectra(self, block: Block, starts: Real, stops: Real) -> NDArray[np.complex128]:
        """Rms phasors by channel, window and bin, from samples placed evenly in each window."""
        size = fft.next_fast_len(math.ceil(1.2 * self._cycles * self._rate / self._mains), True)
        wanted = (_values.HIGHEST_ORDER + 1) * self._cycles
        bins = np.zeros((len(block.samples), len(starts), wanted), complex)
        for k, channel in enumerate(bins):
            found = fft.rfft(block.between(k, starts, (stops - starts) / size, size))[:, :wanted]
            channel[:, : found.shape[1]] = found * (math.sqrt(2) / size)
        for channel, delay in zip(bins, self._delays, strict=False):
            cycles = delay * self._rate * self._cycles / (stops - starts)
            channel[:, self._cycles] *= np.exp(-2j * np.pi * cycles)
        bins[..., 0] /= math.sqrt(2)
        limits = np.minimum(PASSBAND * (stops - starts), size / 2 - 1)
        bins[:, np.arange(wanted) > limits[:, None]] = np.nan
        return bins

    def _tick_time(self, tick: int) -> float:
        return tick * _TICK_SECONDS - self._clock

    def _aggregate(self, known_until: float) -> None:
        """Close the oldest open 10 minutes."""
        windows = _values.joined(self._open)
        begins, ends = self._tick_time(self._tick), self._tick_time(self._tick + 1)
        own = np.flatnonzero((windows.start + self._clock) // _TICK_SECONDS <= self._tick)
        firsts = own[::_WINDOWS_IN_3_S]
        firsts = firsts[firsts + _WINDOWS_IN_3_S <= len(windows.start)]
        members = firsts[:, None] + np.arange(_WINDOWS_IN_3_S)
        self._three_seconds.append(_values.aggregated(windows, members))
        if begins >= 0 and ends <= known_until + 0.5 / self._rate:
            whole = _values.aggregated(windows, own[None, :])
            self._ten_minutes.append(replace(whole, start=np.array([begins]), end=np.array([ends])))
        else:
            self._ten_minutes.append(_values.selected(windows, own[:0]))
        kept = windows if self._window_groups else _values.without_groups(windows)
        self._windows.append(_values.selected(kept, own))
        later = np.arange(len(own), len(windows.start))
        self._open = [_values.selected(windows, later)] if len(later) else []
        self._tick += 1

    def _frequencies(self, reference: HalfCycleRms, duration: float) -> Frequencies:
        """The whole cycles in each 10 s of the clock, over the time that they take."""
        first = -self._clock % _FREQUENCY_SECONDS
        count = max(int((duration + 0.5 / self._rate - first) // _FREQUENCY_SECONDS), 0)
        edges = first + _FREQUENCY_SECONDS * np.arange(count + 1)
        bounds = np.searchsorted(reference.time, edges)
        frequency = np.full(count, np.nan)
        for k in range(count):
            inside = slice(bounds[k], bounds[k + 1])
            if reference.rms[inside].min() > _ABSENT * self._voltage:
                times = reference.time[inside][::2]
                frequency[k] = (len(times) - 1) / (times[-1] - times[0])
        return Frequencies(edges[:-1], edges[1:], np.zeros(count, bool), frequency)


def class_a(
    samples: ArrayLike,
    sample_rate: float,
    nominal_frequency: float,
    nominal_voltage: float,
    thresholds: Thresholds | None = None,
    *,
    clock: float = 0.0,
) -> ClassA:
    """Measure voltages of shape (N,) or (channels, N) by the class A methods of IEC 61000-4-30.

    `nominal_frequency` is 50 or 60 Hz, and `nominal_voltage` is the declared rms voltage in the
    samples' unit. The channels are one system: events are polyphase, windows follow the first
    channel, and three channels are taken for L1, L2 and L3. `clock` is the time of the first
    sample, in seconds after midnight or since 1970. Raises `EstimationError` for samples that are
    not finite, and for fewer than four a cycle.

    >>> t = np.arange(10_000) / 10_000
    >>> volts = 230 * np.sqrt(2) * np.sin(2 * np.pi * 50 * t)
    >>> volts[4000:6000] *= 0.4
    >>> (dip,) = estimators.class_a(volts, 10_000, 50, 230).events
    >>> print(dip.kind, round(dip.extreme_percent, 3), round(dip.duration, 5))
    dip 40.0 0.21
    """
    meter = ClassAMeter(sample_rate, nominal_frequency, nominal_voltage, thresholds, clock=clock)
    meter.update(samples)
    return meter.finish()
