"""The one call behind which every block method stands."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from estimators._notice import Code, EstimationError, Notice, with_code
from estimators._registry import checked_options, find_method, implementation
from estimators._result import Estimate
from estimators._validation import positive_number, single_phase, three_phase


def estimate(
    samples: ArrayLike, sample_rate: float, method: str = "auto", **options: Any
) -> Estimate:
    """Estimate the fundamental of a record as A·cos(2πft + φ), with t = 0 at the first sample.

    `samples` is 1-D and real, and is never changed; a three-phase method takes shape (3, N), or
    1-D complex. `sample_rate` is in samples a second. `methods()` lists the methods and their
    options.

    Every number in the result is finite, and a result that has not `converged` says so in its
    `warnings`. Raises `EstimationError`, naming the cause, where no estimate can be trusted.

    >>> time = np.arange(2000) / 10_000
    >>> volts = 325 * np.cos(2 * np.pi * 49.9 * time + 0.5)
    >>> found = estimators.estimate(volts, 10_000)
    >>> print(f"{found.frequency:.4f} Hz, {found.amplitude:.2f} V peak, {found.phase:.3f} rad")
    49.9000 Hz, 325.00 V peak, 0.500 rad
    """
    chosen = find_method(method)
    options = checked_options(chosen, options)
    rate = positive_number("the sample rate", sample_rate)
    x = single_phase(samples) if chosen.kind == "single-phase" else three_phase(samples)
    try:
        result = implementation(chosen)(x, rate, **options)
    except np.linalg.LinAlgError as error:
        raise EstimationError(
            f"{method} cannot fit this record: {error}", code=Code.FIT_FAILED, method=method
        ) from error
    return _finished(result, chosen.name)


def wrap(phase: float) -> float:
    """The same angle in (-π, π]."""
    wrapped = math.remainder(phase, math.tau)
    return math.pi if wrapped == -math.pi else wrapped


def _finished(result: Estimate, method: str) -> Estimate:
    total = result.frequency + result.amplitude + result.phase + (result.u_frequency or 0)
    total += (result.offset or 0) + (result.noise_rms or 0)
    is_wrapped = True
    for harmonic in result.harmonics:
        total += harmonic.amplitude + harmonic.phase
        is_wrapped &= -math.pi < harmonic.phase <= math.pi
    for disturbance in result.disturbances:
        total += disturbance.frequency + disturbance.rms
    if not math.isfinite(total):
        raise EstimationError(
            f"{method} found no finite result for this record", code=Code.FIT_FAILED, method=method
        )
    warnings = list(result.warnings)
    if not result.converged and not with_code(warnings, Code.NO_STEADY_MODEL):
        warnings.append(
            Notice(
                f"{method} did not converge, so the result may be wrong",
                code=Code.NOT_CONVERGED,
                method=method,
            )
        )
    harmonics = result.harmonics
    if not is_wrapped:
        harmonics = tuple(replace(each, phase=wrap(each.phase)) for each in harmonics)
    return Estimate(
        frequency=float(result.frequency),
        amplitude=float(result.amplitude),
        phase=wrap(result.phase),
        u_frequency=_optional(result.u_frequency),
        converged=bool(result.converged),
        warnings=warnings,
        method=method,
        offset=_optional(result.offset),
        noise_rms=_optional(result.noise_rms),
        harmonics=harmonics,
        disturbances=result.disturbances,
    )


def _optional(value: float | None) -> float | None:
    return None if value is None else float(value)
