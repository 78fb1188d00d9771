"""Which of a firm's splits each share count includes. A sheet's date does not always tell."""

from dataclasses import dataclass

import numpy as np

from creditlab._base.arrays import Bools, Days, Floats, Ints

# In logs, between two sheets: the usual change in a count, and the largest buyback.
DRIFT, _LARGEST_BUYBACK = 0.12, 0.5
# In logs. New shares often undo a reverse split, so there the count must be all but still.
_STILL = 0.03
# In logs. Buybacks often undo a split that is smaller than this.
_SMALL_SPLIT = 0.093
# A sheet is filed within this time, and is restated for the splits until then.
_FILING = np.timedelta64(120, "D")
# A year's first close comes some days after its first sheet, and hides no split.
BEFORE_CLOSES = np.timedelta64(7, "D")


@dataclass(frozen=True)
class KnownSplits:
    """Each fell after `last_close`, and first shows in the close of `date`."""

    last_close: Days
    date: Days
    ratio: Floats


def in_first_shares(splits: KnownSplits, reported: Days, counts: Floats) -> tuple[Floats, Bools]:
    """The counts as they would be without any split, and which of them are in doubt."""
    if not (splits.date.size and counts.size):
        return counts, np.zeros(counts.size, bool)
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = np.diff(np.log(counts))
    first_sheets, is_unclear = _first_sheets(splits, reported, growth)
    included = np.searchsorted(np.sort(first_sheets), np.arange(counts.size), "right")
    factors = np.append(1.0, splits.ratio[np.argsort(first_sheets, kind="stable")].cumprod())
    # A count may be restated for any splits that the next one includes, so go back in time.
    possible, by_date = {int(included[-1])}, included.copy()
    for k in reversed(range(counts.size - 1)):
        own, of_next, possible = int(by_date[k]), possible, set()
        for later in of_next:
            between = np.log(factors[later] / factors[own : later + 1])
            extras = _restatements(growth[k], between, is_next_restated=later > by_date[k + 1])
            possible |= {own + extra for extra in extras}
        included[k] = min(possible)
        is_unclear[k] |= len(possible) > 1
    return counts / factors[included], is_unclear


def before_unseen_split(reported: Days, counts: Floats, first_close: np.datetime64) -> Bools:
    """Counts from before the closes begin, which jump by the first sheet that is within them."""
    is_early = reported < first_close - BEFORE_CLOSES
    if not is_early.any():
        return is_early
    within = counts[min(is_early.sum(), counts.size - 1)]
    with np.errstate(divide="ignore", invalid="ignore"):
        return is_early & (np.abs(np.log(within / counts)) > _SMALL_SPLIT)


def _tolerance(split: float) -> float:
    return min(DRIFT, abs(split) / 5)


def _first_sheets(splits: KnownSplits, reported: Days, growth: Floats) -> tuple[Ints, Bools]:
    """The sheet at which each split enters the counts: by its date, or one early or late."""
    sheets, sizes = np.searchsorted(reported, splits.date), np.log(splits.ratio)
    is_unclear = np.zeros(reported.size, bool)
    # The growth into each sheet that splits do not explain. Unknown at both ends.
    rest = np.pad(growth, 1, constant_values=np.nan) - np.bincount(sheets, sizes, reported.size + 1)
    for k, (due, size) in enumerate(zip(sheets.copy(), sizes, strict=True)):
        is_unknown = np.isnan(rest[due])
        if not (is_unknown or abs(rest[due] + size) <= _tolerance(size)):
            continue
        for other, sheet in ((due - 1, due - 1), (due + 1, due)):
            if not 0 <= sheet < reported.size:
                continue
            miss = abs(rest[other] - size)
            if is_unknown:
                fits = miss <= _tolerance(size)
                is_sure = fits and abs(splits.date[k] - reported[sheet]) <= _FILING
                # Weekly closes or a halt may hide on which side of the sheet the split fell.
                is_hidden = np.busday_count(splits.last_close[k] + 1, reported[sheet] + 1) > 0
                is_open = other < due and is_hidden and not abs(rest[other]) <= _tolerance(size)
                is_doubtful = fits or is_open
            else:
                is_sure, is_doubtful = miss <= abs(size) / 3, miss < abs(rest[other])
            if is_sure:
                sheets[k], rest[due], rest[other] = other, rest[due] + size, rest[other] - size
                break
            is_unclear[sheet] |= is_doubtful and abs(size) > _SMALL_SPLIT
    # Several splits in one halt look like one, and a sheet within it may have only some of them.
    for last_close, date, size in zip(splits.last_close, splits.date, sizes, strict=True):
        is_odd = np.abs(rest) > _tolerance(size)
        is_within = (reported > last_close) & (reported < date)
        is_unclear |= is_within & is_odd[:-1] & is_odd[1:] & (abs(size) > _SMALL_SPLIT)
    return sheets, is_unclear


def _restatements(growth: float, splits: Floats, is_next_restated: bool) -> list[int]:
    """For how many splits a count may have been restated, given its growth to the next count.

    `splits` has the log ratio that lies between the two counts, for each such number from 0.
    """
    issued = growth - splits
    best = int(np.abs(issued).argmin())
    taken = splits[0] - splits[best]
    if not np.isfinite(growth) or abs(taken) < _SMALL_SPLIT:
        return [0]
    still = min(_tolerance(taken), _STILL if taken < 0 else DRIFT)
    if is_next_restated:  # then a run of restated counts is the likelier reading
        still = min(abs(taken) / 3, DRIFT)
    if abs(issued[best]) <= still:
        return [best]
    if (abs(issued[0]) <= DRIFT and not is_next_restated) or issued[best] < -_LARGEST_BUYBACK:
        return [0]
    return [best] if issued[0] < -_LARGEST_BUYBACK else [0, best]
