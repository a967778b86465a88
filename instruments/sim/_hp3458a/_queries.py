"""The 3458A's answers to queries."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ._core import Core
from ._readings import MAINS, engineering
from ._syntax import (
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

_ADJUSTMENT_TEMPERATURES = (58, 59, 60)
_ACAL_TEMPERATURES = {175: "DCV", 176: "OHMS", 177: "AC"}
_OVERLOAD_COUNT = 2941
_ACTUAL_VALUE = 1


def _error_sum(meter: Core) -> str:
    total = sum(1 << bit for bit in meter.errors)
    meter.errors.clear()
    return str(total)


def _error_string(meter: Core) -> str:
    if not meter.errors:
        return '0,"NO ERROR"'
    bit = min(meter.errors)
    return f'{100 + bit},"{meter.errors.pop(bit)}"'


def _real(value: float) -> str:
    return engineering(value).lstrip()


def _range(meter: Core) -> str:
    return f"{meter.present_range():g}".removeprefix("0")


def _word(meter: Core, word: str, words: Mapping[str, int]) -> str:
    return word if meter.settings.qformat == "ALPHA" else str(words[word])


def _extout(meter: Core) -> str:
    event, polarity = meter.settings.extout, meter.settings.polarity
    return f"{_word(meter, event, EXTOUT)}, {_word(meter, polarity, POLARITY)}"


def _count(meter: Core) -> str:
    if meter.settings.mem != "OFF":
        meter.note_reading_wanted()
    return str(len(meter.memory))


def _calibration_constant(meter: Core, given: Parameters) -> str:
    if len(given.items) > 2:
        raise Refusal(Fault.SYNTAX)
    constant = round(given.number(0, 1, 32767))
    item = round(given.number(1, 0, 5, _ACTUAL_VALUE))
    if item == _ACTUAL_VALUE:
        if constant in _ACAL_TEMPERATURES:
            return _real(meter.acal_temperatures[_ACAL_TEMPERATURES[constant]])
        if constant in _ADJUSTMENT_TEMPERATURES:
            return _real(meter.usual_temperature)
        if constant == _OVERLOAD_COUNT:
            return str(meter.overloads)
    raise NotModelled(f"CAL? {constant},{item}")


# Of settings other than single words. QFORMAT ALPHA puts the command's name before these.
_SETTINGS: dict[str, Callable[[Core], str]] = {
    "ACBAND": lambda m: ", ".join(map(_real, m.settings.acband)),
    "APER": lambda m: _real(m.settings.aperture),
    "ARANGE": lambda m: _word(m, "ON" if m.settings.range is None else "OFF", SWITCH),
    "DELAY": lambda m: _real(m.settings.delay),
    "EMASK": lambda m: str(m.settings.emask),
    "EXTOUT": _extout,
    "FUNC": lambda m: f"{_word(m, m.settings.function, FUNCTIONS)}, {_range(m)}",
    "LEVEL": lambda m: f"{m.settings.level:g}, {_word(m, m.settings.coupling, COUPLING)}",
    "LFREQ": lambda m: _real(m.settings.lfreq),
    "NDIG": lambda m: str(m.settings.ndig),
    "NPLC": lambda m: _real(m.settings.aperture * m.settings.lfreq),
    "NRDGS": lambda m: f"{m.settings.count}, {_word(m, m.settings.event, SAMPLE)}",
    "RANGE": _range,
    "RQS": lambda m: str(m.settings.rqs),
    "SWEEP": lambda m: f"{_real(m.settings.timer)}, {m.settings.count}",
    "TIMER": lambda m: _real(m.settings.timer),
}
_FACTS: dict[str, Callable[[Core], str]] = {
    "AUXERR": lambda m: "0",
    "CALNUM": lambda m: "1",
    "CALSTR": lambda m: '"SIMULATED"',
    "ERR": _error_sum,
    "ERRSTR": _error_string,
    "ID": lambda m: "HP3458A",
    "ISCALE": lambda m: engineering(m.converter().scale(m.settings.oformat)),
    "LINE": lambda m: _real(MAINS),
    "MCOUNT": _count,
    "MSIZE": lambda m: f"{m.memory.size}, 14336",
    "OPT": lambda m: str(int(m.front.spec.extended_memory)),
    "REV": lambda m: "9, 2",
    "STB": lambda m: str(m.status()),
    "TEMP": lambda m: f"{m.temperature():.1f}",
    "TERM": lambda m: _word(m, "FRONT", {"FRONT": 1}),
}


def answer(meter: Core, name: str, given: Parameters) -> str:
    """The reply to the query `name`, given without its question mark. Raises Refusal."""
    if name == "CAL":
        return _calibration_constant(meter, given)
    if name not in (*_FACTS, *_SETTINGS, *WORDS):
        raise NotModelled(f"{name}?") if name in UNMODELLED else Refusal(Fault.UNKNOWN_COMMAND)
    if given.items:
        raise Refusal(Fault.SYNTAX)
    if name in _FACTS:
        return _FACTS[name](meter)
    if name in WORDS:
        text = _word(meter, getattr(meter.settings, name.lower()), WORDS[name].codes)
    else:
        text = _SETTINGS[name](meter)
    return f"{name} {text}" if meter.settings.qformat == "ALPHA" else text
