"""The names of channels and quantities: the one place that spells them, and that reads them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, unique
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from hil._errors import InputError

LINES = ("L1", "L2", "L3")
TOTAL = "total"
SIGNAL_UNITS = {"voltage": "V", "current": "A"}

# What an error is stated relative to. None keeps it in the quantity's own unit.
ErrorBase = Literal["value", "apparent_power"] | None


class ChannelKey(NamedTuple):
    """A channel such as "L1.voltage": its line, and its signal, "voltage" or "current"."""

    line: str
    signal: str

    @classmethod
    def parse(cls, name: str) -> "ChannelKey":
        line, _, signal = name.partition(".")
        return cls(line, signal)

    @property
    def unit(self) -> str:
        return SIGNAL_UNITS[self.signal]

    @property
    def label(self) -> str:
        return f"{self.line} {self.signal}"

    def __str__(self) -> str:
        return f"{self.line}.{self.signal}"


@unique
class QuantityKind(Enum):
    """Each kind's name and label after the line, its unit, and the base of its error.

    With no unit, it has that of its channel.
    """

    FREQUENCY = "frequency", "frequency", "Hz", "value"
    RMS = "{channel}_rms", "{channel}, rms", None, "value"
    DC = "{channel}_dc", "{channel}, DC", None, None
    FUNDAMENTAL = "{channel}_fundamental", "{channel}, fundamental", None, "value"
    THD = "{channel}_thd", "{channel} THD", "%", None
    HARMONIC = "{channel}_h{order}", "{channel} harmonic {order}", None, "value"
    HARMONIC_PHASE = "{channel}_h{order}_phase", "{channel} harmonic {order}, phase", "deg", None
    INTERHARMONIC = "{channel}_ih{order}", "{channel} inter-harmonic {order}", None, "value"
    INTERHARMONIC_FREQUENCY = (
        "{channel}_ih{order}_frequency",
        "{channel} inter-harmonic {order}, frequency",
        "Hz",
        "value",
    )
    MODULATION_DEPTH = "{channel}_modulation_depth", "{channel} modulation depth", "%", None
    MODULATION_FREQUENCY = (
        "{channel}_modulation_frequency",
        "{channel} modulation frequency",
        "Hz",
        "value",
    )
    PST = "{channel}_pst", "{channel} Pst", "1", None
    PINST = "{channel}_pinst", "{channel} Pinst, highest", "1", None
    FLICKER_DEPTH = "{channel}_flicker_depth", "{channel} flicker depth", "%", None
    FLICKER_FREQUENCY = "{channel}_flicker_frequency", "{channel} flicker frequency", "Hz", "value"
    # The extreme Urms(1/2) of a dip or a swell, and how long class A finds it to last
    DIP_LEVEL = "{channel}_dip_level", "{channel} event level", "%", None
    DIP_RMS = "{channel}_dip_rms", "{channel} event rms", None, None
    DIP_DURATION = "{channel}_dip_duration", "{channel} event duration", "s", None
    VOLTAGE_PHASE = "{channel}_phase", "{channel} phase", "deg", None
    PHASE = "phase", "phase angle", "deg", None
    ACTIVE_POWER = "active_power", "active power", "W", "apparent_power"
    REACTIVE_POWER = "reactive_power", "reactive power", "var", "apparent_power"
    APPARENT_POWER = "apparent_power", "apparent power", "VA", "apparent_power"
    POWER_FACTOR = "power_factor", "power factor", "1", None
    FUNDAMENTAL_ACTIVE_POWER = (
        "fundamental_active_power",
        "fundamental active power",
        "W",
        "apparent_power",
    )
    # The sum over the harmonics. In a label, "total" is kept for the sum over the phases.
    TOTAL_REACTIVE_POWER = (
        "total_reactive_power",
        "reactive power (Budeanu)",
        "var",
        "apparent_power",
    )
    # What an energy meter registers, on all its lines together, and its error
    ACTIVE_ENERGY = "active_energy", "active energy", "Wh", "value"
    REACTIVE_ENERGY = "reactive_energy", "reactive energy", "varh", "value"
    ACTIVE_ENERGY_ERROR = "active_energy_error", "error of active energy", "%", None
    REACTIVE_ENERGY_ERROR = "reactive_energy_error", "error of reactive energy", "%", None
    NONACTIVE_POWER = "nonactive_power", "non-active power", "var", "apparent_power"
    # IEEE 1459's parts of a line's apparent power
    FUNDAMENTAL_APPARENT_POWER = (
        "fundamental_apparent_power",
        "fundamental apparent power",
        "VA",
        "apparent_power",
    )
    NONFUNDAMENTAL_APPARENT_POWER = (
        "nonfundamental_apparent_power",
        "non-fundamental apparent power",
        "VA",
        "apparent_power",
    )
    CURRENT_DISTORTION_POWER = (
        "current_distortion_power",
        "current distortion power",
        "var",
        "apparent_power",
    )
    VOLTAGE_DISTORTION_POWER = (
        "voltage_distortion_power",
        "voltage distortion power",
        "var",
        "apparent_power",
    )
    HARMONIC_APPARENT_POWER = (
        "harmonic_apparent_power",
        "harmonic apparent power",
        "VA",
        "apparent_power",
    )
    HARMONIC_ACTIVE_POWER = "harmonic_active_power", "harmonic active power", "W", "apparent_power"
    HARMONIC_DISTORTION_POWER = (
        "harmonic_distortion_power",
        "harmonic distortion power",
        "var",
        "apparent_power",
    )
    # IEEE 1459's quantities of three lines with a neutral
    EFFECTIVE = "{channel}_effective", "effective {channel}", None, "value"
    EFFECTIVE_POWER_FACTOR = "effective_power_factor", "effective power factor", "1", None
    EFFECTIVE_APPARENT_POWER = (
        "effective_apparent_power",
        "effective apparent power",
        "VA",
        "apparent_power",
    )
    EFFECTIVE_FUNDAMENTAL_POWER = (
        "effective_fundamental_apparent_power",
        "effective fundamental apparent power",
        "VA",
        "apparent_power",
    )
    EFFECTIVE_NONFUNDAMENTAL_POWER = (
        "effective_nonfundamental_apparent_power",
        "effective non-fundamental apparent power",
        "VA",
        "apparent_power",
    )
    EFFECTIVE_CURRENT_DISTORTION_POWER = (
        "effective_current_distortion_power",
        "effective current distortion power",
        "var",
        "apparent_power",
    )
    EFFECTIVE_VOLTAGE_DISTORTION_POWER = (
        "effective_voltage_distortion_power",
        "effective voltage distortion power",
        "var",
        "apparent_power",
    )
    EFFECTIVE_HARMONIC_POWER = (
        "effective_harmonic_apparent_power",
        "effective harmonic apparent power",
        "VA",
        "apparent_power",
    )
    POSITIVE_SEQUENCE_ACTIVE_POWER = (
        "positive_sequence_active_power",
        "positive-sequence active power",
        "W",
        "apparent_power",
    )
    POSITIVE_SEQUENCE_REACTIVE_POWER = (
        "positive_sequence_reactive_power",
        "positive-sequence reactive power",
        "var",
        "apparent_power",
    )
    POSITIVE_SEQUENCE_APPARENT_POWER = (
        "positive_sequence_apparent_power",
        "positive-sequence apparent power",
        "VA",
        "apparent_power",
    )
    UNBALANCE_POWER = "unbalance_power", "unbalance power", "VA", "apparent_power"
    POSITIVE_SEQUENCE = "{channel}_positive_sequence", "{channel}, positive sequence", None, "value"
    NEGATIVE_SEQUENCE = "{channel}_negative_sequence", "{channel}, negative sequence", None, None
    ZERO_SEQUENCE = "{channel}_zero_sequence", "{channel}, zero sequence", None, None
    UNBALANCE = "{channel}_unbalance", "{channel} unbalance", "%", None

    def __init__(self, stem: str, label: str, unit: str | None, error_base: ErrorBase) -> None:
        self.stem, self.label, self.unit, self.error_base = stem, label, unit, error_base
        self.pattern = re.compile(
            stem.format(channel="(?P<channel>voltage|current)", order="(?P<order>[1-9][0-9]{0,2})")
        )


@dataclass(frozen=True)
class QuantityKey:
    """What a quantity's name says. `str()` gives the name, and `parse` the reverse.

    `line` is "L1", "L2", "L3" or "total". It is empty for the frequency, and in a plan's key that
    stands for every line. `channel` is "voltage", "current" or empty. `order` is a harmonic's
    order or an inter-harmonic's number, and otherwise 0.
    """

    kind: QuantityKind
    line: str = ""
    channel: str = ""
    order: int = 0

    @staticmethod
    @lru_cache(maxsize=4096)
    def of(channel_name: str, kind: QuantityKind, order: int = 0) -> "QuantityKey":
        """A quantity of a channel such as "L1.voltage"."""
        return QuantityKey(kind, *ChannelKey.parse(channel_name), order)

    @staticmethod
    def parse(name: str) -> "QuantityKey":
        """Raises InputError if no quantity has this name."""
        if key := QuantityKey.find(name):
            return key
        raise InputError(f"no quantity is named {name!r}", code="unknown_quantity", name=name)

    @staticmethod
    @lru_cache(maxsize=4096)
    def find(name: str) -> "QuantityKey | None":
        """As `parse`, but None for a name that is unknown."""
        line, dot, stem = name.rpartition(".")
        if dot and line not in (*LINES, TOTAL):
            return None
        for kind in QuantityKind:
            if match := kind.pattern.fullmatch(stem):
                parts = match.groupdict()
                return QuantityKey(kind, line, parts.get("channel", ""), int(parts.get("order", 0)))
        return None

    def __str__(self) -> str:
        return self.name

    @cached_property
    def name(self) -> str:
        return f"{self.line}.{self.stem}" if self.line else self.stem

    @cached_property
    def stem(self) -> str:
        """The name without its line, by which a plan means every line."""
        return self.kind.stem.format(channel=self.channel, order=self.order)

    @property
    def channel_name(self) -> str:
        """Such as "L1.voltage". It is empty unless the quantity is of one channel."""
        return f"{self.line}.{self.channel}" if self.channel and self.line in LINES else ""

    @property
    def unit(self) -> str:
        return self.kind.unit or SIGNAL_UNITS[self.channel]

    @property
    def label(self) -> str:
        """As people read it, such as "L1 voltage harmonic 49"."""
        # Sequence components are of all three lines, but are no total.
        line = "" if self.line == TOTAL and self.channel else self.line
        label = f"{line} {self.kind.label.format(channel=self.channel, order=self.order)}".strip()
        return label[0].upper() + label[1:]

    @property
    def error_base(self) -> "QuantityKey | None":
        """The quantity that this one's error is stated relative to, if any."""
        if self.kind.error_base == "apparent_power":
            return QuantityKey(QuantityKind.APPARENT_POWER, self.line)
        return self if self.kind.error_base else None


def harmonics_among(names: Iterable[str], channel_name: str) -> dict[int, str]:
    """The names of a channel's harmonics among `names`, by order. The fundamental is not one."""
    keys = {name: QuantityKey.parse(name) for name in names}
    return {
        key.order: name
        for name, key in keys.items()
        if key.kind is QuantityKind.HARMONIC and key.channel_name == channel_name
    }
