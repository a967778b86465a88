"""How the points were measured, from what their records say."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from hil.report._numbers import plain
from hil.report._standards import Usage

if TYPE_CHECKING:
    from hil.analysis import Results
    from hil.config import Plan
    from hil.storage import RunFolder


def survey_records(run: RunFolder, results: Results) -> tuple[Usage, list[dict[str, Any]]]:
    """The standards that the results rest on, and each distinct capture setting."""
    usage = Usage()
    settings: dict[tuple[Any, ...], list[int]] = {}
    for index, point in enumerate(results.points):
        records = run.records(index) if point.status == "measured" else []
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
            size = f"{len(records)} × {len(record.channels[0].counts)}"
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


def method_text(plan: Plan, results: Results, usage: Usage) -> list[str]:
    clocks = " or ".join(
        "a signal generator" if name == "clock" else f"the timer of “{name}”"
        for name in sorted(usage.clocks)
    )
    if not clocks:
        return ["No point was measured."]
    shunts = " Currents were measured as the voltage across a shunt." if usage.shunts else ""
    source = "A calibrator" if results.job == "meter" else "The item"
    return [
        *([_comparison(plan)] if results.job == "meter" else []),
        f"{source} was set to each point in turn. Once it had settled, its output was sampled by "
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
