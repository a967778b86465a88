"""One synchronised capture on any number of meters."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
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
from ._roles import Clock, Digitizer
from ._time import raise_if_cancelled, wait

Progress = Callable[[float], None]

_GRACE = 2.0  # seconds, and 0.1 % of the capture, before an unfinished meter counts as stalled
_POLL = 0.05
_STEP = 0.25
_WATCH = 1.0  # seconds between looks at the meters while they sample


def capture(
    meters: Sequence[tuple[Digitizer, MeterSettings]],
    sample_rate: float,
    samples: int,
    clock: Clock | None = None,
    *,
    cancel: Event | None = None,
    progress: Progress | None = None,
    on_abort: Callable[[], None] | None = None,
) -> Capture:
    """Take `samples` simultaneous readings on each connected meter.

    `clock` drives every meter's EXT TRIG. Without one, the first meter's timer sets the pace and
    its EXT OUT drives the others. `progress` is called with the fraction done. `on_abort` is
    called first if the capture fails or is cancelled, since stopping a dead meter takes a while.

    Raises SettingsError before any traffic, Cancelled, or an InstrumentError; an Overload holds
    the whole capture. Meters and clock are left idle in every case, as far as they can be reached.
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
    try:
        result = _acquire(meters, sample_rate, int(samples), clock, cancel, progress or _ignore)
    except BaseException:
        if on_abort:
            on_abort()
        raise
    finally:
        # Meters first: switching the clock's output can look like a pulse.
        for meter in digitizers:
            _stop(meter)
        if clock is not None:
            _stop(clock)
    _raise_overload(result)
    return result


def _ignore(fraction: float) -> None:
    pass


def _acquire(
    meters: Sequence[tuple[Digitizer, MeterSettings]],
    rate: float,
    samples: int,
    clock: Clock | None,
    cancel: Event | None,
    progress: Progress,
) -> Capture:
    digitizers = [meter for meter, _ in meters]
    first, time = digitizers[0], digitizers[0].time
    progress(0.0)
    if clock is not None:
        rate = clock.configure(rate, samples)
    for meter, settings in meters:
        raise_if_cancelled(cancel)
        own: Trigger = "timer" if meter is first else "master"
        meter.configure(settings, rate, samples, own if clock is None else "clock")

    # Whatever makes the pulses starts last, or the records would be offset by whole samples.
    listeners = digitizers[1:] if clock is None else digitizers
    arming = max((meter.arm() for meter in listeners), default=0.0)
    # A Prologix adapter does not acknowledge writes; an answered poll shows that they arrived.
    _unfinished(listeners)
    wait(time, arming, cancel)
    started = time.now()
    duration = samples / rate
    if clock is None:
        duration += first.arm()
    else:
        clock.fire()
    _await(digitizers, duration, cancel, lambda fraction: progress(0.9 * fraction))

    records = {}
    for meter in digitizers:
        raise_if_cancelled(cancel)
        with _diagnosed(meter):
            records[meter.name] = meter.fetch(cancel)
        progress(0.9 + 0.1 * len(records) / len(digitizers))
    return Capture(records, rate, (first if clock is None else clock).name, started)


def _await(
    meters: list[Digitizer], duration: float, cancel: Event | None, progress: Progress
) -> None:
    """Only serial polls are safe here: a query would queue behind the burst.

    The waits are counted, not read off the clock, so a replay makes the same polls.
    """
    time = meters[0].time
    elapsed, next_look = 0.0, 0.0
    while elapsed < duration:
        # This finds a restart or a dead bus early in a long capture.
        if elapsed >= next_look:
            if not _unfinished(meters) and elapsed:
                return
            next_look = elapsed + _WATCH if elapsed else _STEP
        wait(time, min(_STEP, duration - elapsed), cancel)
        elapsed = min(duration, elapsed + _STEP)
        progress(elapsed / duration)
    for _ in range(round((_GRACE + duration / 1000) / _POLL)):
        wait(time, _POLL, cancel)
        if not (meters := _unfinished(meters)):
            return
    meters[0].diagnose(stalled=True)
    raise BusTimeout(meters[0].name, f"a capture of {duration:.3g} s did not finish")


def _unfinished(meters: list[Digitizer]) -> list[Digitizer]:
    return [meter for meter in meters if not meter.finished()]


@contextmanager
def _diagnosed(meter: Digitizer) -> Iterator[None]:
    """A restart shows up as almost any other fault, so look for one before blaming that."""
    try:
        yield
    except (TransientError, Refused) as error:
        if not isinstance(error, MeterRestarted | ConnectionLost):
            meter.diagnose(stalled=False)
        raise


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
