"""A bench, a plan or a point under the operator's hands: plain data, which need not be valid yet.

A field writes only its own key, and only when it is edited, so all else stays exactly as loaded.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

Place = tuple[str | int, ...]
Table = dict[str, Any]


class FieldProblem(NamedTuple):
    place: Place
    cause: str


@dataclass(frozen=True)
class Unreadable:
    """Text that is no number or date, typed into the field named `label`.

    It stays in the data, where no model accepts it, so an earlier value is never used instead.
    """

    text: str
    cause: str
    label: str = ""

    def __str__(self) -> str:
        return f"{self.label}: {self.cause}"


class Draft:
    """A place is the keys and indices that lead to a value in `data`."""

    def __init__(self, data: Table) -> None:
        super().__init__()
        self.data = data

    def get(self, place: Place) -> Any:
        """What is there, or None."""
        found: Any = self.data
        for step in place:
            try:
                found = found[step]
            except (LookupError, TypeError):
                return None
        return found

    def set(self, place: Place, value: Any) -> None:
        """None leaves the key out. Tables on the way are made as needed."""
        table = self.get(place[:-1])
        if value is None:
            if table is not None:
                table.pop(place[-1], None)
        elif table is None:
            self.set(place[:-1], {place[-1]: value})
        else:
            table[place[-1]] = value

    def remove(self, place: Place) -> None:
        del self.get(place[:-1])[place[-1]]

    def unreadable(self, place: Place = ()) -> Iterator[Place]:
        """Every place that holds an Unreadable."""
        value = self.get(place)
        if isinstance(value, Unreadable):
            yield place
        elif isinstance(value, dict | list):
            for step in value if isinstance(value, dict) else range(len(value)):
                yield from self.unreadable((*place, step))


def place_of(dotted: str) -> Place:
    return tuple(int(step) if step.isdigit() else step for step in dotted.split(".") if step)


def with_lists(value: Any) -> Any:
    """A copy of a model's dump that can be edited."""
    if isinstance(value, dict):
        return {key: with_lists(each) for key, each in value.items()}
    return [with_lists(each) for each in value] if isinstance(value, tuple | list) else value


def pruned(value: Any) -> Any:
    """A copy without empty tables and lists, which in a plan mean the same as none."""
    if isinstance(value, dict):
        kept = {key: pruned(each) for key, each in value.items()}
        return {key: each for key, each in kept.items() if each not in ({}, [])}
    return [pruned(each) for each in value] if isinstance(value, list) else value
