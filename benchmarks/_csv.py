"""A clean CSV file of ten million rows, against `numpy.loadtxt`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks._measuring import Figure, duration, race
from estimators.signals import Signal
from hil.readers import read_recording

_ROWS, _RATE = 10**7, 10_000


def figures(folder: Path) -> Iterator[Figure]:
    file = folder / "mains.csv"
    volts = Signal(50.02, _RATE, _ROWS, amplitude=325, noise_rms=0.1).samples()
    table = np.column_stack((np.arange(_ROWS) / _RATE, volts))
    np.savetxt(file, table, ("%.4f", "%.7g"), ",", header="Time (s),U (V)", comments="")
    loadtxt = partial(np.loadtxt, file, delimiter=",", skiprows=1)
    base, seconds = race(loadtxt, partial(read_recording, file), rounds=5)
    detail = f"{duration(seconds)}; loadtxt {duration(base)}"
    yield Figure("10 million rows of CSV / loadtxt", seconds / base, detail, at_most=1)
