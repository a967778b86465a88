"""Any SCPI meter under test, read with the queries that the lab gives."""

import re
import statistics
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from ._driver import ScpiDriver
from ._errors import BusTimeout, GarbledReply, Refused, SettingsError, TransientError
from ._link import Link
from ._roles import Condition, Identity

_CODES = 9.89e37  # just under 9.9E37, which single precision may have rounded down
_QUOTED = re.compile(r"\"[^\"]*\"|'[^']*'")
# A timeout and the device clear after it leave these behind, whatever the cause.
_QUERY_ERROR = re.compile(r".*\(-4\d\d\)")


def vouched(read: Callable[[], float]) -> float:
    """A value that one wrong digit cannot have spoilt, though an update may come between reads."""
    first, second = read(), read()
    return first if first == second else statistics.median([first, second, read()])


class ScpiMeter(ScpiDriver):
    """`setup` is sent at each connection. `queries` maps a quantity's name to its command."""

    def __init__(
        self, link: Link, setup: Iterable[str] = (), queries: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(link)
        self._setup = (setup,) if isinstance(setup, str) else tuple(setup)
        self._queries = dict(queries or {})
        self._pattern, self._model = "", "SCPI meter"
        for command in (*self._setup, *self._queries.values()):
            if not (command.strip() and command.isascii() and command.isprintable()):
                raise SettingsError(f"{self.name}: not a one-line ASCII command: {command!r}")

    def connect(self) -> Identity:
        """Open the link afresh, accept any model, and send the setup commands."""
        identity = self._identify(self._pattern, self._model)
        self._send("*CLS")
        self._raise_errors("clearing the status")
        for command in self._setup:
            if "?" in _QUOTED.sub("", command):  # such as *OPC?, whose reply must not linger
                try:
                    self._link.query(command)
                except BusTimeout:
                    self._explain_silence(command)
                    raise
            else:
                self._send(command)
            self._refuse(self.errors(), command)
        return identity

    def examine(self) -> Condition:
        """Connect, but first read the errors that the meter holds."""
        self._identify_or_name(self._pattern, self._model)
        errors = tuple(self.errors())
        return Condition(self.connect(), errors)

    def await_update(self, wait: Callable[[float], None]) -> None:
        """There is nothing to wait for: a query makes this meter measure."""

    def read(self, name: str) -> float:
        """One reading of the quantity `name`, in the meter's own unit."""
        if name not in self._queries:
            known = ", ".join(self._queries) or "none"
            raise SettingsError(f"{self.name} has no query for {name!r}; it has: {known}")
        command = self._queries[name]
        try:
            value = self._link.query_number(command)
        except BusTimeout:
            self._explain_silence(command)
            raise
        except GarbledReply:
            self._recover()
            raise
        # A meter may send a number and flag it as stale or questionable.
        self._refuse(self.errors(), command)
        self._refuse_code(value, f"{value:G}", name, command)
        return value

    def _refuse_code(self, value: float, reply: str, name: str, command: str) -> None:
        if abs(value) >= _CODES:
            lacking = value > 9.905e37
            meaning = "no valid reading" if lacking else "an overload"
            cause = f"{reply} for {name} is the code for {meaning}"
            raise Refused(self.name, cause, command, code="no-reading" if lacking else "over-range")

    def _refuse(self, errors: list[str], command: str) -> None:
        if errors:
            raise Refused(self.name, f"the meter reports: {'; '.join(errors)}", command)

    def _explain_silence(self, command: str) -> None:
        """A query that the meter rejects gets no reply; only the error queue says why."""
        errors = self._recover()
        self._refuse([error for error in errors if not _QUERY_ERROR.fullmatch(error)], command)

    def _recover(self) -> list[str]:
        """Drop any late reply, which would pass for the next reading, and empty the queue."""
        with suppress(TransientError):
            self._link.reopen()
            self._link.clear()
            return self.errors()
        return []
