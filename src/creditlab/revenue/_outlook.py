"""The distribution of each region's revenue in the years ahead."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from creditlab._base.arrays import OK, Floats, Ints, Texts, floats
from creditlab._base.errors import suggestion
from creditlab.revenue._history import MAX_LAG, Breaks, History, joined
from creditlab.revenue._methods import METHODS, Fans, arima


@dataclass(frozen=True)
class Outlook:
    """Arrays are (regions, years ahead), and NaN where `status` gives a cause."""

    entities: Texts
    forecast: Floats
    status: Texts
    note: Texts
    _centre: Floats
    _tails: list[tuple[Floats, Floats]]

    def bound(self, probability: ArrayLike) -> Floats:
        """The revenue that is missed with this probability: one number, or one per region."""
        chance = floats(probability).reshape(-1, 1)
        if not np.all((chance > 0) & (chance < 1)):
            raise ValueError("the probability must lie between 0 and 1, such as 0.005")
        margins = [scipy.special.stdtrit(degrees, chance) * scale for degrees, scale in self._tails]
        return self._centre * np.exp(np.min(margins, axis=0))

    def chance_below(self, amounts: ArrayLike) -> Floats:
        """The probability that revenue falls short of `amounts`."""
        with np.errstate(divide="ignore", invalid="ignore"):
            gap = np.log(floats(amounts) / self._centre)
            # A rule has no scale: it allows all up to its bound, and nothing beyond.
            scores = [
                (d, np.where((s == 0) & (gap == 0), -np.inf, gap / s)) for d, s in self._tails
            ]
        return np.max([scipy.special.stdtr(degrees, score) for degrees, score in scores], axis=0)

    def _only(self, rows: Ints) -> Self:
        tails = [(degrees[rows], scale[rows]) for degrees, scale in self._tails]
        arrays = self.entities, self.forecast, self.status, self.note, self._centre
        entities, forecast, status, note, centre = (array[rows] for array in arrays)
        return type(self)(entities, forecast, status, note, centre, tails)


def outlook(
    panel: pd.DataFrame,
    method: str = "calibrated",
    years_ahead: int = 1,
    last_year: int | None = None,
    breaks: Breaks = "keep",
) -> Outlook:
    """The years after `last_year`, from a panel with columns entity, year and value.

    The methods are calibrated, brownian, arima, fat_tailed and half_rule. A record that ends a year
    or two before `last_year` is forecast that much further. A break is counted as growth and named
    in `note`; with `breaks="restart"`, only the years since are used.

    >>> values = [100, 108, 113, 125, 128, 139, 151, 155, 168]
    >>> panel = pd.DataFrame({"entity": "A", "year": range(2015, 2024), "value": values})
    >>> outlook(panel).bound(0.005).round()
    array([[158.]])
    """
    return outlook_of(History.of(panel, last_year), method, years_ahead, breaks)


def outlook_of(
    history: History,
    method: str,
    years_ahead: int,
    breaks: Breaks,
    max_lag: int = MAX_LAG,
    wanted: Iterable[object] | None = None,
    fans: Fans | None = None,
) -> Outlook:
    """Regions that are not `wanted` only help to find breaks and to pool variances.

    `fans` keeps ARIMA's forecasts between calls on the same `history` and `breaks`.
    """
    if method not in METHODS:
        raise ValueError(f"'{method}' is not a method. {suggestion(method, METHODS)}")
    if years_ahead < 1:
        raise ValueError("look at least one year ahead")
    history, status, notes = history.usable(breaks, max_lag)
    if wanted is not None and method != "calibrated":
        status[~pd.Index(history.entities).isin(wanted)] = "not asked for"
    rows = np.flatnonzero(status == OK)
    ahead = history.lags()[rows, None] + np.arange(1.0, years_ahead + 1)
    usable = history.only(rows)
    found = arima(usable, ahead, fans) if method == "arima" else METHODS[method](usable, ahead)
    for row, fault in found.faults.items():
        status[rows[row]] = fault
    if found.notes is not None:
        notes[rows] = joined(notes[rows], found.notes)

    def spread_out(values: ArrayLike) -> Floats:
        full = np.full((status.size, years_ahead), np.nan)
        full[rows] = values
        return np.where((status == OK)[:, None], full, np.nan)

    last = history.latest()[:, None]
    forecast, centre = (last * np.exp(spread_out(g)) for g in (found.expected, found.centre))
    tails = [(spread_out(degrees), spread_out(scale)) for degrees, scale in found.tails]
    return Outlook(history.entities, forecast, status, notes, centre, tails)
