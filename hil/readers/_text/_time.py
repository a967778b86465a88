"""Tell the columns that count time from those that hold signals."""

import re
from dataclasses import dataclass
from enum import IntEnum
from itertools import permutations

import numpy as np

from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import Floats
from hil.readers._text._header import Header, Heading, seconds_in

_TIME_WORDS = re.compile(
    r"(date|rel|abs|elapsed)?time(stamps?)?|zeit(stempel)?|temps|tiempo|tempo|tijd|tid|[cč]as|czas"
    r"|время|时间|時間|elapsed|epoch|(milli|micro|nano)?seconds?|secs?|millis|micros"
)
_INDEX_WORDS = re.compile(r"index|idx|samples?|sequence|seq|points?|row|n|no|nr|id|count(er)?")
_IMPLIED_UNITS = {"millis": 1e-3, "micros": 1e-6}


class Kind(IntEnum):
    """In order of preference as the source of the rate."""

    TIME_WITH_UNIT = 0
    CLOCK = 1
    TIME = 2
    RAMP = 3  # rises evenly, under a name that says nothing
    INDEX = 4


@dataclass(frozen=True)
class Axis:
    """`column` indexes the headings. `seconds` is the length of its unit, where that is known."""

    column: int
    kind: Kind
    seconds: float | None = None


def find_axes(header: Header, columns: list[Floats], choice: str | None) -> list[Axis]:
    """Every column that is no signal, with the best source of the rate first."""
    if choice is not None and choice.lower() == "none":
        return []
    chosen = None if choice is None else _chosen(header.headings, choice)
    axes = [
        axis
        for column, values in enumerate(columns)
        if (axis := _classify(header, column, values, column == chosen))
    ]
    # A clock that never moves is the time of saving.
    axes.sort(key=lambda a: (a.column != chosen, _is_still(columns[a.column]), a.kind))
    ramps = [axis for axis in axes if axis.kind == Kind.RAMP]
    if chosen is None and len(ramps) > 1 and axes[0] is ramps[0]:
        first, second = (columns[axis.column] for axis in ramps[:2])
        if not np.array_equal(first, second, equal_nan=True):
            first_place, second_place = (header.headings[a.column].position for a in ramps[:2])
            raise InputError(
                f"columns {first_place} and {second_place} could each be the time; "
                "name one with `time_column`",
                code=RecordingCode.TIME_COLUMN,
                arguments=("time_column",),
            )
    # Beside a better source of time, a ramp is a signal if it has a name or is a sawtooth.
    return axes[:1] + [
        axis
        for axis in axes[1:]
        if axis.kind != Kind.RAMP
        or not (header.headings[axis.column].name or np.any(np.diff(columns[axis.column]) < 0))
    ]


def join_fraction(axes: list[Axis], columns: list[Floats]) -> list[Axis]:
    """Where one column holds whole seconds and another their fraction, add the two."""
    for whole, fraction in permutations(axes, 2):
        if whole.seconds != 1 or fraction.kind != Kind.TIME_WITH_UNIT:
            continue
        seconds, part = columns[whole.column], columns[fraction.column] * (fraction.seconds or 1)
        wraps = np.diff(part) < 0
        carries = wraps.any() and np.array_equal(wraps, np.diff(seconds) != 0)
        if carries and 0 <= part.min() < part.max() < 1 and not np.any(seconds % 1):
            origin = 0 if whole.kind == Kind.CLOCK else seconds[0]
            columns[whole.column] = seconds - origin + part
            return [whole, *(axis for axis in axes if axis not in (whole, fraction))]
    return axes


def delays(axes: list[Axis], signals: list[int], columns: list[Floats]) -> list[float]:
    """How long after the first each signal was sampled, where each follows its own time column."""
    none = [0.0] * len(signals)
    times = {a.column: a for a in axes if a.kind == axes[0].kind and a.kind <= Kind.TIME}
    own = [max((column for column in times if column < signal), default=-1) for signal in signals]
    if -1 in own or len(set(own)) < 2:
        return none
    seconds = {column: columns[column] * (times[column].seconds or 1) for column in set(own)}
    lags = []
    for column in own:
        lag = seconds[column] - seconds[own[0]]
        lag = lag[np.isfinite(lag)]
        lags.append(float(lag.mean()) if len(lag) else 0.0)
    # Times that do not even overlap have different origins.
    length = np.nanmax(seconds[own[0]]) - np.nanmin(seconds[own[0]])
    return lags if 1e-12 * length < max(map(abs, lags)) < length else none


def _chosen(headings: list[Heading], choice: str) -> int:
    # As with channels, a number is a position even where a column has it for a name.
    for column, heading in enumerate(headings):
        if choice == str(heading.position):
            return column
    for column, heading in enumerate(headings):
        if choice.casefold() in (heading.name.casefold(), heading.text.casefold()):
            return column
    listed = ", ".join(f"{heading.position} {heading.text}".strip() for heading in headings)
    raise InputError(
        f"`time_column` {choice} is none of its columns of numbers: {listed}",
        code=RecordingCode.TIME_COLUMN,
        arguments=("time_column",),
    )


def _classify(header: Header, column: int, values: Floats, chosen: bool) -> Axis | None:
    heading = header.headings[column]
    if heading.clock:
        return Axis(column, Kind.CLOCK, 1.0)
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading.name).lower())
    seconds = _unit(heading, words)
    named = any(_TIME_WORDS.fullmatch(word) for word in words)
    steps = np.diff(_middle(values))
    rises = _is_ramp(steps)
    if not (rises or chosen):
        # Whatever its values, a column that is plainly the time is never a signal.
        plain = named and len(words) - (seconds is not None and not heading.unit) <= 1
        # Rounded to a few digits, times move by unlike steps, but still never go back.
        climbs = (seconds or words[:1] in (["t"], ["x"])) and _climbs(steps)
        if not (climbs or (plain and (seconds or not heading.unit))):
            return None
    if seconds:
        return Axis(column, Kind.TIME_WITH_UNIT, seconds)
    counts = len(steps) > 0 and np.median(np.abs(steps)) == 1
    if not named and (counts or any(_INDEX_WORDS.fullmatch(word) for word in words)):
        whole = bool(np.all(steps == np.round(steps)))
        if whole and words != ["t"]:
            return Axis(column, Kind.INDEX)
    if named or chosen or words in (["t"], ["x"], ["x", "axis"], ["x", "value"]):
        return Axis(column, Kind.TIME, seconds_in(header.time_unit))
    if heading.unit or np.median(steps) < 0:
        return None
    return Axis(column, Kind.RAMP, seconds_in(header.time_unit))


def _unit(heading: Heading, words: list[str]) -> float | None:
    if heading.unit:
        return seconds_in(heading.unit)
    last = words[-1] if words else ""
    if seconds := None if last == "h" else seconds_in(last) or _IMPLIED_UNITS.get(last):
        return seconds
    # The unit may also come first, or be run into the name: ms_time, timems.
    timed = any(word == "t" or _TIME_WORDS.fullmatch(word) for word in words)
    for word in words:
        if (match := re.fullmatch(r"(t|time)?([mnuµ]s(?:ec)?)", word)) and (timed or match[1]):
            return seconds_in(match[2])
    return None


def _middle(values: Floats) -> Floats:
    """Enough finite values to judge a column by."""
    if len(values) > 200_000:
        values = values[len(values) // 2 - 100_000 :][:200_000]
    return values[np.isfinite(values)]


def _is_still(values: Floats) -> bool:
    return bool(np.count_nonzero(np.diff(_middle(values))) < 3)


def _climbs(steps: Floats) -> bool:
    return bool(np.count_nonzero(steps) >= 8 and np.all(steps >= 0))


def _is_ramp(steps: Floats) -> bool:
    """Whether values move one way by like steps, but for rounding and a few jumps."""
    moves = steps[steps != 0]
    if len(moves) < min(3, max(1, len(steps))):
        return False
    moves = moves * np.sign(np.median(moves))
    if np.count_nonzero(moves < 0) > len(moves) // 200 + (len(moves) > 20):
        return False
    low, high = np.percentile(moves, [20, 80])
    return bool(0 < high < 4 * low)
