"""The order in which to measure points, and how long each takes."""

from collections.abc import Mapping, Sequence

from hil.acquisition._steps import Step
from hil.config import Bench

# Rough allowances for a GPIB bench: each record crosses the bus twice.
_SECONDS_TO_SET = 2.0
_SECONDS_TO_ARM = 0.7
_BYTES_A_SECOND = 200_000


def shunt_changes(fitted: Mapping[str, str], step: Step) -> dict[str, str]:
    return {meter: shunt for meter, shunt in step.shunts.items() if fitted.get(meter) != shunt}


def lead_moves(connected: Mapping[str, str], step: Step) -> tuple[str, ...]:
    """What a person must do, given the source's terminal that each channel's lead is on."""
    return tuple(
        f"Put the HI lead of {channel} on the source's {terminal} terminal."
        for channel, terminal in step.leads.items()
        if connected.get(channel) != terminal
    )


def after_fitting(fitted: Mapping[str, str], step: Step) -> dict[str, str]:
    """A shunt that moves to another meter has left the one that it was on."""
    kept = {meter: shunt for meter, shunt in fitted.items() if shunt not in step.shunts.values()}
    return kept | step.shunts


def measuring_order(steps: Sequence[Step]) -> list[int]:
    """Indices of the steps: next comes whatever needs the fewest shunt changes.

    Points with the same shunts and leads keep the plan's order.
    """
    groups: dict[frozenset[tuple[str, str]], list[int]] = {}
    for index, step in enumerate(steps):
        groups.setdefault(frozenset([*step.shunts.items(), *step.leads.items()]), []).append(index)
    waiting, order = list(groups.values()), []
    fitted: dict[str, str] = {}
    while waiting:
        group = min(waiting, key=lambda each: len(shunt_changes(fitted, steps[each[0]])))
        waiting.remove(group)
        fitted = after_fitting(fitted, steps[group[0]])
        order += group
    return order


def seconds_for(step: Step, bench: Bench) -> float:
    """An estimate for real instruments, without the time that a person takes."""
    meters = {meter.name: meter for meter in bench.meter}
    sizes = {setup.meter: setup.settings.bytes_per_sample * step.samples for setup in step.meters}
    # What outlasts a meter's memory crosses the bus while it is sampled.
    size = sum(each for name, each in sizes.items() if each <= meters[name].memory)
    capture = (
        step.samples / step.sample_rate
        + _SECONDS_TO_ARM * len(step.meters)
        + 2 * size / _BYTES_A_SECOND
    )
    if step.energy:  # the captures are spread over its time
        capture = max(capture, step.energy.seconds / step.repeats)
    source = bench.calibrator
    ramp = source.sheet.seconds_to_switch_on(source.options)
    waits = ramp + source.settling_time + step.hold
    return step.settings * (_SECONDS_TO_SET + waits + step.repeats * capture)
