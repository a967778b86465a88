"""The recursive trackers on a million samples, against one real FFT of them."""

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
