"""Each firm's prices as plain arrays."""

from collections import defaultdict

import numpy as np
import pandas as pd

from creditlab._base.arrays import Days, Floats, Ints, days, floats
from creditlab._base.categories import is_first

COLUMNS = {"raw": "close", "adjusted": "adj_close"}
History = tuple[Days, Floats]


def rows_by_entity(table: pd.DataFrame) -> dict[str, Ints | slice]:
    """Rows that come a firm at a time get slices, which copy nothing."""
    starts = np.flatnonzero(is_first(table["entity"])).tolist()
    if len(names := table["entity"].iloc[starts].tolist()) == len(set(names)):
        return dict(zip(names, map(slice, starts, [*starts[1:], len(table)]), strict=True))
    return dict(table.groupby("entity", observed=True, sort=False).indices)


def histories(prices: pd.DataFrame, column: str) -> dict[str, History]:
    """Dates and values by entity, without gaps in the values; empty for an unknown entity."""
    values = prices[column].to_numpy()
    found: dict[str, History] = defaultdict(lambda: (days([]), values[:0]))
    if not (is_there := ~np.isnan(values)).any():
        return found
    dates = days(prices["date"])
    for entity, rows in rows_by_entity(prices).items():
        kept = slice(None) if is_there[rows].all() else is_there[rows]
        found[entity] = dates[rows][kept], values[rows][kept]
    return found


def interpolated(history: History, dates: Days) -> Floats:
    """Linear between the values, and flat beyond them."""
    return floats(np.interp(dates.view(np.int64), history[0].view(np.int64), history[1]))


def as_of(history: History, dates: Days, max_age_days: float = np.inf) -> Floats:
    """The latest value on or before each date, or NaN if there is none so recent."""
    known, values = history
    if not known.size:
        return np.full(dates.shape, np.nan)
    latest = np.searchsorted(known, dates, side="right") - 1
    fresh = latest >= 0
    if max_age_days < np.inf:
        fresh &= (dates - known[latest]).astype(np.int64) <= max_age_days
    return np.where(fresh, values[latest], np.nan)
