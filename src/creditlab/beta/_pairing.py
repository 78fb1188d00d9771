"""Stock and market returns over the same spans."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from creditlab._base.arrays import Days, Floats, Ints
from creditlab._base.calendar import Frequency, is_period_end, period_numbers
from creditlab._base.windows import checked_history


@dataclass(frozen=True)
class PairedReturns:
    """Stock and market returns over the same spans, which end on `dates`."""

    dates: Days
    stock: Floats
    market: Floats


def paired_returns(
    dates: Any,
    closes: ArrayLike,
    market_dates: Any,
    market_closes: ArrayLike,
    frequency: Frequency = "weekly",
    returns: Literal["simple", "log"] = "simple",
    alignment: Literal["same_day", "same_period"] = "same_day",
) -> PairedReturns:
    """Returns between the periods in which both traded, so both span any suspension or holiday.

    `same_day` takes both closes from the period's last common trading day. `same_period` takes
    each series' own last close in the period.
    """
    dates, stock = checked_history(dates, closes)
    market_dates, market = checked_history(market_dates, market_closes)
    if alignment == "same_day":
        in_stock, in_market = _in_both(dates.view(np.int64), market_dates.view(np.int64))
        stock, market, dates = stock[in_stock], market[in_market], dates[in_stock]
        market_dates = dates
    stock_ends = np.flatnonzero(is_period_end(dates, frequency))
    market_ends = np.flatnonzero(is_period_end(market_dates, frequency))
    in_stock, in_market = _in_both(
        period_numbers(dates[stock_ends], frequency),
        period_numbers(market_dates[market_ends], frequency),
    )
    growth = [
        np.diff(np.log(prices))
        for prices in (stock[stock_ends[in_stock]], market[market_ends[in_market]])
    ]
    if returns == "simple":
        growth = [np.expm1(values) for values in growth]
    return PairedReturns(dates[stock_ends[in_stock]][1:], *growth)


def _in_both(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Where each of two rising series has the values that they share."""
    if not second.size:
        return second, second
    places = np.minimum(np.searchsorted(second, first), second.size - 1)
    shared = np.flatnonzero(second[places] == first)
    return shared, places[shared]
