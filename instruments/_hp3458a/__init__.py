"""The 3458A multimeter."""

from ._driver import HP3458A

__all__ = ["HP3458A"]
