"""The 3458A's command language."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import replace

from ._core import Core
from ._queries import answer
from ._readings import MAINS, Settings
from ._syntax import (
    ACAL,
    COUPLING,
    EXTOUT,
    FUNCTIONS,
    POLARITY,
    SAMPLE,
    SWITCH,
    UNMODELLED,
    WORDS,
    Fault,
    NotModelled,
    Parameters,
    Refusal,
)

_COMMAND = re.compile(r"([A-Z]+\??)[\s,]?(.*)", re.DOTALL)
_ACAL_SECONDS = {"ALL": 960, "DCV": 165, "AC": 165, "OHMS": 660}
_MOST_READINGS = 16777215
_ABBREVIATIONS = {"R": "RANGE", "T": "TRIG"}
_NO_AUTORANGE = ("DSDC", "DSAC", "SSDC", "SSAC")
# These leave a burst in progress alone. Any other command starts the trigger system afresh.
_HARMLESS = {
    "MENU",
    "QFORMAT",
    "TONE",
    "BEEP",
    "CSB",
    "DISP",
    "EMASK",
    "END",
    "INBUF",
    "LOCK",
    "NDIG",
    "RQS",
    "SRQ",
}
_KEPT_BY_PRESET = (
    "end",
    "tbuff",
    "extout",
    "polarity",
    "lfreq",
    "emask",
    "rqs",
    "defeat",
    "qformat",
    "menu",
)


def _on_grid(seconds: float) -> float:
    """The nearest multiple of 100 ns."""
    return round(seconds * 1e7) / 1e7


def _set_function(meter: Core, function: str, given: Parameters, position: int) -> None:
    chosen, ranges = None, Settings(function).ranges
    if given[position] not in ("", "AUTO", "-1"):
        highest = given.number(position, 0, 1050 if ranges[-1] == 1000 else 1.2 * ranges[-1])
        chosen = next(each for each in ranges if highest <= 1.2 * each * (1 + 1e-12))
    elif function in _NO_AUTORANGE:
        if given[position] == "AUTO":
            raise Refusal(Fault.SETTINGS_CONFLICT)
        chosen = 10.0
    given.number(position + 1, 0, 100, default=0)  # % resolution, which APER overrides
    meter.settings.function, meter.settings.range = function, chosen
    meter.sequencer.zero_due = True


def _set_aperture(meter: Core, seconds: float) -> None:
    meter.settings.aperture = max(_on_grid(seconds), 500e-9)
    meter.sequencer.zero_due = True


def _autorange(meter: Core, given: Parameters) -> None:
    on = given.word(0, {**SWITCH, "ONCE": 2}, "ON") == "ON"
    if on and meter.settings.function in _NO_AUTORANGE:
        raise Refusal(Fault.SETTINGS_CONFLICT)
    meter.settings.range = None if on else meter.present_range()


def _preset(meter: Core, given: Parameters) -> None:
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


def _reset(meter: Core, given: Parameters) -> None:
    meter.reset()
    meter.events &= 8  # the power-on bit outlives a reset


def _readings(meter: Core, given: Parameters) -> None:
    count, event = given.number(0, 1, _MOST_READINGS, 1), given.word(1, SAMPLE, "AUTO")
    meter.settings.count, meter.settings.event = round(count), event


def _timer(meter: Core, given: Parameters) -> None:
    meter.settings.timer = _on_grid(given.number(0, 1e-7, 6000, 1))


def _sweep(meter: Core, given: Parameters) -> None:
    count = round(given.number(1, 1, _MOST_READINGS, 1024))
    _timer(meter, given)
    meter.settings.count, meter.settings.event = count, "TIMER"


def _delay(meter: Core, given: Parameters) -> None:
    meter.settings.delay = _on_grid(given.number(0, 0, 6000, -1))


def _level(meter: Core, given: Parameters) -> None:
    limit = 500 if meter.settings.function == "DSDC" else 120
    level, coupling = given.number(0, -limit, limit, 0), given.word(1, COUPLING, "AC")
    meter.settings.level, meter.settings.coupling = level, coupling


def _extout(meter: Core, given: Parameters) -> None:
    event, polarity = given.word(0, EXTOUT, "ICOMP"), given.word(1, POLARITY, "NEG")
    meter.settings.extout, meter.settings.polarity = event, polarity


def _line_frequency(meter: Core, given: Parameters) -> None:
    meter.settings.lfreq = MAINS if given[0] == "LINE" else given.number(0, 45, 440, MAINS)


def _recall(meter: Core, given: Parameters) -> None:
    first, count, record = (round(given.number(i, 1, _MOST_READINGS, 1)) for i in range(3))
    first += (record - 1) * meter.settings.count
    meter.settings.mem = "OFF"
    if not len(meter.memory):
        raise Refusal(Fault.MEMORY_EMPTY)
    if first + count - 1 > len(meter.memory):
        raise Refusal(Fault.OUT_OF_RANGE)
    meter.recall(meter.memory.numbers[::-1][first - 1 : first - 1 + count], ",", last=True)


def _autocalibrate(meter: Core, given: Parameters) -> None:
    kind = given.word(0, ACAL, "ALL")
    meter.occupied_until = meter.now + _ACAL_SECONDS[kind]
    if meter.front.live:
        meter.flag(Fault.CALIBRATION)
        return
    for each in meter.acal_temperatures:
        if kind in (each, "ALL"):
            meter.acal_temperatures[each] = round(meter.temperature(), 1)
    meter.apply_acal()


def _band(meter: Core, given: Parameters) -> None:
    meter.settings.acband = given.number(0, 1, 1e7, 20), given.number(1, 1, 1e7, 2e6)


def _clear_status(meter: Core, given: Parameters) -> None:
    meter.events = 0


def _request_service(meter: Core, given: Parameters) -> None:
    meter.events |= 4


_Action = Callable[[Core, Parameters], None]


def _integer(name: str, lowest: int, highest: int, default: int) -> _Action:
    return lambda m, p: setattr(m.settings, name, round(p.number(0, lowest, highest, default)))


# Each command with the most parameters that it takes.
_ACTIONS: dict[str, tuple[int, _Action]] = {
    "ACAL": (2, _autocalibrate),
    "ACBAND": (2, _band),
    "APER": (1, lambda m, p: _set_aperture(m, p.number(0, 0, 1, 0))),
    "ARANGE": (1, _autorange),
    "CSB": (0, _clear_status),
    "DELAY": (1, _delay),
    "EMASK": (1, _integer("emask", 0, 32767, 32767)),
    "EXTOUT": (2, _extout),
    "FUNC": (3, lambda m, p: _set_function(m, p.word(0, FUNCTIONS, "DCV"), p, 1)),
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
    "TONE": (0, lambda m, p: None),
}


def _set_word(meter: Core, name: str, given: Parameters) -> str:
    if len(given.items) > {"DISP": math.inf, "TARM": 2, "MATH": 2, "MMATH": 2}.get(name, 1):
        raise Refusal(Fault.SYNTAX)
    codes, default, modelled = WORDS[name]
    word = given.word(0, codes, default)
    if modelled:  # the two math commands take a second operation
        for each in (word, given.word(1, codes, modelled[0])):
            if each not in modelled:
                raise NotModelled(f"{name} {each}")
    if word == "SGL":
        meter.note_reading_wanted()
    setattr(meter.settings, name.lower(), "HOLD" if word == "SGL" else word)
    if name == "MFORMAT" or word in ("LIFO", "FIFO"):
        meter.memory.erase()
    if word in ("LIFO", "FIFO"):
        meter.memory_order = word
    if name == "AZERO":
        meter.sequencer.zero_due = True
    return word


def execute(meter: Core, command: str) -> None:
    """Carry out one command, or raise Refusal."""
    match = _COMMAND.fullmatch(command.upper())
    if not match:
        raise Refusal(Fault.SYNTAX)
    name, given = match[1], Parameters(match[2])
    if name.endswith("?"):
        meter.reply(answer(meter, _ABBREVIATIONS.get(name[:-1], name[:-1]), given))
        return
    if name in FUNCTIONS:
        name, given = "FUNC", Parameters(f"{name},{match[2]}")
    name = _ABBREVIATIONS.get(name, name)
    word, arms = "", 0
    if name in WORDS:
        arms = round(given.number(1, 1, 2.1e9, 1)) if name == "TARM" else 0
        word = _set_word(meter, name, given)
    elif name not in _ACTIONS:
        raise NotModelled(name) if name in UNMODELLED else Refusal(Fault.UNKNOWN_COMMAND)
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
        meter.sequencer.restart(max(meter.now, meter.occupied_until), arms if word == "SGL" else 0)
