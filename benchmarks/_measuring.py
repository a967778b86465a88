"""Timing, peak memory, and the row that reports them."""

import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import psutil

Work = Callable[[], object]


@dataclass(frozen=True)
class Figure:
    """A ratio with its target, if it has one. `detail` gives the values behind it."""

    work: str
    ratio: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least or 0) <= self.ratio <= (self.at_most or self.ratio)

    def __str__(self) -> str:
        target = ""
        if self.at_least or self.at_most:
            target = f">= {self.at_least:g}" if self.at_least else f"<= {self.at_most:g}"
        verdict = "" if not target else "met" if self.met else "MISSED"
        return f"{self.work:44}{self.ratio:7.3g}  {target:7} {verdict:7}{self.detail}"


def report(group: str) -> None:
    """Print a group's figures, and exit with 1 if one misses its target."""
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for figure in import_module(f"benchmarks._{group}").figures(Path(folder)):
            print(figure, flush=True)
            missed |= not figure.met
    sys.exit(int(missed))


def duration(seconds: float) -> str:
    return f"{1e3 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def timed(work: Work) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def race(*works: Work, rounds: int, warm: bool = True) -> list[float]:
    """The median time of each work. They take turns, so that a busy moment slows all alike."""
    if warm:
        for work in works:
            work()
    times = [[timed(work) for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


class Resident(NamedTuple):
    before: int
    peak: int


def peak_memory(prepare: Work, work: Work) -> Resident:
    """Resident bytes of a new process after `prepare`, and their peak during `work`.

    It is watched from outside, since compiled code allocates where Python cannot see.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        process = psutil.Process(pool.submit(os.getpid).result())
        pool.submit(prepare).result()
        before = peak = process.memory_info().rss
        running = pool.submit(work)
        while not running.done():
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.001)
        running.result()
    return Resident(before, peak)


def python(*arguments: str | Path, environment: Mapping[str, str] | None = None) -> Work:
    """The work of running a new interpreter to its end."""
    command = [sys.executable, *map(str, arguments)]
    variables = {**os.environ, **(environment or {})}
    return lambda: subprocess.run(command, check=True, capture_output=True, env=variables)
