"""The points and records on the left, and the tabs that show the selected one."""

from html import escape

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QHeaderView,
    QSizePolicy,
    QSplitter,
    QTabWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._latest import Latest
from gui._qt import Signal
from gui._review._amend import AmendPanel
from gui._review._compare import ComparePanel
from gui._review._panel import TYPING_MS, Panel
from gui._review._quality import QualityPanel
from gui._review._replay import ReplayPanel
from gui._review._results import ResultsPanel
from gui._review._selector import Selector
from gui._review._signal import SignalPanel
from gui._review._track import TrackPanel
from gui._widgets import Table
from hil.views import LoadedEntry, OpenedPath, TreeEntry

_ENTRY = Qt.ItemDataRole.UserRole


class Workspace(QSplitter):
    changed = Signal()  # what can be exported

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._loaded = LoadedEntry()
        self._loading = Latest(context)
        self._stale: set[Panel] = set()
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.setInterval(TYPING_MS)
        self.tree, self.selector = Table("Points and records", ("", "State")), Selector(context)
        self.results, self.signal = ResultsPanel(context), SignalPanel(context)
        self.compare, self.track = ComparePanel(context), TrackPanel(context)
        self.quality, self.amend = QualityPanel(context), AmendPanel(context)
        self.replay, self.tabs = ReplayPanel(context), QTabWidget()
        self._lay_out()
        self.tree.currentItemChanged.connect(self._load)
        self.selector.edited.connect(self._edited)
        self._pause.timeout.connect(self._refresh)
        self.tabs.currentChanged.connect(self._refresh)
        self.tabs.currentChanged.connect(self._share_room)
        self.signal.view.span_changed.connect(self.selector.set_span)
        self.signal.view.quantity_chosen.connect(self.results.choose)

    @property
    def panel(self) -> Panel:
        panel = self.tabs.currentWidget()
        return panel if isinstance(panel, Panel) else self.signal

    def _lay_out(self) -> None:
        self.tree.setMinimumHeight(70)
        self.tree.setIndentation(14)
        if header := self.tree.header():
            header.setStretchLastSection(False)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        side = self._side = QWidget()
        side.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 31))
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 2, 2)
        column.addWidget(self.tree, 3)
        column.addWidget(self.selector, 2)
        for panel, title in (
            (self.results, "Res&ults"),
            (self.signal, "S&ignal"),
            (self.compare, "Compare"),
            (self.track, "&Track"),
            (self.quality, "&Quality"),
            (self.replay, "Replay"),
            (self.amend, "Amend"),
        ):
            self.tabs.addTab(panel, title)
            panel.changed.connect(self.changed)
        self.tabs.setDocumentMode(True)
        self.tabs.setAccessibleName("Views")
        self.setObjectName("review")
        self.setChildrenCollapsible(False)
        self.addWidget(side)
        main = QWidget()
        column = QVBoxLayout(main)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.selector.probes)
        column.addWidget(self.tabs, 1)
        self.addWidget(main)
        self.setStretchFactor(1, 1)
        self.setSizes([290, 1020])

    def _share_room(self) -> None:
        """A replay or an amendment is of the whole run, and results are of whole records."""
        self._side.setVisible(self.panel not in (self.replay, self.amend))
        self.selector.setVisible(self.panel is not self.results)
        for panel in self.findChildren(Panel):
            # On a small screen, a wide tab that is hidden must not make the others scroll.
            policy = (
                QSizePolicy.Policy.Preferred if panel is self.panel else QSizePolicy.Policy.Ignored
            )
            panel.setSizePolicy(policy, policy)
        self.tabs.updateGeometry()

    def show_opened(self, opened: OpenedPath) -> None:
        has_points = opened.kind != "recording"
        self._show(LoadedEntry())
        self.selector.reset()
        self.quality.voltage.set_value(None)  # it belongs to the file
        self.tree.clear()
        self.tree.setHeaderLabels(["Point" if has_points else "Record", "State"])
        self.tree.setColumnHidden(1, not has_points)
        self.tree.setRootIsDecorated(has_points)
        self.tree.setVisible(has_points or len(opened.entries) > 1)
        self.tree.addTopLevelItems([_item(entry) for entry in opened.entries])
        if len(opened.entries) == 1:
            self.tree.expandAll()
        self.tabs.setTabVisible(self.tabs.indexOf(self.results), has_points)
        self.tabs.setTabVisible(self.tabs.indexOf(self.replay), opened.run is not None)
        self.tabs.setTabVisible(self.tabs.indexOf(self.amend), opened.certificate is not None)
        if opened.run:
            self.replay.set_run(opened.run)
            self.amend.set_run(opened.run)
        self.tabs.setCurrentWidget(self.results if has_points else self.signal)
        self._share_room()
        self.tree.setCurrentItem(self.tree.topLevelItem(0))

    def _load(self, item: QTreeWidgetItem | None) -> None:
        if item is None:
            return
        entry: TreeEntry = item.data(0, _ENTRY)
        point: TreeEntry = (item.parent() or item).data(0, _ENTRY)
        self._pause.stop()
        self._stale.clear()
        for panel in (self.signal, self.compare, self.track, self.quality):
            panel.select(None)
        self.results.show_entry(LoadedEntry())

        def work() -> tuple[LoadedEntry, LoadedEntry]:
            loaded = entry.load()
            return loaded, loaded if point is entry else point.load()

        self._loading.start(
            work, lambda both: self._show(*both), lambda text: self._show(LoadedEntry(problem=text))
        )

    def _show(self, loaded: LoadedEntry, point: LoadedEntry | None = None) -> None:
        self._loaded = loaded
        self.results.show_entry(point or loaded)
        if loaded.taken:
            self.selector.reset()
        self.selector.set_recording(loaded.recording)
        self._stale = {self.signal, self.compare, self.track, self.quality}
        self._refresh()

    def _edited(self) -> None:
        self._stale = {self.signal, self.compare, self.track, self.quality}
        if self.panel in self._stale:
            self.panel.wait()
        item = self.tree.currentItem()
        if item and item.childCount():
            # A point's results are of whole records, so a narrower choice is of one record.
            self.tree.setCurrentItem(item.child(0))
        else:
            self._pause.start()

    def _refresh(self) -> None:
        if self._loading.busy:
            return
        selection = self.selector.selection(self._loaded)
        if (panel := self.panel) in self._stale:
            self._stale.remove(panel)
            panel.select(selection)
            if selection is None:
                panel.status.show_text(self._loaded.problem)
        self.changed.emit()


def _item(entry: TreeEntry) -> QTreeWidgetItem:
    mark = ""
    if entry.doubtful:
        mark = "✗ "
    elif entry.state == "pass":
        mark = "✓ "
    item = QTreeWidgetItem([entry.label, mark + entry.state])
    item.setData(0, _ENTRY, entry)
    item.setToolTip(0, f"<span>{escape(entry.label)}</span>")
    font = item.font(1)
    font.setBold(entry.doubtful)
    item.setFont(1, font)
    item.addChildren([_item(child) for child in entry.children])
    return item
