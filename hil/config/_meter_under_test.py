"""The meter under test: what a plan asks of it, and how a bench reads it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from hil.config._fields import (
    ByQuantity,
    Count,
    Model,
    Name,
    NonNegative,
    Number,
    Refusal,
    Switch,
    Text,
)
from hil.config._instrument import _STORED, installed
from hil.config._quantity import QuantityKey
from instruments import sheets

_OF_QUERIES = ("setup", "queries")
_OF_AN_ANALYSER = ("setup", "update_time", "lag_positive")
_OF_MODBUS = (
    "update_time",
    "device_id",
    "framing",
    "function",
    "word_order",
    "self_powered",
    "registers",
)
PARTICULAR_KEYS = tuple(dict.fromkeys(_OF_QUERIES + _OF_AN_ANALYSER + _OF_MODBUS))


def _sendable(command: str) -> str:
    if not (command.isascii() and command.isprintable()):
        raise ValueError(f"a command must be one line of plain ASCII, not {command!r}")
    return command


Command = Annotated[Name, AfterValidator(_sendable)]


class MeterJob(Model):
    """In a plan: calibrate a meter, not the source.

    `resolution` names the quantities to compare, each with the step of the meter's display.
    """

    readings: Literal["typed", "file", "bus"]
    resolution: Annotated[ByQuantity[NonNegative], Field(min_length=1)]


class Register(Model):
    """`address` counts from 0. The value times `scale` is in SI units, degrees or Wh."""

    address: Annotated[int, Field(strict=True, ge=0, le=0xFFFF)]
    type: Literal["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]
    scale: Number = 1.0

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.scale:
            raise Refusal("the scale must not be 0", "must not be 0", [("scale",)])
        if self.address + sheets.Register(self.address, self.type).words > 0x10000:
            raise Refusal(f"a {self.type} here ends beyond the last register", "", [("address",)])
        return self


class MeterUnderTest(Model):
    """On a bench: how to read the meter, by its `queries` or by a `profile`.

    A reading times its `scale` is in SI units or degrees. The keys from `update_time` on
    change the profile, and `registers` add to a Modbus profile's or replace them.
    """

    model: Text = ""
    resource: Name
    setup: tuple[Command, ...] = ()
    queries: ByQuantity[Command] = Field(default_factory=dict)
    scale: ByQuantity[Number] = Field(default_factory=dict)
    profile: Name | None = None
    baud_rate: Annotated[Count, Field(ge=300, le=1_000_000)] | None = None
    parity: Literal["none", "even", "odd"] | None = None
    stop_bits: Annotated[Count, Field(le=2)] | None = None
    update_time: Annotated[Number, Field(ge=0.01, le=600)] | None = None
    lag_positive: Switch | None = None
    device_id: Annotated[int, Field(strict=True, ge=0, le=255)] | None = None
    framing: Literal["tcp", "rtu"] | None = None
    function: Annotated[Count, Field(ge=3, le=4)] | None = None
    word_order: Literal["high-first", "low-first"] | None = None
    self_powered: Switch | None = None
    registers: ByQuantity[Register] = Field(default_factory=dict)

    @property
    def sheet(self) -> sheets.MeterProfile | None:
        """The profile, with this table's changes."""
        if self.profile is None:
            return None
        sheet = installed(sheets.meter_profile, self.profile)
        given = (key for key in self.keys_for(sheet) if key not in ("setup", "registers"))
        changes = {key: value for key in given if (value := getattr(self, key)) is not None}
        if isinstance(sheet, sheets.ModbusProfile):
            own = {name: sheets.Register(**dict(each)) for name, each in self.registers.items()}
            changes["registers"] = {**sheet.registers, **own}
        return replace(sheet, **changes)

    @property
    def quantities(self) -> tuple[str, ...]:
        """What can be read."""
        return sheet.quantities if (sheet := self.sheet) else tuple(self.queries)

    def step(self, name: str) -> float:
        """The least by which this reading can change. It is 0 where that is not known."""
        sheet = self.sheet
        register = sheet.registers.get(name) if isinstance(sheet, sheets.ModbusProfile) else None
        if register is None or register.type.startswith("float"):
            return 0.0
        return float(f"{abs(register.scale * self.scale.get(name, 1)):.12g}")

    @staticmethod
    def keys_for(sheet: sheets.MeterProfile | None) -> tuple[str, ...]:
        """Of the keys that only some meters take, those of this one."""
        if isinstance(sheet, sheets.ModbusProfile):
            return _OF_MODBUS
        if isinstance(sheet, sheets.AnalyserProfile):
            return _OF_AN_ANALYSER
        return ("setup", "update_time") if sheet else _OF_QUERIES

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        try:
            shipped = sheets.meter_profile(self.profile) if self.profile else None
        except sheets.SettingsError as error:
            if info.context == _STORED:
                return self
            raise Refusal(f"profile: {error}", "is not installed", [("profile",)]) from None
        meter = f"the profile {self.profile}" if shipped else "a meter with no profile"
        for key in PARTICULAR_KEYS:
            if key not in self.keys_for(shipped) and getattr(self, key) not in (None, (), {}):
                raise Refusal(f"{meter} takes no {key}", "does not apply", [(key,)])
        if isinstance(sheet := self.sheet, sheets.ModbusProfile):
            self._check_modbus(sheet)
        elif not self.quantities:
            raise Refusal("give queries, or a profile", "needs a row", [("queries",)])
        for name, factor in self.scale.items():
            if name not in self.quantities or not factor:
                text = f"the scale of {name} needs a query, item or register, and must not be 0"
                raise Refusal(text, "", [("scale", name)])
        return self

    def _check_modbus(self, sheet: sheets.ModbusProfile) -> None:
        if not re.fullmatch(r"ASRL.+|COM\d+|TCPIP\d*::.+::\d+::SOCKET", self.resource, re.I):
            form = "must be a socket or a serial port: TCPIP::127.0.0.1::502::SOCKET, ASRL3::INSTR"
            raise Refusal(f"a Modbus meter's resource {form}", form, [("resource",)])
        if sheet.framing_at(self.resource) == "rtu" and not 1 <= sheet.device_id <= 247:
            cause = "must be from 1 to 247 for RTU"
            raise Refusal(f"device_id {cause}", cause, [("device_id",)])
        if not sheet.registers:
            raise Refusal("give the meter's registers", "needs a row", [("registers",)])
        holders: dict[int, str] = {}
        for name, register in sheet.registers.items():
            if QuantityKey.find(name) is None:
                text = f"registers: {name!r} is not a quantity, such as L1.active_power"
                raise Refusal(text, "is not a quantity", [("registers", name, "[key]")])
            for address in range(register.address, register.address + register.words):
                other = holders.setdefault(address, name)
                if sheet.registers[other].address != register.address:
                    own = name if name in self.registers else other
                    text = f"the registers of {other} and {name} overlap; addresses count from 0"
                    raise Refusal(text, "", [("registers", own, "address")])


def lack_of(meter: MeterUnderTest | None, wanted: Iterable[str]) -> str:
    """Which of these quantities cannot be read over the bus, and where to add them. Else ""."""
    offered, sheet = (meter.quantities, meter.sheet) if meter else ((), None)
    if not (names := ", ".join(name for name in wanted if name not in offered)):
        return ""
    if sheet is None:
        return f"the bench file's meter_under_test.queries lacks {names}"
    text = f"the meter's profile, {sheet.model}, lacks {names}"
    if isinstance(sheet, sheets.ModbusProfile):
        return f"{text}; add to the bench file's meter_under_test.registers"
    if isinstance(sheet, sheets.AnalyserProfile) and sheet.lag_positive is None:
        return f"{text}; for an angle, give meter_under_test.lag_positive in the bench file"
    return text
