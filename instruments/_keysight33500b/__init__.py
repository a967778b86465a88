"""The 33500B series of generators."""

from ._driver import Keysight33500B

__all__ = ["Keysight33500B"]
