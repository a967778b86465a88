"""Any block method over a sliding window."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators._estimate import estimate, wrap
from estimators._notice import EstimationError
from estimators._tracking._polar import fill_phase
from estimators._tracking._result import Track, stretches
from estimators._validation import FEWEST_SAMPLES

_CYCLES, _SHORTEST_DEFAULT = 4, 32


def slide(
    x: NDArray[Any],
    sample_rate: float,
    method: str,
    nominal: float,
    progress: Callable[[int, int], None] | None,
    window: int | None = None,
    step: int | None = None,
    **options: Any,
) -> Track:
    """One row a window, stamped at its middle."""
    size = x.shape[-1]
    window = window or max(round(min(_CYCLES * sample_rate / nominal, 1e18)), _SHORTEST_DEFAULT)
    if window < FEWEST_SAMPLES:
        raise EstimationError(f"option 'window' must be {FEWEST_SAMPLES} samples or more")
    if window > size:
        raise EstimationError(f"too few samples: {size}, where one window takes {window}")
    starts = range(0, size - window + 1, step or window // 2)
    middle = (window - 1) / 2
    time = (np.array(starts) + middle) / sample_rate
    frequency, amplitude, angle = np.zeros((3, len(starts)))
    kept, converged = np.zeros((2, len(starts)), bool)
    # Remarks that differ only in their figures are told once.
    remarks: dict[tuple[str, str], tuple[str, list[int]]] = {}

    def remark(verb: str, text: str, row: int) -> None:
        kind = re.sub(r"[-+]?\d[\d.,e+-]*", "", text)
        remarks.setdefault((verb, kind), (text, []))[1].append(row)

    for row, start in enumerate(starts):
        try:
            found = estimate(x[..., start : start + window], sample_rate, method, **options)
        except EstimationError as error:
            remark("left out", str(error), row)
        else:
            kept[row], converged[row] = True, found.converged
            frequency[row], amplitude[row] = found.frequency, found.amplitude
            angle[row] = wrap(found.phase + math.tau * found.frequency * middle / sample_rate)
            for text in found.warnings:
                remark("in", text, row)
        if progress:
            progress(row + 1, len(starts))
    if not kept.any():
        cause = max(remarks.values(), key=lambda item: len(item[1]))[0]
        raise EstimationError(f"no window of {window} samples could be estimated: {cause}")

    warnings = []
    for (verb, _), (text, rows) in remarks.items():
        chosen = np.zeros(len(starts), bool)
        chosen[rows] = True
        warnings.append(
            f"{verb} {len(rows):,} of {len(starts):,} windows, at {stretches(time, chosen)}: {text}"
        )
    time, frequency, angle = time[kept], frequency[kept], angle[kept]
    phase = np.empty(len(time))
    fill_phase(angle, frequency, time, phase)
    return Track(time, frequency, amplitude[kept], phase, angle, converged[kept], method, warnings)
