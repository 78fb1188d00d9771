"""Equity volatility on each valuation date."""

from typing import Any

import numpy as np

from creditlab import volatility as model
from creditlab._base.arrays import OK, Days, Floats, Ints, days
from creditlab._base.calendar import period_ends
from creditlab._base.windows import PADDING, take, window_positions
from creditlab._studies.equity.histories import COLUMNS, History, histories, rows_by_entity
from creditlab._studies.equity.settings import ValuationSettings, VolatilitySettings
from creditlab._studies.equity.spacing import periods_per_year, steps_between
from creditlab._studies.equity.splits import Splits, jumps_in_returns
from creditlab._studies.store import Store, Tables, from_columns

_MONTHS = {"balance_sheet": 12, "year": 12, "quarter": 3, "month": 1}
_ESTIMATES = ("mean_return", "period_vol", "equity_vol")


def run(store: Store, valuation: ValuationSettings, volatility: VolatilitySettings) -> Tables:
    prices = store.columns("prices", ["entity", "date", COLUMNS[volatility.closes]])
    sheets = store["balance_sheets"]
    closes = histories(prices, COLUMNS[volatility.closes])
    priced, price_rows = days(prices["date"]), rows_by_entity(prices)
    sheet_dates, sheet_rows = days(sheets["date"]), sheets.groupby("entity").indices
    splits, parts = Splits(store["splits"]), []
    for entity in store["entities"]["entity"].tolist() or [""]:
        reported = sheet_dates[sheet_rows.get(entity, [])]
        dates = _valuation_dates(priced[price_rows.get(entity, slice(0))], reported, valuation)
        traded = closes[entity][0]
        positions = window_positions(traded, dates, volatility.window_months, volatility.frequency)
        found = _estimates(closes[entity], dates, positions, volatility)
        if entity in splits:
            starts = _first_days(traded, positions)
            for cause, statuses in jumps_in_returns(volatility.closes).items():
                is_spoilt = splits.between(entity, starts, dates, statuses)
                is_spoilt &= found["status"] == OK
                found["status"] = np.where(is_spoilt, cause, found["status"])
                found |= {name: np.where(is_spoilt, np.nan, found[name]) for name in _ESTIMATES}
        parts.append({"entity": entity} | found)
    return {"volatility": from_columns(parts)}


def _first_days(traded: Days, positions: Ints) -> Days:
    """Of each window's first close. A jump into it is in none of the returns."""
    firsts = np.where(positions == PADDING, traded.size, positions).min(axis=1)
    return np.append(traded, days(["2300-01-01"]))[firsts]


def _valuation_dates(traded: Days, reported: Days, settings: ValuationSettings) -> Days:
    """A firm without balance sheets falls back on year ends, so that it still has a row."""
    if settings.every == "balance_sheet" and reported.size:
        dates = reported + settings.reporting_lag_days
    else:
        dates = period_ends(traded if traded.size else reported, _MONTHS[settings.every])
    first, last = days([settings.first or "1800-01-01"]), days([settings.last or "2300-01-01"])
    return dates[(dates >= first) & (dates <= last)]


def _estimates(
    history: History, dates: Days, positions: Ints, settings: VolatilitySettings
) -> dict[str, Any]:
    traded, closes = history
    returns, periods = np.diff(take(np.log(closes), positions)), periods_per_year(settings)
    # Variance grows with time, so a return across k periods counts as one of 1/√k its size.
    fit = _fitted(returns / np.sqrt(steps_between(traded, positions, settings)), periods, settings)
    enough = fit.n >= settings.min_returns
    per_period = np.where(enough, fit.per_period, np.nan)
    rounded = per_period.round(settings.round_to) if settings.round_to else per_period
    causes = [
        f"fewer than {settings.min_returns} returns",
        "GARCH did not converge, is on its boundary, or has under 30 returns",
    ]
    with np.errstate(invalid="ignore"):
        mean = np.nansum(returns, axis=1) / fit.n
    return {
        "date": dates.astype("datetime64[s]"),
        "n": fit.n,
        "mean_return": np.where(enough, mean, np.nan),
        "period_vol": per_period,
        "equity_vol": rounded * np.sqrt(periods),
        "status": np.select([~enough, np.isnan(per_period)], causes, OK),
    }


def _fitted(returns: Floats, periods: float, settings: VolatilitySettings) -> model.Volatility:
    if settings.method == "ewma":
        return model.ewma(returns, periods_per_year=periods, decay=settings.decay)
    estimator = model.garch if settings.method == "garch" else model.historical
    return estimator(returns, periods_per_year=periods)
