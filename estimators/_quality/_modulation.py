"""Pst from a record too short for a flickermeter: fit the modulation, then solve the meter."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft
from scipy.ndimage import convolve1d

from estimators._estimate import estimate
from estimators._harmonic import HarmonicFit, fit_harmonics
from estimators._notice import Code, EstimationError, Notice
from estimators._quality._blocks import Real, finite_number
from estimators._quality._edges import Timing, coarse_timing, fine_timing
from estimators._quality._flicker_chain import weighting
from estimators._quality._periodic import check_modulation, modulation_pst, nearest_mains
from estimators._validation import positive_number, single_phase

_MOST_STEPS = 12
_DEFAULT_ORDERS = 7
_LEAST_SIGNIFICANCE = 8  # the depth over its uncertainty; the search finds up to 5 in noise
_MOST_MISFIT = 0.05
# The bins that show the noise at a line of the modulation. The fit has emptied the line's own.
_NEIGHBOURS = (1, 1, 1, 0, 1, 1, 1)


@dataclass(frozen=True, eq=False)
class ModulationFit:
    """A carrier A·cos(2πft + φ), with its harmonics, times 1 + (depth/200)·m(t); and its Pst.

    `frequency` is in Hz. `amplitude` is the fundamental's peak half-way between the high and the
    low level, and `phase` is in radians at the first sample. `depth` (ΔV/V) and `duty` are in
    percent. m rises at `rise_time`, in seconds. `edges` counts the changes in the record.

    Each `u_` is a standard uncertainty from the record. `u_changes_per_minute` is None if the
    record is too short to time the modulation, so that the rate and the duty are as they were set.
    For a budget, `depth_sensitivity` and `rate_sensitivity` are the relative change of Pst for a
    relative change of depth and of rate. `u_pst` holds the depth, the rate if it was measured, and
    `u_pst_timing`, for where the changes fall on the wave. A channel's gain does not enter.

    `misfit` is the rms of the envelope that neither the model nor the noise explains, as a share
    of half the depth. Each of the `warnings` is a `Notice`.
    """

    frequency: float
    u_frequency: float
    amplitude: float
    u_amplitude: float
    phase: float
    offset: float
    depth: float
    u_depth: float
    changes_per_minute: float
    u_changes_per_minute: float | None
    duty: float
    rise_time: float
    edges: int
    pst: float
    u_pst: float
    u_pst_timing: float
    depth_sensitivity: float
    rate_sensitivity: float
    noise_rms: float
    misfit: float
    degrees_of_freedom: int
    warnings: list[str] = field(default_factory=list)


def fit_modulation(
    samples: ArrayLike,
    sample_rate: float,
    changes_per_minute: float,
    shape: str = "rectangular",
    lamp: int = 230,
    *,
    duty: float = 50.0,
    nominal_frequency: float | None = None,
    orders: int | Iterable[int] | None = None,
    edge_time: float = 1e-3,
) -> ModulationFit:
    """Fit a periodic modulation to a short record, and give the Pst of 10 minutes of it.

    `changes_per_minute`, `shape` and `duty` are what the source was set to; the rate must be
    within 10 %. A rectangular modulation needs one change in the record, and three to be timed.
    A sinusoidal one needs a period, and two to be timed. Samples within `edge_time` seconds of a
    change are left out. `orders` are the carrier's harmonics, by default up to the 7th. The other
    arguments are those of `modulation_pst`. Raises `EstimationError` if the record shows no such
    modulation.

    >>> t = np.arange(20_000) / 5000
    >>> level = 1 + 0.00447 * np.sign(np.sin(2 * np.pi * 39 / 120 * t + 1))
    >>> fit = estimators.fit_modulation(level * np.sin(2 * np.pi * 50 * t), 5000, 39)
    >>> print(round(fit.depth, 4), round(fit.pst, 2))
    0.894 1.0
    """
    x, rate = single_phase(samples), positive_number("the sample rate", sample_rate)
    check_modulation(changes_per_minute, shape, duty)
    guard = finite_number("the edge time", edge_time, 0) * rate + 1
    rough = estimate(x, rate, "ipdft").frequency
    mains = nominal_frequency or nearest_mains(rough)
    weighting(lamp, mains)  # refuses a wrong one before the work
    period = 120 * rate / changes_per_minute
    if len(x) < 10 * rate / rough or (shape == "sinusoidal" and len(x) < period):
        raise EstimationError(
            f"{len(x) / rate:.3g} s is too short: the fit needs 10 cycles of the carrier, and a "
            "whole period of a sinusoidal modulation",
            code=Code.TOO_FEW_CYCLES,
        )
    if orders is None:
        orders = max(min(_DEFAULT_ORDERS, int(0.45 * rate / rough)), 1)
    model = _Model(x, rate, fit_harmonics(x, rate, rough, orders, refine=True))
    carrier = model.carrier()
    timing = coarse_timing(carrier, x - model.offset - carrier, period, duty / 100)
    if shape == "rectangular":
        timing, edges = _fit_rectangle(model, timing, guard)
    else:
        timing, edges = _fit_sine(model, timing), int(2 * len(x) / timing.period)

    depth, u_depth = 200 * model.swing, 200 * model.u_swing
    if edges == 0 or not _LEAST_SIGNIFICANCE * max(u_depth, 1e-9) < depth < 200:
        raise EstimationError(
            f"the record shows no {shape} modulation near {changes_per_minute:g} changes a minute",
            code=Code.NO_TONE,
        )
    warnings: list[str] = []
    misfit = model.unexplained / model.swing
    if misfit > _MOST_MISFIT:
        text = f"the envelope departs from a {shape} modulation by {misfit:.0%} of its swing"
        warnings.append(Notice(text, code=Code.NO_STEADY_MODEL, misfit=misfit))

    frequency, changes = model.speed * rate / (2 * np.pi), 120 * rate / timing.period
    phase = float(np.angle(model.fundamental))
    on_wave = phase + np.pi / 2 + model.speed * timing.rise
    solve = partial(
        modulation_pst, frequency=frequency, shape=shape, lamp=lamp, duty=100 * timing.duty,
        point_on_wave=on_wave, nominal_frequency=mains,
    )  # fmt: skip
    pst = solve(depth, changes)
    by_depth = math.log(solve(0.99 * depth, changes) / pst) / math.log(0.99)
    # Both sides are out of step with the carrier, which would otherwise pass for a slope.
    slower, faster = (solve(depth, changes * factor) for factor in (0.9871, 1.0129))
    by_rate = math.log(faster / slower) / math.log(1.0129 / 0.9871)
    u_rate = None if timing.u_period is None else timing.u_period / timing.period
    later = on_wave + model.speed * timing.u_rise
    u_timing = abs(solve(depth, changes * (1 - (u_rate or 0)), point_on_wave=later) - pst)
    u_pst = math.hypot(pst * by_depth * u_depth / depth, pst * by_rate * (u_rate or 0), u_timing)
    return ModulationFit(
        frequency=frequency,
        u_frequency=model.u_speed * rate / (2 * np.pi),
        amplitude=abs(model.fundamental),
        u_amplitude=model.u_amplitude,
        phase=phase,
        offset=model.offset,
        depth=depth,
        u_depth=u_depth,
        changes_per_minute=changes,
        u_changes_per_minute=None if u_rate is None else changes * u_rate,
        duty=100 * timing.duty,
        rise_time=timing.rise / rate,
        edges=edges,
        pst=pst,
        u_pst=u_pst,
        u_pst_timing=u_timing,
        depth_sensitivity=by_depth,
        rate_sensitivity=by_rate,
        noise_rms=model.noise,
        misfit=misfit,
        degrees_of_freedom=model.freedom,
        warnings=warnings,
    )


class _Model:
    """offset + carrier·(1 + swing·m), improved by Gauss-Newton steps. Time is in samples."""

    def __init__(self, x: Real, rate: float, steady: HarmonicFit) -> None:
        if 1 not in steady.orders:
            raise EstimationError("the orders must hold 1", code=Code.BAD_ARGUMENT)
        self.x, self.orders = x, np.array(steady.orders)
        self.speed = 2 * np.pi * steady.frequency / rate
        self.phasors, self.offset = steady.phasors, float(steady.offset)
        self.swing = self.u_swing = self.u_speed = self.u_amplitude = 0.0
        self.noise = self.unexplained = 0.0
        self.freedom = 0
        self._first = steady.orders.index(1)
        self._turn()

    @property
    def fundamental(self) -> complex:
        return complex(self.phasors[self._first])

    @property
    def blur(self) -> float:
        """Samples until a change stands out of the noise, at a peak or at a zero crossing."""
        ratio = self.noise / max(abs(self.swing * self.fundamental), 1e-150)
        return max(ratio**2, (3 * (ratio / self.speed) ** 2) ** (1 / 3)) / 2

    def carrier(self) -> Real:
        return np.asarray((self.phasors @ self._tones).real)

    def step(self, m: Real, used: NDArray[np.bool_], *slopes: Real) -> tuple[Real, Real]:
        """One step. Gives the change and uncertainty of each parameter whose ∂m is in `slopes`."""
        carrier, level = self.carrier(), 1 + self.swing * m
        by_speed = (1j * self.orders * self.phasors @ self._tones).real * np.arange(len(m))
        count = len(self.orders)
        others = [np.ones(len(m)), level * by_speed, carrier * m]
        others += [carrier * self.swing * slope for slope in slopes]
        columns = np.vstack([level * self._tones.real, -level * self._tones.imag, *others])
        columns *= used
        residual = (self.x - self.offset - carrier * level) * used
        normal = columns @ columns.T
        norms = np.sqrt(normal.diagonal()).clip(1e-150)
        scales = np.outer(norms, norms)
        inverse = np.linalg.pinv(normal / scales, hermitian=True) / scales
        change = inverse @ (columns @ residual)
        self.phasors = self.phasors + change[:count] + 1j * change[count : 2 * count]
        self.offset += float(change[2 * count])
        self.speed += float(change[2 * count + 1])
        self.swing += float(change[2 * count + 2])
        self._turn()
        residual -= change @ columns
        unit = np.sqrt(inverse.diagonal())
        slow = self._scatter(residual, carrier * used, int(used.sum()) - len(change)) * unit
        self.u_amplitude = float(max(slow[self._first], slow[count + self._first]))
        self.u_speed = float(slow[2 * count + 1])
        u = self._beside(residual, carrier * used, m) * unit
        self.u_swing = float(u[2 * count + 2])
        return change[2 * count + 3 :], u[2 * count + 3 :]

    def _turn(self) -> None:
        first = np.exp(1j * self.speed * np.arange(len(self.x)))
        self._tones = np.array([first ** int(order) for order in self.orders])

    def _scatter(self, residual: Real, carrier: Real, freedom: int) -> float:
        """The white noise that would disturb the envelope as much as the residual does.

        A source's level wanders, which whole-record statistics would hide. So the envelope is also
        taken over each cycle and over each sixteenth of the record, and the worst counts.
        """
        self.noise = worst = math.sqrt(residual @ residual / freedom)
        self.freedom, self.unexplained = freedom, 0.0
        cycle = round(2 * np.pi / self.speed)
        for length in (cycle // 2, max(len(carrier) // 16, cycle)):
            starts = np.arange(0, len(carrier), length)
            weights = np.add.reduceat(carrier**2, starts)
            sums = np.add.reduceat(residual * carrier, starts)[weights > 0]
            parts = len(sums)
            variance = float(np.sum(sums**2 / weights[weights > 0])) / max(parts - 2, 1)
            # Only an excess that chance does not explain is taken for wander.
            if variance > self.noise**2 * (1 + 3 * math.sqrt(2 / parts)):
                excess = (variance - self.noise**2) * parts / weights.sum()
                self.unexplained = max(self.unexplained, math.sqrt(excess))
                worst = max(worst, math.sqrt(variance))
        return worst

    def _beside(self, residual: Real, carrier: Real, m: Real) -> float:
        """The same for the modulation, which feels only what is near its own frequencies.

        Jitter hardly reaches the envelope, and hum beats in it at one frequency alone.
        """
        along = residual * carrier / np.linalg.norm(carrier)
        length = fft.next_fast_len(len(m), real=True)
        power, weights = (np.abs(fft.rfft(each, length)) ** 2 for each in (along, m - m.mean()))
        weights = convolve1d(weights, _NEIGHBOURS, mode="mirror")
        weights /= weights.sum() or 1.0
        variance, white = float(weights @ power), float(along @ along)
        freedom = 2 / max(float(weights @ weights), 1 / len(m))
        if variance <= white * (1 + 3 * math.sqrt(2 / freedom)):
            return math.sqrt(white)
        self.freedom = round(freedom)
        return math.sqrt(variance)


def _fit_rectangle(model: _Model, timing: Timing, guard: float) -> tuple[Timing, int]:
    size, edges = len(model.x), 0
    model.step(timing.square(size), np.ones(size, bool))
    for _ in range(3):
        carrier = model.carrier()
        timing, edges = fine_timing(carrier, model.x - model.offset - carrier, timing, model.blur)
        if edges == 0 or not 0 < timing.duty < 1:
            return timing, 0
        used = timing.clear_of_edges(size, guard + 3 * timing.scatter)
        if used.mean() < 0.25:  # noise alone gives edges that could lie anywhere
            return timing, 0
        model.step(timing.square(size), used)
    return timing, edges


def _fit_sine(model: _Model, timing: Timing) -> Timing:
    size = len(model.x)
    used = np.ones(size, bool)
    model.step(np.sin(2 * np.pi * timing.turns(size)), used)
    for _ in range(_MOST_STEPS):
        turns = timing.turns(size)
        by_rise = -2 * np.pi / timing.period * np.cos(2 * np.pi * turns)
        slopes = (by_rise, by_rise * turns) if size >= 1.8 * timing.period else (by_rise,)
        change, u = model.step(np.sin(2 * np.pi * turns), used, *slopes)
        timing = replace(timing, rise=timing.rise + float(change[0]), u_rise=float(u[0]))
        if len(slopes) == 2:
            period = timing.period + float(
                np.clip(change[1], -timing.period / 9, timing.period / 9)
            )
            timing = replace(timing, period=period, u_period=float(u[1]))
        if (np.abs(change) < 0.01 * u + 1e-9 * timing.period).all():
            break
    return timing
