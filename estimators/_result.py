"""What every block estimator returns."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Harmonic:
    """One term A·cos(2π·order·f·t + φ): peak amplitude, phase in radians at the first sample."""

    order: int
    amplitude: float
    phase: float


@dataclass(frozen=True)
class Disturbance:
    """A component outside the steady harmonics: centre frequency in Hz, and its rms value."""

    kind: str
    frequency: float
    rms: float


@dataclass(frozen=True)
class Estimate:
    """The fundamental of a record, as A·cos(2πft + φ) with t = 0 at the first sample.

    `frequency` is in Hz, `amplitude` is peak and `phase` is in radians in (-π, π].
    `u_frequency` is a standard uncertainty from the record itself, or None where the method has
    none. The fields after `method` say what else the method found; they are None or empty where
    it does not look. Each of the `warnings` is a `Notice`.
    """

    frequency: float
    amplitude: float
    phase: float
    u_frequency: float | None = None
    converged: bool = True
    warnings: list[str] = field(default_factory=list)
    method: str = ""
    offset: float | None = None
    noise_rms: float | None = None
    harmonics: tuple[Harmonic, ...] = ()
    disturbances: tuple[Disturbance, ...] = ()
