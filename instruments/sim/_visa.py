"""The PyVISA backend."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pyvisa import constants, errors, rname
from pyvisa.constants import ResourceAttribute as Attribute
from pyvisa.constants import StatusCode
from pyvisa.highlevel import VisaLibraryBase
from pyvisa.typing import VISARMSession, VISASession

from ._port import Intake, Port

_numbers = itertools.count(1)
_SETTINGS = {
    Attribute.timeout_value: 2000,
    Attribute.termchar: 0x0A,
    Attribute.termchar_enabled: False,
    Attribute.send_end_enabled: True,
    Attribute.suppress_end_enabled: False,
    Attribute.asrl_baud_rate: 9600,
    Attribute.asrl_parity: constants.Parity.none,
    Attribute.asrl_stop_bits: constants.StopBits.one,
}


def canonical(resource: str) -> str:
    """One spelling for each address. Raises ValueError for a name that VISA does not know."""
    return rname.to_canonical_name(resource)


@dataclass
class _Session:
    port: Port
    attributes: dict[Attribute, Any]

    @property
    def socket(self) -> bool:
        """A raw socket carries bytes only: no END, serial poll, device clear or trigger."""
        return bool(self.attributes[Attribute.resource_class] == "SOCKET")

    @property
    def timeout(self) -> float:
        milliseconds = self.attributes[Attribute.timeout_value]
        return math.inf if milliseconds == constants.VI_TMO_INFINITE else milliseconds / 1000


class SimulatedVisa(VisaLibraryBase):
    _ports: Mapping[str, Port]

    @classmethod
    def over(cls, ports: Mapping[str, Port]) -> SimulatedVisa:
        # PyVISA shares one instance for each path, so every bench needs a path of its own.
        library = cls(f"simulated bench {next(_numbers)}")
        library._ports = ports
        return library

    def _init(self) -> None:
        self._sessions: dict[int, _Session] = {}

    def _session(self, session: Any) -> _Session:
        if session not in self._sessions:
            raise errors.VisaIOError(StatusCode.error_invalid_object)
        return self._sessions[session]

    def _status(self, session: Any, status: StatusCode = StatusCode.success) -> StatusCode:
        return self.handle_return_value(session, status)

    def open_default_resource_manager(self) -> tuple[VISARMSession, StatusCode]:
        return VISARMSession(next(_numbers)), StatusCode.success

    def list_resources(self, session: Any, query: str = "?*::INSTR") -> tuple[str, ...]:
        return tuple(rname.filter(self._ports, query))

    def open(
        self, session: Any, resource_name: str, access_mode: Any = 0, open_timeout: Any = 0
    ) -> tuple[VISASession, StatusCode]:
        info, status = self.parse_resource_extended(session, resource_name)
        self._status(session, status)
        port = self._ports.get(str(info.resource_name))
        if port is None:
            raise errors.VisaIOError(StatusCode.error_resource_not_found)
        facts = {
            Attribute.resource_name: info.resource_name,
            Attribute.resource_class: info.resource_class,
            Attribute.interface_type: info.interface_type,
            Attribute.interface_number: info.interface_board_number,
        }
        opened = VISASession(next(_numbers))
        self._sessions[opened] = _Session(port, {**_SETTINGS, **facts})
        return opened, self._status(opened)

    def close(self, session: Any) -> StatusCode:
        self._sessions.pop(session, None)
        return StatusCode.success

    def write(self, session: Any, data: bytes) -> tuple[int, StatusCode]:
        link = self._session(session)
        end = bool(link.attributes[Attribute.send_end_enabled]) and not link.socket
        sent = link.port.write(bytes(data), end, link.timeout)
        status = StatusCode.success if sent == len(data) else StatusCode.error_timeout
        return sent, self._status(session, status)

    def read(self, session: Any, count: int) -> tuple[bytes, StatusCode]:
        link = self._session(session)
        settings = link.attributes
        termination = settings[Attribute.termchar] if settings[Attribute.termchar_enabled] else None
        hears_end = not (link.socket or settings[Attribute.suppress_end_enabled])
        data, status = b"", None
        while status is None:
            received = link.port.read(count - len(data), termination, link.timeout)
            data += received.data
            if received.timed_out:
                status = StatusCode.error_timeout
            elif received.end and hears_end:
                status = StatusCode.success
            elif data and data[-1] == termination:
                status = StatusCode.success_termination_character_read
            elif len(data) == count:
                status = StatusCode.success_max_count_read
        return data, self._status(session, status)

    def receiver(self, session: Any, sizes: Sequence[int]) -> Intake:
        return Intake(self._session(session).port, sizes)

    def _bus_port(self, session: Any) -> Port:
        link = self._session(session)
        if link.socket:
            raise errors.VisaIOError(StatusCode.error_nonsupported_operation)
        return link.port

    def read_stb(self, session: Any) -> tuple[int, StatusCode]:
        return self._bus_port(session).serial_poll(), self._status(session)

    def assert_trigger(self, session: Any, protocol: Any) -> StatusCode:
        self._bus_port(session).trigger()
        return self._status(session)

    def clear(self, session: Any) -> StatusCode:
        link = self._session(session)
        if not link.socket:
            link.port.clear()
        return self._status(session)

    def get_attribute(self, session: Any, attribute: Any) -> tuple[Any, StatusCode]:
        attributes = self._session(session).attributes
        if attribute not in attributes:
            raise errors.VisaIOError(StatusCode.error_nonsupported_attribute)
        return attributes[attribute], self._status(session)

    def set_attribute(self, session: Any, attribute: Any, attribute_state: Any) -> StatusCode:
        if attribute not in _SETTINGS:
            raise errors.VisaIOError(StatusCode.error_nonsupported_attribute)
        self._session(session).attributes[attribute] = attribute_state
        return self._status(session)

    def disable_event(self, session: Any, event_type: Any, mechanism: Any) -> StatusCode:
        return StatusCode.success

    def discard_events(self, session: Any, event_type: Any, mechanism: Any) -> StatusCode:
        return StatusCode.success
