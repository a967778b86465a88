"""What a person must agree to before the output goes on: its voltage, shunts and leads."""

from collections.abc import Callable

from hil.acquisition._operator import HookUp, Operator, Stopped
from hil.acquisition._schedule import after_fitting, lead_moves, shunt_changes
from hil.acquisition._steps import Step

_SAFE_VOLTS = 50.0


class Consent:
    """Remembers the answers for one connection. Nobody is asked while the source is `harmless`."""

    def __init__(self, operator: Operator, harmless: Callable[[], bool]) -> None:
        self._operator = operator
        self._harmless = harmless
        self._allowed_volts = _SAFE_VOLTS
        self._fitted: dict[str, str] = {}
        self._leads: dict[str, str] = {}

    def allow(self, volts: float) -> None:
        """Have the operator agree to a dangerous voltage, once. Raises Stopped."""
        if volts > self._allowed_volts and not self._harmless():
            if not self._operator.allows_voltage(volts):
                raise Stopped(f"stopped: an output of {volts:.4g} V was not allowed")
            self._allowed_volts = volts

    def fit_shunts(self, step: Step) -> dict[str, str]:
        """Have the step's shunts fitted, and return those that changed. Raises Stopped."""
        changes = shunt_changes(self._fitted, step)
        if changes and not self._harmless() and not self._operator.has_fitted(changes):
            raise Stopped(f"stopped: shunt {', '.join(map(repr, changes.values()))} was not fitted")
        self._fitted = after_fitting(self._fitted, step)
        return changes

    def move_leads(self, step: Step) -> None:
        """Have the leads put on the source's terminals that the step uses. Raises Stopped."""
        moves = lead_moves(self._leads, step)
        if moves and not self._harmless():
            hook_up = HookUp(1, 1, "Connect the source's leads", moves)
            if not self._operator.has_connected(hook_up):
                raise Stopped("stopped: the source's leads were not moved")
        self._leads |= step.leads

    def doubt_shunts(self) -> None:
        """Have every shunt and lead confirmed again before the next current flows."""
        self._fitted, self._leads = {}, {}
