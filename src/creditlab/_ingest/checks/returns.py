"""Adjusted closes from what a file has in their place: returns, split factors or market values."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import Bools
from creditlab._base.categories import codes_of, has_none, is_first
from creditlab._base.errors import listed
from creditlab._ingest.quality import Quality, refuse

# A total loss would end the index at 0, which has no logarithm.
_LEAST_GROWTH = 1e-6
_SMALLEST_SPLIT = 0.04
_ROUNDING, _FEWEST_SHORT, _SHARE_SHORT = 0.01, 3, 0.15


def add_adjusted_closes(rows: pd.DataFrame, log: Quality) -> None:
    """In place. `rows` is sorted by entity and date."""
    if not {"return", "price_factor"} & set(rows) and not rows["close"].isna().any():
        return
    given = rows.get("adj_close", pd.Series(np.nan, rows.index))

    def lacks(values: pd.Series) -> pd.Series:
        return pd.Series(has_none(values, rows["entity"]), rows.index)

    closes, found = rows["close"], given
    if "price_factor" in rows:
        factor = rows["price_factor"]
        found = closes / factor.where(factor > 0)
        closes = found.where(~lacks(found), closes)
    if "return" in rows:
        refuse(rows, rows["return"] < -1, "a return cannot be below −100%")
        is_partial = _spans_less_than_a_row(rows, closes)
        firms = rows.loc[is_partial, "entity"].unique()
        finding = "returns that do not span the time between rows, so the closes are used"
        log.add("warning", finding, listed(firms), len(firms))
        found = _compounded(rows, closes, log).where(~lacks(rows["return"]) & ~is_partial, found)
    if (is_needed := lacks(given) & found.notna()).any():
        source = "compounded from the returns" if "return" in rows else "the close over its factor"
        log.add("read", "adjusted closes", source)
        rows["adj_close"] = given = given.mask(is_needed, found)
    if "market_value" in rows and (is_bare := lacks(given) & lacks(rows["close"])).any():
        values = rows["market_value"] * rows["market_value_unit"].fillna(1)
        rows["adj_close"] = given.mask(is_bare, values)
        firms = rows.loc[is_bare, "entity"].unique()
        finding = "no closes or returns, so a change in market value counts as a return"
        log.add("warning", finding, listed(firms), len(firms))


def _spans_less_than_a_row(rows: pd.DataFrame, closes: pd.Series) -> Bools:
    """As in a daily file cut down to month ends. Dividends only ever add to the price's change."""
    shortfall = (closes / closes.shift() - 1 - rows["return"]).mask(is_first(rows["entity"]))
    codes = codes_of(rows["entity"])
    short, compared = (np.bincount(codes, x) for x in (shortfall > _ROUNDING, shortfall.notna()))
    found: Bools = ((short >= _FEWEST_SHORT) & (short > _SHARE_SHORT * compared))[codes]
    return found


def _compounded(rows: pd.DataFrame, closes: pd.Series, log: Quality) -> pd.Series:
    """From the first close, or from 1. Where a return is missing, the closes bridge the gap."""
    entity = rows["entity"]

    def change(values: pd.Series) -> pd.Series:
        known = values.groupby(entity, observed=True).ffill()
        return values / known.groupby(entity, observed=True).shift()

    bridges = change(closes).where(rows["return"].isna())
    log.add("read", "missing returns", "the change in the close serves", int(bridges.count()))
    if bridges.count() and "market_value" in rows:
        # A split moves the close and leaves the market value, and an issue does the opposite.
        in_value = change(rows["market_value"] * rows["market_value_unit"].fillna(1))
        is_calmer = np.maximum(in_value, 1 / in_value) < np.maximum(bridges, 1 / bridges)
        has_new_count = (in_value / bridges - 1).abs() > _SMALLEST_SPLIT
        bridges = bridges.mask(is_calmer & has_new_count, in_value)
    growth = (1 + rows["return"]).fillna(bridges).clip(lower=_LEAST_GROWTH)
    index = growth.fillna(1).groupby(entity, observed=True).cumprod()
    scale = (closes / index).groupby(entity, observed=True).transform("first").fillna(1)
    return (index * scale).where(rows["return"].notna() | closes.notna())
