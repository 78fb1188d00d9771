"""How a firm's share count grows across a jump in its closes: the test of a split."""

import numpy as np

from creditlab._base.arrays import Days, Floats
from creditlab._studies.equity.counts import DRIFT
from creditlab._studies.equity.histories import History

# In logs: how far a count may miss a split, on another sheet and in the market values.
_MISS_BESIDE, _MISS_IN_VALUES = 0.24, 0.04
# The count behind a market value may lead its split, and may trail it until the next filing.
_EARLY, _LATE_COUNT, LATEST = (np.timedelta64(n, "D") for n in (35, 45, 190))


class CountGrowth:
    """Growth and jumps are in logs, and `k` is the place of the first close after a jump."""

    def __init__(self, dates: Days, counts: History) -> None:
        self._dates, (self._reported, self._counts) = dates, counts

    def across(self, k: int, later: int = 0) -> float:
        """Between the balance sheets on either side, or so many sheets later."""
        after = int(np.searchsorted(self._reported, self._dates[k])) + later
        is_between = 0 < after < self._counts.size
        return (
            float(np.log(self._counts[after] / self._counts[after - 1])) if is_between else np.nan
        )

    def left_for(self, k: int, jumps: Floats) -> float:
        """What the other jumps between the same two sheets do not explain."""
        spans = np.searchsorted(self._reported, self._dates)
        return float(self.across(k) - jumps[spans == spans[k]].sum() + jumps[k])

    def beside(self, k: int, jumps: Floats) -> float:
        """A count may show a split one sheet early or late, if no jump of its own explains it."""
        if abs(self.across(k)) > DRIFT:
            return np.nan
        spans = np.searchsorted(self._reported, self._dates)
        for later in (-1, 1):
            growth = self.across(k, later)
            is_like = np.abs(jumps - growth) < min(_MISS_BESIDE, abs(growth) / 3)
            if is_like[k] and not is_like[spans == spans[k] + later].any():
                return growth
        return np.nan

    def is_in_values(self, k: int, jump: float, implied: Floats) -> bool | None:
        """Whether the counts that market values imply grow by a jump; None if they cannot tell."""
        there = implied > 0
        dates, counts = self._dates[there], implied[there]
        first = int(np.searchsorted(dates, self._dates[k]))
        if not 0 < first < dates.size:
            return None
        growth = np.log(counts[first:] / counts[first - 1])
        tolerance = min(_MISS_IN_VALUES, abs(jump) / 3)
        if abs(growth[0] - jump) < tolerance or stray_step(dates, counts, first, jump) is not None:
            return True
        settled = growth[dates[first:] >= self._dates[k] + _LATE_COUNT]
        return False if settled.size and abs(settled[0]) < tolerance else None


def stray_step(dates: Days, counts: Floats, k: int, jump: float) -> int | None:
    """Where counts that stay still across a jump before `k` make it instead, early or late."""
    steps = np.diff(np.log(counts), prepend=np.log(counts[0]))
    if abs(steps[k]) > min(_MISS_IN_VALUES, abs(jump) / 3):
        return None
    # New shares often come with the late count of a reverse split.
    fits = np.abs(steps - jump) < (abs(jump) / 3 if jump < 0 else min(DRIFT, jump / 5))
    found = np.flatnonzero(fits & (dates > dates[k] - _EARLY) & (dates < dates[k] + LATEST))
    return int(found[np.abs(found - k).argmin()]) if found.size else None
