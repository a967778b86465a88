"""Writes the table [selfcal] with its comments, and the bench file that holds it."""

import tomllib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel
from tomlkit.exceptions import TOMLKitError

from hil._atomic import read_whole, staged
from hil._errors import HilError, InputError
from hil.config import Bench, SelfCalibration, decode, save_bench

_HEAD = """\
# What this bench measured of itself. The folder of raw records has this `id` in selfcal.json.
# Each u is a standard uncertainty. Units are SI, and angles are degrees.
# No absolute gain is here: each range keeps the gain_error of its certificate or data sheet.
# Remove the selfcal tables to go back to the values above, as you must if a meter is replaced."""
_NOTES = {
    "simulated": "# Values from simulated instruments say nothing of real ones.",
    "reference": "# Every compared range takes this one's stated response, times the comparisons.",
    "level_effect": """\
# Two allowances, which were not measured. Each is a share of a range's own lag and roll-off:
# for each decade that it was compared below its nominal value, and for each year from the date.""",
    "aperture_gain": "# How much more it reads at each aperture than at a long one, from DC.",
    "leakage_conductance": "# The current that it reads for each volt on its line: G + jωC.",
    "mutual_resistance": "# The voltage that it reads for each ampere in its line: R + jωM.",
    "response": "# One over the other, relative to DC, with `level` volts peak on both.",
}
_OURS = {line for text in (_HEAD, *_NOTES.values()) for line in text.splitlines()}


def table_text(table: SelfCalibration, like: Path | None = None) -> str:
    """The user's comments in an earlier [selfcal] of the file `like` are kept."""
    lines = ["[selfcal]", _HEAD, *_users_comments(like), *_keys(table, "meter", "comparison")]
    for key in ("meter", "comparison"):
        for entry in getattr(table, key):
            lines += ["", f"[[selfcal.{key}]]", *_keys(entry)]
    return "\n".join(lines) + "\n"


def write_bench(bench: Bench, table: str, path: Path, like: Path | None) -> None:
    """`table` is the text of the bench's [selfcal]. All else has the comments of the file `like`.

    Raises HilError, and then leaves no file.
    """
    with staged(path, overwrite=False) as partial:
        save_bench(bench.model_copy(update={"selfcal": None}), partial, like)
        text = read_whole(partial).decode("utf-8").rstrip("\n") + "\n\n" + table
        if SelfCalibration.model_validate(tomllib.loads(text)["selfcal"]) != bench.selfcal:
            raise HilError(f"{path}: not written, since it would not read back the same")
        partial.write_bytes(text.encode("utf-8"))


def _users_comments(like: Path | None) -> list[str]:
    with suppress(OSError, InputError, TOMLKitError):
        if like:
            text, _ = decode(read_whole(like), like)
            document = tomlkit.parse(text)
            for key in [key for key in document if key != "selfcal"]:
                del document[key]
            _, _, table = tomlkit.dumps(document).partition("[selfcal")
            lines = (line.strip() for line in table.splitlines())
            return [line for line in lines if line.startswith("#") and line not in _OURS]
    return []


def _keys(table: BaseModel, *apart: str) -> Iterator[str]:
    for key, value in table:
        if key in apart or value is None or value is False or value in ("", ()):
            continue
        if key in _NOTES:
            yield _NOTES[key]
        yield f"{key} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, BaseModel):
        return "{ " + ", ".join(f"{key} = {_value(each)}" for key, each in value) + " }"
    if isinstance(value, tuple):
        return "[\n" + "".join(f"  {_value(row)},\n" for row in value) + "]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(tomlkit.item(value).as_string())
