"""Whether a point can be analysed, told before any record exists."""

from collections.abc import Iterable, Sequence

import estimators
from hil._errors import InputError
from hil.analysis._corrections import Chain, ChannelSetup, Timebase
from hil.analysis._tones import check_resolved, fitted_orders, highest_order, set_tones
from hil.config import Analysis, Bench, Point
from hil.storage import Record

VOLTAGES = ("L1.voltage", "L2.voltage", "L3.voltage")


def check_point(
    point: Point,
    bench: Bench,
    settings: Analysis,
    channels: Sequence[ChannelSetup],
    sample_rate: float,
    samples: int,
) -> tuple[str, ...]:
    """Warnings of what the analysis of such a capture will leave out.

    Raises InputError if the method does not exist or suit the point, or if a set tone lies outside
    a correction table or cannot be resolved. The caller adds the point's name to the message.
    """
    check_method(settings.method, point)
    setups = {setup.measures: setup for setup in channels}
    top = highest_order(point, settings.harmonics)
    warnings = []
    for name, waveform in point.channels().items():
        if name not in setups:
            raise InputError(f"{name} is set, but no meter captures it")
        check_resolved(name, waveform, point.frequency, sample_rate, samples)
        orders = fitted_orders(waveform, point.frequency, top, sample_rate, samples)
        if hidden := sorted(set(range(1, orders[-1])) - set(orders)):
            warnings.append(
                f"{name}: {_listed(hidden)} left out, being too near a set inter-harmonic or "
                "side band"
            )
        for table in Chain.of(setups[name], bench).tables():
            for tone in set_tones(waveform):
                if not table.holds(at := tone.frequency(point.frequency)):
                    raise InputError(
                        f"{name}: {tone} at {at:g} Hz lies outside {table}, "
                        "and tables are not extrapolated"
                    )
            if outside := [k for k in orders if not table.holds(k * point.frequency)]:
                warnings.append(
                    f"{name}: {_listed(outside)} outside {table}, and left out of the "
                    "harmonics and THD"
                )
    return tuple(warnings)


def check_record(record: Record, bench: Bench) -> None:
    """Raise InputError if the bench lacks a meter, shunt or clock that the record names."""
    Timebase.of(record.clock, bench)
    for channel in record.channels:
        if channel.shunt or channel.measures.endswith("voltage"):
            Chain.of(channel, bench)


def check_method(name: str, point: Point) -> None:
    """Raise InputError unless a block method or tracker of this name suits the point."""
    methods = estimators.trackers()
    if name not in methods:
        raise InputError(f"unknown method {name!r}; the methods are {', '.join(methods)}")
    if methods[name].kind == "three-phase" and not set(VOLTAGES) <= set(point.channels()):
        raise InputError(f"the method {name!r} needs the voltages of L1, L2 and L3")


def _listed(orders: Iterable[int]) -> str:
    first, *rest = orders
    if not rest:
        return f"harmonic {first} is"
    if rest[-1] - first == len(rest):
        return f"harmonics {first} to {rest[-1]} are"
    return f"harmonics {', '.join(map(str, (first, *rest)))} are"
