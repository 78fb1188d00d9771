"""The splits that were found, and the statuses of those in doubt."""

from typing import Any

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Bools, Days, Floats, days
from creditlab._studies.equity.counts import KnownSplits, in_first_shares

UNCLEAR_PAYOUT = "a split or a large payout: give a market value, or a later share count"
UNCLEAR_JUMP = "a jump like a split: give adjusted closes"
UNCLEAR_BASIS = "closes may be divided by a later split: give a market value, or the splits"
UNCLEAR_COUNT = "the share count may be from before or after a split: give a market value"
LATER_JUMP = "a jump like a split comes later, and counts may be restated: give adjusted closes"
ADJUSTED_JUMP = "adjusted closes jump, and raw ones do not: correct them"
RAW_SPLIT = "a split among raw closes: set `closes: adjusted`"


def jumps_in_returns(closes: str) -> dict[str, tuple[str, ...]]:
    """The status of a window, by the events in it that would pass for returns."""
    cause, status = (RAW_SPLIT, OK) if closes == "raw" else (ADJUSTED_JUMP, ADJUSTED_JUMP)
    return {UNCLEAR_JUMP: (UNCLEAR_JUMP,), cause: (status,)}


class Splits:
    """A shard's splits, as the later stages ask about them."""

    def __init__(self, table: pd.DataFrame) -> None:
        self._firms = dict(iter(table.groupby("entity")))

    def __contains__(self, entity: str) -> bool:
        return entity in self._firms

    def _of(self, entity: str, *statuses: str, day: str = "date") -> tuple[Days, Floats]:
        if (rows := self._firms.get(entity)) is None:
            return days([]), np.array([])
        rows = rows[rows["status"].isin(statuses)]
        return days(rows[day]), rows["ratio"].to_numpy()

    def factor(self, entity: str, dates: Days) -> Floats:
        """How many shares each first share has become by these dates."""
        split_on, ratios = self._of(entity, OK)
        return np.append(1.0, ratios.cumprod())[np.searchsorted(split_on, dates, "right")]

    def in_first_shares(self, entity: str, reported: Days, counts: Floats) -> tuple[Floats, Bools]:
        """The counts as they would be without any split, and which of them are in doubt."""
        if entity not in self:
            return counts, np.zeros(counts.size, bool)
        splits = KnownSplits(self._of(entity, OK, day="last_close")[0], *self._of(entity, OK))
        return in_first_shares(splits, reported, counts)

    def between(
        self, entity: str, starts: Days, ends: Any, statuses: tuple[str, ...]
    ) -> np.ndarray:
        """Whether there is an event of these statuses in each (start, end]."""
        dates, _ = self._of(entity, *statuses)
        return np.searchsorted(dates, ends, "right") > np.searchsorted(dates, starts, "right")
