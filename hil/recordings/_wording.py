"""A measurement as tables and warnings, worded alike for the terminal and the PDF."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from estimators import Notice
from hil.recordings._change import Change
from hil.recordings._measure import Measurement
from hil.recordings._power import Power
from hil.recordings._waveform import ChannelResult

_MOST_NAMED = 3


@dataclass(frozen=True)
class Table:
    """`align` has a letter for each column: r for a number, l for a word, w for users' text."""

    head: tuple[str, ...]
    align: str
    rows: tuple[tuple[str, ...], ...]


def tables(result: Measurement) -> list[Table]:
    """The channels and, if there is any, the power."""
    head = ("#", "Channel", "Frequency/Hz", "RMS", "Fundamental", "Unit", "Phase/deg", "THD/%")
    found = [_table(head, "rwrrrwrr", [_channel_row(each) for each in result.channels])]
    if result.power:
        pairs = [*result.power, *filter(None, [result.total_power])]
        # Units go in the heading only where they hold for every row.
        known = {pair.unit for pair in pairs if pair.active is not None} == {"W"}
        names = ("P/W", "P1/W", "Q1/var", "S/VA") if known else ("P", "P1", "Q1", "S")
        rows = [_power_row(pair, known) for pair in pairs]
        found.append(_table(("Voltage", "Current", *names, "PF", "Phase/deg"), "wwrrrrrr", rows))
    return found


def _table(head: tuple[str, ...], align: str, rows: list[tuple[str, ...]]) -> Table:
    if any(row[-1] for row in rows):
        return Table((*head, "Note"), align + "l", tuple(rows))
    return Table(head, align, tuple(row[:-1] for row in rows))


def _channel_row(c: ChannelResult) -> tuple[str, ...]:
    return (
        str(c.number),
        c.name,
        _shown(c.frequency, "#.8g"),
        _shown(c.rms, "#.7g"),
        _shown(c.fundamental_rms, "#.7g"),
        c.unit,
        _shown(c.phase, "z.3f"),
        _shown(c.thd, ".4f"),
        c.remark,
    )


def _power_row(p: Power, known: bool) -> tuple[str, ...]:
    # Each power has the decimals of seven figures of S, so that rounding noise is not shown.
    exponent = int(f"{p.apparent or 1:e}".partition("e")[2])
    style = f"z.{max(6 - exponent, 0)}f" if -4 < exponent < 12 else "z.6e"
    return (
        "Total" if p.voltage is None else p.voltage,
        p.current or "",
        *(_shown(x, style) for x in (p.active, p.fundamental_active, p.reactive, p.apparent)),
        _shown(p.power_factor, "z.6f"),
        _shown(p.phase, "z.3f"),
        ", ".join(filter(None, (p.remark, "in W" if p.unit and not known else ""))),
    )


def _shown(value: float | None, style: str) -> str:
    return "-" if value is None else format(value, style).rstrip(".")


def folded_warnings(result: Measurement, fold_changes: bool = True) -> list[str]:
    """Every warning, with one line for what several channels or pairs have in common.

    With `fold_changes`, channels that are not steady share a line too, without each one's details.
    """
    lines = list(result.warnings)
    folded = set()
    for slight in (False, True):
        changed = [each for each in result.channels if each.change and each.change.slight == slight]
        if fold_changes and len(changed) > 1:
            lines.append(_fold_changes(changed, result.sample_rate))
            folded |= {each.number for each in changed}
    shared = defaultdict(list)
    for each in result.channels:
        for text in each.warnings[:-1] if each.number in folded else each.warnings:
            shared[text].append(each)
    lines += [Notice.of(text, f"{_named(channels)}: {text}") for text, channels in shared.items()]
    pairs = defaultdict(list)
    for pair in (*result.power, *filter(None, [result.total_power])):
        for text in pair.warnings:
            pairs[text].append(f"{pair.voltage} with {pair.current}" if pair.current else "total")
    for text, names in pairs.items():
        lines.append(Notice.of(text, f"power ({', '.join(names)}): {text}"))
    return lines


def _fold_changes(channels: list[ChannelResult], rate: float) -> str:
    changes = [each.change for each in channels if each.change]
    places = sorted(each.sample for each in changes if each.sample is not None)
    span, scope = _common_span([each.steady for each in changes if each.steady]), ""
    if span:
        served = [c for c in channels if c.change and _holds(c.change.steady, span)]
        scope = "" if len(served) == len(channels) else f" in {_named(served)}"
    sample = places[0] if 2 * len(places) >= len(changes) else None
    first = Change(sample, "", span, changes[0].slight)
    lead = "they change slightly" if first.slight else "they change"
    if sample is not None:
        lead += ", first"
    return first.warning(
        f"{_named(channels)}: not steady, so any results are averages: {lead} {first.place(rate)}",
        scope,
    )


def _common_span(spans: list[tuple[int, int]]) -> tuple[int, int] | None:
    """A span that lies within many of these, but is not made short by one odd channel."""
    starts, stops = np.array(spans).reshape(-1, 2).T
    best, span = 0.0, None
    for start in sorted(set(starts.tolist())):
        ends = np.sort(stops[starts <= start])[::-1]
        # A sliver that two spans happen to share may be too short to measure.
        lengths = np.where(ends - start >= (stops - starts).min(), ends - start, 0)
        scores = np.arange(1, len(ends) + 1) ** 3.0 * lengths
        if scores.max() > best:
            best, span = scores.max(), (start, int(ends[scores.argmax()]))
    return span


def _holds(outer: tuple[int, int] | None, inner: tuple[int, int]) -> bool:
    return outer is not None and outer[0] <= inner[0] and inner[1] <= outer[1]


def _named(channels: Sequence[ChannelResult]) -> str:
    """Names, or for many their numbers, such as "channels 1-4, 7"."""
    if len(channels) <= _MOST_NAMED:
        return ", ".join(each.name for each in channels)
    numbers = sorted(each.number for each in channels)
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0]))
    return "channels " + ", ".join(f"{r[0]}-{r[-1]}" if len(r) > 1 else str(r[0]) for r in runs)
