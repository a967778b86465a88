"""Cold costs: whole new processes, against one that only imports numpy."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks._measuring import Figure, duration, python, race, timed

_FIRST = """
import sys
from estimators import estimate, signals, track
signal, method = signals.scenario("harmonics-1"), sys.argv[1]
call = track if method in ("cls-sdft", "mgn") else estimate
options = {"nominal_frequency": 60.0} if call is track else {}
call(signal.samples(), signal.sample_rate, method, **options)
"""


def figures(folder: Path) -> Iterator[Figure]:
    numpy, seconds = race(python("-c", "import numpy"), python("-m", "hil", "--help"), rounds=15)
    detail = f"{duration(seconds)}; numpy {duration(numpy)}"
    yield Figure("hil --help / import numpy", seconds / numpy, detail, at_most=2)
    for method in ("auto", "4psf", "two-stage", "cls-sdft", "mgn"):
        # An empty cache of machine code is what a new installation has.
        first = python("-c", _FIRST, method, environment={"NUMBA_CACHE_DIR": str(folder / method)})
        installed = timed(first)
        (seconds,) = race(first, rounds=3, warm=False)
        detail = f"{duration(seconds)}; after installation {duration(installed)}"
        yield Figure(f"first {method} in a process / import numpy", seconds / numpy, detail)
