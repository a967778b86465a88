"""The draft of a plan."""

import copy
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from PyQt6.QtCore import QObject

from gui._forms import Draft, Table, Unreadable, pruned
from gui._qt import Signal
from hil import InputError
from hil.config import Plan

# Stands in a point whose editor holds something that is not yet a setting.
UNFINISHED = "unfinished"


class PlanDraft(Draft, QObject):
    """`data` is shaped like the file, but a table by quantity is a list of rows."""

    changed = Signal()
    replaced = Signal()

    def __init__(self, plan: Plan, path: Path | None) -> None:
        super().__init__({})
        self.replace(plan, path)

    def replace(self, plan: Plan, path: Path | None) -> None:
        self.data = {"point": [], "sweep": []} | editable(plan)
        self.path, self.saved = path, self.snapshot()
        self.replaced.emit()
        self.changed.emit()

    def snapshot(self) -> Table:
        snapshot: Table = pruned(self.data)
        return snapshot

    @property
    def edited(self) -> bool:
        return self.snapshot() != self.saved


def editable(model: BaseModel) -> Table:
    data: Table = _with_rows(model.model_dump(exclude_defaults=True))
    return data


def _with_rows(value: Any, key: str = "") -> Any:
    if key == "limits":
        return [{"quantity": name} | limit for name, limit in value.items()]
    if key == "resolution":
        return [{"quantity": name, "step": step} for name, step in value.items()]
    if isinstance(value, dict):
        return {name: _with_rows(each, name) for name, each in value.items()}
    return [_with_rows(each) for each in value] if isinstance(value, tuple | list) else value


def as_filed(value: Any, key: str = "") -> Any:
    """Part of a draft as a file would hold it. Raises InputError."""
    if isinstance(value, Unreadable):
        raise InputError(str(value))
    if key in ("limits", "resolution"):
        table = {}
        for row in copy.deepcopy(value):
            if not (name := row.pop("quantity", "")):
                raise InputError(f"{key}: a row has no quantity")
            if name in table:
                raise InputError(f"{key}: {name} is given twice")
            if key == "resolution" and not row:
                raise InputError(f"{key}: {name} needs the step of the meter's display")
            table[name] = as_filed(row if key == "limits" else row["step"])
        return table
    if isinstance(value, dict):
        if UNFINISHED in value:
            raise InputError(value[UNFINISHED])
        return {name: as_filed(each, name) for name, each in value.items()}
    return [as_filed(each) for each in value] if isinstance(value, list) else value
