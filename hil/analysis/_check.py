"""Whether a point can be analysed and what it will give, told before its records are fitted."""

from collections.abc import Sequence

import estimators
from hil._errors import InputError
from hil.analysis._corrections import Chain, ChannelSetup, timebase_of
from hil.analysis._observation import VOLTAGES
from hil.analysis._screening import Fault
from hil.analysis._timing import lost_edge
from hil.analysis.kinds import KINDS, Sampling
from hil.config import Analysis, Bench, ChannelKey, Point
from hil.storage import Record

_AS_A_SLIP_MAY_LOOK = ("unsettled source", "far from set point", "wrong waveform")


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
    for name in point.channels():
        if not (setup := setups.get(name)):
            text = f"{name} is set, but no meter captures it"
            raise InputError(text, code="channel_missing", channel=name)
        bench.require_figures(Chain.of(setup, bench).meter, setup.function, setup.range)
    sampling = Sampling(channels, sample_rate, samples)
    return tuple(KINDS[point.kind].check(point, bench, settings, sampling))


def expected_quantities(
    point: Point,
    bench: Bench,
    settings: Analysis,
    channels: Sequence[ChannelSetup],
    sample_rate: float,
    samples: int,
) -> dict[str, float | None]:
    """Each quantity's name and setpoint, for a point that `check_point` accepts."""
    sampling = Sampling(channels, sample_rate, samples)
    expected = KINDS[point.kind].expected(point, bench, settings, sampling)
    return dict.fromkeys(expected) if bench.calibrator.control == "none" else expected


def screen_record(point: Point, record: Record, bench: Bench) -> Fault | None:
    """Why a record of this point must not be used, or None. The limits are the bench's."""
    fault = KINDS[point.kind].screen(point, record, bench)
    if fault is None or fault.kind in _AS_A_SLIP_MAY_LOOK:
        return lost_edge(point, record) or fault
    return fault


def check_record(record: Record, bench: Bench) -> None:
    """Raise InputError if the bench lacks a meter, shunt or clock that the record names."""
    timebase_of(record, bench)
    for channel in record.channels:
        if channel.shunt or ChannelKey.parse(channel.measures).signal == "voltage":
            Chain.of(channel, bench)


def check_method(name: str, point: Point) -> None:
    """Raise InputError unless a block method or tracker of this name suits the point."""
    methods = estimators.trackers()
    if name not in methods:
        text = f"unknown method {name!r}; the methods are {', '.join(methods)}"
        raise InputError(text, code=estimators.Code.UNKNOWN_METHOD, method=name)
    if methods[name].kind == "three-phase" and not set(VOLTAGES) <= set(point.channels()):
        text = f"the method {name!r} needs the voltages of L1, L2 and L3"
        raise InputError(text, code="needs_three_phases", method=name)
