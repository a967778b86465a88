"""Stands for a source that no command reaches, and refuses to pretend that one does.

Only a simulated one has an address. That leads to its front panel, where this driver does what
the operator was told to do.
"""

from threading import Event

from .. import sheets
from .._driver import ScpiDriver, number
from .._errors import OutputNotOff, Refused, WrongModel
from .._link import Link
from .._roles import Condition, Identity
from .._source import AppliedSource, ChannelSettings, SourceSettings

_PANEL = "FRONT PANEL"
_SHAPES = {"sine": "SIN", "square": "SQU", "rectangular": "RECT"}


class OffTheBus(ScpiDriver):
    def __init__(self, link: Link, model: str = "manual") -> None:
        super().__init__(link)
        self._sheet = sheets.source(model)
        self._has_panel = False

    def connect(self) -> Identity:
        """Leaves the source as it is, which may be on."""
        if not self._link.address:
            return Identity(self._sheet.label, self._sheet.model)
        try:
            identity = self._identify(_PANEL, "simulated front panel")
        except WrongModel as error:
            advice = f"model {self._sheet.model!r} needs no resource"
            raise WrongModel(self.name, f"{error.cause}; {advice}", error.command) from None
        self._has_panel = True
        self._send("*CLS")
        return identity

    def examine(self) -> Condition:
        return Condition(self.connect(), ())

    def errors(self) -> list[str]:
        return super().errors() if self._has_panel else []

    def phases(self) -> tuple[int, ...]:
        return (1, 2, 3)

    def current_options(self) -> dict[int, tuple[int, ...]]:
        return dict.fromkeys(self.phases(), ())

    def check(self, settings: SourceSettings) -> dict[str, float]:
        return self._sheet.choose_ranges(settings, {})

    def apply(self, settings: SourceSettings) -> AppliedSource:
        """Sets nothing on a real source."""
        ranges = self.check(settings)
        if self._has_panel:
            commands = ["*CLS", "*RST", f"FREQ {number(settings.frequency)}"]
            for name, channel in settings.channels.items():
                commands += _dials(name, channel)
            self._send(*commands)
            self._raise_errors("setting the simulated source")
        return AppliedSource(settings.frequency, ranges)

    def mimic(self, *, on: bool) -> None:
        """Work a simulated source's switch. A real one is left alone."""
        if self._has_panel:
            self._send(f"OUTP {int(on)}")
            self._expect("OUTP?", on)

    def output_on(self, cancel: Event | None = None) -> None:
        raise self._out_of_reach()

    def output_off(self) -> None:
        raise OutputNotOff.because(self._out_of_reach())

    def output_is_on(self) -> bool:
        raise self._out_of_reach()

    def _out_of_reach(self) -> Refused:
        return Refused(self.name, "only a person can switch this source, or see if it is on")


def _dials(name: str, channel: ChannelSettings) -> list[str]:
    path = f"{'VOLT' if name.endswith('voltage') else 'CURR'}{name[1]}"

    def dial(header: str, *values: float) -> str:
        return f"{path}{header} {','.join(map(number, values))}"

    commands = [dial("", channel.fundamental, channel.angle, channel.dc)]
    commands += [dial(":HARM", h.order, h.rms, h.phase, h.fluctuating) for h in channel.harmonics]
    commands += [dial(":INT", tone.frequency, tone.rms) for tone in channel.interharmonics]
    for header, swing in ((":FLUC", channel.modulation), (":FLIC", channel.flicker)):
        if swing:
            values = dial(header, swing.depth, swing.frequency, swing.duty)
            commands.append(f"{values},{_SHAPES[swing.shape]}")
    return commands
