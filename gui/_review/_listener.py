"""The operator of background work on a stored run."""

from collections.abc import Callable

from gui._context import Context
from hil.acquisition import Operator, Stopped


class Listener(Operator):
    """Setting `stop` ends the work at its next step. `progressed` runs on the interface thread."""

    def __init__(
        self, context: Context, progressed: Callable[[float, str], object] | None = None
    ) -> None:
        super().__init__()
        self._context, self._progressed = context, progressed

    def progress(self, fraction: float, doing: str) -> None:
        if self.stop.is_set():
            raise Stopped("cancelled")
        if self._progressed:
            self._context.post(self._progressed, fraction, doing)

    def warn(self, text: str) -> None:
        self._context.post(self._context.say, text, "warning")
