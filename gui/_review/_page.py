"""The Review page: what is open, what is selected in it, and the tab in view."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QVBoxLayout

from gui._context import Context
from gui._latest import Latest
from gui._page import Page
from gui._review._header import Header
from gui._review._panel import Export
from gui._review._reading import ReadingBar
from gui._review._welcome import Welcome
from gui._review._workspace import Workspace
from hil import HilError
from hil.views import OpenedPath, open_path

_SETTLED_BY_READING = {"rate", "decimal", "time_column"}


class ReviewPage(Page):
    title = "Review"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.opened: OpenedPath | None = None
        self._options: dict[str, Any] = {}
        self._in_question = Path()
        self._opening = Latest(context)
        self.header, self.reading = Header(context), ReadingBar(context)
        self.welcome, self.workspace = Welcome(context), Workspace(context)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(self.reading)
        column.addWidget(self.header)
        column.addWidget(self.welcome, 1)
        column.addWidget(self.workspace, 1)
        for widget in (self.header, self.reading, self.workspace):
            widget.hide()
        header = self.header
        header.choose.clicked.connect(lambda: context.choose_file(self, "Open", context.open))
        header.reading.clicked.connect(self._ask_how_to_read)
        header.certificate.clicked.connect(self._open_certificate)
        header.data.clicked.connect(self._export_data)
        header.plot.clicked.connect(self._export_plot)
        self.reading.settled.connect(lambda options: self._read(self._in_question, options))
        self.workspace.signal.export_requested.connect(self._export_table)
        self.workspace.changed.connect(self._offer_exports)

    def shows_real_data(self) -> bool:
        return self.opened is not None and not self.opened.simulated

    def unsaved(self) -> str:
        amend = self.workspace.amend
        if amend.running or (amend.draft and amend.draft.edited):
            return "the amendment"
        return "the replay under way" if self.workspace.replay.running else ""

    def open(self, path: Path) -> None:
        self._read(path, {})

    def _read(self, path: Path, options: dict[str, Any]) -> None:
        self.context.say(f"Opening {path.name}…")
        self._opening.start(
            partial(open_path, path.absolute(), **options),
            partial(self._show, options),
            partial(self._refused, path, options),
        )

    def _refused(self, path: Path, options: dict[str, Any], problem: str) -> None:
        self.context.say("")
        error = self._opening.error
        mending = error.fields.get("arguments", ()) if isinstance(error, HilError) else ()
        if options or _SETTLED_BY_READING.intersection(mending):
            self._in_question = path
            self.reading.ask(options, problem)
        else:
            self.context.say(problem, "error")

    def _show(self, options: dict[str, Any], opened: OpenedPath) -> None:
        self.opened, self._options = opened, options
        self.data_changed.emit()
        self.reading.hide()
        self.welcome.hide()
        self.header.show_opened(opened)
        self.header.show()
        self.workspace.show()
        self.workspace.show_opened(opened)
        self.context.remember(opened.path)
        self.context.say(f"Opened {opened.path}.")
        if faults := opened.faults:
            more = f", and {len(faults) - 3} more" if len(faults) > 3 else ""
            listed = "; ".join(faults[:3])
            self.context.say(f"{opened.path} fails its checksums: {listed}{more}.", "warning")

    def _ask_how_to_read(self) -> None:
        if self.opened:
            self._in_question = self.opened.path
            self.reading.ask(self._options)

    def _open_certificate(self) -> None:
        if self.opened is None or (path := self.opened.certificate) is None:
            return
        show = partial(self.context.show_document, path)
        if self.opened.faults:
            doubt = "This run fails its checksums, so its certificate cannot be trusted."
            self.context.ask(doubt, {"Open it anyway": show, "Cancel": None})
        else:
            show()

    def _offer_exports(self) -> None:
        panel = self.workspace.panel
        self.header.data.setEnabled(panel.data is not None)
        self.header.plot.setEnabled(panel.plot is not None)

    def _export_data(self) -> None:
        self._export_table(self.workspace.panel.data)

    def _export_table(self, data: Export | None) -> None:
        if data:
            self._export(data.name, "CSV table (*.csv)", data.write, background=True)

    def _export_plot(self) -> None:
        if not (save := self.workspace.panel.plot):
            return

        def write(path: Path) -> None:
            # Something else may have been opened while the name was chosen.
            save(path, bool(self.opened and self.opened.simulated))

        self._export("plot.png", "PNG or SVG (*.png *.svg)", write, background=False)

    def _export(
        self, name: str, kinds: str, write: Callable[[Path], object], *, background: bool
    ) -> None:
        if (opened := self.opened) is None:
            return

        def checked(path: Path) -> Path:
            opened.check_target(path)
            write(path)
            return path

        def report(path: Path) -> None:
            self.context.say(f"Wrote {path}.")

        def chosen(path: Path) -> None:
            if background:
                self.context.in_background(partial(checked, path), report)
                return
            try:
                report(checked(path))
            except (HilError, OSError) as error:
                self.context.fail(error)

        suggested = f"{opened.path.stem}-{name}"
        self.context.choose_file(self, "Export", chosen, kinds=kinds, save_as=suggested)
