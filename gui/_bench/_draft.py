"""A bench under the operator's hands: plain data, which need not be valid yet.

A field writes only its own key, and only when it is edited, so all else stays exactly as loaded.
"""

import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gui._forms import unique_name
from hil.config import Bench, find_problems, validate

Place = tuple[str | int, ...]
Problems = list[tuple[Place, str]]

# Left out, these take the data sheet's figures.
_OPTIONAL = ("timebase", "delay", "aperture_error")
_REWORDED = {
    "is a plain ratio": "must be below 500 000 ppm",
    "is in seconds": "must be at most 1 000 000 ns",
    "must be one line of text": "is needed",
    "must be greater than or equal to 0": "must not be negative",
    "the frequencies of": "the frequencies must rise from row to row",
    "ac_dc needs two rows": "the table needs two rows or more, since it is not extrapolated",
}


@dataclass(frozen=True)
class Unreadable:
    """Text that is no number or date. It stays in the data, and no model accepts it."""

    text: str
    cause: str


class Draft:
    """`origin` is the file that it came from, and `path` the one that Save writes, if any."""

    def __init__(self, bench: Bench, origin: Path | None, path: Path | None) -> None:
        self.origin, self.path, self.saved = origin, path, bench
        self.data = _listed(bench.model_dump())
        entries = [self.data["clock"], *self.data["meter"]]
        for model, entry in zip([bench.clock, *bench.meter], entries, strict=True):
            for key in set(_OPTIONAL) - model.model_fields_set if model else ():
                entry.pop(key, None)
        if tested := self.data["meter_under_test"]:
            scale = tested.pop("scale")
            tested["queries"] = [
                {"quantity": name, "query": query, "scale": scale.get(name)}
                for name, query in tested["queries"].items()
            ]

    def get(self, place: Place) -> Any:
        """What is there, or None."""
        found = self.data
        for step in place:
            try:
                found = found[step]
            except (LookupError, TypeError):
                return None
        return found

    def set(self, place: Place, value: Any) -> None:
        """None leaves the key out."""
        table = self.get(place[:-1])
        if value is None:
            table.pop(place[-1], None)
        else:
            table[place[-1]] = value

    def bench(self) -> Bench:
        return validate(Bench, self._plain(), "the bench")

    def differs_from(self, bench: Bench) -> bool:
        return bool(self.problems()) or self.bench() != bench

    def problems(self) -> Problems:
        problems: Problems = []
        for place, cause in find_problems(Bench, self._plain()):
            if isinstance(value := self.get(place), Unreadable):
                cause = value.cause
            problems += [(each, _reworded(cause)) for each in self._blamed(place, cause)]
        queries = ("meter_under_test", "queries")
        rows = self.get(queries) or []
        for index, row in enumerate(rows):
            if row["quantity"].strip() in [each["quantity"].strip() for each in rows[:index]]:
                problems.append(((*queries, index, "quantity"), "is given twice"))
        return problems

    def _blamed(self, place: Place, cause: str) -> list[Place]:
        """The fields that a problem of a whole table is about."""
        if place[:2] in (("meter_under_test", "queries"), ("meter_under_test", "scale")):
            names = [row["quantity"] for row in self.data["meter_under_test"]["queries"]]
            if len(place) > 2 and place[2] in names:
                column = "scale" if place[1] == "scale" else "query"
                column = "quantity" if "[key]" in place else column
                return [("meter_under_test", "queries", names.index(place[2]), column)]
        if place[:1] == ("shunt",) and "ac_dc" in cause:
            return [(*place, "ac_dc")]
        if place[2:3] == ("range",) and "response" in cause:
            return [(*place, "response")]
        if place:
            return [place]
        entries: list[Place] = [("calibrator",), ("clock",), ("meter_under_test",)]
        entries += [(kind, i) for kind in ("meter", "shunt") for i in range(len(self.data[kind]))]
        blamed = [
            (*entry, key)
            for entry in entries
            for key in ("resource", "name", "measures", "meter")
            if (value := self.get((*entry, key)))
            and (f"tied to {value!r}" if key == "meter" else f"{value.strip()!r} is given").lower()
            in cause.lower()
        ]
        return blamed or [place]

    def _plain(self) -> dict[str, Any]:
        if not (tested := self.data.get("meter_under_test")):
            return dict(self.data)
        rows = tested["queries"]
        queries = {row["quantity"]: row["query"] for row in rows}
        scale = {row["quantity"]: row["scale"] for row in rows if row.get("scale") is not None}
        return {**self.data, "meter_under_test": tested | {"queries": queries, "scale": scale}}

    def add(self, place: Place, entry: dict[str, Any]) -> Place:
        """Append to a list of meters, ranges or shunts. An address is never guessed or copied."""
        entries, entry = self.get(place), copy.deepcopy(entry)
        if "name" in entry:
            entry["name"] = unique_name(entry["name"], (e["name"] for e in entries))
        if "resource" in entry:
            entry["resource"] = ""
        entries.append(entry)
        return (*place, len(entries) - 1)

    def remove(self, place: Place) -> None:
        del self.get(place[:-1])[place[-1]]


def _reworded(cause: str) -> str:
    """The models speak of a file's keys and units."""
    cause = next((new for old, new in _REWORDED.items() if cause.startswith(old)), cause)
    return cause.replace("the resource", "the address")


def _listed(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _listed(value) for key, value in data.items()}
    return [_listed(each) for each in data] if isinstance(data, tuple) else data
