"""Clarke's transform, from three phases to one complex signal."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators._validation import three_real_phases


def clarke(samples: ArrayLike) -> NDArray[np.complex128]:
    """The space vector (2a - b - c)/3 + j(b - c)/√3 of real samples of shape (3, N).

    A balanced set whose first phase is A·cos(θ) becomes A·exp(jθ), or A·exp(-jθ) if the phase
    order is reversed. What the three phases have in common, the zero sequence, is dropped.

    Raises `EstimationError` for any other shape, and for samples that are not finite.
    """
    return space_vector(three_real_phases(samples))


def space_vector(phases: NDArray[Any]) -> NDArray[np.complex128]:
    a, b, c = phases
    vector = np.empty(len(a), complex)
    vector.real = ((a - b) + (a - c)) / 3
    vector.imag = (b - c) / math.sqrt(3)
    return vector
