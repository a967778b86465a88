"""How a record is cut into reads when a 3458A streams it."""

from .._streaming import BLOCK

# With its memory off the meter holds one reading, so the pause between two reads must be shorter
# than a sample period. Above this rate in S/s no controller is that quick.
_FASTEST_IN_BLOCKS = 10_000
_SECONDS_A_BLOCK = 8


def read_lengths(samples: int, sample_rate: float, *, single: bool) -> list[int]:
    """The number of readings that each read asks for."""
    if single or sample_rate > _FASTEST_IN_BLOCKS:
        return [samples]
    length = min(max(round(_SECONDS_A_BLOCK * sample_rate), 1), BLOCK)
    return [min(length, samples - first) for first in range(0, samples, length)]
