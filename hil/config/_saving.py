"""Writes plan and bench files, changing as little as possible of the file they came from."""

import os
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from hil._atomic import write_whole
from hil._errors import HilError, InputError
from hil.config._bench import Bench
from hil.config._examples import example
from hil.config._fields import Model, Stated
from hil.config._files import bench_from, decode, read_toml
from hil.config._plan import Plan
from hil.config._problems import validate

FilePath = str | os.PathLike[str]

# Below the top level, only these get a heading of their own.
_HEADED = ("range", "divider", "queries", "registers", "recording")


def save_plan(plan: Plan, path: FilePath, like: FilePath | None = None) -> None:
    """Write a plan whole, with the comments and layout of the file `like`."""
    _save(plan, Path(path), like)


def save_bench(bench: Bench, path: FilePath, like: FilePath | None = None) -> None:
    """Write a bench whole, with the comments and layout of the file `like`.

    Files in or below the folder of `path` are named relative to it.
    """
    folder = Path(path).resolve().parent
    before: dict[str, Any] = {}
    with suppress(InputError):
        before = bench_from(read_toml(like), like).model_dump() if like else {}

    def named(file: Path, given: str | None) -> str:
        if given and (folder / given).resolve() == file:
            return given
        return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()

    bench = bench.with_letterhead(
        lambda key, file: named((folder / file).resolve(), before.get("laboratory", {}).get(key))
    )
    recording, earlier = bench.simulation.recording, before.get("simulation", {}).get("recording")
    if recording and Path(recording.file).is_absolute():
        file = named(Path(recording.file), earlier["file"] if earlier else None)
        bench = bench.with_source_recording(recording.model_copy(update={"file": file}))
    _save(bench, Path(path), like)


def _save(model: Plan | Bench, path: Path, like: FilePath | None) -> None:
    if is_example(path):
        raise InputError(f"{path}: is a bundled example; save under another name")
    model = validate(type(model), model.model_dump(), str(path))
    for text in _texts(model, like):
        with suppress(ValueError):
            if _read_as(model, tomllib.loads(text), path) == model:
                write_whole(path.resolve(), text.encode("utf-8"))
                return
    raise HilError(f"{path}: not written, since it would not read back the same")


def _read_as(model: Plan | Bench, data: dict[str, Any], path: FilePath) -> Plan | Bench:
    return bench_from(data, path) if isinstance(model, Bench) else validate(Plan, data, str(path))


def is_example(path: FilePath) -> bool:
    """Whether this is the place of a bundled example, which is never written over."""
    bundled = example(Path(path).resolve().name)
    return bundled.is_file() and Path(path).exists() and bundled.samefile(path)


def _texts(model: Plan | Bench, like: FilePath | None) -> Iterator[str]:
    """Ways to write a model, from the one that keeps most of `like` to the plainest."""
    comments = ""
    with suppress(OSError, InputError, TOMLKitError, ValueError):
        if like:
            old = _read_as(model, read_toml(like), like)
            text, _ = decode(Path(like).read_bytes(), Path(like))
            comments = "".join(line for line in text.splitlines(True) if line.startswith("#"))
            document = tomlkit.parse(text.rstrip("\n") + "\n")
            _update(document, old, model, top=True)
            yield tomlkit.dumps(document)
    document = tomlkit.document()
    for key, value in ({"format": model.format} | _given(model)).items():
        document[key] = _item(value, headed=True)
    if comments:
        comments = comments.rstrip("\n") + "\n"
    yield comments + tomlkit.dumps(document)


def _given(table: BaseModel | dict[str, Any]) -> dict[str, Any]:
    """The keys that a file must state."""
    if isinstance(table, dict):
        return table
    defaults = table.defaults() if isinstance(table, Model) else {}
    return {
        key: value
        for key, value in _keys(table).items()
        if key not in defaults or value != defaults[key]
    }


def _keys(table: BaseModel | dict[str, Any]) -> dict[str, Any]:
    if isinstance(table, dict):
        return table
    keys = [*type(table).model_fields, *(table.model_extra or ())]
    return {key: getattr(table, key) for key in keys}


def _item(value: Any, headed: bool = False) -> Any:
    if isinstance(value, BaseModel | dict):
        table = tomlkit.table() if headed else tomlkit.inline_table()
        for key, entry in _given(value).items():
            table[key] = _item(entry, headed and key in _HEADED)
        return table
    if not isinstance(value, tuple):
        return _scalar(value)
    tables = bool(value) and isinstance(value[0], BaseModel)
    items: Any = tomlkit.aot() if headed and tables else tomlkit.array().multiline(tables)
    for entry in value:
        items.append(_item(entry, headed))
    return items


def _scalar(value: Any) -> Any:
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e9
    return int(value) if whole else value


def _update(table: Any, old: Any, new: Any, top: bool = False) -> None:
    """Change a table that reads as `old` so that it reads as `new`."""
    before, after = _keys(old), _keys(new)
    if isinstance(new, Stated) and old.u != new.u and "expanded" in table:
        del table["expanded"], table["k"]
    for key in before | after:
        value = after.get(key)
        if value == before.get(key):
            continue
        if value is None or value == ():
            table.pop(key, None)
        elif key not in table or not _updated(table[key], before.get(key), value):
            headed = top or (key in _HEADED and not isinstance(table, InlineTable))
            table[key] = _item(value, headed)


def _updated(item: Any, old: Any, new: Any) -> bool:
    """Change an item where it stands, unless it is better replaced."""
    if isinstance(item, dict) and (
        isinstance(new, BaseModel) or (isinstance(new, dict) and old.keys() == item.keys())
    ):
        _update(item, old, new)
        return True
    if not (isinstance(item, AoT | Array) and old and isinstance(new[0], BaseModel)):
        return False
    entries = []
    for value, index in zip(new, _origins(old, new), strict=True):
        kept = index is not None and _updated(item[index], old[index], value)
        entries.append(item[index] if kept else _item(value, isinstance(item, AoT)))
    for index in reversed(range(len(item))):
        if not any(item[index] is entry for entry in entries):
            del item[index]
    for index, entry in enumerate(entries):
        if index >= len(item) or item[index] is not entry:
            for later in reversed(range(index, len(item))):
                if item[later] is entry:
                    del item[later]
            item.insert(index, entry)
    return True


def _origins(old: Sequence[Any], new: Sequence[Any]) -> list[Any]:
    """For each new entry, the old one that it is: the same, of the same name, or in its place."""
    origins: list[int | None] = [None] * len(new)
    for mark in (
        lambda index, entry: repr(entry),
        lambda index, entry: getattr(entry, "name", index),
        lambda index, entry: index,
    ):
        taken = set(origins)
        free = {mark(index, entry): index for index, entry in enumerate(old) if index not in taken}
        for index, entry in enumerate(new):
            if origins[index] is None:
                origins[index] = free.pop(mark(index, entry), None)
    return origins
