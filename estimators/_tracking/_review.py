"""What only the whole record can show: that it holds no tone, or not the one expected."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators._notice import Code, EstimationError, Notice, with_code
from estimators._spectrum import Peak, strongest_tone
from estimators._tracking._result import HIGHEST, LOWEST, Floats, Track
from estimators._validation import FEWEST_SAMPLES

_PROBES, _PROBE_CYCLES = 5, (32, 10)
# As shares of the nominal frequency.
_STEADY, _WIDE, _FAR = 0.02, 0.16, 0.1


def review(x: Floats, rate: float, nominal: float, result: Track) -> list[str]:
    """Further warnings about a `Tracker`'s result. Raises EstimationError for no tone.

    Noise can pass for a tone over a cycle or two. So unless the lock is long and steady, the
    spectrum of a longer stretch must bear it out.
    """
    cycle = round(rate / nominal)
    locked = np.flatnonzero(result.locked)
    mostly = 2 * len(locked) > len(result.time)
    low = typical = high = nominal
    if len(locked):
        some = result.frequency[locked[:: len(locked) // 4096 + 1]]
        low, typical, high = np.percentile(some, [16, 50, 84])
    steady, wide = high - low < _STEADY * nominal, high - low > _WIDE * nominal
    spacing = (result.time[-1] - result.time[0]) * rate / max(len(result.time) - 1, 1)
    lasting = round(len(locked) * spacing) >= max(4 * cycle, 128)

    warnings: list[str] = []
    if not (mostly and steady and lasting):
        peak = _clearest_peak(x, rate, cycle, np.rint(result.time[locked] * rate).astype(np.intp))
        strongest = peak.omega * rate / math.tau
        inside = LOWEST * nominal < strongest < HIGHEST * nominal
        believable = (mostly and not wide) or (steady and lasting)
        if _doubtful(peak) and not believable:
            raise EstimationError("no steady tone stands out from the noise", code=Code.NO_TONE)
        if with_code(result.warnings, Code.PHASE_ORDER_REVERSED) and inside and not len(locked):
            raise EstimationError(
                "there is next to no positive sequence; check the order of the phases",
                code=Code.PHASE_ORDER_REVERSED,
            )
        # A tone that is there, but in a signal that the model does not fit, has been flagged.
        flagged = inside and bool(with_code(result.warnings, Code.NO_STEADY_MODEL))
        if not (flagged or (len(locked) and (inside or mostly or believable))):
            raise EstimationError(
                f"{result.method} could not lock on a tone between {LOWEST * nominal:g} and "
                f"{HIGHEST * nominal:g} Hz; the strongest is near {strongest:.4g} Hz, so check "
                "the nominal frequency and the sample rate, or try another method",
                code=Code.NO_LOCK,
                frequency=strongest,
                nominal=nominal,
            )
        if _doubtful(peak) and not steady:
            warnings.append(
                Notice(
                    "the record is not clearly one steady tone: it may be noise",
                    code=Code.UNCLEAR_TONE,
                )
            )
    if wide:
        warnings.append(
            Notice(
                f"the frequency ranges widely, mostly from {low:.4g} to {high:.4g} Hz: unless it "
                "really does, the signal is too noisy or distorted for this tracker",
                code=Code.WIDE_RANGE,
                low=low,
                high=high,
            )
        )
    if abs(typical - nominal) > _FAR * nominal:
        warnings.append(
            Notice(
                f"the tone is near {typical:.4g} Hz, far from the nominal {nominal:g} Hz, so "
                "harmonics and noise are rejected less well; give the right nominal frequency",
                code=Code.FAR_FROM_NOMINAL,
                frequency=typical,
                nominal=nominal,
            )
        )
    return warnings


def liveliest(x: NDArray[Any]) -> Floats:
    """What stands for three phases, or their space vector, in a review: the liveliest part."""
    parts = (x.real, x.imag) if x.ndim == 1 else x
    return np.ascontiguousarray(max(parts, key=np.ptp))


def _doubtful(peak: Peak) -> bool:
    return bool(with_code(peak.warnings, Code.UNCLEAR_TONE))


def _clearest_peak(x: Floats, rate: float, cycle: int, places: NDArray[np.intp]) -> Peak:
    doubtful, causes = [], []
    for piece in _pieces(x, cycle, places):
        try:
            peak = strongest_tone(piece, rate)
        except EstimationError as error:
            causes.append(error)
        else:
            if not _doubtful(peak):
                return peak
            doubtful.append(peak)
    if not doubtful:
        raise causes[0]
    return doubtful[0]


def _pieces(x: Floats, cycle: int, places: NDArray[np.intp]) -> Iterator[Floats]:
    """Stretches around the given samples, or else anywhere, and then the whole record."""
    if not len(places):
        places = np.arange(0, len(x), cycle)
    centres = places[len(places) // (2 * _PROBES) :: len(places) // _PROBES + 1]
    pieces = []
    for cycles in _PROBE_CYCLES:
        if (size := cycles * max(cycle, 32)) < len(x):
            starts = np.unique(np.clip(centres - size // 2, 0, len(x) - size))
            pieces += [x[start : start + size] for start in starts]
    lag = max(1, cycle // 8)
    for piece in (*pieces, x):
        yield piece
        # Differences show a tone that a drifting or decaying offset hides.
        if len(piece) - lag >= FEWEST_SAMPLES:
            yield piece[lag:] - piece[:-lag]
