"""Least squares for complex tones at signed multiples of one frequency.

Time is counted from the middle of the record, which makes the Gram matrix real.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Complex = NDArray[np.complex128]
Real = NDArray[np.float64]

# Below this N·|a|²/σ², a tone's own frequency is mostly noise.
SIGNIFICANT = 15
FEWEST_CYCLES = 0.2
_MOST_STEPS = 25
_ROW = 512


def energy(y: Complex) -> float:
    return float(np.vdot(y, y).real)


def times(size: int) -> Real:
    return np.arange(size, dtype=np.float64) - (size - 1) / 2


def dirichlet(size: int, omegas: Real) -> Real:
    """Σ exp(j·omega·t) over the record."""
    turns = np.rint(omegas / math.tau)
    half = (omegas - math.tau * turns) / 2 + 1e-300
    return np.asarray(np.sin(size * half) / np.sin(half) * (1 - 2 * (turns * (size - 1) % 2)))


class Tones:
    """The columns exp(j·omega·t). A long record is folded into rows, so none is ever built."""

    def __init__(self, size: int, omegas: Real) -> None:
        self._size, width = size, min(size, _ROW)
        self._within = np.exp(1j * (np.arange(width) - (size - 1) / 2)[:, None] * omegas)
        self._rows = np.exp(1j * np.arange(0, size, width)[:, None] * omegas)

    def project(self, y: Complex) -> Complex:
        """The Fourier coefficient of y at each omega."""
        within = self._within.conj()
        if self._size <= _ROW:
            return y @ within
        full, rest = divmod(self._size, _ROW)
        sums = y[: full * _ROW].reshape(full, _ROW) @ within
        if rest:
            sums = np.vstack([sums, y[-rest:] @ within[:rest]])
        return np.asarray((sums * self._rows.conj()).sum(axis=0))

    def combine(self, phasors: Complex) -> Complex:
        return ((self._rows * phasors) @ self._within.T).ravel()[: self._size]


class Fit:
    """The phasors of `orders`, the first of which is 1, at a fixed omega; and what they leave."""

    def __init__(self, x: Complex, orders: Sequence[int] | NDArray[Any], omega: float) -> None:
        self.x, self.size, self.orders, self.omega = x, len(x), np.asarray(orders), omega
        omegas = self.orders * omega
        self.tones = Tones(self.size, omegas)
        gram = dirichlet(self.size, omegas[:, None] - omegas)
        # The ridge matters only where a search strays to an omega at which two orders coincide.
        gram.flat[:: len(gram) + 1] *= 1 + 1e-14
        self._inverse = np.linalg.inv(gram)
        self.phasors, self.residual = self.split(x)
        self.squares = energy(self.residual)
        # Rounding is a floor under the noise, so that it is never taken for tones.
        floor = 1e-28 * energy(self.phasors) * (1 + self.size * omega) ** 2
        self.variance = max(self.squares / (self.size - len(omegas) - 0.5), floor, 1e-300)

    @property
    def cycles(self) -> float:
        return self.size * self.omega / math.tau

    def at(self, omega: float) -> "Fit":
        return Fit(self.x, self.orders, omega)

    def split(self, y: Complex) -> tuple[Complex, Complex]:
        phasors = self._inverse @ self.tones.project(y)
        return phasors, y - self.tones.combine(phasors)

    def phasor(self, order: int) -> complex:
        return complex(self.phasors[self.orders == order].sum())

    def significant(self, threshold: float = SIGNIFICANT) -> NDArray[np.bool_]:
        """Which orders stand out from the noise. The fundamental always counts, and DC never."""
        clear = abs(self.phasors) ** 2 > threshold * self.variance * self._inverse.diagonal()
        clear[0] = True
        return np.asarray(clear & (self.orders != 0))

    def slope(self, used: NDArray[np.bool_], ramp: Real | None = None) -> Complex:
        """The derivative by omega of the orders used, less what the phasors can imitate."""
        wave = self.tones.combine(1j * self.orders * self.phasors * used)
        wave *= times(self.size) if ramp is None else ramp
        return self.split(wave)[1]

    def step(self) -> tuple[float, float]:
        """The Gauss-Newton change of omega, and the sum of squares that it should remove."""
        slope = self.slope(self.significant())
        pull = float(np.vdot(slope, self.residual).real)
        change = pull / max(energy(slope), 1e-300)
        return change, change * pull

    def moved(self, change: float) -> "Fit":
        """The fit a step on, or a quarter bin on if that is less. It never nears zero."""
        reach = math.pi / 2 / self.size
        lowest = 0.5 * FEWEST_CYCLES * math.tau / self.size
        return self.at(max(self.omega + min(max(change, -reach), reach), lowest))

    def refined(self) -> "Fit":
        """The fit near the best omega: close enough to compare models and to start a method."""
        fit = self
        for _ in range(_MOST_STEPS):
            change, gain = fit.step()
            if gain < 0.1 * fit.variance:
                break
            fit, before = fit.moved(change), fit.omega
            if fit.omega == before:
                break
        return fit
