"""The simulated Fluke 6105A, 6100A and 6100B."""

from ._calibrator import Calibrator
from ._source import SETTLING_TIME, SLACK, Source

__all__ = ["SETTLING_TIME", "SLACK", "Calibrator", "Source"]
