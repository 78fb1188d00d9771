"""The market values among the prices, checked against the splits and the balance sheets."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Days, Floats, days
from creditlab._base.calendar import LONG_WEEKEND
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.count_growth import stray_step
from creditlab._studies.equity.histories import as_of, histories, rows_by_entity

_MOVED = "the share count changes days before or after its split, so market values were corrected"
_JUMPS = "the market value jumps at a split (are its shares and closes on one basis?)"
_DIFFERS = (
    "a sheet's market value or share count is over 15% from the prices' (several share classes,"
    " or another unit?), so equity may jump where its source changes"
)
_SMALLEST_SPLIT, _LARGEST_GAP = 1.04, 1.15
_NEXT_CLOSE = np.timedelta64(35, "D")


def align_with_splits(closes: pd.DataFrame, splits: pd.DataFrame, log: Quality) -> None:
    """In place. Some vendors update a count only at the next filing."""
    splits = splits[splits["status"] == OK]
    if splits.empty or closes["market_value"].isna().all():
        return
    places, dates = rows_by_entity(closes), days(closes["date"])
    raw, values = closes["close"].to_numpy(), closes["market_value"].to_numpy(float, copy=True)
    cases = []
    for entity, own in splits.groupby("entity", sort=False):
        at = np.r_[places[entity]]
        at, split_on = at[values[at] / raw[at] > 0], days(own["date"])
        firsts, jumps = np.searchsorted(dates[at], split_on), np.log(own["ratio"].to_numpy())
        in_all = np.bincount(firsts, jumps, at.size + 1).cumsum()[:-1]
        for k, date, jump in zip(firsts.tolist(), split_on, jumps, strict=True):
            if not 0 < k < at.size or abs(jump) <= np.log(_SMALLEST_SPLIT):
                continue
            # Without the firm's other splits, whose steps must not pass for this one's.
            counts = values[at] / raw[at] / np.exp(in_all - jump * (np.arange(at.size) >= k))
            if (step := stray_step(dates[at], counts, k, jump)) is not None:
                values[at[k:step]] *= np.exp(jump)
                values[at[step:k]] /= np.exp(jump)
                cases.append((entity, _MOVED, date))
            elif _jumps_at(dates[at], counts, k, jump):
                cases.append((entity, _JUMPS, date))
    closes["market_value"] = values
    log.warn_of_each(cases)


def _jumps_at(dates: Days, counts: Floats, k: int, split: float) -> bool:
    miss = np.log(counts[k] / counts[k - 1]) - split
    return bool(dates[k] - dates[k - 1] <= _NEXT_CLOSE and abs(miss) > abs(split) / 2)


def compare_with_sheets(
    closes: pd.DataFrame, sheets: pd.DataFrame, unit: float, log: Quality
) -> None:
    sheets = sheets.dropna(subset=["market_value", "shares"], how="all")
    if sheets.empty or not (values := histories(closes, "market_value")):
        return
    sheets = sheets[sheets["entity"].isin(list(values))]
    raw, dates = histories(closes, "close"), days(sheets["date"])
    value, close = np.full((2, len(sheets)), np.nan)
    for entity, at in rows_by_entity(sheets).items():
        value[at] = as_of(values[entity], dates[at], LONG_WEEKEND)
        close[at] = as_of(raw[entity], dates[at], LONG_WEEKEND)
    ratio = sheets["market_value"].fillna(sheets["shares"] * close / unit) / value
    is_far = (ratio > _LARGEST_GAP) | (ratio < 1 / _LARGEST_GAP)
    log.warn_on_dates(_DIFFERS, sheets.loc[is_far, ["entity", "date"]])
