"""Zeros that a crash or a broken copy leaves in place of a file's last samples."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def before_zeros(raw: NDArray[Any]) -> int:
    """The number of values before a final run of zeros that is longer than any other."""
    others = np.flatnonzero(raw)
    if not len(others):
        return len(raw)  # constant, which is not measured anyway
    longest = int(np.diff(others, prepend=-1).max()) - 1
    # The zeros may begin inside the last value that is not zero.
    return int(others[-1]) if len(raw) - 1 - others[-1] > max(1, longest) else len(raw)
