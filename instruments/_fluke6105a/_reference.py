"""The 6105A's sample reference output as the sample clock, over a link of its own."""

from .._driver import ScpiDriver
from .._errors import Refused
from .._roles import Condition, Identity
from ._driver import FAMILY
from ._sheet import REFERENCE


class SampleReference(ScpiDriver):
    """The pulses start at a rising zero crossing of L1's voltage, and go on until `stop`."""

    def connect(self) -> Identity:
        """No reset: the settings are the calibrator's."""
        identity = self._identify(FAMILY, "6105A")
        self.stop()
        return identity

    def examine(self) -> Condition:
        self._identify_or_name(FAMILY, "6105A")
        return Condition(self.connect(), ())

    def configure(self, sample_rate: float, pulses: int) -> float:
        self.stop()
        self._raise_errors("stopping the sample reference")
        # Meters that were armed while it ran would each start on another edge.
        self._expect("OUTP:ROSC?", 0)
        hertz = self._twice(self._link.query_number, "SOUR:FREQ?")
        rate = REFERENCE.rate_at(hertz)
        if abs(rate / sample_rate - 1) > 0.1 / hertz:  # more than one step of its grid
            cause = f"at {hertz:g} Hz it gives {rate:g} pulses a second, not {sample_rate:g}"
            raise Refused(self.name, cause, "SOUR:FREQ?")
        return rate

    def fire(self) -> None:
        self._send("OUTP:ROSC ON")

    def stop(self) -> None:
        self._send("OUTP:ROSC OFF")
