"""The Fluke 6105A electrical power standard, and the 6100A and 6100B."""

from contextlib import suppress
from threading import Event

from .._driver import ScpiDriver, number
from .._errors import InstrumentError, OutputDropped, OutputNotOff, Refused, SettingsError
from .._link import Link
from .._roles import Condition, Identity
from .._source import CHANNELS, AppliedSource, ChannelSettings, Modulation, SourceSettings
from .._time import raise_if_cancelled, wait
from . import _limits as limits

_SHAPES = {"sine": "SIN", "square": "SQU", "rectangular": "RECT"}
_BALANCED = {"L1": 0.0, "L2": -120.0, "L3": 120.0}
_FAMILY = r"610\d[AB]"
_OPTION_BITS = {50: 6, 80: 0}
_NEUTRAL = 4
_OFF_ATTEMPTS = 3


def _wrap(degrees: float) -> float:
    """Into (−180°, 180°]."""
    return round(180 - (180 - degrees) % 360, 9)


def _path(channel: str) -> str:
    return f"SOUR:PHAS{channel[1]}:{'VOLT' if channel.endswith('voltage') else 'CURR'}"


class Fluke6105A(ScpiDriver):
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
    ) -> None:
        super().__init__(link)
        if not 0 <= ramp <= 10:
            raise SettingsError(f"the ramp must be 0 to 10 s, not {ramp:g} s")
        self._model = model
        self._four_wire = four_wire
        self._ramp = ramp
        self._harmonics_follow_fundamental = harmonics_follow_fundamental
        self._current_option = current_option
        self._phases: list[int] | None = None  # those fitted, known once connected
        self._applied = False

    def connect(self) -> Identity:
        self._applied = False
        identity = self._identify(_FAMILY, self._model)
        self.output_off()  # even if it is the wrong member of the family
        if not identity.model.startswith(self._model):
            raise self._wrong_model(identity.text, self._model)
        self._send("*CLS")
        self._phases = [
            phase
            for phase in (1, 2, 3, _NEUTRAL)
            if self._twice(self._query_switch, f"SOUR:PHAS{phase}:FITT?")
        ]
        return identity

    def examine(self) -> Condition:
        self._identify_or_name(_FAMILY, self._model)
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
        ranges = limits.choose_ranges(self._model, settings, self._current_option)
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
        self._send(
            f"OUTP:SENS {self._four_wire:d}",
            f"OUTP:RAMP:TIME {number(self._ramp)}",
            "UNIT:MHAR:VOLT ABS",
            "UNIT:MHAR:CURR ABS",
            "UNIT:ANGL DEG",
            # Before the harmonics, whose limits depend on it.
            f"SOUR:FREQ {number(settings.frequency)}",
        )
        self._raise_errors("setting sense, ramp, units and frequency")
        used = [name for name in CHANNELS if name in ranges]
        for name in used:
            self._set_channel(name, settings, ranges[name])
            self._raise_errors(f"setting {name}")
        states = {
            f"SOUR:PHAS{phase}:{kind}": False for phase in self._phases for kind in ("VOLT", "CURR")
        } | {_path(name): True for name in used}
        self._send(*(f"{path}:STAT {'ON' if on else 'OFF'}" for path, on in states.items()))
        self._raise_errors("enabling the channels")

        for path, on in states.items():
            self._expect(f"{path}:STAT?", on)
        for name in used:
            self._read_back(name, settings, ranges[name])
        frequency = self._twice(self._link.query_number, "SOUR:FREQ?")
        if abs(frequency - settings.frequency) > 0.1:  # one step of its grid
            cause = f"the frequency reads back as {frequency:g} Hz, not {settings.frequency:g} Hz"
            raise Refused(self.name, cause, "SOUR:FREQ?")
        self._applied = True
        return AppliedSource(frequency, ranges)

    def output_on(self, cancel: Event | None = None) -> None:
        if not self._applied:
            raise Refused(self.name, "the output stays off until a point has been applied in full")
        raise_if_cancelled(cancel)
        try:
            self._send("OUTP:STAT ON")
            wait(self.time, self._ramp, cancel)
            errors = self.errors()
            if not self.output_is_on():
                cause = "; ".join(["the output did not come on, or went off again", *errors])
                raise OutputDropped(self.name, cause, "OUTP:STAT?")
            if errors:
                cause = f"error while switching the output on: {'; '.join(errors)}"
                raise Refused(self.name, cause, "SYST:ERR?")
        except BaseException:
            # If this fails too, that error is the one to see: the output may be live.
            self.output_off()
            raise

    def output_off(self) -> None:
        for attempt in range(1, _OFF_ATTEMPTS + 1):
            try:
                self._send("OUTP:STAT OFF")
                if self.output_is_on():
                    raise Refused(self.name, "the output is still on", "OUTP:STAT?")
                return
            except InstrumentError as error:
                if attempt == _OFF_ATTEMPTS:
                    raise OutputNotOff.because(error) from error
            wait(self.time, 0.2)
            with suppress(InstrumentError):
                self._link.reopen()
                self._link.clear()

    def output_is_on(self) -> bool:
        return self._twice(self._query_switch, "OUTP:STAT?")

    def _query_switch(self, query: str) -> bool:
        return bool(self._link.query_integer(query, 1))

    def _terms(self, name: str, settings: SourceSettings) -> dict[int, tuple[float, float]]:
        """Amplitude and phase by order, in the instrument's own convention."""
        channel = settings.channels[name]
        turn = 0.0
        if not self._harmonics_follow_fundamental:
            turn = channel.angle
            if name.endswith("current"):
                voltage = settings.channels.get(f"{name[:2]}.voltage")
                turn += voltage.angle if voltage else _BALANCED[name[:2]]
        terms = {1: (channel.fundamental, _wrap(channel.angle))}
        if channel.dc:
            terms[0] = (channel.dc, 0.0)
        for harmonic in channel.harmonics:
            terms[int(harmonic.order)] = (
                harmonic.rms,
                _wrap(harmonic.phase + harmonic.order * turn),
            )
        return terms

    def _set_channel(self, name: str, settings: SourceSettings, upper: float) -> None:
        path, channel = _path(name), settings.channels[name]
        lower = 0.0
        if name.endswith("current"):
            lower = limits.ranges(self._model, name, self._current_option)[upper]
        terms = self._terms(name, settings)
        commands = [f"RANG {number(lower)},{number(upper)}", "MHAR:CLE"]
        commands += [f"MHAR:HARM{k} {number(a)},{number(phase)}" for k, (a, phase) in terms.items()]
        commands.append(f"MHAR:STAT {'ON' if len(terms) > 1 else 'OFF'}")
        commands += _disturbances(channel)
        self._send(*(f"{path}:{command}" for command in commands))

    def _read_back(self, name: str, settings: SourceSettings, upper: float) -> None:
        path, channel = _path(name), settings.channels[name]
        self._verify(f"{path}:RANG?", 2, lambda found: found[1] == upper, f"up to {upper:g}")
        terms = self._terms(name, settings)
        for order, (amplitude, phase) in terms.items():
            self._expect_term(f"{path}:MHAR:HARM{order}?", amplitude, phase, upper)
        for feature, used in (
            ("MHAR", len(terms) > 1),
            ("FHAR", channel.modulation),
            ("FLIC", channel.flicker),
            ("IHAR", channel.interharmonics),
        ):
            self._expect(f"{path}:{feature}:STAT?", bool(used))

    def _expect_term(self, query: str, amplitude: float, phase: float, upper: float) -> None:
        def fits(found: list[float]) -> bool:
            # Wide enough for six digits of amplitude and 0.001° of phase.
            return (
                abs(found[0] - amplitude) <= 1e-5 * abs(amplitude) + 1e-6 * upper
                and abs(_wrap(found[1] - phase)) <= 1e-3
            )

        self._verify(query, 2, fits, f"{number(amplitude)},{number(phase)}")


def _disturbances(channel: ChannelSettings) -> list[str]:
    """Commands for fluctuating harmonics, flicker and inter-harmonics; *RST left them off."""
    commands = []
    if modulation := channel.modulation:
        commands.append("FHAR:CLE")
        commands += [f"FHAR:FLUC{int(h.order)} ON" for h in channel.harmonics if h.fluctuating]
        commands.append(f"FHAR:MOD {number(modulation.depth)},{number(modulation.frequency)}")
        commands += _shape_and_enable("FHAR", modulation)
    if flicker := channel.flicker:
        # Slow flicker can only be given in changes per minute, two to a cycle.
        unit, factor = ("HZ", 1) if flicker.frequency >= 0.5 else ("CPM", 120)
        commands.append(f"FLIC:FREQ:UNIT {unit}")  # first, as it resets the rate
        commands.append(f"FLIC:FREQ {number(flicker.frequency * factor)}")
        commands.append(f"FLIC:DEPT {number(flicker.depth)}")
        commands += _shape_and_enable("FLIC", flicker)
    for index, tone in enumerate(channel.interharmonics, 1):
        commands.append(f"IHAR:SIGN{index} ON,{number(tone.rms)},{number(tone.frequency)}")
    if channel.interharmonics:
        commands.append("IHAR:STAT ON")
    return commands


def _shape_and_enable(feature: str, modulation: Modulation) -> list[str]:
    commands = [f"{feature}:SHAP {_SHAPES[modulation.shape]}"]
    if modulation.shape == "rectangular":
        commands.append(f"{feature}:DUTY {number(modulation.duty)}")
    return [*commands, f"{feature}:STAT ON"]
