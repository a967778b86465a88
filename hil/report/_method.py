"""How the points were measured, from what their records say."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from hil.analysis import ran_on_samples
from hil.config import Bench, QuantityKey, QuantityKind
from hil.report._energy import energy_method
from hil.report._numbers import plain
from hil.report._standards import Usage
from hil.storage import PulseTimes

if TYPE_CHECKING:
    from hil.analysis import Results
    from hil.config import Plan, Point, Waveform
    from hil.storage import RunFolder


def survey_records(run: RunFolder, results: Results) -> tuple[Usage, list[dict[str, Any]]]:
    """The standards that the results rest on, and each distinct capture setting."""
    usage = Usage()
    settings: dict[tuple[Any, ...], list[int]] = {}
    for index, point in enumerate(results.points):
        records = run.records(index) if point.status == "measured" else []
        usage.counter |= bool(records) and isinstance(run.manifest.points[index].energy, PulseTimes)
        for record in records:
            usage.add(record)
            channels = tuple(
                (
                    channel.measures.replace(".", " "),
                    f"{channel.function} {channel.range:g} V",
                    plain(channel.aperture * 1e6, 7),
                    channel.format,
                    channel.shunt or "",
                )
                for channel in record.channels
            )
            size = f"{len(records)} × {len(record.channels[0].samples)}"
            if (times := len({each.setting for each in records})) > 1:
                size += f" ({times} settings)"
            numbers = settings.setdefault((plain(record.sample_rate, 10), size, channels), [])
            if index + 1 not in numbers[-1:]:
                numbers.append(index + 1)
    keys = ("channel", "range", "aperture", "format", "shunt")
    return usage, [
        {
            "points": spans(numbers),
            "sample_rate": rate,
            "size": size,
            "channels": [dict(zip(keys, channel, strict=True)) for channel in channels],
        }
        for (rate, size, channels), numbers in settings.items()
    ]


def _signal(bench: Bench, results: Results) -> str:
    """The start of a sentence on what was sampled."""
    if bench.calibrator.control == "none":
        return "No source was controlled, and no value was set. The signal that was connected"
    source, how = "A calibrator", ""
    if bench.calibrator.control == "hand":
        source, how = "A source", " by hand"
    if results.job != "meter":
        source = "The item"
    return f"{source} was set{how} to each point in turn. Once it had settled, its output"


def method_text(plan: Plan, bench: Bench, results: Results, usage: Usage) -> list[str]:
    is_own = bench.clock and not bench.clock.resource
    clock = "the source's own sample reference" if is_own else "a signal generator"
    clocks = " or ".join(
        clock if name == "clock" else f"the timer of “{name}”" for name in sorted(usage.clocks)
    )
    if not clocks:
        return ["No point was measured."]
    shunts = " Currents were measured as the voltage across a shunt." if usage.shunts else ""
    return [
        *energy_method(plan),
        *([_comparison(plan)] if plan.meter_under_test else []),
        f"{_signal(bench, results)} was sampled by "
        f"digital voltmeters, triggered by {clocks}.{shunts} The frequency was estimated from "
        f"each record {_estimator(results.method)}, and harmonics were fitted at that frequency "
        f"up to order {plan.analysis.harmonics} where the sample rate "
        "allows. The results are corrected for the meters' gain, offset, input response, aperture "
        "and delay, for the timebase, and for any shunt or divider.",
        "Power quantities follow IEEE Std 1459. Amplitudes are rms values. The phase angle is that "
        "of the current relative to its own voltage, positive when the current leads, so that a "
        "lagging current gives positive reactive power. Reactive power is that of the fundamental "
        "unless it is marked otherwise. The phase of a harmonic counts from the rising zero "
        "crossing of its own fundamental.",
        *_flicker_method(plan, results),
        *_dip_method(plan, results),
    ]


def _measured(plan: Plan, results: Results) -> Iterator[tuple[int, Point, str, Waveform]]:
    """Each channel of each point that was measured, with the point's number."""
    for number, (point, result) in enumerate(zip(plan.points, results.points, strict=False), 1):
        if result.status == "measured":
            yield from ((number, point, *channel) for channel in point.channels().items())


def _by_point(texts: Mapping[str, set[int]]) -> str:
    return "; ".join(f"{text} ({point_list(sorted(at)).lower()})" for text, at in texts.items())


def _flicker_method(plan: Plan, results: Results) -> list[str]:
    meters: dict[str, set[int]] = defaultdict(set)
    untimed, metered = set(), set()
    for number, point, name, waveform in _measured(plan, results):
        if waveform.flicker:
            mains = 50 if point.frequency < 55 else 60
            meters[f"the {point.lamp_for(waveform)} V lamp on {mains} Hz"].add(number)
            rate = QuantityKey.of(name, QuantityKind.FLICKER_FREQUENCY)
            if rate.name not in results.points[number - 1].quantities:
                untimed.add(number)
            pst = QuantityKey.of(name, QuantityKind.PST)
            if ran_on_samples(results.points[number - 1].quantities[pst.name]):
                metered.add(number)
    if not meters:
        return []
    text = (
        "Flicker: the depth (ΔV/V, peak to peak), rate and phase of the modulation were fitted to "
        "each record. Pst and Pinst are those of an exact, settled flickermeter over 10 minutes of "
        f"that modulation, with {_by_point(meters)}."
    )
    if metered:
        text += (
            f" At {point_list(sorted(metered)).lower()} the flickermeter was instead run on the "
            "samples: 2 minutes to settle, and then each whole 10 minutes."
        )
    if untimed:
        text += (
            f" At {point_list(sorted(untimed)).lower()} a record is too short to time the "
            "modulation, so its rate is taken from the setting."
        )
    return [text]


def _dip_method(plan: Plan, results: Results) -> list[str]:
    thresholds: dict[str, set[int]] = defaultdict(set)
    for number, _, _, waveform in _measured(plan, results):
        if dip := waveform.dip:
            thresholds[f"{dip.begins_at:g} % until back at {dip.ends_at:g} %"].add(number)
    if not thresholds:
        return []
    return [
        "Dips, swells and interruptions were read by the class A method, on each phase alone: "
        "Urms(1/2) is the rms over one cycle from each zero crossing of the fundamental. The level "
        "is its extreme, in percent of the set voltage. The duration is the time from passing "
        f"{_by_point(thresholds)}. Its set value is what this method reads of the ideal event, "
        "which may differ from the length that was set."
    ]


def _estimator(method: str) -> str:
    return "by least squares" if method == "auto" else f"by the method “{method}”"


def _comparison(plan: Plan) -> str:
    how = {
        "typed": " Its readings were typed in by the operator.",
        "file": " Its readings were taken from a file.",
        "bus": " Its readings were fetched over its remote interface.",
    }
    return (
        "The item and a sampling reference measured the same voltages and currents, and the mean "
        "of the item's readings was compared with the reference value."
        f"{how[plan.meter_under_test.readings] if plan.meter_under_test else ''} The uncertainty "
        "of an error includes that of the reference, the item's resolution and, where it was read "
        "more than once, its scatter. The reference values were obtained as follows."
    )


def point_list(numbers: list[int]) -> str:
    return f"{'Points' if len(numbers) > 1 else 'Point'} {spans(numbers)}"


def spans(numbers: list[int]) -> str:
    """Rising numbers in short: "1–3, 7"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(low) if low == high else f"{low}–{high}" for low, high in runs)
