"""Background work that a newer request makes needless."""

from collections.abc import Callable
from typing import Any

from gui._context import Context
from gui._messenger import is_expected


class Latest:
    """Background work of which only the newest request counts, and one runs at a time."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.superseded = False
        self.busy = False
        self.error: Exception | None = None  # the latest that `refused` was told of
        self._waiting: Callable[[], None] | None = None

    def cancel(self) -> None:
        self.superseded = True
        self._waiting = None

    def start(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        refused: Callable[[str], object],
    ) -> None:
        self.cancel()

        def finish(then: Callable[[Any], object], outcome: object) -> None:
            waiting, self._waiting, self.busy = self._waiting, None, False
            if waiting:
                waiting()
            elif not self.superseded:
                then(outcome)

        def failed(error: Exception) -> None:
            self.error = error
            refused(self._context.explain(error))
            if not is_expected(error):
                self._context.fail(error)

        def begin() -> None:
            self.busy, self.superseded = True, False
            self._context.in_background(
                work, lambda result: finish(done, result), lambda error: finish(failed, error)
            )

        if self.busy:
            self._waiting = begin
        else:
            begin()
