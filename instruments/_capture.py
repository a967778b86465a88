"""One synchronised capture on any number of meters."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Event

from ._errors import (
    BusTimeout,
    ConnectionLost,
    InstrumentError,
    MeterRestarted,
    Overload,
    Refused,
    SettingsError,
    TransientError,
)
from ._records import Capture, MeterSettings, Trigger
from ._roles import Clock, Digitizer, Ranging
from ._streaming import Collector, Keep, Streaming
from ._time import raise_if_cancelled, wait

Progress = Callable[[float], None]

_GRACE = 2.0  # seconds, and 0.1 % of the capture, before an unfinished meter counts as stalled
_STREAM_GRACE = 5.0
_POLL = 0.05
_STEP = 0.25
_WATCH = 1.0  # seconds between looks at the meters while they sample


def prepare_meters(
    meters: Sequence[tuple[Digitizer, MeterSettings]],
    sample_rate: float,
    samples: int,
    clock: Clock | None = None,
    *,
    idle: Sequence[Digitizer] = (),
) -> None:
    """Put the meters on their ranges for the same call of `capture`, before the source goes on.

    The `idle` ones, which take no part, go to their sturdiest range if they can.
    Raises InstrumentError.
    """
    for place, (meter, settings) in enumerate(meters):
        if isinstance(meter, Ranging):
            meter.select_range(settings)
        else:
            meter.configure(settings, sample_rate, samples, _trigger(place, clock))
    for meter in idle:
        if isinstance(meter, Ranging):
            meter.select_range(None)


def _trigger(place: int, clock: Clock | None) -> Trigger:
    if clock is not None:
        return "clock"
    return "timer" if place == 0 else "master"


def capture(
    meters: Sequence[tuple[Digitizer, MeterSettings]],
    sample_rate: float,
    samples: int,
    clock: Clock | None = None,
    *,
    cancel: Event | None = None,
    progress: Progress | None = None,
    on_abort: Callable[[], None] | None = None,
    watch: Callable[[], None] | None = None,
    started: Callable[[], None] | None = None,
    keep: Keep | None = None,
) -> Capture:
    """Take `samples` simultaneous readings on each connected meter.

    `clock` drives every meter's EXT TRIG. Without one, the first meter's timer sets the pace and
    its EXT OUT drives the others. `progress` is called with the fraction done. `on_abort` is
    called first if the capture fails or is cancelled, since stopping a dead meter takes a while.
    `watch` is called about once a second while the meters sample, and once when they have
    finished. It may use the bus, and ends the capture by raising. So may `started`, which is
    called once, as soon as the meters sample.

    A meter that is `Streaming` may hand its record over in blocks. If `keep` is given, it is called
    with the meter's name and each block, and that meter's record is returned without counts.

    Raises SettingsError before any traffic, Cancelled, or an InstrumentError; an Overload holds
    the whole capture. Meters and clock are left idle in every case, as far as they can be reached,
    unless `on_abort` raises: that error is too urgent to wait.
    """
    digitizers = [meter for meter, _ in meters]
    names = [meter.name for meter in digitizers]
    if not names or len(set(names)) != len(names):
        raise SettingsError(f"a capture needs meters with distinct names, not {names}")
    if clock is None:
        sample_rate = digitizers[0].timer_rate(sample_rate)
    for meter, settings in meters:
        try:
            meter.check(settings, sample_rate, samples)
        except SettingsError as error:
            raise SettingsError(f"{meter.name}: {error}") from None
    raise_if_cancelled(cancel)
    acquisition = _Acquisition(cancel, progress or _ignore, watch or _ignore, started or _ignore)
    try:
        result = acquisition.take(meters, sample_rate, int(samples), clock, keep)
    except BaseException:
        if on_abort:
            on_abort()
        try:
            if acquisition.suspect is not None:
                acquisition.suspect.diagnose(stalled=acquisition.stalled)
        finally:
            _stop_all(digitizers, clock)
        raise
    _stop_all(digitizers, clock)
    _raise_overload(result)
    return result


def _ignore(*anything: object) -> None:
    pass


@dataclass
class _Acquisition:
    """After a failure, `suspect` is the meter that may be able to name a better cause."""

    cancel: Event | None
    progress: Progress
    watch: Callable[[], None]
    started: Callable[[], None]
    suspect: Digitizer | None = None
    stalled: bool = False

    def take(
        self,
        meters: Sequence[tuple[Digitizer, MeterSettings]],
        rate: float,
        samples: int,
        clock: Clock | None,
        keep: Keep | None,
    ) -> Capture:
        digitizers = [meter for meter, _ in meters]
        first, time = digitizers[0], digitizers[0].time
        self.progress(0.0)
        if clock is not None:
            rate = clock.configure(rate, samples)
        for place, (meter, settings) in enumerate(meters):
            raise_if_cancelled(self.cancel)
            trigger = _trigger(place, clock)
            really_set = meter.configure(settings, rate, samples, trigger)
            if trigger == "timer" and isinstance(really_set, float):
                rate = really_set
        streams = {
            meter.name: meter
            for meter, settings in meters
            if isinstance(meter, Streaming) and meter.streams(settings, rate, samples)
        }
        collector = Collector(list(streams.values()), samples, keep)

        # Whatever makes the pulses starts last, or the records would be offset by whole samples.
        listeners = digitizers[1:] if clock is None else digitizers
        arming = max((meter.arm() for meter in listeners), default=0.0)
        # A Prologix adapter does not acknowledge writes; an answered poll shows that they arrived.
        _unfinished(listeners)
        for meter in listeners:
            if meter.name in streams:
                streams[meter.name].start()
        wait(time, arming, self.cancel)
        started = time.now()
        duration = samples / rate
        if clock is None:
            duration += first.arm()
            if first.name in streams:
                streams[first.name].start()
        else:
            clock.fire()
        self.started()
        if streams:
            self._collect(collector, digitizers, duration)
        if storing := [meter for meter in digitizers if meter.name not in streams]:
            self._await(storing, 0.0 if streams else duration)
        self.watch()

        records = {}
        for meter in digitizers:
            raise_if_cancelled(self.cancel)
            with self._suspecting(meter):
                if meter.name in streams:
                    records[meter.name] = collector.complete(streams[meter.name])
                else:
                    records[meter.name] = meter.fetch(self.cancel)
            self.progress(0.9 + 0.1 * len(records) / len(digitizers))
        return Capture(records, rate, (first if clock is None else clock).name, started)

    @contextmanager
    def _suspecting(self, meter: Digitizer) -> Iterator[None]:
        try:
            yield
        except (MeterRestarted, ConnectionLost):
            raise
        except (TransientError, Refused):
            self.suspect = meter  # a restart shows up as almost any other fault
            raise

    def _collect(self, collector: Collector, meters: list[Digitizer], duration: float) -> None:
        """The looks at the output are counted in steps and blocks, so a replay makes the same."""
        by_name = {meter.name: meter for meter in meters}
        allowed = duration + _STREAM_GRACE + duration / 1000
        steps = math.ceil(allowed / _STEP)

        def report() -> None:
            self.progress(0.9 * max(collector.share, step / steps))

        def after_block() -> None:
            report()
            self.watch()

        for step in range(1, steps + 1):
            wait(meters[0].time, _STEP, self.cancel)
            for stream in collector.unfinished():
                with self._suspecting(by_name[stream.name]):
                    collector.drain(stream, self.cancel, after_block)
            if not collector.unfinished():
                return
            report()
            if step % round(_WATCH / _STEP) == 0:
                self.watch()
        # Whichever sets the pace comes first: if it has stopped, so have the others.
        self.suspect, self.stalled = by_name[collector.unfinished()[0].name], True
        raise BusTimeout(self.suspect.name, f"a stream of {duration:.3g} s did not finish")

    def _await(self, meters: list[Digitizer], duration: float) -> None:
        """Only serial polls of the meters are safe here: a query would queue behind the burst.

        The waits are counted, not read off the clock, so a replay makes the same polls.
        """
        time = meters[0].time
        elapsed, next_look = 0.0, 0.0
        while elapsed < duration:
            # This finds a restart or a dead bus early in a long capture.
            if elapsed >= next_look:
                if not _unfinished(meters) and elapsed:
                    return
                if elapsed:
                    self.watch()
                next_look = elapsed + _WATCH if elapsed else _STEP
            wait(time, min(_STEP, duration - elapsed), self.cancel)
            elapsed = min(duration, elapsed + _STEP)
            self.progress(0.9 * (elapsed / duration))
        for _ in range(round((_GRACE + duration / 1000) / _POLL)):
            wait(time, _POLL, self.cancel)
            if not (meters := _unfinished(meters)):
                return
        self.suspect, self.stalled = meters[0], True
        raise BusTimeout(meters[0].name, f"a capture of {duration:.3g} s did not finish")


def _unfinished(meters: list[Digitizer]) -> list[Digitizer]:
    return [meter for meter in meters if not meter.finished()]


def _stop_all(meters: list[Digitizer], clock: Clock | None) -> None:
    for meter in meters:  # first: switching the clock's output can look like a pulse
        _stop(meter)
    if clock is not None:
        _stop(clock)


def _stop(instrument: Digitizer | Clock) -> None:
    """Never raises an InstrumentError, which would hide the first fault or cost a good record."""
    try:
        instrument.stop()
    except InstrumentError:
        with suppress(InstrumentError):
            instrument.stop()  # a broken link opens itself again


def _raise_overload(result: Capture) -> None:
    overloaded = {name: record for name, record in result.records.items() if record.overloads}
    if overloaded:
        causes = (
            f"{record.overloads} of {record.counts.size} samples "
            f"on the {record.settings.range:g} V range"
            for record in overloaded.values()
        )
        error = Overload(", ".join(overloaded), f"overload in {' and '.join(causes)}")
        error.capture = result
        raise error
