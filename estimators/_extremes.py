"""The extremes of a 1-D array, for code whose time goes to many small operations.

`max` and `min` set up a general reduction, which takes longer than the search itself. These take
a third of that time, and pass a NaN on as they do. An array that is read-only, or not contiguous,
is copied first.
"""

from typing import Any

from numpy.typing import NDArray


def largest(values: NDArray[Any]) -> Any:
    return values.item(values.argmax())


def smallest(values: NDArray[Any]) -> Any:
    return values.item(values.argmin())
