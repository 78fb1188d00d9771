"""Adjusted closes from what a file has in their place: returns, split factors or market values."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import Bools, days
from creditlab._base.categories import codes_of, has_none, is_first
from creditlab._base.errors import listed
from creditlab._ingest.quality import Quality, refuse

# A total loss would end the index at 0, which has no logarithm.
_LEAST_GROWTH = 1e-6
_SMALLEST_SPLIT, _SMALLEST_MISS, _LIKE_A_SPLIT = 1.04, 1.05, 1.15
_LATE_COUNT = 25  # rows by which a share count may trail its split
_MISSED = "a move across absent rows that the next return lacks: "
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
    entity, growth = rows["entity"], 1 + rows["return"]
    bridges, in_value, is_free_of_splits = _price_changes(rows, closes)
    is_borne_out = _size(in_value / growth) <= _SMALLEST_MISS
    is_odd = (_size(bridges / growth) > _SMALLEST_MISS) & ~is_borne_out
    is_missed = _follows_absent_rows(rows, is_odd)
    _warn(rows, is_missed & is_free_of_splits, _MISSED + "the closes are used", log)
    _warn(rows, is_missed & ~is_free_of_splits, _MISSED + "it may be a split, and is left out", log)
    growth = growth.mask(is_missed & is_free_of_splits)

    is_bridged = growth.isna() & bridges.notna()
    log.add("read", "missing returns", "the change in the close serves", int(is_bridged.sum()))
    is_unclear = is_bridged & ~is_free_of_splits & (_size(bridges) > _LIKE_A_SPLIT)
    _warn(rows, is_unclear, "a missing return where the close jumps, so raw closes serve", log)

    growth = growth.fillna(bridges).clip(lower=_LEAST_GROWTH)
    index = growth.fillna(1).groupby(entity, observed=True).cumprod()
    scale = (closes / index).groupby(entity, observed=True).transform("first").fillna(1)
    is_known = (rows["return"].notna() | closes.notna()) & ~entity.isin(entity[is_unclear])
    return (index * scale).where(is_known)


def _price_changes(rows: pd.DataFrame, closes: pd.Series) -> tuple[pd.Series, ...]:
    """Each close over the one before, each market value likewise, and if no split hides there."""

    def change(values: pd.Series) -> pd.Series:
        known = values.groupby(rows["entity"], observed=True).ffill()
        return values / known.shift().mask(is_first(rows["entity"]))

    changes = change(closes)
    is_free = rows.get("price_factor", pd.Series(0, rows.index)) > 0
    if "market_value" not in rows:
        return changes, changes * np.nan, is_free
    # A split moves the close and leaves the market value, and an issue does the opposite.
    values = rows["market_value"] * rows["market_value_unit"].fillna(1)
    in_value = change(values)
    is_split = (_size(in_value) < _size(changes)) & (_size(in_value / changes) > _SMALLEST_SPLIT)
    counts = (values / closes).groupby(rows["entity"], observed=True)
    later = counts.shift(-_LATE_COUNT).fillna(counts.transform("last"))
    is_steady = _size(later / (values / closes) * in_value / changes) <= _SMALLEST_SPLIT
    return changes.mask(is_split, in_value), in_value, is_free | is_split | is_steady


def _size(ratios: pd.Series) -> pd.Series:
    """A halving is as large as a doubling: 2."""
    return ratios.where(ratios >= 1, 1 / ratios)


def _follows_absent_rows(rows: pd.DataFrame, among: pd.Series) -> pd.Series:
    """Whether the row before is further off than the rows around it are apart."""
    dates, at = days(rows["date"]), np.flatnonzero(among)
    before, own, after = (
        np.busday_count(dates.take(k - 1, mode="clip"), dates.take(k, mode="clip"))
        for k in (at - 1, at, at + 1)
    )
    usual = np.minimum(*(np.where(gap > 0, gap, np.inf) for gap in (before, after)))
    found = pd.Series(False, rows.index)
    found.iloc[at[own > 1.5 * usual]] = True
    return found


def _warn(rows: pd.DataFrame, mask: pd.Series, finding: str, log: Quality) -> None:
    first = rows.loc[mask, ["entity", "date"]]
    cases = [f"{row.entity} on {row.date:%Y-%m-%d}" for row in first.itertuples()]
    log.add("warning", finding, listed(cases, 3), len(cases))
