"""Recursive trackers against one real FFT of a million samples, and `pmu` against real time."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks._measuring import Figure, duration, race
from estimators import track
from estimators.signals import Signal, noise_for_snr


def figures(folder: Path) -> Iterator[Figure]:
    for rate in (1600, 10_000):
        x = Signal(49.8, rate, 10**6, noise_rms=noise_for_snr(60)).samples()
        for method in ("cls-sdft", "mgn"):
            tracking = partial(track, x, rate, method, nominal_frequency=50.0)
            fft, seconds = race(partial(np.fft.rfft, x), tracking, rounds=9)
            detail = f"{duration(seconds)}; FFT {duration(fft)}"
            yield Figure(f"{method} at {rate} S/s / FFT", seconds / fft, detail, at_most=10)
    yield from _synchrophasors()


def _synchrophasors() -> Iterator[Figure]:
    rate, length = 10_000, 20
    time = np.arange(rate * length) / rate
    noise = np.random.default_rng(0).normal(0, noise_for_snr(80), (3, len(time)))
    for nominal in (50, 60):
        angle = 2 * np.pi * ((nominal - 0.2) * time - np.arange(3)[:, None] / 3)
        x = np.cos(angle) + noise
        records = {"": x[0]}
        if nominal == 60:
            records[", three phases"] = x
            records[", an interferer"] = x[0] + 0.1 * np.cos(2 * np.pi * 25 * time)
        for name, samples in records.items():
            (seconds,) = race(partial(track, samples, rate, "pmu", nominal), rounds=5)
            yield Figure(
                f"real time / pmu at {nominal} Hz{name}",
                length / seconds,
                f"{duration(seconds)} for {length} s at {rate} S/s",
                at_least=None if name else 100,
            )
