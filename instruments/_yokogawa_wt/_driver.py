"""A WT analyser. It is never reset, so its ranges, filters and update rate stay the lab's."""

import math
from collections.abc import Callable, Iterable
from functools import partial

from .._errors import Refused, SettingsError
from .._link import Link
from .._scpi_meter import ScpiMeter, vouched
from ._sheet import WtProfile

_UPDATING = 1  # of the condition register; its fall is latched as an extended event
_OVER_RANGE = 0b111 << 6  # a value, or the voltage's or current's peak
_LOOKS_AN_UPDATE = 5
_PATIENCE = 3  # update times
_WORDS = {"NAN": 9.91e37, "INF": 9.9e37, "-INF": -9.9e37}  # as the older models write them


class YokogawaWT(ScpiMeter):
    """The lab's `setup` commands are sent after ours, and so override them."""

    _NEXT_ERROR = ":STAT:ERR?"

    def __init__(self, link: Link, profile: WtProfile, setup: Iterable[str] = ()) -> None:
        # Averaging goes off, since it would carry the last point into this one.
        super().__init__(link, (":COMM:HEAD OFF", *profile.prepare, ":STAT:FILT1 FALL", *setup))
        self._profile = profile
        self._pattern, self._model = profile.identity, profile.model

    def await_update(self, wait: Callable[[float], None]) -> None:
        """Two updates, since the first rests on samples from before now.

        The event is polled: :COMM:WAIT would hold the bus, and hide the output from us.
        """
        self._events()
        for _ in range(2):
            self._next_update(wait)

    def _next_update(self, wait: Callable[[float], None]) -> None:
        update_time = self._profile.update_time
        for _ in range(_PATIENCE * _LOOKS_AN_UPDATE):
            wait(update_time / _LOOKS_AN_UPDATE)
            if self._events() & _UPDATING:
                return
        cause = (
            f"its readings are stale: no update came in {_PATIENCE * update_time:g} s. Release "
            "HOLD, or raise update_time to the analyser's update interval"
        )
        raise Refused(self.name, cause, ":STAT:EESR?", code="stale-reading")

    def _events(self) -> int:
        return self._link.query_integer(":STAT:EESR?", 0xFFFF)

    def read(self, name: str) -> float:
        """The latest update's value, with our sign."""
        profile = self._profile
        if name not in profile.quantities:
            known = ", ".join(profile.quantities)
            raise SettingsError(f"{self.name} has no item for {name!r}; it has: {known}")
        self._send(*(command.format(profile.items[name]) for command in profile.select))
        self._refuse(self.errors(), profile.select[-1].format(profile.items[name]))
        value = vouched(partial(self._fetch, name))
        # A clipped peak leaves a number that looks right.
        if self._link.query_integer(":STAT:COND?", 0xFFFF) & _OVER_RANGE:
            cause = f"an input or its peak is over range, so {value:g} for {name} cannot be trusted"
            raise Refused(self.name, cause, ":STAT:COND?", code="over-range")
        if name.endswith(".phase"):
            return math.remainder(-value if profile.lag_positive else value, 360) + 0.0
        return value

    def _fetch(self, name: str) -> float:
        command = self._profile.fetch
        reply = self._link.query(command)
        try:
            value = _WORDS.get(reply) or float(reply)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self._link.garbled(reply, "a number")
        self._refuse_code(value, reply, name, command)
        return value
