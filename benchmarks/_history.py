"""Listing a thousand runs that are indexed, as a whole new process."""

import datetime
import shutil
from collections.abc import Iterator
from pathlib import Path

import hil
from benchmarks._measuring import Figure, duration, python, race, timed
from hil.config import example
from hil.storage import RunFolder

_RUNS, _ITEMS = 1000, 100


def figures(folder: Path) -> Iterator[Figure]:
    first, archive = folder / "first", folder / "archive"
    hil.run(example("plan.toml"), example("bench-simulated.toml"), first, seed=1)
    for number in range(_RUNS):
        # Links spare the disk; saving the manifest replaces its link by a file of its own.
        copy = shutil.copytree(first, archive / str(number), copy_function=_link)
        run = RunFolder.open(copy)
        run.manifest.id += f"-{number}"
        run.manifest.started -= datetime.timedelta(days=3 * number)
        run.manifest.plan = run.manifest.plan.revised(certificate={"serial": str(number % _ITEMS)})
        run.save()
    listing = python("-m", "hil", "history", archive)
    indexing = timed(listing)
    (seconds,) = race(listing, rounds=3, warm=False)
    detail = f"{duration(seconds)}; making the index {duration(indexing)}"
    yield Figure("hil history of 1000 runs / 2 s", seconds / 2, detail, at_most=1)


def _link(source: str, target: str) -> None:
    Path(target).hardlink_to(source)
