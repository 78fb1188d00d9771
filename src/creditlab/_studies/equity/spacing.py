"""How much time passes between a window's closes: a file need not have one for every period."""

import warnings

import numpy as np

from creditlab._base.arrays import Days, Floats, Ints, floats
from creditlab._base.calendar import PERIODS_PER_YEAR, period_numbers, weekdays_before
from creditlab._base.windows import PADDING
from creditlab._studies.equity.settings import VolatilitySettings

_DAYS_PER_YEAR = 365.25
# A gap of up to this many weekdays is a holiday, in which no trading time passes.
_LONGEST_HOLIDAY = 7
# Holidays move the count of closes in a year by less than this share, or this many days.
_HOLIDAYS_SHARE, _HOLIDAYS_DAYS = 0.17, 12


def periods_per_year(settings: VolatilitySettings) -> float:
    return settings.periods_per_year or PERIODS_PER_YEAR[settings.frequency]


def steps_between(dates: Days, positions: Ints, settings: VolatilitySettings) -> Floats:
    """The periods that each return spans, as (windows, returns). NaN for padding."""
    if not dates.size:
        return np.full(positions[:, 1:].shape, np.nan)
    windows, is_step = dates[np.maximum(positions, 0)], positions[:, :-1] != PADDING
    with warnings.catch_warnings(action="ignore"):  # of windows without a return
        if settings.frequency == "daily":
            steps = _trading_days(windows, is_step)
        else:
            steps = np.where(is_step, np.diff(period_numbers(windows, settings.frequency)), np.nan)
            is_rare = np.nanmean(steps, axis=1, keepdims=True) < 1 + _HOLIDAYS_SHARE
            steps = np.where((steps == 2) & is_rare & (settings.frequency == "weekly"), 1, steps)
        # Whoever sets 12 periods a year for a monthly file has stated its spacing.
        if not 0.8 < periods_per_year(settings) / PERIODS_PER_YEAR[settings.frequency] < 1.25:
            steps = steps / np.nanmedian(steps, axis=1, keepdims=True)
    return floats(steps)


def _trading_days(windows: Days, is_step: np.ndarray) -> Floats:
    weekdays = np.where(is_step, np.diff(weekdays_before(windows)), np.nan)
    elapsed = np.diff(windows.view(np.int64)) * float(PERIODS_PER_YEAR["daily"]) / _DAYS_PER_YEAR
    is_short = weekdays <= _LONGEST_HOLIDAY
    count, expected = (x.sum(axis=1, keepdims=True) for x in (is_short, elapsed * is_short))
    is_daily = np.abs(count - expected) <= np.maximum(_HOLIDAYS_SHARE * expected, _HOLIDAYS_DAYS)
    daily = np.where(is_short, 1, weekdays)
    if (is_daily := is_daily & (2 * count > is_step.sum(axis=1, keepdims=True))).all():
        return floats(daily)
    # Weekly, monthly, thinly traded or on all seven days: share the time out by the usual gap.
    usual = np.maximum(np.nanmedian(weekdays, axis=1, keepdims=True), 1)
    gaps = np.maximum(np.round(weekdays / usual), 1)
    unit = np.sum(elapsed * is_step, axis=1, keepdims=True) / np.nansum(gaps, 1, keepdims=True)
    return floats(np.where(is_daily, daily, gaps * unit))
