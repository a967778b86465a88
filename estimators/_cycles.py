"""Limits shared by the methods that work in whole cycles. Omega is in radians a sample."""

import math

from estimators._notice import Code, EstimationError, Notice

_FEWEST_CYCLES = 2
_FEWEST_A_CYCLE = 4
# With fewer samples a cycle, the spline's error in amplitude passes ten parts in a million.
_COARSE = 20


def require_cycles(method: str, size: int, omega: float) -> float:
    cycles = size * omega / math.tau
    if round(cycles, 1) < _FEWEST_CYCLES:
        raise EstimationError(
            f"too few cycles: the record holds {cycles:.1f}, and {method} needs {_FEWEST_CYCLES}",
            code=Code.TOO_FEW_CYCLES,
            cycles=cycles,
            needed=_FEWEST_CYCLES,
        )
    return cycles


def samples_a_cycle(method: str, size: int, omega: float) -> int:
    period = size / require_cycles(method, size, omega)
    if round(period) < _FEWEST_A_CYCLE:
        raise EstimationError(
            f"too few samples a cycle: {period:.1f}, where {method} needs {_FEWEST_A_CYCLE}",
            code=Code.COARSE_SAMPLING,
            samples_a_cycle=period,
            needed=_FEWEST_A_CYCLE,
        )
    return round(period)


def require_near(method: str, size: int, omega: float, start: float) -> None:
    if not abs(omega - start) < min(math.tau / size, 0.25 * start):
        raise EstimationError(
            f"{method} did not converge: the fit left the strongest tone",
            code=Code.NOT_CONVERGED,
            method=method,
        )


def settled(size: int, omega: float, change: float) -> bool:
    """Whether a step turns the phase by under 1e-8 rad over the record, or is only rounding."""
    return abs(change) <= max(1e-8 / size, 8 * math.ulp(omega))


def spline_warnings(period: int, omega: float) -> list[str]:
    if period >= _COARSE:
        return []
    return [
        Notice(
            f"at {period} samples a cycle the spline can bias the amplitude by about "
            f"{2 / (math.tau / omega - 1) ** 4:.0e} of itself, and the frequency too",
            code=Code.COARSE_SAMPLING,
            samples_a_cycle=period,
        )
    ]
