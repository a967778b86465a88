"""Least-squares fit of DC, harmonics and extra tones to one or more channels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators._harmonic._basis import Complex, Real
from estimators._harmonic._solver import Design
from estimators._notice import Code, EstimationError

_MOST_STEPS = 40
# Noise below this share of a channel's peak is rounding, and earns the channel no more weight.
_ROUNDING = 1e-13
_WHOLE = int | np.integer


@dataclass(frozen=True, eq=False)
class HarmonicFit:
    """x(t) = offset + Re Σ phasor·exp(j2π·order·f·t) + extra tones, with t = 0 at the first sample.

    Frequencies are in Hz. Phasors are peak values in the samples' unit, in the order asked for.
    For samples of shape (channels, N), every array gains a first axis of channels, and `offset`,
    `u_offset` and `noise_rms` are arrays.

    Uncertainties are standard ones, and take the residual for white noise. `u_real` and `u_imag`
    belong to the parts of `phasors` at the stated frequency: they leave out the rotation, common
    to all channels, that an error of frequency causes. `u_frequency` is None unless the frequency
    was refined. `degrees_of_freedom` is that of each channel's `noise_rms`.
    """

    frequency: float
    u_frequency: float | None
    converged: bool
    orders: tuple[int, ...]
    offset: Real
    u_offset: Real
    phasors: Complex
    u_real: Real
    u_imag: Real
    extra_frequencies: tuple[float, ...]
    extra_phasors: Complex
    u_extra_real: Real
    u_extra_imag: Real
    noise_rms: Real
    degrees_of_freedom: int
    residual: Real = field(repr=False)


def fit_harmonics(
    samples: ArrayLike,
    sample_rate: float,
    frequency: float,
    orders: int | Iterable[int],
    extra_frequencies: Iterable[float] = (),
    refine: bool = False,
) -> HarmonicFit:
    """Fit DC, harmonics of `frequency` and tones at `extra_frequencies` (Hz) by least squares.

    `samples` has shape (N,) or (channels, N), and need not hold whole cycles. `orders` lists the
    harmonics; a number H means 1 to H. With `refine`, Gauss-Newton steps move the frequency to the
    best one common to all channels, each weighted by its own noise. The start must then be within
    about half a DFT bin, divided by the order of the harmonics that matter. Extra tones stay fixed.

    Raises `EstimationError` for a tone at or beyond half the sample rate, and for tones that the
    record is too short to separate.

    >>> angle = 2 * np.pi * 50 * np.arange(1234) / 10_000
    >>> volts = 100 * np.cos(angle) + 5 * np.cos(3 * angle)
    >>> fit = estimators.fit_harmonics(volts, 10_000, 50, [1, 3])
    >>> np.abs(fit.phasors).round(6).tolist()
    [100.0, 5.0]
    """
    return fit_with_design(samples, sample_rate, frequency, orders, extra_frequencies, refine)[0]


def fit_with_design(
    samples: ArrayLike,
    sample_rate: float,
    frequency: float,
    orders: int | Iterable[int],
    extra_frequencies: Iterable[float] = (),
    refine: bool = False,
) -> tuple[HarmonicFit, Design]:
    """`fit_harmonics` with its normal equations, from which a step in frequency costs little."""
    x = _checked_samples(samples)
    pick = 0 if x.ndim == 1 else slice(None)
    x = np.atleast_2d(x)
    size = x.shape[1]
    wanted = _checked_orders(orders, size)
    extra_hz = tuple(float(tone) for tone in extra_frequencies)
    _check_tones(sample_rate, frequency, max(wanted), extra_hz)
    unknowns = 1 + 2 * (len(wanted) + len(extra_hz)) + bool(refine)
    if size <= unknowns:
        raise EstimationError(
            f"too few samples: {size} cannot fix {unknowns} unknowns and noise",
            code=Code.TOO_FEW_SAMPLES,
            samples=size,
        )
    freedom = size - unknowns

    # A power of two scales exactly, and keeps squares clear of overflow and underflow.
    scale = np.ldexp(1.0, np.frexp(np.maximum(x.max(axis=1), -x.min(axis=1)))[1])[:, None]
    x = x / scale
    mean = x.mean(axis=1, keepdims=True)
    x -= mean
    all_orders = np.array((0, *wanted))
    extra = np.array(extra_hz) / sample_rate
    cycles, u_frequency, converged = frequency / sample_rate, None, True
    if refine:
        cycles, u_cycles, converged = _refine(x, cycles, all_orders, extra, freedom)
        frequency, u_frequency = cycles * sample_rate, u_cycles * sample_rate

    design = Design(size, cycles, all_orders, extra)
    phasors = design.solve(design.tones.project(x))
    residual = design.residual(x, phasors)
    cosine, sine = design.cosine_inverse.diagonal(), design.sine_inverse.diagonal()
    if max(cosine.max(), sine.max()) * size > 20:
        # Normal equations square the condition number; a second pass wins the digits back.
        phasors += design.solve(design.tones.project(residual))
        residual = design.residual(x, phasors)
    noise = np.sqrt(np.einsum("ij,ij->i", residual, residual) / freedom)[:, None] * scale
    residual *= scale

    turn = np.exp(-1j * np.pi * (size - 1) * design.tones.cycles)
    phasors *= turn * scale
    u_real = noise * np.sqrt(cosine * turn.real**2 + sine * turn.imag**2)
    u_imag = noise * np.sqrt(cosine * turn.imag**2 + sine * turn.real**2)
    harmonic, other = slice(1, len(all_orders)), slice(len(all_orders), None)
    fit = HarmonicFit(
        frequency=float(frequency),
        u_frequency=u_frequency,
        converged=converged,
        orders=wanted,
        offset=(phasors.real[:, :1] + mean * scale)[pick, 0],
        u_offset=u_real[pick, 0],
        phasors=phasors[pick, harmonic],
        u_real=u_real[pick, harmonic],
        u_imag=u_imag[pick, harmonic],
        extra_frequencies=extra_hz,
        extra_phasors=phasors[pick, other],
        u_extra_real=u_real[pick, other],
        u_extra_imag=u_imag[pick, other],
        noise_rms=noise[pick, 0],
        degrees_of_freedom=freedom,
        residual=residual[pick],
    )
    return fit, design


class _Refined(NamedTuple):
    cycles: float
    u_cycles: float
    converged: bool


def _refine(
    x: Real, cycles: float, orders: NDArray[np.int64], extra: Real, freedom: int
) -> _Refined:
    """The common frequency in cycles a sample, its uncertainty, and whether the steps settled."""
    size, tied = x.shape[1], slice(len(orders))
    for _ in range(_MOST_STEPS):
        design = Design(size, cycles, orders, extra)
        fits = [design.linearise(channel) for channel in x]
        gradient = np.array([fit.gradient[tied] @ orders for fit in fits])
        curvature = np.array([orders @ fit.curvature[tied, tied] @ orders for fit in fits])
        residual = design.residual(x, np.array([fit.phasors for fit in fits]))
        variance = np.einsum("ij,ij->i", residual, residual) / freedom
        del residual
        weight = 1 / np.maximum(variance, _ROUNDING**2)
        information = float(weight @ curvature)
        if not information * cycles**2 > 1:
            raise EstimationError(
                "the record holds no tone near the frequency to be refined", code=Code.NO_TONE
            )
        change = float(weight @ gradient) / information
        u_cycles = math.sqrt(float(weight**2 * variance @ curvature)) / information
        cycles += min(max(change, -0.25 / size), 0.25 / size)
        if not 0 < cycles * orders.max() < 0.5:
            raise EstimationError(
                f"refining the frequency took harmonic {orders.max()} to zero or to half the "
                "sample rate",
                code=Code.NEAR_NYQUIST,
                order=int(orders.max()),
            )
        if abs(change) <= max(0.01 * u_cycles, 4 * math.ulp(cycles)):
            return _Refined(cycles, max(u_cycles, math.ulp(cycles)), True)
    return _Refined(cycles, max(u_cycles, abs(change)), False)


def _checked_samples(samples: ArrayLike) -> Real:
    try:
        given = np.asarray(samples)
    except ValueError:
        raise EstimationError(
            "the channels must all have the same length", code=Code.BAD_SAMPLES
        ) from None
    if given.dtype.kind not in "iuf":
        raise EstimationError(
            f"samples must be real numbers, not {given.dtype}", code=Code.BAD_SAMPLES
        )
    if given.ndim not in (1, 2) or given.size == 0:
        raise EstimationError(
            f"samples must have shape (N,) or (channels, N), not {given.shape}",
            code=Code.BAD_SAMPLES,
        )
    if not np.isfinite(given).all():
        raise EstimationError("the samples contain NaN or infinity", code=Code.NOT_FINITE)
    return np.ascontiguousarray(given, dtype=float)


def _checked_orders(orders: int | Iterable[int], size: int) -> tuple[int, ...]:
    if isinstance(orders, _WHOLE):
        if orders > size:
            raise EstimationError(
                f"too few samples: {size} cannot fix {orders} harmonics",
                code=Code.TOO_FEW_SAMPLES,
                samples=size,
            )
        listed = list(range(1, int(orders) + 1))
    else:
        listed = list(orders) if isinstance(orders, Iterable) else []
    whole = all(isinstance(order, _WHOLE) and order >= 1 for order in listed)
    if not listed or not whole or len(set(listed)) < len(listed):
        raise EstimationError(
            f"harmonic orders must be distinct whole numbers from 1 up, not {orders!r}",
            code=Code.BAD_ARGUMENT,
            value=orders,
        )
    return tuple(int(order) for order in listed)


def _check_tones(sample_rate: float, frequency: float, top: int, extra: tuple[float, ...]) -> None:
    named = [("sample rate", sample_rate), ("frequency", frequency)]
    for name, value in named + [("extra frequency", tone) for tone in extra]:
        if not 0 < value < math.inf:
            raise EstimationError(
                f"the {name} must be positive and finite, not {value}",
                code=Code.BAD_ARGUMENT,
                value=value,
            )
    tones = [(f"harmonic {top}", top * frequency)] + [("the extra tone", tone) for tone in extra]
    for name, tone in tones:
        if tone >= sample_rate / 2:
            raise EstimationError(
                f"{name} at {tone:g} Hz is at or beyond the Nyquist frequency, "
                f"{sample_rate / 2:g} Hz",
                code=Code.NEAR_NYQUIST,
                frequency=tone,
            )
