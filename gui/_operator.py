"""The operator at the window, as the bus thread sees them."""

import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from gui._messenger import Messenger, Question
from hil.acquisition import (
    BACK,
    CANNOT_SWITCH,
    ByHand,
    HookUp,
    Operator,
    OutputState,
    ReadingForm,
    ReadingQuestion,
    Stopped,
    before_touching,
)
from hil.config import Bench
from hil.storage import InstrumentIdentity

_LOG_ENTRIES = 2000
_LONGEST_ENTRY = 200
_PATIENCE = 0.05


class _Reply(NamedTuple):
    button: str
    text: str


class WindowOperator(Operator):
    """Setting `paused` holds a run before its next point, with the output off.

    `gone` is set once no question can be shown any more.
    `log` holds the latest bus operations, for a page to take from its left end. `update` and
    `progressed` are called on the interface thread.
    """

    def __init__(
        self,
        messenger: Messenger,
        bench: Callable[[], Bench],
        update: Callable[[dict[str, object]], object],
        progressed: Callable[[float, str], object],
    ) -> None:
        super().__init__()
        self._messenger, self._show_state, self._show_progress = messenger, update, progressed
        self._bench = bench
        self.paused = threading.Event()
        self.gone = threading.Event()
        self.output: OutputState = "off"
        self.log: deque[dict[str, object]] = deque(maxlen=_LOG_ENTRIES)

    def reset(self) -> None:
        self.stop.clear()
        self.paused.clear()

    def allows_voltage(self, volts: float) -> bool:
        wording = f"This puts up to {volts:.4g} V on the terminals. Is the bench safe to energise?"
        return self._ask(wording, "Energise", "Cancel")

    def has_fitted(self, shunts: Mapping[str, str]) -> bool:
        request = " and ".join(f"shunt “{shunt}” on “{meter}”" for meter, shunt in shunts.items())
        state = before_touching(self._bench().calibrator.sheet.control)
        return self._ask(f"{state} Fit {request}.", "Fitted", "Cancel")

    def has_switched_on(self, request: ByHand) -> bool:
        lines = [f"Set the source for “{request.point}”, and switch it ON."]
        lines += [f"• {line}" for line in request.settings]
        if request.problem:
            lines.insert(0, f"⚠ The meters do not see the point: {request.problem}.")
        return self._by_hand(request, lines, "It is on", "Cancel")

    def has_switched_off(self, request: ByHand) -> bool:
        lines = ["Switch the source OFF. The meters will then look for its signal."]
        if request.problem:
            lines.insert(0, f"⚠ THE SOURCE IS NOT OFF: {request.problem}.")
        return self._by_hand(request, lines, "It is off", "I cannot")

    def _by_hand(self, request: ByHand, lines: list[str], yes: str, no: str) -> bool:
        """A simulated bench waits too, as a rehearsal."""
        last = " The simulated bench works its own source." if request.simulated else ""
        return self._ask("\n".join([*lines, CANNOT_SWITCH + last]), yes, no)

    def has_connected(self, hook_up: HookUp) -> bool:
        """A simulated bench waits too, so that its steps can be read as a rehearsal."""
        self._update(hook_up=hook_up)
        lines = [f"The output is off. {hook_up.heading}.", *(f"• {a}" for a in hook_up.actions)]
        if hook_up.problem:
            lines.insert(0, f"⚠ The leads are not right yet: {hook_up.problem}.")
        if hook_up.simulated:
            lines.append("The simulated bench moves its own leads.")
        return self._ask("\n".join(lines), "Connected", "Cancel")

    def wants_autocalibration(self, drifts: Mapping[str, float | None], simulated: bool) -> bool:
        listed = ", ".join(
            f"{meter} {'unknown' if drift is None else f'{drift:+.1f} K'}"
            for meter, drift in drifts.items()
        )
        meters = [meter.sheet for meter in self._bench().meter if meter.name in drifts]
        each = max((sheet.autocalibration_time for sheet in meters), default=0) / 60
        rest = max((sheet.rest_after_autocalibration for sheet in meters), default=0) / 60
        wording = (
            f"Drift since the last ACAL: {listed}. "
            f"It takes {each:.0f} min a meter, and {rest:.0f} min of rest."
        )
        return not simulated and self._ask(wording, "Run ACAL", "Skip")

    def take_readings(self, form: ReadingForm) -> None:
        form.fill(self._read)

    def _read(self, asked: ReadingQuestion) -> str:
        if asked.is_review:
            # Back has the focus, so an Enter too many does not approve the readings unseen.
            return "" if self._ask(asked.wording, "Keep", "Back") else BACK
        wording = f"{asked.problem} {asked.wording}".strip()
        buttons = ["Enter", "Back", "Skip"] if asked.can_go_back else ["Enter", "Skip"]
        reply = self._choose(wording, buttons, wants_text=True)
        return {"Enter": reply.text, "Back": BACK, "Skip": ""}[reply.button]

    def before_point(self) -> None:
        while self.paused.is_set() and not self.stop.wait(_PATIENCE):
            pass

    def progress(self, fraction: float, doing: str) -> None:
        self._messenger.post(self._show_progress, fraction, doing)

    def warn(self, text: str) -> None:
        self._messenger.post(self._messenger.say, text, "warning")

    def output_changed(self, state: OutputState) -> None:
        self.output = state
        self._update(output="danger" if state == "unknown" else state)

    def connected(self, identities: Sequence[InstrumentIdentity], simulated: bool) -> None:
        self._update(identities=list(identities), simulated=simulated)

    def traffic(self, entry: Mapping[str, object]) -> None:
        brief = {k: v[:_LONGEST_ENTRY] if isinstance(v, str) else v for k, v in entry.items()}
        if isinstance(encoded := brief.pop("base64", None) and entry["base64"], str):
            brief["bytes"] = len(encoded.rstrip("=")) * 3 // 4
        self.log.append(brief)

    def _update(self, **attributes: object) -> None:
        self._messenger.post(self._show_state, attributes)

    def _ask(self, wording: str, yes: str, no: str) -> bool:
        return self._choose(wording, [yes, no]).button == yes

    def _choose(self, wording: str, buttons: Sequence[str], wants_text: bool = False) -> _Reply:
        pressed: list[str] = []
        answers = {label: partial(pressed.append, label) for label in buttons}
        question = Question(wording, answers, wants_text)
        self._messenger.post(self._messenger.asked.emit, question)
        while not pressed:
            if self.stop.wait(_PATIENCE) or self.gone.is_set():
                self._messenger.post(self._messenger.withdrawn.emit, question)
                raise Stopped("stopped")
        return _Reply(pressed[0], question.text)
