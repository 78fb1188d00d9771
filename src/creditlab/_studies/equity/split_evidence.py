"""What a firm's closes and counts say of a split, and the ratios that splits have."""

import numpy as np

from creditlab._base.arrays import Days, Floats
from creditlab._studies.equity.count_growth import LATEST, CountGrowth
from creditlab._studies.equity.histories import History

RATIOS = np.array(
    [1.5, 2, 2.5, *range(3, 11), 12, *range(15, 55, 5), 60, 70, 75, 80, 100, 150, 200]
)
WHOLE_RATIOS = np.append(np.arange(2, 1001), 2.5)
USUAL_RATIOS = np.append(WHOLE_RATIOS, 1.5)
BONUS_RATIOS = np.append(np.arange(1.1, 3.01, 0.05), 4 / 3)
# In logs: the rounding of a ratio, and a day's move beside a split.
ROUNDING, MOVE = 0.0025, 0.08
AS_SPLIT = "taken as a split that no count shows; if it was a payout, give market values"
_BY_VALUES = "taken as a payout, since the market value falls too; if it was a split, correct that"
# The place of the first close after a split, its ratio and its status.
Found = tuple[int, float, str]


class Firm:
    """A search corrects `raw` and `adjusted` in place, and notes its `guesses`."""

    def __init__(self, dates: Days, columns: dict[str, Floats], counts: History) -> None:
        self.dates, self.columns = dates, columns
        self.raw, self.adjusted = columns["close"], columns["adj_close"]
        self.reported, self.counts = counts
        self.growth = CountGrowth(dates, counts)
        self.guesses: list[tuple[str, np.datetime64]] = []

    def is_in_values(self, k: int, jump: float) -> bool | None:
        """A jump that is just a split's ratio is doubtful even so: the count may be late."""
        is_split = self.growth.is_in_values(k, jump, self.columns["market_value"] / self.raw)
        may_follow = self.dates[-1] < self.dates[k] + LATEST
        ratios = np.append(USUAL_RATIOS, BONUS_RATIOS if may_follow else [])
        if is_split is False and nearest(jump, ratios, ROUNDING, ROUNDING):
            self.guesses.append((_BY_VALUES, self.dates[k]))
        return is_split

    def guess(self, finding: str, k: int) -> None:
        """It matters only where a count from before the jump may serve."""
        has_count = self.reported.size and self.reported[0] < self.dates[k]
        if has_count and np.isnan(self.columns["market_value"]).any():
            self.guesses.append((finding, self.dates[k]))


def nearest(jump: float, ratios: Floats, below: float, above: float) -> float | None:
    """The ratio, or its inverse, whose log is at most so far below or above the jump."""
    both = np.concatenate([ratios, 1 / ratios])
    gaps = jump - np.log(both)
    fits = (gaps <= below) & (gaps >= -above)
    return float(both[fits][np.abs(gaps[fits]).argmin()]) if fits.any() else None


def log_changes(values: Floats) -> Floats:
    """Each since the last value that is there."""
    changes, is_there = np.zeros(values.size), values > 0
    if is_there.all():
        changes[1:] = np.diff(np.log(values))
    else:
        changes[np.flatnonzero(is_there)[1:]] = np.diff(np.log(values[is_there]))
    return changes
