"""The meter under test's table: a file has its keys by quantity, where the form has rows."""

from gui._forms import FieldProblem, Place, Table
from hil.config._meter_under_test import PARTICULAR_KEYS

_PART = "meter_under_test"
_GRIDS = ("queries", "registers", "scale")


def as_rows(table: Table) -> Table:
    """A query's scale stands in its row. A profile's scales have rows of their own."""
    scale = dict(table["scale"])
    queries = [
        {"quantity": name, "query": query, "scale": scale.pop(name, None)}
        for name, query in table["queries"].items()
    ]
    return table | {
        "queries": queries,
        "registers": [{"quantity": name, **each} for name, each in table["registers"].items()],
        "scale": [{"quantity": name, "scale": factor} for name, factor in scale.items()],
    }


def as_filed(table: Table) -> Table:
    queries, registers, scales = (
        {row.get("quantity", ""): row for row in table.get(grid) or []} for grid in _GRIDS
    )
    scaled = {name: row for name, row in queries.items() if row.get("scale") is not None} | scales
    return table | {
        "queries": {name: row.get("query") for name, row in queries.items()},
        "registers": {
            name: {key: value for key, value in row.items() if key != "quantity"}
            for name, row in registers.items()
        },
        "scale": {name: row.get("scale") for name, row in scaled.items()},
    }


def change_profile(table: Table, profile: str | None) -> None:
    """What was said of one meter's registers, signs and commands is not true of another."""
    for key in (*PARTICULAR_KEYS, "scale"):
        table.pop(key, None)
    table["profile"] = profile
    if profile is None:
        table["queries"] = [{"quantity": "L1.active_power"}]


def _names(table: Table, grid: str) -> list[str]:
    return [row.get("quantity", "") for row in table.get(grid) or []]


def in_the_grid(place: Place, table: Table) -> Place:
    """The form's field for a place in the file."""
    if len(place) < 3 or place[0] != _PART or place[1] not in _GRIDS:
        return place
    key, name = str(place[1]), str(place[2])
    grid = "queries" if key == "scale" and name in _names(table, "queries") else key
    if name not in (names := _names(table, grid)):
        return place
    column = {"queries": ("query",), "scale": ("scale",), "registers": place[3:4]}[key]
    return (_PART, grid, names.index(name), *(("quantity",) if "[key]" in place else column))


def repeats(table: Table) -> list[FieldProblem]:
    return [
        FieldProblem((_PART, grid, index, "quantity"), "is given twice")
        for grid in _GRIDS
        for index, name in enumerate(_names(table, grid))
        if name in _names(table, grid)[:index]
    ]
