"""The simulated 33500B."""

from ._generator import Generator

__all__ = ["Generator"]
