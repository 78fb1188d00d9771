"""Calendar arithmetic on NumPy days."""

from typing import Any, Literal

import numpy as np

from creditlab._base.arrays import Bools, Days, Ints, days
from creditlab._base.tenors import DAYS_PER_MONTH

Frequency = Literal["daily", "weekly", "monthly"]

PERIODS_PER_YEAR: dict[str, int] = {"daily": 252, "weekly": 52, "monthly": 12}
# In days, from one close to the next.
LONG_WEEKEND, LONGEST_HOLIDAY = 4, 12


def add_months(dates: Any, months: Any) -> Days:
    """The same day of a later month, or that month's last day if it is shorter."""
    start = days(dates)
    month = start.astype("datetime64[M]")
    target = month + np.asarray(months, dtype=np.int64).astype("timedelta64[M]")
    last = days(target + np.timedelta64(1, "M")) - np.timedelta64(1, "D")
    result: Days = np.minimum(days(target) + (start - days(month)), last)
    return result


def after_tenors(date: Any, months: Any) -> Days:
    """As `add_months`, where a fraction of a month stands for a tenor in weeks or days."""
    counts = np.asarray(months, dtype=float)
    by_days = days(date) + np.round(counts * DAYS_PER_MONTH).astype(np.int64)
    return days(np.where(counts % 1 > 0, by_days, add_months(date, counts)))


def period_numbers(dates: Days, frequency: Frequency) -> Ints:
    """Consecutive numbers for days, Monday-to-Sunday weeks or months."""
    if frequency not in PERIODS_PER_YEAR:
        raise ValueError(f"frequency is {frequency!r}; use daily, weekly or monthly")
    if frequency == "monthly":
        return dates.astype("datetime64[M]").astype(np.int64)
    numbers = dates.astype(np.int64)
    return (numbers + 3) // 7 if frequency == "weekly" else numbers  # day 0 is a Thursday


def weekdays_before(dates: Days) -> Ints:
    """Counted from some Monday. Their differences are `np.busday_count`, which is slower."""
    weeks = (numbers := dates.view(np.int64) + 3) // 7
    return 5 * weeks + np.minimum(numbers - 7 * weeks, 5)


def is_period_end(dates: Days, frequency: Frequency) -> Bools:
    """Marks the last of the sorted dates in each period."""
    periods = period_numbers(dates, frequency)
    ends: Bools = np.append(periods[1:] != periods[:-1], True)[: dates.size]
    return ends


def period_years(dates: Days, frequency: Frequency) -> Ints:
    """The year that each date's period belongs to; a week belongs to its Thursday's (ISO 8601)."""
    if frequency == "weekly":
        dates = days(period_numbers(dates, frequency) * 7)
    return dates.astype("datetime64[Y]").astype(np.int64) + 1970


def period_ends(dates: Days, months: int) -> Days:
    """The last day of each month, quarter or year that the sorted dates span."""
    if not dates.size:
        return dates
    first, last = dates[[0, -1]].astype("datetime64[M]").astype(np.int64) // months
    return days(((np.arange(first, last + 1) + 1) * months).astype("datetime64[M]")) - 1
