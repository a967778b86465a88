"""The sheets of meters under test: what each reports, where, and how often."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ._common import Sheet

RegisterType = Literal[
    "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"
]
WordOrder = Literal["high-first", "low-first"]
Framing = Literal["tcp", "rtu"]


@dataclass(frozen=True, kw_only=True, eq=False)
class MeterProfile(Sheet):
    """`update_time` is the longest from one set of readings to the next, in seconds."""

    role = "meter under test"

    update_time: float

    @property
    def quantities(self) -> tuple[str, ...]:
        """What can be read, named as in results."""
        raise NotImplementedError


@dataclass(frozen=True)
class Register:
    """`address` counts from 0, as on the wire. The value times `scale` is in our unit."""

    address: int
    type: RegisterType = "float32"
    scale: float = 1.0

    @property
    def words(self) -> int:
        return int(self.type[-2:]) // 16


@dataclass(frozen=True, kw_only=True, eq=False)
class ModbusProfile(MeterProfile):
    """`function` is 3 for holding registers and 4 for input registers.

    A meter that is `self_powered` lives on the voltage that it measures, and is silent without it.
    With no `framing`, a serial port carries RTU and a socket TCP.
    """

    function: Literal[3, 4]
    registers: Mapping[str, Register] = field(default_factory=dict)
    word_order: WordOrder = "high-first"
    self_powered: bool = False
    device_id: int = 1
    framing: Framing | None = None

    @property
    def quantities(self) -> tuple[str, ...]:
        return tuple(self.registers)

    def framing_at(self, resource: str) -> Framing:
        return self.framing or ("tcp" if resource.upper().endswith("::SOCKET") else "rtu")


@dataclass(frozen=True, kw_only=True, eq=False)
class AnalyserProfile(MeterProfile):
    """`items` gives the analyser's own name for each quantity.

    `lag_positive` is the sign of its angle. Where that is not known, no angle is read, since near
    0° a wrong sign would look right.
    """

    items: Mapping[str, str]
    lag_positive: bool | None

    @property
    def quantities(self) -> tuple[str, ...]:
        signed = self.lag_positive is not None
        return tuple(name for name in self.items if signed or not name.endswith(".phase"))
