"""Chooses, edits, applies and saves a bench."""

import copy
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
    QVBoxLayout,
)

from gui._bench._draft import BenchDraft
from gui._bench._editor import Editor
from gui._bench._instruments import Instruments
from gui._context import Context
from gui._forms import Hint
from gui._page import Page
from gui._words import counted
from hil.config import Bench, example, is_example, load_bench, save_bench

_SIMULATED, _REAL = "bench-simulated.toml", "bench-real.toml"
_KINDS = "Benches (*.toml)"
_MOST_RECENT = 6


class BenchPage(Page):
    title = "Bench"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._in_use = self._draft_in_use()
        self._request = 0
        self.editor = Editor(context, copy.deepcopy(self._in_use))
        self.instruments = Instruments(context)
        self.file, self.state = QLineEdit(), Hint(context)
        self.choices = QMenu(self)
        self._apply, self._revert = QPushButton("&Apply"), QPushButton("&Revert")
        self._save, self._save_as = QPushButton("&Save"), QPushButton("Sav&e as…")
        self._lay_out()
        self.choices.aboutToShow.connect(self._list_choices)
        self._apply.clicked.connect(self._apply_edits)
        self._revert.clicked.connect(self._ask_to_revert)
        self._save.clicked.connect(lambda: self._write(self.editor.draft.path))
        self._save_as.clicked.connect(lambda: self._write(None))
        within = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence("Ctrl+S"), self, self._save.click, context=within)
        QShortcut(QKeySequence("Ctrl+Return"), self, self._apply.click, context=within)
        self.editor.edited.connect(self._show_state)
        context.bench.bench_changed.connect(self._follow)
        self._show_state()

    def _lay_out(self) -> None:
        choose = QPushButton("C&hoose")
        choose.setMenu(self.choices)
        self.file.setReadOnly(True)
        self.file.setAccessibleName("Bench file")
        self.state.setWordWrap(False)
        top, splitter, column = QHBoxLayout(), QSplitter(), QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.addLayout(top)
        top.addWidget(choose)
        top.addWidget(self.file, 1)
        top.addSpacing(8)
        top.addWidget(self.state)
        top.addSpacing(8)
        for button in (self._apply, self._revert, self._save, self._save_as):
            top.addWidget(button)
        splitter.setObjectName("bench")
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(self.editor)
        splitter.addWidget(self.instruments)
        splitter.setSizes([800, 520])
        column.addWidget(splitter, 1)

    def unsaved(self) -> str:
        draft = self.editor.draft
        edited = draft.differs_from(draft.saved) or self._in_use.differs_from(self._in_use.saved)
        return "the bench's edits" if edited else ""

    def open(self, path: Path) -> None:
        self._load(path, use=True)

    def _load(self, path: Path, use: bool) -> None:
        self._request = request = self._request + 1

        def loaded(bench: Bench) -> None:
            if request == self._request:
                self._unless_edited(partial(self._take, bench, path, use))

        self.context.in_background(partial(load_bench, path), loaded)

    def _unless_edited(self, action: Callable[[], object]) -> None:
        if self.unsaved():
            self.context.ask(
                "The bench's edits are not saved.", {"Drop them": action, "Keep": None}
            )
        else:
            action()

    def _take(self, bench: Bench, origin: Path, use: bool) -> None:
        draft = BenchDraft(bench, origin, None if is_example(origin) else origin)
        if use and not self._use(draft):
            return
        self.editor.edit(draft)
        if draft.path:
            self._remember(draft.path)

    def _use(self, draft: BenchDraft) -> bool:
        bench, controller = draft.bench(), self.context.bench
        before, self._in_use = self._in_use, copy.deepcopy(draft)
        same = (bench, draft.path) == (controller.bench, controller.path)
        if not (same or controller.use(bench, draft.path)):
            self._in_use = before
            return False
        return True

    def _draft_in_use(self) -> BenchDraft:
        bench, path = self.context.bench.bench, self.context.bench.path
        own = path if path and not is_example(path) else None
        return BenchDraft(bench, path or example(_SIMULATED if bench.simulated else _REAL), own)

    def _follow(self) -> None:
        """Something else has changed the bench. Edits stay in the form."""
        controller = self.context.bench
        if self._in_use.differs_from(controller.bench) or self._in_use.path != controller.path:
            edited, self._in_use = self.unsaved(), self._draft_in_use()
            if not edited:
                self.editor.edit(copy.deepcopy(self._in_use))
            self._show_state()

    def _is_sound(self) -> bool:
        if self.editor.problems:
            self.editor.show_first_problem()
            self.context.say("Mend what is marked ⚠ first.")
        return not self.editor.problems

    def _apply_edits(self) -> None:
        if self._is_sound() and self._use(self.editor.draft):
            self._show_state()

    def _ask_to_revert(self) -> None:
        answers = {"Drop them": lambda: self.editor.edit(copy.deepcopy(self._in_use)), "Keep": None}
        self.context.ask("Going back to the bench in use drops the edits in the form.", answers)

    def _write(self, path: Path | None) -> None:
        draft = self.editor.draft
        if not self._is_sound():
            return
        if path is None:
            name = draft.path.name if draft.path else "bench.toml"
            self.context.choose_file(
                self, "Save the bench", self._write, kinds=_KINDS, save_as=name
            )
            return
        bench = draft.bench()

        def written(_: None) -> None:
            draft.origin, draft.path, draft.saved = path, path, bench
            self._remember(path)
            self.context.say(f"Saved {path}.")
            if draft is self.editor.draft and not draft.differs_from(bench):
                self._use(draft)
            self._show_state()

        self.context.in_background(partial(save_bench, bench, path, draft.origin), written)

    def _recent(self) -> list[str]:
        return list(self.context.settings.value("bench/recent", [], list))

    def _remember(self, path: Path) -> None:
        paths = list(dict.fromkeys([str(path.resolve()), *self._recent()]))
        self.context.settings.setValue("bench/recent", paths[:_MOST_RECENT])
        self.context.remember(path)

    def _list_choices(self) -> None:
        menu = self.choices
        menu.clear()
        menu.addAction("The &simulated bench", partial(self.open, example(_SIMULATED)))
        menu.addAction("A &new real bench", partial(self._load, example(_REAL), False))
        menu.addAction(
            "A &file…",
            lambda: self.context.choose_file(self, "Open a bench", self.open, kinds=_KINDS),
        )
        menu.addSeparator()
        for path in self._recent():
            menu.addAction(path.replace("&", "&&"), partial(self.open, Path(path)))

    def _show_state(self) -> None:
        draft, count = self.editor.draft, len(self.editor.problems)
        pending, unsaved = (
            draft.differs_from(self.context.bench.bench),
            draft.differs_from(draft.saved),
        )
        if count:
            self.state.show_text(f"⚠ Not in use: {counted(count, 'problem')}", "error")
        elif pending:
            self.state.show_text("○ Not in use until applied", "warning")
        elif unsaved:
            self.state.show_text("● In use, not saved", "warning")
        else:
            self.state.show_text("● In use", "good")
        kind = "simulated" if draft.saved.simulated else "real"
        self.file.setText(str(draft.path or f"The bundled example of a {kind} bench"))
        self._apply.setEnabled(pending)
        self._revert.setEnabled(pending)
        self._save.setEnabled(unsaved or not draft.path)
        self.instruments.set_outdated(pending)
