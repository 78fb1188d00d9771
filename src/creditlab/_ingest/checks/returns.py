"""Adjusted closes from what a file has in their place: returns, split factors or market values."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import Bools, Floats, Ints, days
from creditlab._base.calendar import LONGEST_HOLIDAY
from creditlab._base.categories import codes_of, has_none, is_first
from creditlab._base.errors import listed
from creditlab._ingest.partitions import joined
from creditlab._ingest.quality import Quality, refuse

# A total loss would end the index at 0, which has no logarithm.
_LEAST_GROWTH = 1e-6
_SMALLEST_SPLIT, _SMALLEST_MISS, _LARGE_MOVE = 1.04, 1.05, 1.15
_LATE_COUNT = 25  # rows by which a share count may trail its split
_MISSED = "a move across absent rows that the next return lacks: "
LOST_MOVE = (
    "a blank or absent return, and no close to bridge it: unless the next return spans the gap,"
    " its move is lost"
)
_ROUNDING, _FEWEST_SHORT, _SHARE_SHORT = 0.01, 3, 0.15


class BlankReturns:
    """For a table's parts in turn. Blanks before a series starts or after it ends lose nothing."""

    def __init__(self) -> None:
        self._ends: list[pd.DataFrame] = []

    def warn(self, part: pd.DataFrame, log: Quality) -> None:
        rows = part[["row", "return"]].assign(entity=part.get("entity", ""))
        rows = joined([*self._ends, rows.astype({"entity": "category"})])
        own = rows["return"].groupby(rows["entity"], observed=True)
        has_begun = own.ffill().notna()
        lost = rows.loc[rows["return"].isna() & has_begun & own.bfill().notna(), "row"]
        log.add("warning", LOST_MOVE, f"row {listed(lost, 3)}", len(lost))
        # For the next part: each series' last return, and its last row if that is blank.
        last = [
            rows[mask].drop_duplicates("entity", keep="last")
            for mask in (rows["return"].notna(), has_begun)
        ]
        self._ends = [pd.concat(last)]


def add_adjusted_closes(rows: pd.DataFrame, log: Quality) -> None:
    """In place. `rows` is sorted by entity and date."""
    if not {"return", "price_factor"} & set(rows):
        return
    given = rows.get("adj_close", pd.Series(np.nan, rows.index))

    def lacks(values: pd.Series) -> pd.Series:
        return pd.Series(has_none(values, rows["entity"]), rows.index)

    closes, found, lacks_adjusted = rows["close"], given, lacks(given)
    if "price_factor" in rows:
        factor = rows["price_factor"]
        found = closes / factor.where(factor > 0)
        closes = found.where(~lacks(found), closes)
    if "return" in rows:
        refuse(rows, rows["return"] < -1, "a return cannot be below −100%")
        if (is_bare := lacks(closes) & lacks_adjusted).any():
            is_late = _follows_absent_rows(
                rows, is_bare & (rows["date"].diff().dt.days > LONGEST_HOLIDAY)
            )
            log.warn_on_dates(LOST_MOVE, rows.loc[is_late, ["entity", "date"]])
        is_partial = _spans_less_than_a_row(rows, closes)
        firms = rows.loc[is_partial, "entity"].unique()
        finding = "returns that do not span the time between rows, so the closes are used"
        log.warn_of_firms(finding, firms)
        found = _compounded(rows, closes, log).where(~lacks(rows["return"]) & ~is_partial, found)
    if (is_needed := lacks_adjusted & found.notna()).any():
        source = "compounded from the returns" if "return" in rows else "the close over its factor"
        log.add("read", "adjusted closes", source)
        rows["adj_close"] = given.mask(is_needed, found)
        if "return" not in rows:
            log.add("warning", "closes over a split factor lack dividends, so a payout is a fall")


def use_values_without_closes(rows: pd.DataFrame, log: Quality) -> None:
    """In place, for the firms that have market values alone."""
    if "market_value" not in rows or rows["close"].notna().all():
        return
    given = rows.get("adj_close", pd.Series(np.nan, rows.index))
    if (is_bare := has_none(given.fillna(rows["close"]), rows["entity"])).any():
        rows["adj_close"] = given.mask(is_bare, _market_values(rows))
        firms = rows.loc[is_bare, "entity"].unique()
        finding = "no closes or returns, so a change in market value counts as a return"
        log.warn_of_firms(finding, firms)


def _market_values(rows: pd.DataFrame) -> pd.Series:
    if "market_value" not in rows:
        return pd.Series(np.nan, rows.index)
    return rows["market_value"] * rows["market_value_unit"].fillna(1)


def _spans_less_than_a_row(rows: pd.DataFrame, closes: pd.Series) -> Bools:
    """As in a daily file cut down to month ends. Dividends only ever add to the price's change."""
    shortfall = (closes / closes.shift() - 1 - rows["return"]).mask(is_first(rows["entity"]))
    codes = codes_of(rows["entity"])
    short, compared = (np.bincount(codes, x) for x in (shortfall > _ROUNDING, shortfall.notna()))
    found: Bools = ((short >= _FEWEST_SHORT) & (short > _SHARE_SHORT * compared))[codes]
    return found


def _compounded(rows: pd.DataFrame, closes: pd.Series, log: Quality) -> pd.Series:
    """From the first close, or from 1."""
    entity, growth = rows["entity"], 1 + rows["return"]
    is_known = growth.notna() | closes.notna()
    changes = _changes(closes, entity)
    is_doubtful = changes.notna() & ~(_size(changes / growth) <= _SMALLEST_MISS)
    if is_doubtful.any():
        growth, unclear = _mended(rows, closes, changes.where(is_doubtful), log)
        is_known &= ~entity.isin(unclear)
    index = growth.clip(lower=_LEAST_GROWTH).fillna(1).groupby(entity, observed=True).cumprod()
    scale = (closes / index).groupby(entity, observed=True).transform("first").fillna(1)
    return (index * scale).where(is_known)


def _mended(
    rows: pd.DataFrame, closes: pd.Series, changes: pd.Series, log: Quality
) -> tuple[pd.Series, pd.Series]:
    """Each row's growth, and the firms for which it is unclear on some row.

    `changes` has the close's, where the return is missing or far from it.
    """

    def warn(mask: pd.Series, finding: str) -> None:
        log.warn_on_dates(finding, rows.loc[mask, ["entity", "date"]])

    growth, values = 1 + rows["return"], _market_values(rows)
    in_value = _changes(values, rows["entity"])
    # A split moves the close and leaves the market value, and an issue does the opposite.
    has_new_count = _size(in_value / changes) > _SMALLEST_SPLIT
    is_split = has_new_count & (_size(in_value) < _size(changes))
    bridges = changes.mask(is_split, in_value)
    counts = values / closes
    own = counts.groupby(rows["entity"], observed=True)
    before, later = (
        counts * changes / in_value,
        own.shift(-_LATE_COUNT).fillna(own.transform("last")),
    )
    has_factor = rows.get("price_factor", pd.Series(0, rows.index)) > 0
    is_settled = has_factor | is_split | (_size(later / before) <= _SMALLEST_SPLIT)

    is_borne_out = _size(in_value / growth) <= _SMALLEST_MISS
    is_missed = _follows_absent_rows(
        rows, (_size(bridges / growth) > _SMALLEST_MISS) & ~is_borne_out
    )
    warn(is_missed & is_settled, _MISSED + "the closes are used")
    warn(is_missed & ~is_settled, _MISSED + "it may be a split, and is left out")

    is_bridged = growth.isna() & bridges.notna()
    log.add("read", "missing returns", "the change in the close serves", int(is_bridged.sum()))
    is_unclear = is_bridged & ~is_settled & (_size(bridges) > _LARGE_MOVE)
    warn(is_unclear, "a missing return where the close jumps, so raw closes serve")
    is_either = has_new_count & (np.maximum(_size(in_value), _size(changes)) <= _LARGE_MOVE)
    warn(
        is_bridged & is_either & ~has_factor,
        "a missing return on a stock dividend or a small issue, so the smaller move serves",
    )
    return growth.mask(is_missed & is_settled).fillna(bridges), rows.loc[is_unclear, "entity"]


def _changes(values: pd.Series, entity: pd.Series) -> pd.Series:
    """Each value over the firm's last one before it."""
    known = values.groupby(entity, observed=True).ffill() if values.hasnans else values
    return values / known.shift().mask(is_first(entity))


def _size(ratios: pd.Series) -> pd.Series:
    """A halving is as large as a doubling: 2."""
    return ratios.where(ratios >= 1, 1 / ratios)


def _follows_absent_rows(rows: pd.DataFrame, among: pd.Series) -> pd.Series:
    """Whether the row before is further off than the rows around it are apart."""
    dates, firms, at = days(rows["date"]), codes_of(rows["entity"]), np.flatnonzero(among)

    def gaps(ends: Ints) -> Floats:
        first, last = (np.clip(k, 0, dates.size - 1) for k in (ends - 1, ends))
        weekdays = np.busday_count(dates[first], dates[last])
        return np.where((firms[first] == firms[last]) & (weekdays > 0), weekdays, np.nan)

    found = pd.Series(False, rows.index)
    found.iloc[at[gaps(at) > 1.5 * np.fmin(gaps(at - 1), gaps(at + 1))]] = True
    return found
