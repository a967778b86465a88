"""Two least-squares models of a window: without an interfering tone, and with one.

No linear filter of three cycles rejects a tone half the nominal frequency away, so it is fitted.
A step looks much like such a tone, and subtracting one there would ruin the step response. So a
tone is accepted only if it explains nearly all that the first model leaves.

`seen` is shaped (windows, channels, 37): one channel, or the two of a space vector.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimators._jit import jit
from estimators._tracking._pmu._band import EDGE, EVEN, ODD, SEQUENCES, Band
from estimators._tracking._pmu._kernel import Complexes
from estimators._tracking._result import HIGHEST, LOWEST, Flags, Floats

_HARMONICS = np.arange(2, 9)
# These get a term in t as well, because an interferer has biased the frequency.
_SLOPED = np.array([3, 5, 7])
# Where a tone is sought, below the fundamental and above it, and how near it may come to the
# fundamental and to a harmonic.
_SCANS = np.arange(0.15, 0.56, 0.05), np.arange(1.45, EDGE, 0.1)
_LOWEST_TONE, _NEAREST, _BESIDE = 0.1, 0.38, 0.01
# A tone is tried if it would leave this share of the residual, and accepted if it leaves that.
_PROMISING, _ACCEPTED = 0.3, 0.03
_STEPS, _STEPS_ON_TRIAL = 5, 2
_RIDGE = 1e-13


class Fit(NamedTuple):
    """The fundamental's phasor as a quadratic in t, shaped (windows, channels, 3), and the
    residual sum of squares with its degrees of freedom."""

    phasor: Complexes
    residual: Floats
    freedom: Floats


class Interferers(NamedTuple):
    """The tones found in the windows `rows`, and the fits that include them.

    `shapes` @ `solver` @ `seen` is each channel's tone, sample by sample.
    """

    rows: NDArray[np.intp]
    fit: Fit
    shapes: Floats
    solver: Floats


class PlainModel:
    """DC, harmonics 2 to 8, and a fundamental whose phasor is a complex quadratic in t."""

    def __init__(self, band: Band, seen: Floats, frequency: Floats) -> None:
        self._band = band
        f = frequency[:, None]
        waves = [np.broadcast_to(band.constant, (len(f), 1, SEQUENCES)), band.wave(f * _HARMONICS)]
        waves += [band.wave(f * _SLOPED, 1), *(band.wave(f, power) for power in range(3))]
        columns = np.concatenate(waves, axis=1).mT
        # The even and the odd sequences are two separate problems. DC is even.
        self._spare, self._left, terms = [], [], []
        for half, used in ((EVEN, columns[:, EVEN]), (ODD, columns[:, ODD, 1:])):
            _, size, count = used.shape
            r = np.empty((len(f), size, count + size))
            r[..., :count], r[..., count:] = used, np.eye(size)
            _triangulate(r, count)
            q = r[..., count:].mT
            turned = q.mT @ seen[..., half].mT
            last = slice(count - 3, count)
            terms.append(np.linalg.solve(r[:, last, last], turned[:, last]).mT)
            self._spare.append(q[..., count:])
            self._left.append(turned[:, count:])
        even, odd = terms
        left = np.concatenate(self._left, axis=1)
        self.fit = Fit(
            np.where([True, False, True], even + 1j * odd, odd + 1j * even),
            (left**2).sum(axis=(1, 2)),
            np.full(len(f), float(left[0].size)),
        )

    def explained_by(self, waves: Floats, rows: NDArray[np.intp]) -> Floats:
        """How much of the residual each of the band's waves would take, shaped (rows, waves)."""
        explained = np.zeros((len(rows), waves.shape[-2]))
        for half, spare, left in zip((EVEN, ODD), self._spare, self._left, strict=True):
            new = np.ascontiguousarray(waves[..., half]) @ spare[rows]
            # The floor keeps a tone that lies on a harmonic from counting.
            size = (new**2).sum(axis=2) + _RIDGE * self._band.size
            explained += ((new @ left[rows]) ** 2).sum(axis=2) / size
        return explained


def find_interferers(
    band: Band, seen: Floats, frequency: Floats, plain: PlainModel, suspect: NDArray[np.intp]
) -> Interferers | None:
    """Refine the most promising tone on each side of the fundamental, and keep the better."""
    if not len(suspect):
        return None
    residual = plain.fit.residual
    gains = [plain.explained_by(band.wave(scan), suspect) for scan in _SCANS]
    best = np.maximum(*(gain.max(axis=1) for gain in gains))
    # Modulation leaves a residual much like a tone's, but still more like a term in t³.
    cubic = plain.explained_by(band.wave(frequency[suspect, None], 3), suspect)[:, 0]
    left, left_by_cubic = residual[suspect] - best, residual[suspect] - cubic
    promising = (left < _PROMISING * residual[suspect]) & (left < 2 * left_by_cubic)
    if not promising.any():
        return None
    rows = np.tile(suspect[promising], 2)
    tone = np.concatenate(
        [scan[gain[promising].argmax(axis=1)] for scan, gain in zip(_SCANS, gains, strict=True)]
    )
    frequency, tone = frequency[rows], _off_harmonics(tone, frequency[rows])
    for step in range(_STEPS):
        model = _ToneModel(band, seen[rows], frequency, tone)
        frequency, tone, apart = model.next_step()
        if step >= _STEPS_ON_TRIAL:
            limit = _ACCEPTED if step == _STEPS - 1 else _PROMISING
            kept = np.flatnonzero((model.residual < limit * residual[rows]) & apart)
            if not len(kept):
                return None
            rows, frequency, tone = rows[kept], frequency[kept], tone[kept]
    order = np.argsort(model.residual[kept], kind="stable")
    found, first = np.unique(rows[order], return_index=True)
    return model.result(found, kept[order][first])


class _Step(NamedTuple):
    frequency: Floats
    tone: Floats
    apart: Flags


class _ToneModel:
    """DC, harmonics 2 to 8, a steady tone, and a fundamental with a complex term in t and a
    term in t² in its phase alone. It is linear about the two frequencies that it is given."""

    def __init__(self, band: Band, seen: Floats, frequency: Floats, tone: Floats) -> None:
        self._band, self._frequency, self._tone = band, frequency, tone
        count, channels, _ = seen.shape
        harmonics = band.pair(frequency[:, None] * _HARMONICS).reshape(count, -1, SEQUENCES)
        constant = np.broadcast_to(band.constant, (count, 1, SEQUENCES))
        waves = [band.pair(frequency), band.pair(frequency, 1), band.pair(tone)]
        shared = np.concatenate([*waves, harmonics, constant], axis=1)
        first = self._solve(shared, shared @ seen.mT).mT
        self._ahead, self._tone_phasor = _quadrature(_phasor(first, 0)), _phasor(first, 4)
        # Two more columns lie a quarter turn ahead of a phasor: the fundamental's curvature of
        # phase, and the tone's shift of frequency.
        curvature = _reals(self._ahead) @ band.pair(frequency, 2)
        shift = _reals(_quadrature(self._tone_phasor)) @ band.pair(tone, 1)
        each = np.broadcast_to(shared[:, None], (count, channels, *shared.shape[1:]))
        columns = np.concatenate((each, curvature[:, :, None], shift[:, :, None]), axis=2)
        terms = self._solve(columns, columns @ seen[..., None])
        self.residual = ((seen - (columns.mT @ terms)[..., 0]) ** 2).sum(axis=(1, 2))
        self._columns, self._terms = columns, terms[..., 0]

    def _solve(self, columns: Floats, right: Floats) -> Floats:
        ridge = _RIDGE * self._band.size * np.eye(columns.shape[-2])
        return np.linalg.solve(columns @ columns.mT + ridge, right)  # type: ignore[return-value]

    def next_step(self) -> _Step:
        """Gauss-Newton. A tone that is not `apart` from the fundamental stands for modulation."""
        terms, tone = self._terms, self._tone
        f = np.clip(self._frequency + _shift(_phasor(terms, 0), _phasor(terms, 2)), LOWEST, HIGHEST)
        moved = tone + _shift(self._tone_phasor, terms[..., -1] * _quadrature(self._tone_phasor))
        below, above = (
            np.clip(moved, _LOWEST_TONE, f - _NEAREST),
            np.clip(moved, f + _NEAREST, EDGE),
        )
        allowed = _off_harmonics(np.where(tone < 1, below, above), f)
        return _Step(f, allowed, np.abs(moved - f) > _NEAREST)

    def result(self, rows: NDArray[np.intp], chosen: NDArray[np.intp]) -> Interferers:
        time, columns, terms = self._band.time, self._columns[chosen], self._terms[chosen]
        turning = np.exp(1j * math.tau * self._tone[chosen, None, None] * time)
        shifted = (_quadrature(self._tone_phasor[chosen, :, None]) * turning).real * time
        shapes = np.stack(np.broadcast_arrays(turning.real, -turning.imag, shifted), axis=-1)
        curvature = terms[..., -2] * self._ahead[chosen]
        phasor = np.stack([_phasor(terms, 0), _phasor(terms, 2), curvature], axis=-1)
        _, channels, count, _ = columns.shape
        freedom = np.full(len(rows), float(channels * (SEQUENCES - count)))
        solver = self._solve(columns, columns)[:, :, [4, 5, -1]]
        return Interferers(rows, Fit(phasor, self.residual[chosen], freedom), shapes, solver)


def _phasor(terms: Floats, column: int) -> Complexes:
    return terms[..., column] + 1j * terms[..., column + 1]


@jit()
def _triangulate(matrices: Floats, count: int) -> None:
    """Householder's reflections, in place, on the first `count` columns: [A | I] becomes [R | Qᵀ].

    On matrices this small, LAPACK would take a fifth of the tracker's time.
    """
    _, height, width = matrices.shape
    mirror, image = np.empty(height), np.empty(width)
    for a in matrices:
        for k in range(count):
            square = 1e-300
            for i in range(k, height):
                mirror[i] = a[i, k]
                square += a[i, k] ** 2
            norm = math.copysign(math.sqrt(square), a[k, k])
            mirror[k] += norm
            scale = 1 / (norm * mirror[k])
            for j in range(width):
                image[j] = 0.0
            for i in range(k, height):
                weight = scale * mirror[i]
                for j in range(width):
                    image[j] += weight * a[i, j]
            for i in range(k, height):
                weight = mirror[i]
                for j in range(width):
                    a[i, j] -= weight * image[j]


def _quadrature(phasor: Complexes) -> Complexes:
    """The unit phasor a quarter of a turn ahead, or 0 for 0."""
    return 1j * phasor / (np.abs(phasor) + 1e-300)


def _off_harmonics(tone: Floats, frequency: Floats) -> Floats:
    """On a harmonic, the two would grow without bound and cancel. Beside it, the tone's own
    shift of frequency makes up the difference."""
    harmonic = np.round(tone / frequency) * frequency
    return harmonic + np.copysign(np.maximum(np.abs(tone - harmonic), _BESIDE), tone - harmonic)


def _reals(phasor: Complexes) -> Floats:
    return np.stack((phasor.real, phasor.imag), axis=-1)


def _shift(phasor: Complexes, slope: Complexes) -> Floats:
    """The change of frequency that a phasor's term in t stands for, over all channels."""
    turning = (phasor.conj() * slope).imag.sum(axis=1)
    shift: Floats = turning / (math.tau * (np.abs(phasor) ** 2).sum(axis=1) + 1e-300)
    return np.clip(shift, -0.1, 0.1)
