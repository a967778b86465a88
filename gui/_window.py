"""The main window: the pages under the safety bar."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QByteArray, QSize, Qt, QTimer
from PyQt6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMainWindow,
    QMenu,
    QMenuBar,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QStatusBar,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui._bench import BenchPage
from gui._capture import CapturePage
from gui._context import Context
from gui._help import CONTENTS, Manual
from gui._history import HistoryPage
from gui._last_used import remember_files
from gui._message_log import MessageLog
from gui._notices import Notices
from gui._page import Page
from gui._review import ReviewPage
from gui._run import RunPage
from gui._safety_bar import SafetyBar
from gui._theme import CHOICES
from hil import InputError, __version__
from hil._manual import manual_folder
from hil.config import read_toml
from hil.storage import RunFolder

_SIZE = QSize(1340, 690)
_FRAME = QSize(8, 36)  # the system's border and title, which are unknown before the window shows
_NOTE_MS = 10_000


def _framed(page: Page) -> QScrollArea:
    """However wide a page grows, it must not push Output Off over the screen's edge."""
    frame = QScrollArea()
    frame.setFrameShape(frame.Shape.NoFrame)
    frame.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    frame.setWidgetResizable(True)
    frame.setWidget(page)
    return frame


class MainWindow(QMainWindow):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.bench_page, self.capture_page = BenchPage(context), CapturePage(context)
        self.run_page, self.review_page = RunPage(context), ReviewPage(context)
        self.history_page = HistoryPage(context)
        self.pages: list[Page] = [
            self.bench_page,
            self.capture_page,
            self.run_page,
            self.review_page,
            self.history_page,
        ]
        self.safety, self.notices = SafetyBar(context), Notices(context)
        self.messages = MessageLog(context)
        self.manual: Manual | None = None
        self._status, self._bench_label = QStatusBar(), QLabel()
        self._closing = self._may_close = False
        self._lay_out()
        self._add_menus()
        self.setWindowTitle(f"hil-calibration {__version__}")
        self.setAcceptDrops(True)
        context.message.connect(self._note)
        context.open_requested.connect(self._open)
        context.bench.changed.connect(self._bench_changed)
        for page in self.pages:
            page.data_changed.connect(self._place_badge)
        self.tabs.currentChanged.connect(self._place_badge)
        self._bench_changed()
        self._restore_layout()
        self.show_page(self.capture_page)

    def show_page(self, page: Page) -> None:
        self.tabs.setCurrentIndex(self.pages.index(page))

    def _place_badge(self) -> None:
        self.safety.stand_over(self.pages[self.tabs.currentIndex()].shows_real_data())

    def _lay_out(self) -> None:
        self.tabs, stack = QTabBar(), QStackedWidget()
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setAccessibleName("Pages")
        font = self.tabs.font()
        font.setPointSizeF(font.pointSizeF() * 1.25)
        self.tabs.setFont(font)
        for page in self.pages:
            self.tabs.addTab(f" {page.title} ")
            stack.addWidget(_framed(page))
        self.tabs.currentChanged.connect(stack.setCurrentIndex)
        top = QHBoxLayout()
        top.addWidget(self.tabs, 0, Qt.AlignmentFlag.AlignBottom)
        top.addWidget(self.safety, 1)
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(8, 2, 8, 0)
        column.setSpacing(4)
        column.addLayout(top)
        column.addWidget(self.notices)
        column.addWidget(stack, 1)
        column.addWidget(self.messages)
        self.setCentralWidget(body)
        self._bench_label.setTextFormat(Qt.TextFormat.PlainText)
        self._status.addPermanentWidget(self._bench_label)
        self.setStatusBar(self._status)

    def _add_menus(self) -> None:
        bar, files, view = QMenuBar(), QMenu("&File", self), QMenu("&View", self)
        choose = partial(self.context.choose_file, self, chosen=self.context.open)
        files.addAction("&Open a file…", QKeySequence("Ctrl+O"), lambda: choose("Open"))
        files.addAction(
            "Open a run or &folder…",
            QKeySequence("Ctrl+Shift+O"),
            lambda: choose("Open a run or folder", folder=True),
        )
        self.recent = QMenu("&Recent", self)
        files.addMenu(self.recent)
        self.context.recent_changed.connect(self._list_recent)
        self._list_recent()
        files.addSeparator()
        files.addAction("Open the &log file", self._open_log)
        files.addAction("&Quit", QKeySequence("Ctrl+Q"), self.close)
        for number, page in enumerate(self.pages, 1):
            view.addAction(
                page.title, QKeySequence(f"Ctrl+{number}"), partial(self.show_page, page)
            )
        view.addSeparator()
        log = view.addAction("&Messages")
        assert log is not None
        log.setShortcut("Ctrl+M")
        log.setCheckable(True)
        log.toggled.connect(self.messages.setVisible)
        opener = QToolButton()
        opener.setDefaultAction(log)
        opener.setAutoRaise(True)
        self._status.addPermanentWidget(opener)
        view.addSeparator()
        themes = QActionGroup(self)
        for choice in CHOICES:
            action = themes.addAction(f"&{choice.capitalize()} theme")
            if action:
                action.setCheckable(True)
                action.setChecked(choice == self.context.theme.choice)
                action.triggered.connect(lambda _, name=choice: self.context.theme.choose(name))
        view.addActions(themes.actions())
        manual = QMenu("&Help", self)
        manual.addAction("&Manual", QKeySequence("F1"), partial(self._open_manual, CONTENTS))
        manual.addAction("The &window", partial(self._open_manual, "window.md"))
        for menu in (files, view, manual):
            bar.addMenu(menu)
        self.setMenuBar(bar)

    def _open_manual(self, name: str) -> None:
        folder = manual_folder()
        if pages := sorted(folder.rglob(name), key=lambda path: len(path.parts)):
            self.manual = self.manual or Manual(self)
            self.manual.show_page(pages[0])
        else:
            self.context.say(f"The manual's page {name} is missing from {folder}.", "warning")

    def _open_log(self) -> None:
        path = self.context.log.path
        if path.exists():
            self.context.say(f"The log file is {path}")
            self.context.show_document(path)
        else:
            self.context.say(f"Nothing has been logged yet. The log file will be {path}")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self.context.recent():
            self.recent.addAction(str(path).replace("&", "&&"), partial(self.context.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _note(self, level: str, text: str) -> None:
        if level == "note":
            self._status.showMessage(text, _NOTE_MS)

    def _bench_changed(self) -> None:
        bench = self.context.bench
        name = bench.bench.name or (bench.path.name if bench.path else "Unnamed bench")
        state = bench.job or ("connected" if bench.connected else "not connected")
        self._bench_label.setText(f"{name[:60]}: {state}")
        if self._closing and not bench.job:
            self._closing = False
            QTimer.singleShot(0, self._close_if_safe)

    def _open(self, path: Path) -> None:
        def hand_over(page: Page) -> None:
            self.show_page(page)
            page.open(path)
            if page is self.run_page and path.suffix.lower() != ".toml":
                self.review_page.open(path)  # what it has captured so far

        self.context.in_background(partial(self._page_for, path), hand_over)

    def _page_for(self, path: Path) -> Page:
        if path.suffix.lower() == ".toml":
            return self.bench_page if "calibrator" in read_toml(path) else self.run_page
        with suppress(InputError):
            manifest = RunFolder.open(path).manifest
            if manifest.state == "unfinished" and not manifest.source:
                return self.run_page
        return self.review_page

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        for path in _dropped(event)[:1] if event else ():
            self.context.open(path)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if event is None or self._may_close:
            remember_files(self.context, self.run_page)
            self._save_layout()
            self.context.closed = True
            return
        # The output goes off first, and is confirmed, before anything else is asked.
        event.ignore()
        self._closing = True
        self.context.bench.disconnect_bench()

    def _close_if_safe(self) -> None:
        answers = {"Close anyway": self._close_now, "Stay": None}
        if self.context.bench.output in ("on", "danger"):
            self.context.ask("THE OUTPUT MAY BE LIVE. Switch the source off at its panel.", answers)
        elif unsaved := [text for page in self.pages if (text := page.unsaved())]:
            self.context.ask(f"Closing drops {' and '.join(unsaved)}.", answers)
        else:
            self._close_now()

    def _close_now(self) -> None:
        self._may_close = True
        self.close()

    def _splitters(self) -> dict[str, QSplitter]:
        named = (each for page in self.pages for each in page.findChildren(QSplitter))
        return {f"layout/{each.objectName()}": each for each in named if each.objectName()}

    def _save_layout(self) -> None:
        settings = self.context.settings
        settings.setValue("layout/window", self.saveGeometry())
        for key, splitter in self._splitters().items():
            settings.setValue(key, splitter.saveState())
        settings.sync()

    def _restore_layout(self) -> None:
        def stored(key: str) -> QByteArray:
            value = self.context.settings.value(key)
            return value if isinstance(value, QByteArray) else QByteArray()

        if not self.restoreGeometry(stored("layout/window")):
            self.resize(_SIZE)
        if (screen := self.screen()) and not self.isMaximized():
            room = screen.availableGeometry()
            fitting = self.size().boundedTo(room.size() - _FRAME)
            if fitting != self.size():
                self.resize(fitting)
                self.move(room.topLeft())
        for key, splitter in self._splitters().items():
            splitter.restoreState(stored(key))


def _dropped(event: QDropEvent) -> list[Path]:
    data = event.mimeData()
    return [Path(url.toLocalFile()) for url in (data.urls() if data else ()) if url.isLocalFile()]
