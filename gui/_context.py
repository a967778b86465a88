"""What every page shares: the bench, background work, messages, questions and settings.

Nothing here opens a modal dialog, since one would keep the operator from Output Off.
"""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from PyQt6.QtCore import QObject, QSettings, Qt, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QFileDialog, QWidget

from gui._controller import BenchController
from gui._qt import Signal
from gui._theme import Theme
from hil import HilError, describe_error

T = TypeVar("T")
Answers = Mapping[str, Callable[[], object] | None]
Level = Literal["note", "warning", "error"]

_MOST_RECENT = 10


@dataclass(eq=False)
class Question:
    """`answers` maps each button's label to what it does. The last is the harmless one.

    With `wants_text`, the operator also types something, which is in `text` by then.
    """

    wording: str
    answers: Answers
    wants_text: bool = False
    text: str = field(default="", init=False)


class Context(QObject):
    """Use it from the interface thread, except `post`."""

    message = Signal(str, str)  # level, text
    asked = Signal(Question)
    withdrawn = Signal(Question)
    open_requested = Signal(Path)
    recent_changed = Signal()
    point_offered = Signal(object)  # a hil.config.Point, for the plan
    _posted = Signal(object)

    def __init__(self, settings: QSettings, seed: int | None = None) -> None:
        super().__init__()
        self.settings = settings
        self.closed = False  # work that ends after the window has nobody to tell
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self.theme = Theme(settings)
        self.bench = BenchController(self, seed)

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
        self.message.emit(level, text)

    def fail(self, error: BaseException) -> None:
        if isinstance(error, HilError | OSError):
            self.say(describe_error(error), "error")
        else:
            self.unexpected(error)

    def unexpected(self, error: BaseException) -> None:
        self.bench.make_safe()
        self.say(describe_error(error), "error")

    def ask(self, wording: str, answers: Answers) -> Question:
        question = Question(wording, answers)
        self.asked.emit(question)
        return question

    def choose_file(
        self,
        parent: QWidget,
        title: str,
        chosen: Callable[[Path], object],
        *,
        kinds: str = "",
        save_as: str | None = None,
        folder: bool = False,
    ) -> QFileDialog:
        """Ask for a file to open, a `folder`, or a file to save with `save_as` suggested."""
        dialog = QFileDialog(parent, title, str(self.settings.value("folder", "")), kinds)
        dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if save_as is not None:
            dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            dialog.setDefaultSuffix(Path(save_as).suffix.lstrip("."))
            dialog.selectFile(save_as)
        else:
            modes = QFileDialog.FileMode
            dialog.setFileMode(modes.Directory if folder else modes.ExistingFile)

        def accepted() -> None:
            path = Path(dialog.selectedFiles()[0])
            self.settings.setValue("folder", str(path.parent))
            if save_as is not None and path.exists():
                self.ask(f"{path} exists.", {"Replace": lambda: chosen(path), "Cancel": None})
            else:
                chosen(path)

        dialog.accepted.connect(accepted)
        dialog.show()
        return dialog

    def open(self, path: Path) -> None:
        """Hand a file or folder to the page that takes it."""
        self.open_requested.emit(path)

    def show_document(self, path: Path) -> None:
        """Hand a file to the program that this computer has for its kind."""
        if not path.is_file():
            self.say(f"{path} is missing.", "warning")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            self.say(f"No program on this computer opens {path}.", "warning")

    def recent(self) -> list[Path]:
        return [Path(each) for each in self.settings.value("recent", [], list)]

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self.settings.setValue("recent", [str(each) for each in paths][:_MOST_RECENT])
        self.recent_changed.emit()
