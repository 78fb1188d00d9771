"""What was known of firms on their valuation dates: the inputs of every KMV method."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Days, Floats, blocks, days
from creditlab._base.windows import take, window_positions
from creditlab._studies.equity.capital_paths import CapitalPaths
from creditlab._studies.equity.histories import COLUMNS, History, as_of, histories
from creditlab._studies.equity.settings import KmvSettings, ValuationSettings, VolatilitySettings
from creditlab._studies.equity.spacing import periods_per_year, steps_between
from creditlab._studies.store import Store

_ROWS_PER_BATCH, _GAPS_SEEN = 2000, 10
_PATHS = ("prices", "counts", "debt", "rate", "times")


@dataclass(frozen=True)
class Cases:
    """A row per valuation, and for each the paths in its window, padded on the left with NaN.

    `prices` trace equity free of dividends and new shares. They and `counts`, of shares, are
    relative to their last.
    """

    rows: pd.DataFrame
    prices: Floats
    counts: Floats
    debt: Floats
    rate: Floats
    times: Floats
    periods_per_year: float

    def changed(self, rate_change: float = 0.0, debt_scale: float = 1.0) -> "Cases":
        rows = self.rows.assign(
            rate=self.rows["rate"] + rate_change, debt=self.rows["debt"] * debt_scale
        )
        return replace(self, rows=rows, debt=self.debt * debt_scale, rate=self.rate + rate_change)

    def only(self, rows: Any) -> "Cases":
        """`rows` is a mask or a slice."""
        paths = {name: getattr(self, name)[rows] for name in _PATHS}
        return replace(self, rows=self.rows[rows], **paths)

    def batches(self) -> Iterator["Cases"]:
        return map(self.only, blocks(max(len(self.rows), 1), _ROWS_PER_BATCH))


def joined(parts: list[Cases]) -> Cases:
    width = max(part.prices.shape[1] for part in parts)

    def padded(paths: Floats) -> Floats:
        return np.pad(paths, ((0, 0), (width - paths.shape[1], 0)), constant_values=np.nan)

    paths: dict[str, Any] = {
        name: np.concatenate([padded(getattr(part, name)) for part in parts]) for name in _PATHS
    }
    return replace(parts[0], rows=pd.concat([part.rows for part in parts]), **paths)


class Record:
    """A shard's prices, balance sheets and rates. `rows` has a valuation each, with a status."""

    def __init__(
        self,
        store: Store,
        rate: float | None,
        valuation: ValuationSettings,
        volatility: VolatilitySettings,
        kmv: KmvSettings,
    ) -> None:
        self._settings, self._rate, self._kmv = volatility, rate, kmv
        prices, rates = store["prices"], store["rates"]
        self._capital = CapitalPaths(store, prices, kmv, valuation)
        self._closes = histories(prices, COLUMNS[volatility.closes])
        self._rates = days(rates["date"]), rates["rate"].to_numpy()
        self.rows = self._valuations(store["volatility"])

    def batches(self, rows: pd.DataFrame) -> Iterator[Cases]:
        """Some of `self.rows` with their paths, few enough at a time to bound the memory."""
        for block in blocks(max(len(rows), 1), _ROWS_PER_BATCH):
            yield self._cases(rows.iloc[block])

    def _valuations(self, volatility: pd.DataFrame) -> pd.DataFrame:
        equity, debt, moved = np.full((3, len(volatility)), np.nan)
        dates = days(volatility["date"])
        sheet_dates, basis = dates.copy(), np.full(len(volatility), OK, dtype=object)
        for entity, at in volatility.groupby("entity", sort=False).indices.items():
            equity[at], basis[at] = self._capital.equity(entity, dates[at])
            debt[at] = self._capital.debt(entity, dates[at])
            sheet_dates[at] = self._capital.sheet_dates(entity, dates[at])
            moved[at] = as_of(_moves(self._closes[entity]), dates[at], self._price_age(entity))
        rate, years = self._rates_on(dates), self._settings.window_months / 12
        causes = {
            "no recent balance sheet is known": np.isnan(debt),
            "no recent raw close, shares or market value": np.isnan(equity),
            "no rate on or before this date": np.isnan(rate),
            "no recent rate": np.isnan(self._rates_on(dates, self._kmv.max_rate_age_days)),
            "no recent trade, or a flat price": np.isnan(moved),
        }
        status = np.select(list(causes.values()), list(causes), basis)
        return volatility[["entity", "date"]].assign(
            equity=equity,
            debt=debt,
            equity_vol=volatility["equity_vol"],
            past_return=np.expm1(volatility["mean_return"] * volatility["n"] / years),
            rate=rate,
            sheet_date=sheet_dates.astype("datetime64[s]"),
            status=volatility["status"].where(volatility["status"] != OK, status),
        )

    def _price_age(self, entity: str) -> float:
        """A monthly price is not stale for one month without a change."""
        gaps = np.diff(self._closes[entity][0][:_GAPS_SEEN]).astype(float).tolist()
        return self._kmv.max_price_age_days + float(statistics.median(gaps or [1])) - 1

    def _rates_on(self, dates: Days, age: float = np.inf) -> Floats:
        if self._rate is None:
            return as_of(self._rates, dates, age)
        return np.full(dates.shape, self._rate)

    def _cases(self, rows: pd.DataFrame) -> Cases:
        dates, parts = days(rows["date"]), []
        for entity, at in rows.groupby("entity", sort=False).indices.items():
            if self._closes[entity][0].size:
                parts.append((at, self._paths(entity, dates[at])))
        width = max((paths[0].shape[-1] for _, paths in parts), default=1)
        padded = np.full((5, len(rows), width), np.nan)
        for at, paths in parts:
            for whole, path in zip(padded, paths, strict=True):
                whole[at, width - path.shape[-1] :] = path
        prices, counts, debt, rate, times = padded
        return Cases(rows, prices, counts, debt, rate, times, periods_per_year(self._settings))

    def _paths(self, entity: str, dates: Days) -> list[Floats]:
        (traded, closes), frequency = self._closes[entity], self._settings.frequency
        positions = window_positions(traded, dates, self._settings.window_months, frequency)
        prices, windows = take(closes, positions), traded[np.maximum(positions, 0)]
        steps = steps_between(traded, positions, self._settings)
        # Counted back from the valuation, so that padding has no say.
        ago = np.zeros(positions.shape)
        ago[:, :-1] = np.cumsum(np.where(np.isnan(steps), 1, steps)[:, ::-1], axis=1)[:, ::-1]
        counts, debt = self._capital.paths(entity, dates, windows, self._closes[entity])
        times = -ago / periods_per_year(self._settings)
        return [prices / prices[:, -1:], counts, debt, self._rates_on(windows), times]


def _moves(history: History) -> History:
    """The days on which the price changed. Some vendors repeat the last one for ever."""
    dates, closes = history
    moved = np.append(True, closes[1:] != closes[:-1])[: closes.size]
    return dates[moved], closes[moved]
