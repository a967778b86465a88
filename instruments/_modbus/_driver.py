"""A Modbus meter, read by its profile. Nothing is ever written to it.

pymodbus builds and decodes the frames, and the link carries them, so that they are in the
transcript as every other instrument's bytes are.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

import numpy as np
from pymodbus.client.mixin import ModbusClientMixin
from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.mei_message import ReadDeviceInformationRequest
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from .._driver import Driver
from .._errors import BusTimeout, GarbledReply, Refused, SettingsError, ShortTransfer
from .._link import Link
from .._roles import Condition, Identity
from .._scpi_meter import vouched
from ..sheets._meter_profile import ModbusProfile, Register, WordOrder

_TIMEOUT = 3.0  # seconds
_BETWEEN_FRAMES = 0.05  # seconds: RTU needs 3.5 characters of silence, 32 ms at 1200 baud
_MBAP = 6  # bytes of a TCP frame, up to and with its length
_SHORTEST_RTU, _LONGEST_FRAME = 5, 260
_SMALLEST, _LARGEST = 1e-12, 1e12  # no meter reports a float beyond these, but for 0
_READ = {3: ReadHoldingRegistersRequest, 4: ReadInputRegistersRequest}
_OTHER_ORDER: dict[WordOrder, WordOrder] = {"high-first": "low-first", "low-first": "high-first"}
_EXCEPTIONS = {
    1: "it does not have this function",
    2: "it has no such register (addresses count from 0)",
    3: "it does not take this request",
    4: "it has failed",
    6: "it is busy",
    10: "the gateway has no path to it",
    11: "it does not answer the gateway",
}
_GATEWAY_HEARS_NOTHING = 11


class ModbusMeter(Driver):
    def __init__(self, link: Link, profile: ModbusProfile, setup: Iterable[str] = ()) -> None:
        super().__init__(link)
        if tuple(setup):
            raise SettingsError(f"{self.name}: a Modbus meter takes no setup commands", "setup")
        self._profile = profile
        self._is_tcp = profile.framing_at(link.address) == "tcp"
        self._framer = (FramerSocket if self._is_tcp else FramerRTU)(DecodePDU(is_server=False))
        self._transaction = 0
        link.configure(timeout=_TIMEOUT * 1000)

    def connect(self) -> Identity:
        """Few meters can say what they are, so the profile is taken on trust."""
        identity = self._identify()
        if not self._profile.self_powered:
            self._words(next(iter(self._profile.registers.values())))
        return identity

    def examine(self) -> Condition:
        """Every register of the profile must be there, and hold a number."""
        identity = self._identify()
        for name in self._profile.registers:
            try:
                self.read(name)
            except Refused as error:
                if error.code != "no-reading":  # which is right while there is no signal
                    raise
        return Condition(identity, ())

    def errors(self) -> list[str]:
        return []

    def await_update(self, wait: Callable[[float], None]) -> None:
        """Nothing marks an update, and the next one may rest on samples from before now."""
        wait(2 * self._profile.update_time)

    def read(self, name: str) -> float:
        if name not in self._profile.registers:
            known = ", ".join(self._profile.registers)
            raise SettingsError(f"{self.name} has no register for {name!r}; it has: {known}")
        return vouched(partial(self._value, name))

    def _identify(self) -> Identity:
        profile = self._profile
        self._link.reopen()
        text = f"Modbus device {profile.device_id}, read by the profile {profile.model}"
        with suppress(Refused, BusTimeout, GarbledReply, ShortTransfer):
            reply = self._exchange(ReadDeviceInformationRequest(read_code=1), "identification")
            objects = getattr(reply, "information", {}).values()
            words = (each.decode("ascii", "replace") for each in objects if type(each) is bytes)
            if said := "".join(filter(str.isprintable, ",".join(words))):
                text = f"{said} ({text})"
        return Identity(text, profile.model)

    def _value(self, name: str) -> float:
        register, order = self._profile.registers[name], self._profile.word_order
        words = self._words(register)
        value = _decode(words, register, order)
        shown = " ".join(f"{word:04X}" for word in words)
        holds = f"register {register.address} for {name} holds {shown}"
        if _is_code(value, register):
            cause = f"{holds}, the code for over range or no reading"
            raise Refused(self.name, cause, code="no-reading")
        if register.type.startswith("float") and value and not _SMALLEST < abs(value) < _LARGEST:
            other = _decode(words, register, _OTHER_ORDER[order])
            cause = f"{holds}, which as a {register.type} is the implausible {value:.2g}"
            if _SMALLEST < abs(other) < _LARGEST:
                cause += f'; with word_order = "{_OTHER_ORDER[order]}" it is {other:.7g}'
            raise Refused(self.name, cause, code="implausible-reading")
        return float(f"{value * register.scale:.15g}")

    def _words(self, register: Register) -> list[int]:
        function = self._profile.function
        request = _READ[function](address=register.address, count=register.words)
        reply = self._exchange(request, f"function {function}, register {register.address}")
        if len(reply.registers) != register.words:
            self._link.close()
            raise self._link.garbled(reply.registers, f"{register.words} registers")
        return list(reply.registers)

    def _exchange(self, request: ModbusPDU, what: str) -> ModbusPDU:
        self._transaction = self._framer.next_transaction_id(self._transaction)
        request.dev_id, request.transaction_id = self._profile.device_id, self._transaction
        if not self._is_tcp:
            self.time.sleep(_BETWEEN_FRAMES)
        try:
            self._link.write_frame(self._framer.buildFrame(request), what)
            reply = self._reply_to(request, what)
        except (BusTimeout, GarbledReply, ShortTransfer):
            self._link.close()  # or the rest of this reply would pass for the next
            raise
        if not reply.isError():
            return reply
        if reply.exception_code == _GATEWAY_HEARS_NOTHING:
            raise self._silence(what)
        meaning = _EXCEPTIONS.get(reply.exception_code, "see its manual")
        cause = f"the meter answers with exception {reply.exception_code}: {meaning}"
        raise Refused(self.name, cause, what, code="modbus-exception")

    def _reply_to(self, request: ModbusPDU, what: str) -> ModbusPDU:
        try:
            frame = self._link.read_block(1)
        except ShortTransfer:
            raise self._silence(what) from None
        while lacking := self._lacking(frame):
            frame += self._link.read_block(lacking)
        _, device, transaction, body = self._framer.decode(frame)
        asked = (request.dev_id, request.transaction_id, request.function_code)
        if body and (device, transaction, body[0] & 0x7F) == asked:
            with suppress(ModbusException):
                return self._framer.decoder.decode(body)
        raise self._link.garbled(frame.hex(" "), "a sound frame that answers this request")

    def _lacking(self, frame: bytes) -> int:
        """How many more bytes are sure to come."""
        header = _MBAP if self._is_tcp else _SHORTEST_RTU
        if len(frame) < header:
            return header - len(frame)
        if self._is_tcp:
            size = _MBAP + int.from_bytes(frame[_MBAP - 2 : _MBAP])
        else:
            size = 0
            with suppress(KeyError):  # an unknown sub-function
                size = self._framer.decoder.calculateRtuFrameSize(frame)
            if size > _LONGEST_FRAME:  # how pymodbus says that a length is still to come
                size = len(frame) + 1
        if not len(frame) <= size <= _LONGEST_FRAME:
            raise self._link.garbled(frame.hex(" "), "the start of a Modbus frame")
        return size - len(frame)

    def _silence(self, what: str) -> BusTimeout:
        profile = self._profile
        cause = f"Modbus device {profile.device_id} does not answer"
        if profile.self_powered:
            cause += "; it needs the measured voltage to do so, and time to start"
        code = "meter-unpowered" if profile.self_powered else "meter-silent"
        return BusTimeout(self.name, cause, what, code=code)


def _decode(words: list[int], register: Register, order: WordOrder) -> float:
    kind = ModbusClientMixin.DATATYPE[register.type.upper()]
    value = ModbusClientMixin.convert_from_registers(
        words, kind, "big" if order == "high-first" else "little"
    )
    assert isinstance(value, int | float)
    # The shortest decimal that is this float32: 230.1, and not 230.10000610351562.
    return float(str(np.float32(value))) if register.type == "float32" else value


def _is_code(value: float, register: Register) -> bool:
    """Makers mark a value that they lack with NaN or infinity, or the end of an integer's range."""
    if register.type.startswith("float"):
        return not math.isfinite(value)
    ends = np.iinfo(register.type)
    if register.type == "int32":  # some set only the high word
        return value >= 0x7FFF0000 or value == ends.min
    return value == ends.max or (value < 0 and value == ends.min)
