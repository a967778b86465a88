"""The standard study on two cores against one, with the start of the workers counted."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._measuring import Figure, duration, python, timed


def figures(folder: Path) -> Iterator[Figure]:
    def study(name: str, *options: str) -> float:
        return timed(python("-m", "hil", "study", "standard", "--out", folder / name, *options))

    study("warm", "--jobs", "1", "--trials", "2")
    # Before and after, so that a drift in the computer's speed cancels.
    before, one, after = (study(f"run-{n}", "--jobs", jobs) for n, jobs in enumerate("212"))
    two = (before + after) / 2
    detail = f"{duration(one)}; {duration(two)}"
    yield Figure("hil study standard: one core / two", one / two, detail, at_least=1.7)
