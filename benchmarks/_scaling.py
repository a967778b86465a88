"""Time and memory from 1 to 10 million samples."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks._measuring import Figure, duration, peak_memory, race
from estimators import estimate
from estimators.signals import scenario

_CASES = {"harmonics-1": ("auto", "two-stage"), "interharmonic-0.3": ("auto",)}


def _warm_up(name: str, method: str) -> None:
    signal = replace(scenario(name), size=10**5)
    estimate(signal.samples(), signal.sample_rate, method)


def _estimate_file(file: Path, rate: float, method: str) -> None:
    estimate(np.load(file), rate, method)


def figures(folder: Path) -> Iterator[Figure]:
    file = folder / "record.npy"
    for name, methods in _CASES.items():
        signal = replace(scenario(name), size=10**7)
        x, rate = signal.samples(), signal.sample_rate
        np.save(file, x)
        for method in methods:
            works = (partial(estimate, x[:size], rate, method) for size in (10**6, 10**7))
            short, long = race(*works, rounds=5)
            detail = f"{duration(long)}; {duration(short)}"
            yield Figure(f"{method}, {name}: 10M / 1M", long / short, detail, at_most=13)
            before, peak = peak_memory(
                partial(_warm_up, name, method), partial(_estimate_file, file, rate, method)
            )
            detail = f"{(peak - before) / 1e6:.0f} MB, the record included"
            ratio = (peak - before) / x.nbytes
            yield Figure(f"{method}, {name}: memory / record", ratio, detail, at_most=6)
