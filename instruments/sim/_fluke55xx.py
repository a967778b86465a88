"""The Fluke 5520A, 5522A and 5502A, as far as their AC voltage, current and power go.

Of the error codes, only 1300 is known to be the instrument's.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from ._plain_source import Accuracy, Dials, PlainSource
from ._scpi import Call, NotModelled, ScpiDevice, ScpiError, command
from ._wiring import SimulatedSource, SourceWiring

_CHANNELS = {"V": "L1.voltage", "A": "L1.current"}
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\s*(U|M|K|)(V|A|HZ)", re.ASCII)
_PREFIXES = {"": 1.0, "U": 1e-6, "M": 1e-3, "K": 1e3}
_MOST = {"V": 1020.0, "A": 20.5}
_HAZARDOUS = 33.0  # volts
_DEAF_AFTER_LIMIT = 2.0  # seconds
_SCPI_ERRORS_WAIT, _ERRORS_WAIT = 4, 8  # in the status byte
_BAD_SYNTAX, _CANNOT = 1300, 500
_WORDS = {
    "CUR_POST": ("AUX", "A20"),
    "LCOMP": ("OFF", "ON"),
    "EARTH": ("OPEN", "TIED"),
    "LOWS": ("TIED", "OPEN"),
}
_SWITCH = "{" + "|".join(_WORDS) + "}"


class _Term(NamedTuple):
    """A specification's share of the output and its floor, for outputs below a level."""

    below: float
    share: float
    floor: float


_TERMS = {
    "V": (_Term(33, 150e-6, 0.6e-3), _Term(330, 190e-6, 2e-3), _Term(math.inf, 300e-6, 10e-3)),
    "A": (
        _Term(0.033, 400e-6, 2e-6),
        _Term(0.33, 400e-6, 20e-6),
        _Term(1.1, 500e-6, 100e-6),
        _Term(3, 600e-6, 100e-6),
        _Term(11, 600e-6, 2e-3),
        _Term(math.inf, 1200e-6, 5e-3),
    ),
}
_DEGREES = {65: 0.1, 500: 0.25, 1000: 0.5, 5000: 2.5, math.inf: 5.0}  # up to each frequency


def build(wiring: SourceWiring, *, current_post: str | None, **_: object) -> SimulatedSource:
    model = wiring.spec.model
    grade = 1.5 if model == "5502A" else 1.0

    def accuracy(name: str, rms: float, hertz: float) -> Accuracy:
        term = next(t for t in _TERMS["V" if name == _CHANNELS["V"] else "A"] if rms < t.below)
        degrees = next(limit for top, limit in _DEGREES.items() if hertz <= top)
        gain = term.share + term.floor / max(rms, 100 * term.floor)
        return Accuracy(grade * gain, grade * degrees, distortion=2e-4, offset=3e-4, noise=2e-4)

    source = PlainSource(wiring.chance, 25e-6 if model == "5502A" else 2.5e-6, accuracy)
    wired = {"AUX": "AUX", "20A": "A20", None: None}[current_post]
    return SimulatedSource(Fluke55xx(model, source, wired, wiring.before_switching_on), source)


def _digits(value: float) -> str:
    return f"{value:.6E}"


class Fluke55xx(ScpiDevice):
    """The current lead stays on the terminal `wired`; with None, a technician moves it.

    `erased` says whether it has obeyed FORMAT.
    """

    no_error = '0,"No Error"'
    unmodelled = (
        "{DPF|HARMONIC|WAVE|DUTY|DC_OFFSET|RANGE|RANGELCK|REFCLOCK|EXTGUARD|ZCOMP}~",
        "{UNCERT|POWER|EXPLAIN|ISCR|ISCE|SP_SET|ONTIME}~",
    )

    def __init__(
        self,
        model: str,
        source: PlainSource,
        wired: str | None,
        before_output_on: Callable[[], None],
    ) -> None:
        super().__init__(f"FLUKE,{model},SIMULATED,1.0+1.3+2.0+*")
        self.erased = False
        self._source = source
        self._wired = wired
        self._before_output_on = before_output_on
        self._limits = dict(_MOST)
        self._deaf_until = 0.0
        self._remote = False
        self.reset()

    def reset(self) -> None:
        self._source.reset()
        self._source.frequency = 0.0
        self._angle = 0.0
        self._words = {header: words[0] for header, words in _WORDS.items()}

    def run(self, handler: Callable[[Call], str | None], call: Call, header: str) -> str | None:
        if self.now < self._deaf_until:
            return None
        return handler(call)

    def busy_until(self) -> float:
        return self._source.settled_at if self._source.on else 0.0

    def serial_poll(self) -> int:
        status = super().serial_poll() & ~_SCPI_ERRORS_WAIT
        return status | _ERRORS_WAIT if self._errors else status

    def _next_error(self, call: Call) -> str:  # with no header: it knows no SYST:ERR?
        if not self._errors:
            return self.no_error
        error = self._errors.popleft()
        if error.code > -200:
            return f'{_BAD_SYNTAX},"Bad syntax"'
        return f'{_CANNOT},"{str(error).rpartition(";")[2]}"'

    @command("ERR?")
    def _error(self, call: Call) -> str:
        return self._next_error(call)

    @command("FAULT?")
    def _fault(self, call: Call) -> str:
        return self._next_error(call).partition(",")[0]

    @command("FORMAT", 1)
    def _format(self, call: Call) -> None:
        call.choice("ALL", "CAL", "SETUP")
        self.erased = True

    @command("{REMOTE|LOCAL|LOCKOUT}")
    def _set_remote(self, call: Call) -> None:
        self._remote = call.keys[0] != "LOCAL"

    def _levels(self) -> dict[str, float]:
        channels = self._source.channels
        return {unit: channels[name].rms for unit, name in _CHANNELS.items() if name in channels}

    @command("OUT", 1, 2, 3)
    def _set_output(self, call: Call) -> None:
        """What is left out stays. A live output follows at once, unless it drops to standby."""
        given: dict[str, float] = {}
        for parameter in call.parameters:
            if not (match := _QUANTITY.fullmatch(parameter)):
                raise ScpiError(-131)
            if match[3] in given:
                raise NotModelled("two voltages")
            is_mega = match[2] + match[3] == "MHZ"
            given[match[3]] = float(match[1]) * (1e6 if is_mega else _PREFIXES[match[2]])
        source, before = self._source, self._levels()
        hertz = given.pop("HZ", source.frequency)
        levels = before | given if given.keys() <= before.keys() else given
        self._check(levels, hertz)
        if levels.keys() != before.keys() or before.get("V", 0) < _HAZARDOUS <= levels.get("V", 0):
            source.on = False
        source.frequency = round(hertz, 2 if hertz < 120 else 1 if hertz < 1200 else 0)
        self._take(levels)

    def _take(self, levels: dict[str, float]) -> None:
        self._source.channels = {
            name: Dials(float(_digits(levels[unit])), self._angle if unit == "A" else 0.0)
            for unit, name in _CHANNELS.items()
            if unit in levels
        }
        self._source.changed(self.now)

    def _check(self, levels: dict[str, float], hertz: float) -> None:
        if hertz == 0:
            raise NotModelled("DC")
        volts, amperes = levels.get("V", 0.0), levels.get("A", 0.0)
        if any(not 0 < level <= self._limits[unit] for unit, level in levels.items()):
            raise ScpiError(-222, "Output exceeds a limit")
        if not 10 <= hertz <= (5e3 if amperes >= 3 or volts >= 330 else 10e3):
            raise ScpiError(-222, "Frequency out of range")
        if hertz < 45 and (volts >= _HAZARDOUS or amperes >= 3):
            raise ScpiError(-222, "Frequency too low for this output")
        if amperes and (amperes >= 3) != (self._words["CUR_POST"] == "A20"):
            raise ScpiError(-221, "This current needs the other terminal")

    @command("OUT?")
    def _get_output(self, call: Call) -> str:
        fields = [f"{_digits(level)},{unit}" for unit, level in self._levels().items()]
        first, second, *_ = [*(fields or ["0E+00,V"]), "0E+00,0"]
        return f"{first},{second},{self._source.frequency:.4E}"

    @command("FUNC?")
    def _function(self, call: Call) -> str:
        return {"": "DCV", "V": "ACV", "A": "ACI", "VA": "AC_POWER"}["".join(self._levels())]

    @command("PHASE", 1)
    def _set_angle(self, call: Call) -> None:
        if len(self._levels()) < 2:
            raise ScpiError(-221, "An angle needs two outputs")
        self._angle = round(call.number(0, -180, 180, {"DEG": 1}), 2)
        self._take(self._levels())

    @command("PHASE?")
    def _get_angle(self, call: Call) -> str:
        return f"{self._angle:.4E}"

    @command(_SWITCH, 1)
    def _set_word(self, call: Call) -> None:
        header = str(call.keys[0])
        word = call.choice(*_WORDS[header])
        if header == "LCOMP" and "A" not in self._levels():
            raise ScpiError(-221, "Load compensation needs a current")
        if header == "CUR_POST" and word != self._words[header]:
            self._source.on = False
        self._words[header] = word

    @command(_SWITCH + "?")
    def _word(self, call: Call) -> str:
        return self._words[str(call.keys[0])]

    @command("OPER")
    def _operate(self, call: Call) -> None:
        source, levels = self._source, self._levels()
        if source.on or (self._errors and levels.get("V", 0) >= _HAZARDOUS):
            return  # in silence
        self._check(levels, source.frequency)
        if "A" in levels and self._wired not in (None, self._words["CUR_POST"]):
            raise ScpiError(-221, "Compliance voltage exceeded")
        self._before_output_on()
        source.on = True
        source.changed(self.now)

    @command("STBY")
    def _standby(self, call: Call) -> None:
        self._source.on = False

    @command("OPER?")
    def _is_operating(self, call: Call) -> str:
        return str(int(self._source.on))

    @command("ISR?")
    def _status(self, call: Call) -> str:
        bits = {
            0: self._source.on,
            7: self._levels().get("V", 0) > _HAZARDOUS,
            11: self._remote,
            12: self._source.on and self.now >= self._source.settled_at,
        }
        return str(sum(1 << bit for bit, is_set in bits.items() if is_set))

    @command("LIMIT", 2)
    def _set_limit(self, call: Call) -> None:
        unit = call.parameters[0][-1:]
        if unit not in _MOST:
            raise ScpiError(-131)
        self._limits[unit] = call.number(0, 0, _MOST[unit], {unit: 1})
        self._deaf_until = self.now + _DEAF_AFTER_LIMIT

    @command("LIMIT?")
    def _limit(self, call: Call) -> str:
        volts, amperes = self._limits["V"], self._limits["A"]
        return f"{volts:.4f},{-volts:.4f}, {amperes:.4f}, {-amperes:.4f}"
