"""The Fluke 6105A electrical power standard, and the 6100A and 6100B."""

from dataclasses import replace
from functools import partial
from threading import Event

from .._driver import number
from .._errors import (
    BusTimeout,
    Refused,
    SettingsError,
)
from .._link import Link
from .._roles import Condition, Identity
from .._source import CHANNELS, AppliedSource, SourceSettings
from .._switched import SwitchedSource
from .._time import wait
from . import _limits as limits
from ._commands import (
    Conventions,
    Number,
    Setting,
    Switch,
    Word,
    path_of,
    range_setting,
    waveform_settings,
)

_ROUTES = {"upper": Word("UPPer"), "lower": Word("LOWer")}
FAMILY = r"610\d[AB]"
_OPTION_BITS = {50: 6, 80: 0}
_NEUTRAL = 4


class Fluke6105A(SwitchedSource):
    _ON, _OFF, _IS_ON = "OUTP:STAT ON", "OUTP:STAT OFF", "OUTP:STAT?"

    choose_ranges = staticmethod(limits.choose_ranges)

    def __init__(
        self,
        link: Link,
        model: str = "6105A",
        *,
        four_wire: bool = False,
        ramp: float = 2.0,
        harmonics_follow_fundamental: bool = True,
        current_option: int | None = None,
        current_terminals: str | None = None,
        interharmonic_unit: str = "absolute",
        fluctuation_reference: str = "harmonic",
        flicker_depth: str = "peak-to-peak",
    ) -> None:
        super().__init__(link)
        if not 0 <= ramp <= 10:
            raise SettingsError(f"the ramp must be 0 to 10 s, not {ramp:g} s")
        for key, value, known in (
            ("current_terminals", current_terminals, (*_ROUTES, None)),
            ("interharmonic_unit", interharmonic_unit, ("absolute", "percent")),
            ("fluctuation_reference", fluctuation_reference, ("harmonic", "waveform")),
            ("flicker_depth", flicker_depth, ("peak-to-peak", "either-way")),
        ):
            if value not in known:
                raise SettingsError(f"{key} must be one of {known}, not {value!r}", key)
        self._model = model
        self._four_wire = four_wire
        self._ramp = ramp
        self._conventions = Conventions(
            harmonics_follow_fundamental,
            interharmonics_in_percent=interharmonic_unit == "percent",
            depth_of_waveform=fluctuation_reference == "waveform",
            flicker_depth_either_way=flicker_depth == "either-way",
        )
        self._current_option = current_option
        self._terminals = current_terminals
        self._choose_ranges = partial(
            limits.choose_ranges,
            model,
            current_option=current_option,
            current_terminals=current_terminals,
            interharmonic_unit=interharmonic_unit,
        )
        self._phases: list[int] | None = None  # those fitted, known once connected

    def connect(self) -> Identity:
        self._applied = False
        identity = self._identify(FAMILY, self._model)
        self.output_off()  # even if it is the wrong member of the family
        if not identity.model.startswith(self._model):
            raise self._wrong_model(identity.text, self._model)
        self._send("*CLS")
        self._phases = [
            phase
            for phase in (1, 2, 3, _NEUTRAL)
            if self._twice(self._query_switch, f"SOUR:PHAS{phase}:FITT?")
        ]
        if self._current_option == 50 and self._terminals is None:
            self._terminals = self._found_terminals()
        return replace(identity, units=self._units(), current_terminals=self._terminals)

    def _units(self) -> dict[str, Identity]:
        """*IDN? says nothing of the auxiliary units, which make the other phases."""
        units = {}
        try:
            for phase in self.phases():
                model, serial = (
                    self._twice(self._link.query, f"SOUR:PHAS{phase}:{query}").strip('" ')
                    for query in ("MOD?", "SER?")
                )
                units[f"L{phase}"] = Identity(f"{model},{serial}", model, serial)
        except BusTimeout:
            # Early firmware may lack these queries. Then it holds an error, and the bus is sound.
            self._link.clear()
            if not self.errors():
                raise
        return units

    def _found_terminals(self) -> str | None:
        """The front panel's choice, to be restored after each reset, which may undo it."""
        if not any(50 in fitted for fitted in self.current_options().values()):
            return None
        reply = self._twice(self._link.query, "SOUR:TERM:ROUT?")
        for terminals, word in _ROUTES.items():
            if word.fits(reply):
                return terminals
        raise self._link.garbled(reply, "UPP or LOW")

    def examine(self) -> Condition:
        self._identify_or_name(FAMILY, self._model)
        try:
            was_on = self.output_is_on()
        finally:
            self.output_off()
        errors = tuple(self.errors())
        return Condition(self.connect(), errors, was_on)

    def phases(self) -> tuple[int, ...]:
        if self._phases is None:
            raise RuntimeError(f"{self.name} has not been connected")
        return tuple(phase for phase in self._phases if phase != _NEUTRAL)

    def current_options(self) -> dict[int, tuple[int, ...]]:
        # A mask for the voltage and one for the current of L1, L2, L3 and N.
        masks = self._twice(lambda query: self._link.query_numbers(query, 8), "*OPT?")[1::2]
        return {
            phase: tuple(a for a, bit in _OPTION_BITS.items() if int(masks[phase - 1]) >> bit & 1)
            for phase in self.phases()
        }

    def check(self, settings: SourceSettings) -> dict[str, float]:
        ranges = self._choose_ranges(settings)
        for name in ranges:
            if self._phases is not None and int(name[1]) not in self._phases:
                raise SettingsError(f"{name}: the calibrator has no phase {name[:2]}")
        return ranges

    def apply(self, settings: SourceSettings) -> AppliedSource:
        if self._phases is None:
            raise RuntimeError(f"{self.name} has not been connected")
        self._applied = False
        ranges = self.check(settings)
        self.output_off()
        self._send("*CLS", "*RST")
        self._expect("*OPC?", 1)
        made = self._general_settings()
        self._set(made, "setting sense, ramp, units and terminals")
        # Before the harmonics, whose limits depend on it.
        self._send(f"SOUR:FREQ {number(settings.frequency)}")
        self._raise_errors("setting the frequency")
        used = [name for name in CHANNELS if name in ranges]
        for name in used:
            made += self._set_channel(name, settings, ranges[name])
        paths = [f"SOUR:PHAS{phase}:{kind}" for phase in self._phases for kind in ("VOLT", "CURR")]
        states = [Setting(f"{path}:STAT", Switch(path in map(path_of, used))) for path in paths]
        self._set(states, "enabling the channels")

        # Only at the end, since a later command may have undone an earlier one.
        for setting in made + states:
            self._read_back(setting)
        for name in used:
            if name.endswith("current"):
                self._require_amperes(name)
        frequency = self._twice(self._link.query_number, "SOUR:FREQ?")
        if abs(frequency - settings.frequency) > 0.1:  # one step of its grid
            cause = f"the frequency reads back as {frequency:g} Hz, not {settings.frequency:g} Hz"
            raise Refused(self.name, cause, "SOUR:FREQ?")
        self._applied = True
        return AppliedSource(frequency, ranges)

    def _await_output(self, cancel: Event | None) -> None:
        wait(self.time, self._ramp, cancel)

    def trigger_dip(self) -> None:
        self._send("INP:DIP:TRIG")
        self._raise_errors("triggering the dip")

    def _set(self, settings: list[Setting], doing: str) -> None:
        self._send(*(f"{each.header} {each.parameters}" for each in settings if each.sent))
        self._raise_errors(doing)

    def _general_settings(self) -> list[Setting]:
        settings = [
            Setting("OUTP:SENS", Number(int(self._four_wire), 0)),
            Setting("OUTP:RAMP:TIME", Number(self._ramp, 0.05)),
            Setting("UNIT:MHAR:VOLT", Word("ABSolute")),
            Setting("UNIT:MHAR:CURR", Word("ABSolute")),
            Setting("UNIT:ANGL", Word("DEGrees")),
        ]
        if self._terminals:
            settings.append(Setting("SOUR:TERM:ROUT", _ROUTES[self._terminals]))
        return settings

    def _set_channel(self, name: str, settings: SourceSettings, upper: float) -> list[Setting]:
        path, lower = path_of(name), 0.0
        if name.endswith("current"):
            lower = limits.ranges(self._model, name, self._current_option)[upper]
        made = [
            range_setting(name, lower, upper),
            *waveform_settings(name, settings, upper, self._conventions),
        ]
        self._send(f"{path}:MHAR:CLE")
        if settings.channels[name].modulation:
            self._send(f"{path}:FHAR:CLE")
        self._set(made, f"setting {name}")
        return made

    def _read_back(self, setting: Setting) -> None:
        """A wrong answer that repeats is a refusal, and any other is garbage."""
        query = f"{setting.header}?"
        reply = self._link.query(query)
        if setting.fits(reply):
            return
        if self._link.query(query) != reply:
            raise self._link.garbled(reply, setting.parameters)
        cause = f"the setting reads back as {reply}, not {setting.parameters}"
        raise Refused(self.name, cause, query)

    def _require_amperes(self, name: str) -> None:
        """The current terminals can give a voltage instead. The word for current is unconfirmed."""
        query = f"{path_of(name)}:RANG:UNIT?"
        if self._twice(self._link.query, query).strip('"').upper().startswith("V"):
            raise Refused(self.name, f"{name} is set to give a voltage, not a current", query)
