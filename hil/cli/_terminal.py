"""The operator at a terminal."""

import sys
from collections.abc import Mapping
from contextlib import suppress

from hil import _signals
from hil.acquisition import Operator, Stopped
from hil.cli._console import note
from hil.readers import parse_reading
from hil.report import quantity_label


class TerminalOperator(Operator):
    """With `yes`, high voltage is allowed and the first shunts are taken to be fitted."""

    def __init__(self, yes: bool = False, acal: bool | None = None) -> None:
        super().__init__()
        self._acal = acal
        self._yes = yes
        self._asked_for: set[tuple[str, str]] = set()
        self._doing = ""

    def allows_voltage(self, volts: float) -> bool:
        question = f"This puts up to {volts:.4g} V on the terminals. Is the bench safe to energise?"
        return self._yes or self._ask(question, "--yes allows it")

    def has_fitted(self, shunts: Mapping[str, str]) -> bool:
        request = " and ".join(f"shunt {shunt!r} on {meter!r}" for meter, shunt in shunts.items())
        parts = {
            part for meter, shunt in shunts.items() for part in (("meter", meter), ("shunt", shunt))
        }
        is_change = bool(self._asked_for & parts)
        self._asked_for |= parts
        if self._yes and not is_change:
            note(f"Taking it that {request} is fitted.")
            return True
        # A flag cannot change a shunt, and 20 A would burn the 0.1 A one.
        return self._ask(f"The output is off. Fit {request}. Done?", "a person must change shunts")

    def wants_autocalibration(self, drifts: Mapping[str, float | None], simulated: bool) -> bool:
        if self._acal is not None or self._yes or simulated:
            return bool(self._acal)
        for meter, drift in drifts.items():
            since = "unknown" if drift is None else f"{drift:+.1f} K"
            self._say(f"{meter}: drift since its last ACAL: {since}")
        question = "Run ACAL first? It takes 3 minutes a meter, and then 15 minutes of rest."
        return self._ask(question, "--yes or --no-acal skips it")

    def readings(self, point: str, quantity: str) -> list[float]:
        prompt = f"THE OUTPUT IS ON. The meter's {quantity_label(quantity)}, without prefixes: "
        while True:
            answer = self._line(prompt, 'use readings = "file" or "bus"')
            try:
                return [parse_reading(word) for word in answer.split()]
            except ValueError as error:
                self._say(f"{error}. Put spaces between readings, or give none to skip.")

    def progress(self, fraction: float, doing: str) -> None:
        if doing != self._doing:
            self._doing = doing
            self._say(f"[{fraction:4.0%}] {doing}")

    def warn(self, text: str) -> None:
        self._say(f"warning: {text}")

    def _say(self, text: str) -> None:
        with suppress(OSError):  # a closed console is no reason to lose a point
            note(text)

    def _ask(self, question: str, remedy: str) -> bool:
        return self._line(f"{question} [y/N] ", remedy).lower() in ("y", "yes")

    def _line(self, prompt: str, remedy: str) -> str:
        print(prompt, end="", file=sys.stderr, flush=True)
        try:
            # Only an exception can end the wait for a line, and no bus traffic is under way.
            with _signals.interrupting():
                if self.stop.is_set():  # a signal that came a moment ago
                    raise KeyboardInterrupt
                answer = sys.stdin.readline() if sys.stdin else ""
        except KeyboardInterrupt:
            raise Stopped("stopped") from None
        if not answer:
            self._say("")
            raise Stopped(f"stopped: there is nobody to ask ({remedy})")
        return answer.strip()
