"""From stored records and stored configuration to quantities with their uncertainty."""

from hil.analysis._results import PointResult, Quantity, Results

__all__ = ["PointResult", "Quantity", "Results"]
