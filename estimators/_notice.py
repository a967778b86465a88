"""Warnings and errors that a program can tell apart without reading them."""

from collections.abc import Iterable
from enum import StrEnum, auto
from typing import Any, Self


class Code(StrEnum):
    """What an estimator's warning or error is about. Each equals its name in lower case."""

    # The call
    BAD_ARGUMENT = auto()
    UNKNOWN_METHOD = auto()
    UNKNOWN_OPTION = auto()
    BAD_SAMPLES = auto()
    NOT_FINITE = auto()
    OUT_OF_RANGE = auto()
    # The record is too little to go on
    TOO_FEW_SAMPLES = auto()
    TOO_FEW_CYCLES = auto()
    COARSE_SAMPLING = auto()
    CONSTANT = auto()
    NO_TONE = auto()
    NEAR_NYQUIST = auto()
    INSEPARABLE = auto()
    # The tone is in doubt
    WEAK_TONE = auto()
    UNCLEAR_TONE = auto()
    FUNDAMENTAL_IN_DOUBT = auto()
    LEAKAGE = auto()
    OFF_FREQUENCY = auto()
    PHASE_ORDER_UNCLEAR = auto()
    PHASE_ORDER_REVERSED = auto()
    # The signal changes within the record
    UNSTEADY_FREQUENCY = auto()
    UNSTEADY_AMPLITUDE = auto()
    UNSTEADY_FUNDAMENTAL = auto()
    TRANSIENT = auto()
    NO_STEADY_MODEL = auto()
    # The method
    NOT_CONVERGED = auto()
    FIT_FAILED = auto()
    FALLBACK = auto()
    # Trackers
    NO_LOCK = auto()
    WIDE_RANGE = auto()
    FAR_FROM_NOMINAL = auto()


class Notice(str):
    """A warning or a note: its text, with a `code` to decide on and the figures in `fields`.

    Fields are in SI units. Wording may change between releases; codes and fields stay.

    >>> from estimators import Code, Notice
    >>> notice = Notice("a transient near 0.25 s", code=Code.TRANSIENT, time=0.25)
    >>> print(notice, notice.code, notice.fields, sep=" | ")
    a transient near 0.25 s | transient | {'time': 0.25}
    """

    code: str
    fields: dict[str, Any]

    def __new__(cls, text: str, /, *, code: str = "", **fields: Any) -> Self:
        notice = super().__new__(cls, text)
        notice.code, notice.fields = code, fields
        return notice

    @classmethod
    def of(cls, source: str | BaseException, text: str | None = None, /, **more: Any) -> Self:
        """A notice with the code and fields of a warning or an error, if it has any.

        `text` takes the place of its own, as when a channel's name goes before it.
        """
        fields = {**getattr(source, "fields", {}), **more}
        code = getattr(source, "code", "")
        return cls(str(source) if text is None else text, code=code, **fields)


def with_code(warnings: Iterable[str], *codes: str) -> list[Notice]:
    """Those of `warnings` that have one of `codes`. Plain text has no code."""
    return [each for each in warnings if isinstance(each, Notice) and each.code in codes]


class EstimationError(ValueError):
    """The record or the options allow no trustworthy estimate. The message names the cause.

    `code` is a `Code`, and `fields` holds the message's figures in SI units.
    """

    code: str = ""

    def __init__(self, *message: object, code: str = "", **fields: Any) -> None:
        super().__init__(*message)
        self.code, self.fields = code or self.code, fields
