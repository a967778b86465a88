"""Keeps two certificates in one folder of runs from sharing a number."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from hil._atomic import read_whole
from hil._errors import InputError
from hil._run_folders import MANIFEST


@dataclass(frozen=True)
class Issued:
    """`replaces` is the id of the run whose certificate this one amends."""

    folder: Path
    number: str
    simulated: bool
    replaces: str | None


def issued_beside(*runs: Path) -> Iterator[Issued]:
    """The finished runs in the folders that hold these. Any format is read, and damage passed."""
    for parent in dict.fromkeys(run.resolve().parent for run in runs):
        for file in sorted(parent.glob(f"*/{MANIFEST}")):
            with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
                data = json.loads(read_whole(file))
                if data["state"] == "complete":
                    number = str(data["plan"]["certificate"]["number"])
                    replaces = (data.get("amends") or {"id": None})["id"]
                    yield Issued(file.parent, number, data["simulated"], replaces)


def refuse_taken(number: str, simulated: bool, *runs: Path) -> None:
    """A simulated run takes no number from a real one, nor the other way round."""
    for other in issued_beside(*runs) if number else ():
        if other.simulated == simulated and other.number.casefold() == number.casefold():
            raise InputError(
                f"the certificate number {number!r} is taken, by {other.folder}; give a new one",
                code="number_taken",
                number=number,
                folder=other.folder,
            )
