"""What a recording knows of its supply, and `auto` guided by that."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from estimators import Code, Estimate, EstimationError, estimate, with_code
from estimators._auto import is_mains
from hil.readers import Recording
from hil.recordings._units import si_factor
from hil.recordings._waveform import whole_stretch

Floats = NDArray[np.float64]

_MOST_GUIDES = 3
_MOST_SAMPLES = 1 << 17  # of a guide
_DOUBTS = (Code.FUNDAMENTAL_IN_DOUBT, Code.WEAK_TONE, Code.NO_STEADY_MODEL)
_CLEAN = 0.3  # the most that a guide's harmonics may have of its fundamental


class Supply:
    """Finds each channel's frequency in the samples `start` to `stop` of a recording.

    A `nominal` (Hz) that the user gives holds for every channel. Without it, the file's own serves,
    or else the frequency of a clean voltage. `pairs` are indices of a voltage and its current.
    """

    def __init__(
        self,
        recording: Recording,
        start: int,
        stop: int,
        nominal: float | None,
        pairs: Sequence[tuple[int, int]],
    ) -> None:
        self._recording, self._start, self._stop = recording, start, stop
        self._rate, self._nominal = recording.sample_rate, nominal
        stated = recording.nominal_frequency
        # A record of phasors states the supply's frequency too, which it is too slow to hold.
        if nominal is None and stated is not None and 0 < stated < self._rate / 2:
            self._nominal = stated
        self._currents = {i for _, i in pairs} | set(self._in("A"))
        voltages = dict.fromkeys([*(v for v, _ in pairs), *self._in("V")])
        self._voltages = [index for index in voltages if index not in self._currents]

    def _in(self, unit: str) -> list[int]:
        channels = self._recording.channels
        return [index for index, each in enumerate(channels) if si_factor(each.unit, unit)]

    def find(self, x: Floats, index: int) -> Estimate:
        """The fundamental of `x`, which are samples of the channel at `index`."""
        if self._nominal is not None:
            return estimate(x, self._rate, nominal_frequency=self._nominal)
        if index in self._currents:
            return self._guided(x) or estimate(x, self._rate)
        # Any other channel may carry a signal of its own, so it is guided only where in trouble.
        try:
            alone = estimate(x, self._rate)
        except EstimationError:
            if guided := self._guided(x):
                return guided
            raise
        strayed = bool(alone.warnings) and not is_mains(alone.frequency)
        if strayed or with_code(alone.warnings, *_DOUBTS):
            return self._guided(x) or alone
        return alone

    def _guided(self, x: Floats) -> Estimate | None:
        if self._guide is not None:
            with suppress(EstimationError):
                found = estimate(x, self._rate, nominal_frequency=self._guide)
                if not with_code(found.warnings, Code.FAR_FROM_NOMINAL):
                    return found
        return None

    @cached_property
    def _guide(self) -> float | None:
        """The frequency of the first clean voltage or, if none is marked so, of clean mains."""
        channels = self._recording.channels
        unmarked = [index for index in range(len(channels)) if index not in self._currents]
        for index in (self._voltages or unmarked)[:_MOST_GUIDES]:
            x, _ = whole_stretch(channels[index].samples, self._start, self._stop)
            try:
                found = estimate(x[:_MOST_SAMPLES], self._rate)
            except EstimationError:
                continue
            if _is_clean(found) and (self._voltages or is_mains(found.frequency)):
                return found.frequency
        return None


def _is_clean(found: Estimate) -> bool:
    distortion = np.linalg.norm([each.amplitude for each in found.harmonics[1:]])
    return bool(distortion < _CLEAN * found.amplitude) and not with_code(found.warnings, *_DOUBTS)
