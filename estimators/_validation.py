"""Checks of what callers pass in. Each returns the value in the form that the methods work on."""

import math
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators._extremes import largest, smallest
from estimators._notice import Code, EstimationError

FEWEST_SAMPLES = 8
# Within these limits, sums of fourth powers neither overflow nor underflow.
_SMALLEST, LARGEST = 1e-60, 1e60
# A variation of a few units in the last place is the rounding of a constant.
_ROUNDING = 8 * float(np.finfo(float).eps)


def positive_number(name: str, value: Any) -> float:
    if type(value) is float and 0 < value < math.inf:
        return value  # the usual case, which the abstract types below are slow to pass
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            if 0 < float(value) < math.inf:
                return float(value)
    raise EstimationError(
        f"{name} must be a positive, finite number, not {value!r}",
        code=Code.BAD_ARGUMENT,
        value=value,
    )


def positive_integer(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise EstimationError(
            f"{name} must be a whole number from 1 up, not {value!r}",
            code=Code.BAD_ARGUMENT,
            value=value,
        )
    return int(value)


def single_phase(samples: ArrayLike) -> NDArray[np.float64]:
    """A real 1-D record as read-only, contiguous float64, copied only where it must be."""
    given = as_numbers(samples)
    if given.dtype.kind == "c":
        raise EstimationError(
            "this method takes real samples, not complex ones", code=Code.BAD_SAMPLES
        )
    if given.ndim != 1:
        raise EstimationError(
            f"this method takes one channel as a 1-D array, not one of shape {given.shape}",
            code=Code.BAD_SAMPLES,
            shape=given.shape,
        )
    return _checked(given, np.float64)


def three_phase(samples: ArrayLike) -> NDArray[Any]:
    """Three real phases as float64 of shape (3, N), or a space vector as 1-D complex128."""
    given = as_numbers(samples)
    if given.dtype.kind == "c" and given.ndim == 1:
        return _checked(given, np.complex128)
    if given.dtype.kind != "c" and given.ndim == 2 and len(given) == 3:
        return _checked(given, np.float64)
    raise EstimationError(
        "this method takes real samples of shape (3, N) or 1-D complex ones, "
        f"not {given.dtype} of shape {given.shape}",
        code=Code.BAD_SAMPLES,
        shape=given.shape,
    )


def three_real_phases(samples: ArrayLike) -> NDArray[np.float64]:
    """Three finite phases of any length, which may be constant: a chunk, not a whole record."""
    given = as_numbers(samples)
    if given.dtype.kind == "c" or given.ndim != 2 or len(given) != 3:
        raise EstimationError(
            "three phases are real samples of shape (3, N), "
            f"not {given.dtype} of shape {given.shape}",
            code=Code.BAD_SAMPLES,
            shape=given.shape,
        )
    if not np.isfinite(given).all():
        raise not_finite(given)
    return np.asarray(given, np.float64)


def signed_orders(name: str, value: Any) -> tuple[int, ...]:
    """Orders of a space vector: the fundamental, 1, and then the others from the lowest up."""
    try:
        given = list(value)
    except TypeError:
        given = []
    if not given or any(isinstance(k, bool) or not isinstance(k, Integral) for k in given):
        raise EstimationError(
            f"{name} must be a list of whole numbers such as [1, -5, 7], not {value!r}",
            code=Code.BAD_ARGUMENT,
            value=value,
        )
    orders = {int(k) for k in given}
    if 1 not in orders or len(orders) < len(given):
        raise EstimationError(
            f"{name} must hold the fundamental, 1, and no order twice",
            code=Code.BAD_ARGUMENT,
            value=value,
        )
    return (1, *sorted(orders - {1}, key=lambda k: (abs(k), k)))


def as_numbers(samples: ArrayLike) -> NDArray[Any]:
    # asarray would drop the mask, and let the hidden values in.
    if type(samples) is not np.ndarray and np.ma.is_masked(samples):
        raise EstimationError(
            "some samples are masked; a record must have no gaps", code=Code.BAD_SAMPLES
        )
    try:
        given = np.asarray(samples)
    except (TypeError, ValueError):
        raise EstimationError(
            "the samples must be an array of numbers of regular shape", code=Code.BAD_SAMPLES
        ) from None
    if given.dtype.kind not in "iufc":
        what = f"an array of {given.dtype}" if given.ndim else type(samples).__name__
        raise EstimationError(
            f"the samples must be an array of numbers, not {what}", code=Code.BAD_SAMPLES
        )
    return given


def _checked(given: NDArray[Any], dtype: type) -> NDArray[Any]:
    size = given.shape[-1]
    if size < FEWEST_SAMPLES:
        raise EstimationError(
            f"too few samples: {size}, where {FEWEST_SAMPLES} is the least",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
            needed=FEWEST_SAMPLES,
        )
    x: NDArray[Any] = np.ascontiguousarray(given, dtype).view()
    if not x.flags.aligned:
        x = x.copy()

    # The extremes reveal NaN and infinity too, with no temporary array.
    peak = swing = 0.0
    for low, high in _extremes(x):
        if not (math.isfinite(low) and math.isfinite(high)):
            raise not_finite(x)
        peak, swing = max(peak, high, -low), max(swing, high - low)
    if swing <= _ROUNDING * peak:
        raise EstimationError(
            f"the record is constant at {x.flat[0]:g}, so it holds no tone",
            code=Code.CONSTANT,
            value=x.flat[0],
        )
    if peak > LARGEST or swing < _SMALLEST:
        raise EstimationError(
            f"the samples reach {peak:.3g}; scale them to between {_SMALLEST:g} and {LARGEST:g}",
            code=Code.OUT_OF_RANGE,
            peak=peak,
        )
    x.flags.writeable = False
    return x


def _extremes(x: NDArray[Any]) -> list[tuple[float, float]]:
    """Of each phase, or of the real and the imaginary part."""
    if x.ndim == 1 and x.dtype.kind == "f" and x.flags.writeable:
        return [(smallest(x), largest(x))]
    parts = (x.real, x.imag) if x.dtype.kind == "c" else np.atleast_2d(x)
    return [(float(part.min()), float(part.max())) for part in parts]


def not_finite(x: NDArray[Any]) -> EstimationError:
    bad = ~np.isfinite(x)
    first = int(bad.argmax())
    what = "NaN" if np.isnan(x.flat[first]) else "infinity"
    row, index = divmod(first, x.shape[-1])
    place = f"index {index}" + (f" of phase {row + 1}" if x.ndim == 2 else "")
    return EstimationError(
        f"the record holds {what} at {place}; samples that are not finite: {bad.sum()} of {x.size}",
        code=Code.NOT_FINITE,
        index=index,
        count=int(bad.sum()),
    )
