"""New, Open, Save and Save as, for the plan."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QHBoxLayout, QWidget

from gui._context import Context
from gui._forms import Table
from gui._run._checking import plan_of
from gui._run._draft import PlanDraft
from gui._widgets import button
from hil.config import Plan, example, load_plan, save_plan

_KINDS = "Plans (*.toml)"
_FIRST_POINT = {"frequency": 53, "L1": {"voltage": 10, "current": 1}}


def is_bundled(path: Path) -> bool:
    return path.resolve().parent == example("plan.toml").resolve().parent


class PlanFiles(QWidget):
    def __init__(self, context: Context, draft: PlanDraft) -> None:
        super().__init__()
        self._context, self._draft = context, draft
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 2)
        row.addWidget(button("&New", self._new, "Ctrl+N"))
        row.addWidget(button("&Open…", self._choose))
        row.addWidget(button("&Save", self._save, "Ctrl+S"))
        row.addWidget(button("Save &as…", self._save_as, "Ctrl+Shift+S"))

    def open(self, path: Path) -> None:
        self._context.in_background(partial(load_plan, path), lambda plan: self._take(plan, path))

    def _new(self) -> None:
        self._take(Plan.model_validate({"point": [_FIRST_POINT]}), None)

    def _choose(self) -> None:
        self._context.choose_file(self, "Open a plan", self.open, kinds=_KINDS)

    def _take(self, plan: Plan, path: Path | None) -> None:
        def replace() -> None:
            self._draft.replace(plan, path)
            if path:
                self._context.remember(path)

        if self._draft.edited:
            self._context.ask(
                "The plan has edits that are not saved.",
                {"Save first": partial(self._save, replace), "Drop edits": replace, "Cancel": None},
            )
        else:
            replace()

    def _save(self, then: Callable[[], object] | None = None) -> None:
        path = self._draft.path
        if path is None or is_bundled(path):
            self._save_as(then)
        else:
            self._write(path, then)

    def _save_as(self, then: Callable[[], object] | None = None) -> None:
        path = self._draft.path
        name = path.name if path and not is_bundled(path) else "my-plan.toml"
        write = partial(self._write, then=then)
        self._context.choose_file(self, "Save the plan", write, kinds=_KINDS, save_as=name)

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        if is_bundled(path):
            self._context.say(
                f"{path.parent} holds the bundled examples; save the plan elsewhere.", "error"
            )
            return
        draft = self._draft
        data, like = draft.snapshot(), draft.path
        self._context.in_background(
            lambda: save_plan(plan_of(data), path, like if like and like.is_file() else None),
            partial(self._written, draft.data, data, path, then),
        )

    def _written(
        self, live: Table, saved: Table, path: Path, then: Callable[[], object] | None, _: None
    ) -> None:
        self._context.remember(path)
        self._context.say(f"Saved {path}.")
        if self._draft.data is live:  # another plan may have been opened meanwhile
            self._draft.path, self._draft.saved = path, saved
            self._draft.changed.emit()
            if then and not self._draft.edited:
                then()
