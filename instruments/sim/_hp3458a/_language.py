"""The 3458A's command language."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from enum import Enum
from typing import TYPE_CHECKING

from .._spec import RANGES
from ._readings import MAINS, Settings, engineering

if TYPE_CHECKING:
    from ._meter import Meter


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

    def __init__(self, bit: int, text: str) -> None:
        self.bit = bit
        self.text = text


class Refusal(Exception):
    def __init__(self, fault: Fault) -> None:
        super().__init__(fault.text)
        self.fault = fault


_COMMAND = re.compile(r"([A-Z]+\??)[\s,]?(.*)", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?", re.ASCII)
_SWITCH = {"OFF": 0, "ON": 1}
_ARM = {"AUTO": 1, "EXT": 2, "SGL": 3, "HOLD": 4, "SYN": 5}
_TRIGGER = {**_ARM, "LEVEL": 7, "LINE": 8}
_SAMPLE = {"AUTO": 1, "EXT": 2, "SYN": 5, "TIMER": 6, "LEVEL": 7, "LINE": 8}
_FORMATS = {"ASCII": 1, "SINT": 2, "DINT": 3, "SREAL": 4, "DREAL": 5}
_MEMORY = {"OFF": 0, "LIFO": 1, "FIFO": 2, "CONT": 3}
_EXTOUT = {"OFF": 0, "ICOMP": 1, "ONCE": 2, "APER": 3, "BCOMP": 4, "SRQ": 5, "RCOMP": 6}
_POLARITY = {"NEG": 0, "POS": 1}
_COUPLING = {"DC": 1, "AC": 2}
_FUNCTIONS = {"DCV": 1, "DSDC": 12}
_ACAL = {"ALL": 0, "DCV": 1, "AC": 2, "OHMS": 4}
_ACAL_SECONDS = {"ALL": 960, "DCV": 165, "AC": 165, "OHMS": 660}
_MOST_READINGS = 16777215

# Settings that take one word: the words with their numbers, and what the bare command means.
_WORDS: dict[str, tuple[Mapping[str, int], str]] = {
    "AZERO": ({**_SWITCH, "ONCE": 2}, "ON"),
    "BEEP": ({**_SWITCH, "ONCE": 2}, "ONCE"),
    "DISP": ({**_SWITCH, "MSG": 2, "CLR": 3}, "ON"),
    "END": ({**_SWITCH, "ALWAYS": 2}, "ALWAYS"),
    "FIXEDZ": (_SWITCH, "ON"),
    "INBUF": (_SWITCH, "ON"),
    "LOCK": (_SWITCH, "ON"),
    "MATH": ({"OFF": 0}, "OFF"),
    "MEM": (_MEMORY, "FIFO"),
    "MFORMAT": (_FORMATS, "SREAL"),
    "MMATH": ({"OFF": 0}, "OFF"),
    "OCOMP": (_SWITCH, "ON"),
    "OFORMAT": (_FORMATS, "ASCII"),
    "SLOPE": (_POLARITY, "POS"),
    "TARM": (_ARM, "AUTO"),
    "TBUFF": (_SWITCH, "OFF"),
    "TRIG": (_TRIGGER, "SGL"),
}
# These leave a burst in progress alone. Any other command starts the trigger system afresh.
_HARMLESS = {"BEEP", "CSB", "DISP", "EMASK", "END", "INBUF", "LOCK", "NDIG", "RQS", "SRQ"}
_KEPT_BY_PRESET = ("end", "tbuff", "extout", "polarity", "lfreq", "emask", "rqs")


class _Parameters:
    def __init__(self, text: str) -> None:
        self.items = [item.strip() for item in text.split(",")] if text.strip() else []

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
        text = self[position] or default
        for word, number in words.items():
            if text in (word, str(number)):
                return word
        raise Refusal(Fault.UNDEFINED_PARAMETER)


def _on_grid(seconds: float) -> float:
    """The nearest multiple of 100 ns."""
    return round(seconds * 1e7) / 1e7


def _set_function(meter: Meter, function: str, given: _Parameters, position: int) -> None:
    volts = None
    if given[position] not in ("", "AUTO", "-1"):
        peak = given.number(position, 0, 1050)
        volts = next(v for v in RANGES[function] if peak <= 1.2 * v * (1 + 1e-12))
    elif function == "DSDC":
        if given[position] == "AUTO":
            raise Refusal(Fault.SETTINGS_CONFLICT)
        volts = 10.0
    given.number(position + 1, 0, 100, default=0)  # % resolution, which APER overrides
    meter.settings.function, meter.settings.range = function, volts
    meter.sequencer.zero_due = True


def _set_aperture(meter: Meter, seconds: float) -> None:
    meter.settings.aperture = max(_on_grid(seconds), 500e-9)
    meter.sequencer.zero_due = True


def _autorange(meter: Meter, given: _Parameters) -> None:
    on = given.word(0, {**_SWITCH, "ONCE": 2}, "ON") == "ON"
    if on and meter.settings.function == "DSDC":
        raise Refusal(Fault.SETTINGS_CONFLICT)
    meter.settings.range = None if on else meter.present_range()


def _preset(meter: Meter, given: _Parameters) -> None:
    kind = given.word(0, {"FAST": 0, "NORM": 1, "DIG": 2}, "NORM")
    kept = {name: getattr(meter.settings, name) for name in _KEPT_BY_PRESET}
    new = Settings(aperture=1 / meter.settings.lfreq, trig="SYN", ndig=6, **kept)
    if kind != "NORM":
        new = replace(new, range=10.0, azero="OFF", disp="OFF")
    if kind == "FAST":
        new = replace(new, mformat="DINT", oformat="DINT", tarm="SYN", trig="AUTO")
    if kind == "DIG":
        new = replace(new, mformat="SINT", oformat="SINT", tarm="HOLD", trig="LEVEL")
        new = replace(new, delay=0.0, aperture=3e-6, count=256, event="TIMER", timer=20e-6)
    meter.settings = new
    meter.memory.erase()
    meter.sequencer.zero_due = True


def _reset(meter: Meter, given: _Parameters) -> None:
    meter.reset()
    meter.events &= 8  # the power-on bit outlives a reset


def _readings(meter: Meter, given: _Parameters) -> None:
    count, event = given.number(0, 1, _MOST_READINGS, 1), given.word(1, _SAMPLE, "AUTO")
    meter.settings.count, meter.settings.event = round(count), event


def _timer(meter: Meter, given: _Parameters) -> None:
    meter.settings.timer = _on_grid(given.number(0, 1e-7, 6000, 1))


def _sweep(meter: Meter, given: _Parameters) -> None:
    count = round(given.number(1, 1, _MOST_READINGS, 1024))
    _timer(meter, given)
    meter.settings.count, meter.settings.event = count, "TIMER"


def _delay(meter: Meter, given: _Parameters) -> None:
    meter.settings.delay = _on_grid(given.number(0, 0, 6000, -1))


def _level(meter: Meter, given: _Parameters) -> None:
    limit = 500 if meter.settings.function == "DSDC" else 120
    level, coupling = given.number(0, -limit, limit, 0), given.word(1, _COUPLING, "AC")
    meter.settings.level, meter.settings.coupling = level, coupling


def _extout(meter: Meter, given: _Parameters) -> None:
    event, polarity = given.word(0, _EXTOUT, "ICOMP"), given.word(1, _POLARITY, "NEG")
    meter.settings.extout, meter.settings.polarity = event, polarity


def _line_frequency(meter: Meter, given: _Parameters) -> None:
    meter.settings.lfreq = MAINS if given[0] == "LINE" else given.number(0, 45, 440, MAINS)


def _recall(meter: Meter, given: _Parameters) -> None:
    first, count, record = (round(given.number(i, 1, _MOST_READINGS, 1)) for i in range(3))
    first += (record - 1) * meter.settings.count
    meter.settings.mem = "OFF"
    if not len(meter.memory):
        raise Refusal(Fault.MEMORY_EMPTY)
    if first + count - 1 > len(meter.memory):
        raise Refusal(Fault.OUT_OF_RANGE)
    meter.recall(meter.memory.numbers[::-1][first - 1 : first - 1 + count], ",", last=True)


def _autocalibrate(meter: Meter, given: _Parameters) -> None:
    kind = given.word(0, _ACAL, "ALL")
    meter.occupied_until = meter.now + _ACAL_SECONDS[kind]
    if meter.front.signal("DCV", 1000.0, 0.0):
        meter.flag(Fault.CALIBRATION)
    elif kind in ("DCV", "ALL"):
        meter.acal_temperature = round(meter.temperature(), 1)


def _calibration_constant(meter: Meter, given: _Parameters) -> str:
    """Of the constants, only 175 is modelled: the temperature at the last ACAL DCV."""
    if len(given.items) > 1:
        raise Refusal(Fault.SYNTAX)
    given.number(0, 175, 175)
    return _real(meter.acal_temperature)


def _clear_status(meter: Meter, given: _Parameters) -> None:
    meter.events = 0


def _request_service(meter: Meter, given: _Parameters) -> None:
    meter.events |= 4


_Action = Callable[["Meter", _Parameters], None]


def _integer(name: str, lowest: int, highest: int, default: int) -> _Action:
    return lambda m, p: setattr(m.settings, name, round(p.number(0, lowest, highest, default)))


# Each command with the most parameters that it takes.
_ACTIONS: dict[str, tuple[int, _Action]] = {
    "ACAL": (2, _autocalibrate),
    "APER": (1, lambda m, p: _set_aperture(m, p.number(0, 0, 1, 0))),
    "ARANGE": (1, _autorange),
    "CSB": (0, _clear_status),
    "DCV": (2, lambda m, p: _set_function(m, "DCV", p, 0)),
    "DELAY": (1, _delay),
    "DSDC": (2, lambda m, p: _set_function(m, "DSDC", p, 0)),
    "EMASK": (1, _integer("emask", 0, 32767, 32767)),
    "EXTOUT": (2, _extout),
    "FUNC": (3, lambda m, p: _set_function(m, p.word(0, _FUNCTIONS, "DCV"), p, 1)),
    "LEVEL": (2, _level),
    "LFREQ": (1, _line_frequency),
    "NDIG": (1, _integer("ndig", 3, 8, 7)),
    "NPLC": (1, lambda m, p: _set_aperture(m, p.number(0, 0, 1000, 0) / m.settings.lfreq)),
    "NRDGS": (2, _readings),
    "PRESET": (1, _preset),
    "RANGE": (2, lambda m, p: _set_function(m, m.settings.function, p, 0)),
    "RESET": (0, _reset),
    "RMEM": (3, _recall),
    "RQS": (1, _integer("rqs", 0, 255, 0)),
    "SRQ": (0, _request_service),
    "SWEEP": (2, _sweep),
    "TIMER": (1, _timer),
}


def _error_sum(meter: Meter) -> str:
    total = sum(1 << bit for bit in meter.errors)
    meter.errors.clear()
    return str(total)


def _error_string(meter: Meter) -> str:
    if not meter.errors:
        return '0,"NO ERROR"'
    bit = min(meter.errors)
    return f'{100 + bit},"{meter.errors.pop(bit)}"'


def _real(value: float) -> str:
    return engineering(value).lstrip()


def _range(meter: Meter) -> str:
    return f"{meter.present_range():g}".removeprefix("0")


_QUERIES: dict[str, Callable[[Meter], str]] = {
    "APER": lambda m: _real(m.settings.aperture),
    "ARANGE": lambda m: str(int(m.settings.range is None)),
    "AUXERR": lambda m: "0",
    "DELAY": lambda m: _real(m.settings.delay),
    "EMASK": lambda m: str(m.settings.emask),
    "ERR": _error_sum,
    "ERRSTR": _error_string,
    "EXTOUT": lambda m: f"{_EXTOUT[m.settings.extout]}, {_POLARITY[m.settings.polarity]}",
    "FUNC": lambda m: f"{_FUNCTIONS[m.settings.function]}, {_range(m)}",
    "ID": lambda m: "HP3458A",
    "ISCALE": lambda m: engineering(m.converter().scale(m.settings.oformat)),
    "LEVEL": lambda m: f"{m.settings.level:g}, {_COUPLING[m.settings.coupling]}",
    "LFREQ": lambda m: _real(m.settings.lfreq),
    "LINE": lambda m: _real(MAINS),
    "MCOUNT": lambda m: str(len(m.memory)),
    "MSIZE": lambda m: f"{m.memory.size}, 14336",
    "NDIG": lambda m: str(m.settings.ndig),
    "NPLC": lambda m: _real(m.settings.aperture * m.settings.lfreq),
    "NRDGS": lambda m: f"{m.settings.count}, {_SAMPLE[m.settings.event]}",
    "OPT": lambda m: str(int(m.front.spec.extended_memory)),
    "RANGE": _range,
    "REV": lambda m: "9, 2",
    "RQS": lambda m: str(m.settings.rqs),
    "STB": lambda m: str(m.status()),
    "SWEEP": lambda m: f"{_real(m.settings.timer)}, {m.settings.count}",
    "TEMP": lambda m: f"{m.temperature():.1f}",
    "TIMER": lambda m: _real(m.settings.timer),
}


def _query(meter: Meter, name: str) -> str:
    if name in _WORDS:
        return str(_WORDS[name][0][getattr(meter.settings, name.lower())])
    if name not in _QUERIES:
        raise Refusal(Fault.UNKNOWN_COMMAND)
    return _QUERIES[name](meter)


def _set_word(meter: Meter, name: str, given: _Parameters) -> str:
    if len(given.items) > {"DISP": math.inf, "TARM": 2}.get(name, 1):
        raise Refusal(Fault.SYNTAX)
    word = given.word(0, *_WORDS[name])
    setattr(meter.settings, name.lower(), "HOLD" if word == "SGL" else word)
    if name == "MFORMAT" or word in ("LIFO", "FIFO"):
        meter.memory.erase()
    if word in ("LIFO", "FIFO"):
        meter.memory_order = word
    if name == "AZERO":
        meter.sequencer.zero_due = True
    return word


def execute(meter: Meter, command: str) -> None:
    """Carry out one command, or raise Refusal."""
    match = _COMMAND.fullmatch(command.upper())
    if not match:
        raise Refusal(Fault.SYNTAX)
    name, given = match[1], _Parameters(match[2])
    if name == "CAL?":
        meter.reply(_calibration_constant(meter, given))
        return
    if name.endswith("?"):
        if given.items:
            raise Refusal(Fault.SYNTAX)
        meter.reply(_query(meter, name[:-1]))
        return
    word, arms = "", 0
    if name in _WORDS:
        arms = round(given.number(1, 1, 2.1e9, 1)) if name == "TARM" else 0
        word = _set_word(meter, name, given)
    elif name not in _ACTIONS:
        raise Refusal(Fault.UNKNOWN_COMMAND)
    elif len(given.items) > _ACTIONS[name][0]:
        raise Refusal(Fault.SYNTAX)
    else:
        _ACTIONS[name][1](meter, given)
    if name in _HARMLESS:
        return
    meter.discard_reading()
    if (name, word) == ("TRIG", "SGL"):
        if meter.sequencer.stage != "trigger":
            meter.sequencer.restart(meter.now)
        meter.sequencer.trigger_once(meter.now)
    else:
        meter.sequencer.restart(max(meter.now, meter.occupied_until), arms * (word == "SGL"))
