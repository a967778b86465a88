"""Any block method over a sliding window."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators._estimate import estimate, wrap
from estimators._notice import Code, EstimationError, Notice
from estimators._tracking._polar import fill_phase
from estimators._tracking._result import Track, in_words, spans_of
from estimators._validation import FEWEST_SAMPLES

_CYCLES, _SHORTEST_DEFAULT = 4, 32


@dataclass
class _Remark:
    """One kind of warning or refusal: its first instance, and every row that had it."""

    first: Notice
    left_out: bool
    rows: list[int] = field(default_factory=list)

    def summary(self, time: NDArray[np.float64]) -> Notice:
        chosen = np.zeros(len(time), bool)
        chosen[self.rows] = True
        spans = spans_of(time, chosen)
        text = (
            f"{'left out' if self.left_out else 'in'} {len(self.rows):,} of {len(time):,} windows, "
            f"at {in_words(spans)}: {self.first}"
        )
        return Notice.of(self.first, text, spans=spans, left_out=self.left_out)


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
        raise EstimationError(
            f"option 'window' must be {FEWEST_SAMPLES} samples or more",
            code=Code.BAD_ARGUMENT,
            option="window",
            value=window,
        )
    if window > size:
        raise EstimationError(
            f"too few samples: {size}, where one window takes {window}",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
            needed=window,
        )
    starts = range(0, size - window + 1, step or window // 2)
    middle = (window - 1) / 2
    time = (np.array(starts) + middle) / sample_rate
    frequency, amplitude, angle = np.zeros((3, len(starts)))
    u_frequency = np.full(len(starts), np.nan)
    kept, converged = np.zeros((2, len(starts)), bool)
    # What differs only in its figures is told once.
    remarks: dict[tuple[bool, str], _Remark] = {}

    def remark(notice: Notice, row: int, left_out: bool) -> None:
        remarks.setdefault((left_out, notice.code), _Remark(notice, left_out)).rows.append(row)

    for row, start in enumerate(starts):
        try:
            found = estimate(x[..., start : start + window], sample_rate, method, **options)
        except EstimationError as error:
            remark(Notice.of(error), row, left_out=True)
        else:
            kept[row], converged[row] = True, found.converged
            frequency[row], amplitude[row] = found.frequency, found.amplitude
            angle[row] = wrap(found.phase + math.tau * found.frequency * middle / sample_rate)
            if found.u_frequency is not None:
                u_frequency[row] = found.u_frequency
            for text in found.warnings:
                remark(Notice.of(text), row, left_out=False)
        if progress:
            progress(row + 1, len(starts))
    if not kept.any():
        cause = max(remarks.values(), key=lambda each: len(each.rows)).first
        raise EstimationError(
            f"no window of {window} samples could be estimated: {cause}",
            code=cause.code,
            **cause.fields,
        )

    warnings: list[str] = [each.summary(time) for each in remarks.values()]
    time, frequency, angle = time[kept], frequency[kept], angle[kept]
    phase = np.empty(len(time))
    fill_phase(angle, frequency, time, phase)
    locked = converged[kept]

    # ROCOF is centred on its row, between rows at least half a cycle either side.
    rows, reach = (
        np.arange(len(time)),
        math.ceil(min(sample_rate / nominal / 2, size) / starts.step),
    )
    before, after = np.maximum(rows - reach, 0), np.minimum(rows + reach, len(time) - 1)
    apart = after > before
    seconds = np.where(apart, time[after] - time[before], 1.0)
    unbroken = np.flatnonzero(kept)[after] - np.flatnonzero(kept)[before] == after - before
    return Track(
        time,
        frequency,
        amplitude[kept],
        phase,
        angle,
        locked,
        method,
        warnings,
        rocof=(frequency[after] - frequency[before]) / seconds,
        rocof_locked=apart & unbroken & locked & locked[before] & locked[after],
        u_frequency=u_frequency[kept] if np.isfinite(u_frequency[kept]).all() else None,
    )
