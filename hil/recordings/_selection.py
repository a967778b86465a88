"""Which channels and which samples to measure."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from estimators import Notice
from hil import InputError
from hil.readers import Recording, RecordingCode

Pair = tuple[str | int, str | int]

_LISTED_GAPS = 3


def parse_span(text: str) -> slice:
    """The slice that `A:B` stands for."""
    if not (match := re.fullmatch(r"\s*(-?\d{1,18})?\s*:\s*(-?\d{1,18})?\s*", text)):
        raise InputError(
            f"`span` must be A:B in whole numbers, such as 0:6400, not {text!r}",
            code=RecordingCode.BAD_ARGUMENT,
            arguments=("span",),
        )
    return slice(*(None if end is None else int(end) for end in match.groups()))


def select_channels(recording: Recording, wanted: Sequence[str | int]) -> list[int]:
    """The indices of channels given by name or by number from 1. None given means all."""
    if not wanted:
        return list(range(len(recording.channels)))
    return list(dict.fromkeys(_find_channel(recording, str(key).strip()) for key in wanted))


def select_phases(recording: Recording, wanted: Sequence[str | int], method: str) -> list[int]:
    """The indices of the three channels given, or of the only three."""
    indices = select_channels(recording, wanted)
    if len(indices) == 3:
        return indices
    needs = f"{recording.title}: {method} needs three phases"
    if len(recording.channels) < 3:
        raise InputError(
            f"{needs}, but its channels are only {_listed(recording)}",
            code=RecordingCode.CHANNEL_CHOICE,
            file=recording.source,
            needed=3,
        )
    raise InputError(
        f"{needs}, not {len(indices)}. Give `channels` three times, in phase order; "
        f"its channels are {_listed(recording)}",
        code=RecordingCode.CHANNEL_CHOICE,
        file=recording.source,
        needed=3,
        arguments=("channels",),
    )


def select_pairs(recording: Recording, pairs: Sequence[Pair]) -> list[tuple[int, int]]:
    """The indices of each voltage and current. One voltage may serve several currents."""
    found = [
        (select_channels(recording, [v])[0], select_channels(recording, [i])[0]) for v, i in pairs
    ]
    voltages, currents = [v for v, _ in found], [i for _, i in found]
    for index in currents:
        if index in voltages or currents.count(index) > 1:
            roles = "both a voltage and a current" if index in voltages else "a current twice"
            name = recording.channels[index].name
            raise InputError(
                f"{recording.title}: channel {index + 1} ({name}) is given as {roles}",
                code=RecordingCode.CHANNEL_CHOICE,
                file=recording.source,
                channel=index + 1,
            )
    return found


def misleading_numbers(recording: Recording, wanted: Sequence[str | int]) -> list[str]:
    """Warnings where a channel's number is another's name, as oscilloscopes name theirs 2 and 3."""
    names = [channel.name for channel in recording.channels]
    return [
        Notice(
            f"{key} was taken as a count from 1, so it is the channel called {names[index]!r}; "
            f"the one called {key!r} is number {names.index(key) + 1}",
            code=RecordingCode.CHANNEL_CHOICE,
            channel=index + 1,
        )
        for key in dict.fromkeys(str(key).strip() for key in wanted)
        if key.isdecimal() and names.count(key) == 1
        if names[index := _find_channel(recording, key)] != key
    ]


def _listed(recording: Recording) -> str:
    return ", ".join(f"{number} ({c.name})" for number, c in enumerate(recording.channels, 1))


def _find_channel(recording: Recording, key: str) -> int:
    channels = recording.channels
    if re.fullmatch(r"\d{1,9}", key) and 1 <= int(key) <= len(channels):
        return int(key) - 1
    for fold in (str, str.casefold):
        found = [i for i, c in enumerate(channels) if fold(key) in (fold(c.name), fold(c.alias))]
        if key and len(found) == 1:
            return found[0]
        if key and found:
            numbers = " and ".join(str(index + 1) for index in found)
            raise InputError(
                f"{recording.title}: channels {numbers} are called {key!r}; give `channels` a "
                "number",
                code=RecordingCode.CHANNEL_CHOICE,
                file=recording.source,
                name=key,
                arguments=("channels",),
            )
    raise InputError(
        f"{recording.title}: it has no channel {key!r}; its channels are {_listed(recording)}",
        code=RecordingCode.NO_SUCH_CHANNEL,
        file=recording.source,
        name=key,
    )


class Selected(NamedTuple):
    start: int
    stop: int
    warnings: list[str]


def select_samples(recording: Recording, span: slice) -> Selected:
    """The longest evenly sampled stretch of a span, and warnings of what was left out."""
    if span.step not in (None, 1):
        raise InputError("a span of samples takes no step", code=RecordingCode.BAD_ARGUMENT)
    length = recording.length
    start, stop, _ = span.indices(length)
    if stop <= start:
        raise InputError(
            f"{recording.title}: `span` selects none of its {length:,} samples",
            code=RecordingCode.SPAN_OUTSIDE,
            file=recording.source,
            samples=length,
            arguments=("span",),
        )
    warnings: list[str] = []
    if (span.stop or 0) > length:
        warnings.append(
            Notice(
                f"`span` reaches to {span.stop}, but there are only {length}",
                code=RecordingCode.SPAN_OUTSIDE,
                samples=length,
                arguments=("span",),
            )
        )
    if gaps := [gap for gap in recording.gaps if start < gap.index < stop]:
        edges = [start, *(gap.index for gap in gaps), stop]
        start, stop = max(pairwise(edges), key=lambda edge: edge[1] - edge[0])
        causes = [gap.cause for gap in gaps[:_LISTED_GAPS]]
        if len(gaps) > _LISTED_GAPS:
            causes.append(f"there are {len(gaps) - _LISTED_GAPS:,} more gaps")
        warnings.append(
            Notice(
                f"{'; '.join(causes)}. Only the longest stretch without a gap was measured "
                f"(`span` {start}:{stop})",
                code=RecordingCode.GAP,
                gaps=tuple(gap.index for gap in gaps),
                span=(start, stop),
                arguments=("span",),
            )
        )
    return Selected(start, stop, warnings)
