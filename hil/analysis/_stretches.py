"""A long record of a steady point, cut into stretches that are fitted one by one.

No source holds its phase and level for many minutes, and one fit over all of them would take the
wander for distortion or for a loss of amplitude. Each stretch finds its own frequency and phase.
"""

import math
from itertools import pairwise

from hil._errors import InputError
from hil.analysis._tones import check_resolved
from hil.config import Point
from hil.storage import STRETCH, Record

# Neighbouring stretches wander together, so the scatter is taken among a record's quarters.
QUARTERS = 4
_LONGEST_SECONDS = 32
_MOST_STRETCHES = 128  # for the sake of their length in time
_FEWEST_CYCLES = 8


def stretch_count(point: Point, rate: float, samples: int) -> int:
    """One, or a multiple of QUARTERS. Stretches stay long enough to resolve the set tones."""
    if samples <= STRETCH:
        return 1
    wanted = max(samples / STRETCH, min(samples / rate / _LONGEST_SECONDS, _MOST_STRETCHES))
    for count in range(QUARTERS * math.ceil(wanted / QUARTERS), 0, -QUARTERS):
        if _resolves(point, rate, samples // count):
            return count
    return 1


def stretches(point: Point, record: Record) -> list[Record]:
    """Together they hold every sample once."""
    samples = len(record.channels[0].samples)
    count = stretch_count(point, record.sample_rate, samples)
    if count == 1:
        return [record]
    bounds = (samples * number // count for number in range(count + 1))
    return [record.between(start, stop) for start, stop in pairwise(bounds)]


def _resolves(point: Point, rate: float, samples: int) -> bool:
    try:
        for name, waveform in point.channels().items():
            check_resolved(name, waveform, point.frequency, rate, samples)
    except InputError:
        return False
    return samples * point.frequency / rate >= _FEWEST_CYCLES
