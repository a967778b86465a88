"""A simulated run of 200 points against one of 20, each in a warm process of its own."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks._measuring import Figure, duration, peak_memory, timed
from benchmarks._plans import simulate


def _timed_run(out: Path, points: int) -> None:
    out.with_suffix(".seconds").write_text(str(timed(partial(simulate, out, points))))


class _Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def _measure(folder: Path, points: int) -> _Cost:
    out = folder / f"run-{points}"
    warm_up = partial(simulate, folder / f"warm-{points}", 1)
    _, peak = peak_memory(warm_up, partial(_timed_run, out, points))
    return _Cost(float(out.with_suffix(".seconds").read_text()), peak)


def figures(folder: Path) -> Iterator[Figure]:
    (short, small), (long, large) = _measure(folder, 20), _measure(folder, 200)
    detail = f"{duration(long)}; {duration(short)}"
    yield Figure("200 / 20 points: time", long / short, detail, at_most=11)
    detail = f"{large / 1e6:.0f} MB; {small / 1e6:.0f} MB; {(large - small) / 180e6:.2f} MB a point"
    yield Figure("200 / 20 points: peak memory", large / small, detail)
