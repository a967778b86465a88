"""An axis of dates, whose values are days."""

import datetime
import math

_LEAST_PIXELS = 90
_DAYS_A_MONTH = 30.44


def as_days(time: datetime.datetime) -> float:
    """The day's ordinal number, and the part of it that has passed."""
    return time.toordinal() + (time.hour + time.minute / 60) / 24


def as_date(days: float) -> datetime.date:
    return datetime.date.fromordinal(min(max(math.floor(days), 1), datetime.date.max.toordinal()))


def date_ticks(low: float, high: float, pixels: float) -> list[float]:
    """Whole days, or further apart the firsts of months and of years."""
    apart = (high - low) * _LEAST_PIXELS / max(pixels, 1)
    if days := next((step for step in (1, 2, 7, 14) if step >= apart), None):
        return list(range(math.ceil(low / days) * days, math.floor(high) + 1, days))
    wanted = apart / _DAYS_A_MONTH
    months = next((step for step in (1, 3, 6) if step >= wanted), 12 * math.ceil(wanted / 12))
    first, last = (12 * date.year + date.month - 1 for date in (as_date(low), as_date(high)))
    counts = (count for count in range(first, last + 1) if count % months == 0)
    return [datetime.date(count // 12, count % 12 + 1, 1).toordinal() for count in counts]
