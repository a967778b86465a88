"""A point as 6105A settings, each with what it must read back as. Nothing here touches the bus."""

import math
from dataclasses import dataclass

from .._driver import number
from .._source import ChannelSettings, Dip, Modulation, SourceSettings
from ._limits import DIP_RAMP

_SHAPES = {"sine": "SINusoidal", "square": "SQUare", "rectangular": "RECTangular"}
_BALANCED = {"L1": 0.0, "L2": -120.0, "L3": 120.0}
# Read-backs allow for six digits, and for steps of 0.001 in degrees, percent and slow hertz.
_DIGITS = 1e-5
_STEP = 1e-3


def _wrap(degrees: float) -> float:
    """Into (−180°, 180°]."""
    return round(180 - (180 - degrees) % 360, 9)


@dataclass(frozen=True)
class Number:
    """`step` is how far off it may read back, beyond its sixth digit."""

    value: float
    step: float = _STEP

    def __str__(self) -> str:
        return number(self.value)

    def fits(self, reply: str) -> bool:
        try:
            return abs(self._error(float(reply))) <= _DIGITS * abs(self.value) + self.step
        except ValueError:
            return False

    def _error(self, found: float) -> float:
        return found - self.value


class Angle(Number):
    def _error(self, found: float) -> float:
        return _wrap(found - self.value)


@dataclass(frozen=True)
class Word:
    """A mnemonic, whose capitals are its short form."""

    mnemonic: str

    def __str__(self) -> str:
        return "".join(letter for letter in self.mnemonic if not letter.islower())

    def fits(self, reply: str) -> bool:
        return reply.strip('"').upper() in (str(self), self.mnemonic.upper())


@dataclass(frozen=True)
class Switch:
    on: bool

    def __str__(self) -> str:
        return "ON" if self.on else "OFF"

    def fits(self, reply: str) -> bool:
        return reply.upper() == str(self) or Number(float(self.on), 0).fits(reply)


class Setting:
    """One command. Its query must give its values back.

    One that is not `sent` is as a reset leaves it, and is only read.
    """

    def __init__(self, header: str, *values: Number | Word | Switch, sent: bool = True) -> None:
        self.header, self.values, self.sent = header, values, sent

    @property
    def parameters(self) -> str:
        return ",".join(map(str, self.values))

    def fits(self, reply: str) -> bool:
        fields = [field.strip() for field in reply.split(",")]
        return len(fields) == len(self.values) and all(
            value.fits(field) for value, field in zip(self.values, fields, strict=True)
        )


@dataclass(frozen=True)
class Conventions:
    """How the instrument takes what its manual leaves in doubt."""

    harmonics_follow_fundamental: bool
    interharmonics_in_percent: bool
    depth_of_waveform: bool
    flicker_depth_either_way: bool


def path_of(channel: str) -> str:
    return f"SOUR:PHAS{channel[1]}:{'VOLT' if channel.endswith('voltage') else 'CURR'}"


def range_setting(name: str, lower: float, upper: float) -> Setting:
    # The lower limit only helps to choose the range, and reads back as the range's own.
    return Setting(f"{path_of(name)}:RANG", Number(lower, upper), Number(upper, 0))


def waveform_settings(
    name: str, settings: SourceSettings, upper: float, conventions: Conventions
) -> list[Setting]:
    """For a channel that has just been reset, and put on the range up to `upper`."""
    path, channel = path_of(name), settings.channels[name]
    step = 1e-6 * upper
    turn = 0.0 if conventions.harmonics_follow_fundamental else _shift(name, settings)

    def term(order: int, rms: float, degrees: float) -> Setting:
        return Setting(f"{path}:MHAR:HARM{order}", Number(rms, step), Angle(_wrap(degrees)))

    terms = [term(1, channel.fundamental, channel.angle)]
    if channel.dc:
        terms.append(term(0, channel.dc, 0))
    terms += [term(int(h.order), h.rms, h.phase + h.order * turn) for h in channel.harmonics]
    return [
        *terms,
        Setting(f"{path}:MHAR:STAT", Switch(len(terms) > 1)),
        *_fluctuation(f"{path}:FHAR", channel, conventions.depth_of_waveform),
        *_flicker(f"{path}:FLIC", channel.flicker, conventions.flicker_depth_either_way),
        *_interharmonics(f"{path}:IHAR", channel, step, conventions.interharmonics_in_percent),
        *(_dip(f"{path}:DIP", channel.dip) if channel.dip else ()),
    ]


def _shift(name: str, settings: SourceSettings) -> float:
    """A channel's angle from L1's voltage."""
    angle = settings.channels[name].angle
    if name.endswith("voltage"):
        return angle
    voltage = settings.channels.get(f"{name[:2]}.voltage")
    return angle + (voltage.angle if voltage else _BALANCED[name[:2]])


def _left_off(path: str) -> list[Setting]:
    return [Setting(f"{path}:STAT", Switch(False), sent=False)]


def _fluctuation(path: str, channel: ChannelSettings, of_waveform: bool) -> list[Setting]:
    modulation = channel.modulation
    if modulation is None:
        return _left_off(path)
    depth = modulation.depth
    if of_waveform:
        swinging = math.hypot(*(h.rms for h in channel.harmonics if h.fluctuating))
        depth *= swinging / channel.harmonic_rms if swinging else 0.0
    return [
        Setting(f"{path}:FLUC1", Switch(False), sent=False),
        *(Setting(f"{path}:FLUC{int(h.order)}", Switch(h.fluctuating)) for h in channel.harmonics),
        Setting(f"{path}:MOD", Number(depth), Number(modulation.frequency)),
        *_shaped_and_on(path, modulation),
    ]


def _flicker(path: str, flicker: Modulation | None, either_way: bool) -> list[Setting]:
    if flicker is None:
        return _left_off(path)
    # Slow flicker can only be given in changes per minute, two to a cycle.
    unit, factor = ("HZ", 1) if flicker.frequency >= 0.5 else ("CPM", 120)
    return [
        Setting(f"{path}:FREQ:UNIT", Word(unit)),  # first, as it resets the rate
        Setting(f"{path}:FREQ", Number(flicker.frequency * factor)),
        Setting(f"{path}:DEPT", Number(flicker.depth / 2 if either_way else flicker.depth)),
        *_shaped_and_on(path, flicker),
    ]


def _dip(path: str, dip: Dip) -> list[Setting]:
    """These commands are unconfirmed, so a point without a dip neither sends nor reads them."""
    ramp = Number(DIP_RAMP, 1e-5)
    # Half of each ramp belongs to the event.
    held, end_delay = Number(dip.seconds - DIP_RAMP, 5e-5), Number(0)
    return [
        Setting("UNIT:DIP:TIME", Word("SEConds")),
        Setting(f"{path}:ENV", Number(dip.level, 0.05), ramp, held, ramp, end_delay),
        Setting(f"{path}:TRIG:INP", Word("EONE")),
        Setting(f"{path}:TRIG:HOLD", Word("PHASe"), Angle(_wrap(dip.angle), 0.05)),
        Setting(f"{path}:STAT", Switch(True)),
    ]


def _shaped_and_on(path: str, modulation: Modulation) -> list[Setting]:
    settings = [Setting(f"{path}:SHAP", Word(_SHAPES[modulation.shape]))]
    if modulation.shape == "rectangular":
        settings.append(Setting(f"{path}:DUTY", Number(modulation.duty, 0.01)))
    return [*settings, Setting(f"{path}:STAT", Switch(True))]


def _interharmonics(
    path: str, channel: ChannelSettings, step: float, in_percent: bool
) -> list[Setting]:
    if not channel.interharmonics:
        return _left_off(path)
    settings = []
    for index, tone in enumerate(channel.interharmonics, 1):
        size = (
            Number(100 * tone.rms / channel.fundamental) if in_percent else Number(tone.rms, step)
        )
        hertz = Number(tone.frequency, 0.05)  # the grid may be as coarse as the fundamental's
        settings.append(Setting(f"{path}:SIGN{index}", Switch(True), size, hertz))
    if len(settings) == 1:
        anything = Number(0, math.inf)
        settings.append(Setting(f"{path}:SIGN2", Switch(False), anything, anything, sent=False))
    return [*settings, Setting(f"{path}:STAT", Switch(True))]
