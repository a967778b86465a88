"""Every block estimator on the same samples."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estimators import EstimationError, estimate, methods
from hil.readers import Recording
from hil.recordings import ChannelResult, measure


@dataclass(frozen=True)
class Trial:
    """What `hil analyze` gives by one method. `difference` is from `auto`'s frequency, in Hz.

    `seconds` is the estimator's alone, on a second call, when its code is already loaded.
    """

    method: str
    result: ChannelResult
    difference: float | None
    seconds: float | None
    remarks: tuple[str, ...]


def compare(
    recording: Recording,
    channel: int,
    span: slice = slice(None),
    phases: Sequence[int] = (),
    nominal: float | None = None,
) -> Iterator[Trial]:
    """Try each method on a channel, numbered from 1, starting with `auto`.

    The three-phase methods join in if `phases` are three channels that include it. `nominal` (Hz)
    is for `auto`.
    """
    reference = None
    for name in sorted(methods(), key=lambda name: name != "auto"):
        used: Sequence[int] = [channel]
        if methods()[name].kind == "three-phase":
            if len(phases) != 3 or channel not in phases:
                continue
            used = phases
        hertz = nominal if name == "auto" else None
        found = measure(recording, channels=used, span=span, method=name, nominal=hertz)
        result = found.channels[used.index(channel)]
        if name == "auto":
            reference = result.frequency
        difference = seconds = None
        if result.frequency is not None:
            difference = None if reference is None else result.frequency - reference
            stretch = slice(found.first_sample, found.first_sample + found.samples)
            seconds = _time(recording, used, stretch, name)
        yield Trial(name, result, difference, seconds, (*result.warnings, *found.warnings))


def _time(recording: Recording, used: Sequence[int], span: slice, method: str) -> float | None:
    rows = [recording.channels[number - 1].samples[span] for number in used]
    samples = rows[0] if len(rows) == 1 else np.stack(rows)
    started = time.perf_counter()
    try:
        estimate(samples, recording.sample_rate, method)
    except EstimationError:  # values are missing, and `measure` took a shorter stretch
        return None
    return time.perf_counter() - started
