"""The 3458A's words and parameters, and the errors that it gives for wrong ones."""

from __future__ import annotations

import re
from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from .._device import not_modelled


class Fault(Enum):
    """A bit of the error register, and its text."""

    CALIBRATION = 1, "CALIBRATION ERROR -- signal at the input"
    TRIGGER_TOO_FAST = 2, "TRIGGER TOO FAST"
    SYNTAX = 3, "SYNTAX"
    UNKNOWN_COMMAND = 3, "UNKNOWN COMMAND"
    MISSING_PARAMETER = 3, "MISSING PARAMETER"
    UNDEFINED_PARAMETER = 5, "UNDEFINED PARAMETER"
    OUT_OF_RANGE = 6, "OUT OF RANGE"
    MEMORY_EMPTY = 7, "MEMORY EMPTY"
    DESTRUCTIVE_OVERLOAD = 8, "DESTRUCTIVE OVERLOAD"
    SETTINGS_CONFLICT = 11, "SETTINGS CONFLICT"
    SYSTEM = 14, "SYSTEM ERROR"

    def __init__(self, bit: int, text: str) -> None:
        self.bit = bit
        self.text = text


class Refusal(Exception):
    def __init__(self, fault: Fault, detail: str = "") -> None:
        super().__init__(f"{fault.text} -- {detail}" if detail else fault.text)
        self.fault = fault


class NotModelled(Refusal):
    """The real meter would accept `what`."""

    def __init__(self, what: str) -> None:
        super().__init__(Fault.SYSTEM, not_modelled(what))


class Words(NamedTuple):
    """What a setting takes: each word with its number, and what the bare command means."""

    codes: Mapping[str, int]
    default: str
    modelled: tuple[str, ...] | None = None  # None is all


_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?", re.ASCII)
_SEPARATOR = re.compile(r"\s*,\s*|\s+")
SWITCH = {"OFF": 0, "ON": 1}
_ARM = {"AUTO": 1, "EXT": 2, "SGL": 3, "HOLD": 4, "SYN": 5}
_TRIGGER = {**_ARM, "LEVEL": 7, "LINE": 8}
SAMPLE = {"AUTO": 1, "EXT": 2, "SYN": 5, "TIMER": 6, "LEVEL": 7, "LINE": 8}
_FORMATS = {"ASCII": 1, "SINT": 2, "DINT": 3, "SREAL": 4, "DREAL": 5}
_MEMORY = {"OFF": 0, "LIFO": 1, "FIFO": 2, "CONT": 3}
EXTOUT = {"OFF": 0, "ICOMP": 1, "ONCE": 2, "APER": 3, "BCOMP": 4, "SRQ": 5, "RCOMP": 6}
POLARITY = {"NEG": 0, "POS": 1}
COUPLING = {"DC": 1, "AC": 2}
FUNCTIONS = {
    "DCV": 1, "ACV": 2, "ACDCV": 3, "OHM": 4, "OHMF": 5, "DCI": 6, "ACI": 7, "ACDCI": 8,
    "FREQ": 9, "PER": 10, "DSAC": 11, "DSDC": 12, "SSAC": 13, "SSDC": 14,
}  # fmt: skip
_MATH = {
    "OFF": 0, "CONT": 1, "CTHRM": 3, "DB": 4, "DBM": 5, "FILTER": 6, "FTHRM": 8, "NULL": 9,
    "PERC": 10, "PFAIL": 11, "RMS": 12, "SCALE": 13, "STAT": 14, "CTHRM2K": 16, "CTHRM10K": 17,
    "FTHRM2K": 18, "FTHRM10K": 19, "CRTD85": 20, "CRTD92": 21, "FRTD85": 22, "FRTD92": 23,
}  # fmt: skip
# The real meter's other commands: adjustment, math registers, stored states and subprograms.
UNMODELLED = {
    "ADDRESS", "CAL", "CALL", "CALSTR", "CAT", "COMPRESS", "CONT", "DEFKEY", "DELSUB", "DIM",
    "DSP", "ECHO", "ENTER", "FILL", "INTEGER", "LET", "LIST", "MREAD", "MWRITE", "OUTPUT",
    "PAUSE", "PURGE", "REAL", "RES", "RMATH", "RMATHV", "RSTATE", "SCAL", "SCRATCH", "SECURE",
    "SMATH", "SSPARM", "SSRC", "SSTATE", "SUB", "SUBEND", "TEST", "WAIT",
}  # fmt: skip
ACAL = {"ALL": 0, "DCV": 1, "AC": 2, "OHMS": 4}

WORDS = {
    "AZERO": Words({**SWITCH, "ONCE": 2}, "ON"),
    "BEEP": Words({**SWITCH, "ONCE": 2}, "ONCE"),
    "DEFEAT": Words(SWITCH, "OFF"),
    "DISP": Words({**SWITCH, "MSG": 2, "CLR": 3}, "ON"),
    "END": Words({**SWITCH, "ALWAYS": 2}, "ALWAYS"),
    "FIXEDZ": Words(SWITCH, "ON"),
    "FSOURCE": Words({"ACV": 2, "ACDCV": 3, "ACI": 7, "ACDCI": 8}, "ACV"),
    "INBUF": Words(SWITCH, "ON"),
    "LFILTER": Words(SWITCH, "ON"),
    "LOCK": Words(SWITCH, "ON"),
    "MATH": Words(_MATH, "OFF", modelled=("OFF",)),
    "MEM": Words(_MEMORY, "FIFO"),
    "MENU": Words({"SHORT": 0, "FULL": 1}, "FULL"),
    "MFORMAT": Words(_FORMATS, "SREAL"),
    "MMATH": Words(_MATH, "OFF", modelled=("OFF",)),
    "OCOMP": Words(SWITCH, "ON"),
    "OFORMAT": Words(_FORMATS, "ASCII"),
    "QFORMAT": Words({"NUM": 0, "NORM": 1, "ALPHA": 2}, "NORM"),
    "RATIO": Words(SWITCH, "ON", modelled=("OFF",)),
    "SETACV": Words({"ANA": 1, "RNDM": 2, "SYNC": 3}, "ANA"),
    "SLOPE": Words(POLARITY, "POS"),
    "TARM": Words(_ARM, "AUTO"),
    "TBUFF": Words(SWITCH, "OFF"),
    "TRIG": Words(_TRIGGER, "SGL"),
}


class Parameters:
    def __init__(self, text: str) -> None:
        self.items = _SEPARATOR.split(text.strip()) if text.strip() else []

    def __getitem__(self, position: int) -> str:
        return self.items[position] if position < len(self.items) else ""

    def number(
        self, position: int, lowest: float, highest: float, default: float | None = None
    ) -> float:
        text = self[position]
        if text in ("", "-1") and default is not None:
            return default
        if not _NUMBER.fullmatch(text):
            raise Refusal(Fault.UNDEFINED_PARAMETER if text else Fault.MISSING_PARAMETER)
        if not lowest <= float(text) <= highest:
            raise Refusal(Fault.OUT_OF_RANGE)
        return float(text)

    def word(self, position: int, words: Mapping[str, int], default: str) -> str:
        text = default if self[position] in ("", "-1") else self[position]
        for word, number in words.items():
            if text in (word, str(number)):
                return word
        raise Refusal(Fault.UNDEFINED_PARAMETER)
