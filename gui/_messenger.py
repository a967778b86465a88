"""Messages and questions for the operator, and the way from any thread to the interface thread."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from PyQt6.QtCore import QObject, Qt

from gui._log_file import LogFile
from gui._qt import Signal
from hil import HilError, describe_error
from hil.views import FIELD_NAMES

T = TypeVar("T")
Answers = Mapping[str, Callable[[], object] | None]
Level = Literal["note", "warning", "error"]


@dataclass(eq=False)
class Question:
    """`answers` maps each button's label to what it does. The last is the harmless one.

    With `wants_text`, the operator also types something, which is in `text` by then.
    """

    wording: str
    answers: Answers
    wants_text: bool = False
    text: str = field(default="", init=False)


def is_expected(error: BaseException) -> bool:
    """Whether it is bad input or a failure outside, and no fault of the program's own."""
    return isinstance(error, HilError | OSError)


class Messenger(QObject):
    """Use it from the interface thread, except `post`."""

    message = Signal(str, str)  # level, text
    asked = Signal(Question)
    withdrawn = Signal(Question)
    _posted = Signal(object)

    def __init__(self, log: LogFile) -> None:
        super().__init__()
        self.log = log
        self.closed = False  # work that ends after the window has nobody to tell
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def post(self, function: Callable[..., object], *arguments: Any) -> None:
        """Have a function called on the interface thread. Any thread may ask."""
        if not self.closed:
            self._posted.emit(lambda: function(*arguments))

    def _call(self, function: Callable[[], object]) -> None:
        if not self.closed:
            function()

    def in_background(
        self,
        work: Callable[[], T],
        done: Callable[[T], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Run work that needs no instrument. A failure is shown, unless `failed` takes it."""

        def run() -> None:
            try:
                result = work()
            except Exception as error:
                self.post(failed or self.fail, error)
            else:
                if done:
                    self.post(done, result)

        threading.Thread(target=run, daemon=True).start()

    def say(self, text: str, level: Level = "note") -> None:
        if level != "note":
            self.log.write(f"{level}: {text}")
        self.message.emit(level, text)

    def explain(self, error: BaseException) -> str:
        """Log a failure with its traceback, and word it for the operator."""
        if is_expected(error):
            text = describe_error(error, FIELD_NAMES)
            self.log.write(f"error: {text}", error)
            return text
        self.log.write("internal fault", error)
        where = f"Please report it, with the traceback in {self.log.path}"
        if not self.log.writable:
            where = f"Its traceback could not be written to {self.log.path}"
        return f"internal fault ({type(error).__name__}: {str(error)[:200]}). {where}"

    def fail(self, error: BaseException) -> None:
        """Show a failure. Whatever the bench is doing goes on."""
        self.message.emit("error", self.explain(error))

    def ask(self, wording: str, answers: Answers) -> Question:
        question = Question(wording, answers)
        self.asked.emit(question)
        return question
