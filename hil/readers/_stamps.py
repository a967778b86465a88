"""Weigh a file's time stamps against the sample rate that it declares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from estimators import Notice
from hil import InputError
from hil.readers._codes import RecordingCode
from hil.readers._recording import ASK, Floats, Gap
from hil.readers._sampling import fit_sampling, gap_at
from hil.readers._true_times import TrueTimes, find_true_times


@dataclass(frozen=True)
class Stamps:
    """`step` is in the stamps' own unit, and may be off by `error` of itself.

    `uneven` says where the stamps leave even spacing, if they do. `erratic` is set if that is
    more than a slow drift. `true` is given if the samples were taken at uneven times.
    """

    step: float
    error: float
    gaps: list[Gap]
    uneven: str
    erratic: bool
    true: TrueTimes | None = None

    def doubts(self, settled: bool) -> list[str]:
        """Warnings for a rate taken from these stamps. Erratic ones need a `settled` rate."""
        if self.true:
            return []
        if self.erratic and not settled:
            raise InputError(
                f"{self.uneven}. If the samples themselves are even, {ASK}",
                code=RecordingCode.UNEVEN_TIME,
                arguments=("rate",),
            )
        if self.uneven:
            return [self.uneven]
        if self.error > 1e-4 and not settled:
            return [
                Notice(
                    f"its time stamps are rounded or jittered, so the rate may be off by "
                    f"{self.error:.1e} of itself; `rate` gives the exact rate",
                    code=RecordingCode.RATE_IN_DOUBT,
                    relative_error=self.error,
                    arguments=("rate",),
                )
            ]
        return []


def fit_stamps(
    times: Floats, place: Callable[[int], str], signals: Sequence[Floats] = ()
) -> Stamps | None:
    """None if the stamps are too few or too coarse. `place` names where a sample is.

    True times are looked for only if the `signals` are given.
    """
    known = np.flatnonzero(np.isfinite(times))
    if len(known) < max(2, len(times) / 2):
        return None
    first, stop = int(known[0]), int(known[-1]) + 1
    if len(known) < stop - first:
        times = np.interp(np.arange(stop), known, times[known])
    if (fit := fit_sampling(times[first:stop])) is None:
        return None
    whole = first == 0 and signals and stop == len(signals[0])
    true = find_true_times(times, fit, signals) if whole else None
    breaks = true.breaks if true else fit.breaks + first
    gaps = [gap_at(times, at, fit.step, place(at)) for at in breaks.tolist()]
    span = fit.step * float(np.diff([0, *fit.breaks, stop - first]).max())
    uneven = Notice(
        f"its time stamps are not evenly spaced: near {place(fit.worst + first)} they are "
        f"{fit.deviation / fit.step:.3g} samples from even spacing",
        code=RecordingCode.UNEVEN_TIME,
        sample=fit.worst + first,
    )
    erratic = not fit.even and fit.deviation >= 1e-4 * span
    return Stamps(
        fit.step, 2 * fit.deviation / span, gaps, "" if fit.even else uneven, erratic, true
    )
