"""The simulated 3458A."""

from ._meter import Meter

__all__ = ["Meter"]
