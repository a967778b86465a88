"""A plan while it is edited: plain data, which may be wrong for a time."""

import copy
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from PyQt6.QtCore import QObject

from gui._qt import Signal
from hil import InputError
from hil.config import Plan

Table = dict[str, Any]

# Stands in a point whose editor holds something that is not yet a setting.
UNFINISHED = "unfinished"


class Draft(QObject):
    """`data` is shaped like the file, but a table by quantity is a list of rows.

    Text that is no number stays in `data` as text, so that the plan is refused and does not run
    with an earlier value.
    """

    changed = Signal()
    replaced = Signal()

    def __init__(self, plan: Plan, path: Path | None) -> None:
        super().__init__()
        self.replace(plan, path)

    def replace(self, plan: Plan, path: Path | None) -> None:
        self.data: Table = {"point": [], "sweep": []} | editable(plan)
        self.path, self.saved = path, self.snapshot()
        self.replaced.emit()
        self.changed.emit()

    def snapshot(self) -> Table:
        snapshot: Table = _pruned(self.data)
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


def _pruned(value: Any) -> Any:
    """A copy without empty tables and lists, which mean the same as none."""
    if isinstance(value, dict):
        kept = {key: _pruned(each) for key, each in value.items()}
        return {key: each for key, each in kept.items() if each not in ({}, [])}
    return [_pruned(each) for each in value] if isinstance(value, list) else value


def as_filed(value: Any, key: str = "") -> Any:
    """Part of a draft as a file would hold it. Raises InputError."""
    if key in ("limits", "resolution"):
        table = {}
        for row in copy.deepcopy(value):
            if not (name := row.pop("quantity", "")):
                raise InputError(f"{key}: a row has no quantity")
            if name in table:
                raise InputError(f"{key}: {name} is given twice")
            if key == "resolution" and not row:
                raise InputError(f"{key}: {name} needs the step of the meter's display")
            table[name] = row if key == "limits" else row["step"]
        return table
    if isinstance(value, dict):
        if UNFINISHED in value:
            raise InputError(value[UNFINISHED])
        return {name: as_filed(each, name) for name, each in value.items()}
    return [as_filed(each) for each in value] if isinstance(value, list) else value


def fetch(table: Table, place: str) -> Any:
    """The value at a dotted place, or None."""
    found: Any = table
    for key in place.split("."):
        found = found.get(key) if isinstance(found, dict) else None
    return found


def store(table: Table, place: str, value: Any) -> None:
    """Set the value at a dotted place. None removes it."""
    key, _, rest = place.partition(".")
    if rest:
        store(table.setdefault(key, {}), rest, value)
        if not table[key]:
            del table[key]
    elif value is None:
        table.pop(key, None)
    else:
        table[key] = value
