"""What every page shares: the bench, background work, messages, questions and settings.

Nothing here opens a modal dialog, since one would keep the operator from Output Off.
"""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QSettings, Qt, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import QFileDialog, QWidget

from gui._controller import BenchController
from gui._log_file import LogFile
from gui._messenger import Messenger
from gui._qt import Signal
from gui._theme import Theme
from hil import HilError

_MOST_RECENT = 10
_RUNS = "runs/place"


class Context(Messenger):
    """The log file lies beside the file of `settings`."""

    open_requested = Signal(Path)
    recent_changed = Signal()
    point_offered = Signal(object)  # a hil.config.Point, for the plan

    def __init__(self, settings: QSettings, seed: int | None = None) -> None:
        super().__init__(LogFile(Path(settings.fileName()).parent))
        self.settings = settings
        self.theme = Theme(settings)
        self.bench = BenchController(self, seed)

    @property
    def runs_folder(self) -> Path:
        """Where new runs go."""
        return Path(str(self.settings.value(_RUNS, "runs"))).absolute()

    @runs_folder.setter
    def runs_folder(self, path: Path) -> None:
        self.settings.setValue(_RUNS, str(path))

    def choose_file(
        self,
        parent: QWidget,
        title: str,
        chosen: Callable[[Path], object],
        *,
        kinds: str = "",
        save_as: str | None = None,
        folder: bool = False,
        new: bool = False,
    ) -> QFileDialog:
        """Ask for a file to open, a `folder`, or a file to save with `save_as` suggested.

        A file that must be `new` is never offered for replacement.
        """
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
            if new and path.exists():
                self.say(f"{path} exists, and is never overwritten. Choose another.", "warning")
            elif save_as is not None and path.exists():
                self.ask(f"{path} exists.", {"Replace": lambda: chosen(path), "Cancel": None})
            else:
                chosen(path)

        dialog.accepted.connect(accepted)
        dialog.show()
        return dialog

    def export_plot(self, parent: QWidget, save: Callable[[Path], object]) -> None:
        """Ask for a picture's name, and have `save` write it."""

        def export(path: Path) -> None:
            try:
                save(path)
            except (HilError, OSError) as error:
                self.fail(error)
            else:
                self.say(f"Saved {path}.")

        kinds = "Pictures (*.png *.svg)"
        self.choose_file(parent, "Export the plot", export, kinds=kinds, save_as="plot.png")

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
