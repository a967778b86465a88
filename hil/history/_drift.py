"""The straight line through an item's errors against time."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

YEAR = datetime.timedelta(days=365.25)
# Over a shorter time a slope is scatter, magnified.
_SHORTEST_SPAN = datetime.timedelta(days=30)
_FURTHEST_FORECAST = 20  # years


class Dated(NamedTuple):
    time: datetime.datetime
    error: float
    standard_uncertainty: float


@dataclass(frozen=True)
class Drift:
    """The line passes through `error` at `centre`. Its slope's uncertainty is for k = 2."""

    per_year: float
    expanded_uncertainty: float
    centre: datetime.datetime
    error: float

    @property
    def is_significant(self) -> bool:
        return abs(self.per_year) > self.expanded_uncertainty

    def error_at(self, time: datetime.datetime) -> float:
        return self.error + self.per_year * ((time - self.centre) / YEAR)

    def reaches(self, limit: float) -> datetime.date | None:
        """When the line leaves ±`limit`. None if the slope may be chance, or that is far off."""
        if not self.is_significant:
            return None
        years = (math.copysign(limit, self.per_year) - self.error) / self.per_year
        return (self.centre + years * YEAR).date() if abs(years) <= _FURTHEST_FORECAST else None


def fit_drift(errors: Sequence[Dated]) -> Drift | None:
    """Weighted least squares, with the calibrations taken as independent.

    Where they scatter about the line more than their uncertainties allow, the slope's uncertainty
    grows by the Birge ratio.
    """
    times = [each.time for each in errors]
    if not times or max(times) - min(times) < _SHORTEST_SPAN:
        return None
    if not all(each.standard_uncertainty > 0 for each in errors):
        return None
    rows = [((e.time - times[0]) / YEAR, e.error, e.standard_uncertainty**-2) for e in errors]
    total = sum(weight for _, _, weight in rows)
    mean_year = sum(weight * year for year, _, weight in rows) / total
    mean_error = sum(weight * error for _, error, weight in rows) / total
    rows = [(year - mean_year, error - mean_error, weight) for year, error, weight in rows]
    spread = sum(weight * year**2 for year, _, weight in rows)
    slope = sum(weight * year * error for year, error, weight in rows) / spread
    chi_square = sum(weight * (error - slope * year) ** 2 for year, error, weight in rows)
    birge_ratio = math.sqrt(chi_square / (len(rows) - 2)) if len(rows) > 2 else 1.0
    expanded = 2 * max(birge_ratio, 1.0) / math.sqrt(spread)
    return Drift(slope, expanded, times[0] + mean_year * YEAR, mean_error)
