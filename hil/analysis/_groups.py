"""A single quantity as a `Group`."""

import numpy as np

from hil.analysis._arrays import Complex, Real
from hil.analysis._measurement import Group
from hil.config import QuantityKey


def plain(key: QuantityKey, values: Real) -> Group:
    return Group([key], values[:, None])


def parts(vectors: Complex) -> Real:
    """Real and imaginary parts, side by side."""
    return np.ascontiguousarray(vectors).view(float)


def magnitude(key: QuantityKey, vector: Complex) -> Group:
    """The length of each draw's phasors."""
    return Group([key], parts(vector.reshape(len(vector), 1, -1)), "magnitude")
