"""What a warning or an error about a recording is about."""

from collections.abc import Iterable
from enum import StrEnum, auto

from estimators import Notice
from hil import InputError


class RecordingCode(StrEnum):
    """The `code` of a warning, a note or an error from reading, measuring or exporting a file.

    Each equals its name in lower case. What an estimator says keeps its `estimators.Code`.
    """

    # The call
    BAD_ARGUMENT = auto()
    NO_SUCH_CHANNEL = auto()
    CHANNEL_CHOICE = auto()
    SPAN_OUTSIDE = auto()
    # The file
    UNREADABLE = auto()
    MISSING_FILE = auto()
    UNKNOWN_FORMAT = auto()
    UNSUPPORTED = auto()
    TOO_LARGE = auto()
    DAMAGED = auto()
    TRUNCATED = auto()
    CHECKSUM = auto()
    HEADER_DISAGREES = auto()
    NO_SAMPLES = auto()
    LEFT_OUT = auto()
    LAYOUT_ASSUMED = auto()
    DECIMAL_MARK = auto()
    # Its time
    TIME_COLUMN = auto()
    NO_RATE = auto()
    RATE_CONFLICT = auto()
    RATE_IN_DOUBT = auto()
    RATE_OVERRIDDEN = auto()
    UNEVEN_TIME = auto()
    INTERPOLATED = auto()
    GAP = auto()
    GAPS_UNSEEN = auto()
    SKEW = auto()
    # Its values
    SIMULATED = auto()
    REJECTED = auto()
    UNCORRECTED = auto()
    CORRECTED = auto()
    CORRECTION_ASSUMED = auto()
    OUTSIDE_TABLE = auto()
    SCALED = auto()
    RAW_COUNTS = auto()
    LOSSY = auto()
    CLIPPED = auto()
    MISSING_VALUES = auto()
    UNITS = auto()
    # What was measured
    NO_WAVEFORM = auto()
    MOSTLY_DC = auto()
    NOT_STEADY = auto()
    NO_FUNDAMENTAL = auto()
    FREQUENCIES_DIFFER = auto()
    NEGATIVE_POWER = auto()
    NO_POWER = auto()
    NO_NOMINAL = auto()
    FAR_FROM_NOMINAL = auto()
    TOO_SHORT = auto()


def arguments_of(parts: Iterable[str]) -> tuple[str, ...]:
    """The arguments that any of these messages name, for a message that is made of them."""
    named = (name for part in parts for name in Notice.of(part).fields.get("arguments", ()))
    return tuple(dict.fromkeys(named))


def placed(place: str, cause: str | Exception) -> Notice:
    """A warning or an error with the part of the file that it concerns, if any, in front."""
    return Notice.of(cause, f"{place}: {cause}" if place else None)


def listed(items: list[str], mark: str = ", ") -> str:
    return mark.join(items[:6]) + (f"{mark}and {len(items) - 6:,} more" if items[6:] else "")


def not_measured(causes: list[str]) -> Notice:
    """The warning for the parts of a file that gave no record."""
    return Notice(
        f"not measured: {listed(causes, '; ')}",
        code=RecordingCode.LEFT_OUT,
        causes=tuple(causes),
        arguments=arguments_of(causes),
    )


def refusal(causes: list[str], doubts: Iterable[str] = ()) -> InputError:
    """The error for a file of which no part gave a record. It has the first cause's code."""
    told = [*doubts, *causes]
    return InputError(
        listed(told, "; "),
        code=Notice.of((causes or told)[0]).code,
        causes=tuple(told),
        arguments=arguments_of(told),
    )
