"""The Fluke 6105A, 6100A and 6100B electrical power standards."""

from ._driver import Fluke6105A

__all__ = ["Fluke6105A"]
