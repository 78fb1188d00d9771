"""The market values among the prices, checked against the closes, splits and balance sheets."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Days, Floats, days
from creditlab._base.calendar import LONG_WEEKEND
from creditlab._base.categories import has_none
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.count_growth import LATEST, stray_step
from creditlab._studies.equity.counts import DRIFT
from creditlab._studies.equity.histories import as_of, histories, rows_by_entity

_MOVED = (
    "the share count changes days before or after its split, so market values were corrected"
    " (if it was a payout and an issue, give a split factor)"
)
_JUMPS = "the market value jumps at a split (is the close right, and on the shares' basis?)"
_SLIP = "market values that jump and come back while the close does not, and are not used"
_STEP = "the market value jumps and the close does not: check that shares were issued or retired"
_DIFFERS = (
    "a sheet's market value or share count is over 15% from the prices' (several share classes,"
    " or another unit?), so equity may jump where its source changes"
)
_SMALLEST_SPLIT, _LARGEST_GAP = 1.04, 1.15
_NEXT_CLOSE = np.timedelta64(35, "D")
# Changes in a count that draw a warning: by the next close, and across any gap.
_LARGE_ISSUE, _ANY_TIME = 1.4, 10
# A slip lasts at most so many values, and the count then returns to within this, in logs.
_LONGEST_SLIP, _STILL = 5, 0.02
_Case = tuple[str, np.datetime64]


def mend_market_values(closes: pd.DataFrame, splits: pd.DataFrame, log: Quality) -> None:
    """In place. The share count that they imply must follow the splits, and have no slips."""
    if closes["market_value"].isna().all():
        return
    values = closes["market_value"].to_numpy(float, copy=True)
    has_no_raw = has_none(closes["close"], closes["entity"])
    prices = closes["close"].mask(has_no_raw, closes["adj_close"]).to_numpy()
    dates, is_there, cases = days(closes["date"]), (values > 0) & (prices > 0), []
    own_splits = dict(iter(splits[splits["status"] == OK].groupby("entity")))
    for entity, rows in rows_by_entity(closes).items():
        at = rows if is_there[rows].all() else np.r_[rows][is_there[rows]]
        series = _Values(dates[at], values[at], prices[at], own_splits.get(entity, splits[:0]))
        found = [*series.follow_splits(), *series.drop_slips()]
        cases += [(entity, *case) for case in found]
        values[at] = series.values
    closes["market_value"] = values
    log.warn_of_each(cases)


class _Values:
    """One firm's. Each method corrects `values`, and yields its warnings with their dates."""

    def __init__(self, dates: Days, values: Floats, closes: Floats, splits: pd.DataFrame) -> None:
        self._dates, self.values, self._closes = dates, values, closes
        self._told: set[int] = set()
        self._splits: list[tuple[int, np.datetime64, float]] = []
        for date, ratio in zip(days(splits["date"]), splits["ratio"], strict=True):
            if 0 < (k := int(np.searchsorted(dates, date))) < dates.size:
                self._splits.append((k, date, ratio))
                self._closes = np.append(self._closes[:k], self._closes[k:] * ratio)

    def _counts(self) -> Floats:
        """As they would be without any split."""
        return self.values / self._closes

    def follow_splits(self) -> Iterator[_Case]:
        """Some vendors update a count only at the next filing."""
        for k, date, ratio in self._splits:
            if abs(jump := np.log(ratio)) <= np.log(_SMALLEST_SPLIT):
                continue
            # With this split alone, since another's step must not pass for its own.
            counts = self._counts()
            counts[k:] *= ratio
            if (step := stray_step(self._dates, counts, k, jump)) is not None:
                self.values[k:step] *= ratio
                self.values[step:k] /= ratio
                yield _MOVED, date
            elif self._jumps_at(k, jump):
                self._told.add(k)
                yield (_MOVED if self._bridge(k, jump) else _JUMPS), date

    def _jumps_at(self, k: int, split: float) -> bool:
        """Across a long gap new shares may explain a miss, unless it is just the split."""
        before, after = self._counts()[k - 1 : k + 1]
        miss = np.log(after / before)
        is_next = self._dates[k] - self._dates[k - 1] <= _NEXT_CLOSE
        return bool((abs(miss) > abs(split) / 2 and is_next) or abs(miss + split) < _STILL)

    def _bridge(self, k: int, split: float) -> bool:
        """A count may catch up in several steps, or with several splits in one."""
        counts = self._counts()
        is_back = np.abs(np.log(counts[k:] / counts[k - 1])) < min(DRIFT, abs(split) / 5)
        is_back &= self._dates[k:] < self._dates[k] + LATEST
        if is_back.any():
            end = k + is_back.argmax()
            self.values[k:end] = counts[k - 1] * self._closes[k:end]
        return bool(is_back.any())

    def drop_slips(self) -> Iterator[_Case]:
        """Where the market value jumps, and the close does not."""
        counts, given, end = self._counts(), self.values.copy(), 0
        steps = counts[1:] / counts[:-1]
        for k in (np.flatnonzero((steps > _LARGEST_GAP) | (steps < 1 / _LARGEST_GAP)) + 1).tolist():
            step, in_value = (abs(np.log(x[k] / x[k - 1])) for x in (counts, given))
            is_next = self._dates[k] - self._dates[k - 1] <= _NEXT_CLOSE
            if k <= end or in_value < step / 2 or not (is_next or step > np.log(_ANY_TIME)):
                continue
            is_back = np.abs(np.log(counts[k : k + _LONGEST_SLIP + 1] / counts[k - 1])) < _STILL
            if is_back.any():
                end = k + int(is_back.argmax())
                self.values[k:end] = np.nan
                yield _SLIP, self._dates[k]
            elif step > np.log(_LARGE_ISSUE) and k not in self._told:
                yield _STEP, self._dates[k]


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
