"""A value as a certificate or a data sheet gives it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stated:
    """A stated value and its standard uncertainty. The hidden truth is value + u·N(0, 1)."""

    value: float
    u: float = 0.0

    def __post_init__(self) -> None:
        if not self.u >= 0:
            raise ValueError(f"an uncertainty cannot be {self.u}")
