"""The real FFT of a record of any length, at nearly constant cost a sample.

One long transform outgrows the processor's cache, and takes twice the time that it should. Folded
into about √N rows, it becomes short transforms down the columns and then along the rows (Bailey's
four-step method).
"""

import math
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.floating[Any]]

_LONG = 1 << 19
_ROWS_AT_ONCE = 16


def rfft(x: Samples) -> NDArray[Any]:
    """Bins 0 to N/2 of the DFT, in the precision of `x`."""
    return _transform(x, np.asarray, np.promote_types(x.dtype, np.complex64))


def squared_rfft(x: Samples) -> NDArray[np.float64]:
    """The squared sizes of those bins. Those of a long record are never all held at once."""
    if len(x) >= _LONG:
        return _transform(x, lambda bins: np.square(np.abs(bins), dtype=float), np.dtype(float))
    # DC, then real and imaginary parts in turn. This older call has half the overhead.
    parts = _scipy("fftpack").rfft(x).astype(float, copy=False)
    parts *= parts
    power = np.empty(len(x) // 2 + 1)
    power[0], power[-1] = parts.item(0), parts.item(-1)  # an even length ends with a real part
    np.add(parts[1:-1:2], parts[2::2], out=power[1 : (len(x) + 1) // 2])
    return power


def _transform(
    x: Samples, finish: Callable[[Any], NDArray[Any]], result: np.dtype[Any]
) -> NDArray[Any]:
    size = len(x)
    rows = _rows(size) if size >= _LONG else None
    if rows is None:
        return finish(np.fft.rfft(x))
    fft = _scipy("fft")
    columns = size // rows
    kept, kind = columns // 2 + 1, np.promote_types(x.dtype, np.complex64)
    folded = np.empty((kept, rows), result)  # [j, k] is bin j·rows + k
    halves = fft.rfft(x.reshape(rows, columns), axis=0)
    angles = np.arange(columns) * (-1j * math.tau / size)
    twiddles = np.exp(np.arange(_ROWS_AT_ONCE)[:, None] * angles).astype(kind)
    for first in range(0, len(halves), _ROWS_AT_ONCE):
        block = halves[first : first + _ROWS_AT_ONCE]
        stop = first + len(block)
        block *= twiddles[: len(block)]
        block *= np.exp(first * angles).astype(kind)
        block = finish(fft.fft(block, overwrite_x=True))
        folded[:, first:stop] = block[:, :kept].T
        # The rows that a real transform leaves out mirror these. Row 0 is its own mirror.
        start = max(first, 1)
        mirrored = block[start - first :][::-1, : -kept - 1 : -1]
        folded[:, rows - stop + 1 : rows - start + 1] = mirrored.conj().T
    return folded.reshape(-1)[: size // 2 + 1]


@cache
def _scipy(module: str) -> Any:
    return import_module(f"scipy.{module}")  # late, so that importing `estimators` stays quick


def _rows(size: int) -> int | None:
    """The factor of `size` next below its square root, unless that is far off."""
    root = math.isqrt(size)
    return next((rows for rows in range(root, root // 8, -1) if size % rows == 0), None)
