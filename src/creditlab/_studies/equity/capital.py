"""A firm's equity value and default point on given dates."""

import numpy as np
import pandas as pd

from creditlab import kmv
from creditlab._base.arrays import OK, Bools, Days, Floats, days
from creditlab._base.calendar import LONG_WEEKEND
from creditlab._base.errors import InputError
from creditlab._studies.equity.counts import before_unseen_split
from creditlab._studies.equity.histories import COLUMNS, History, as_of, histories
from creditlab._studies.equity.settings import KmvSettings, ValuationSettings
from creditlab._studies.equity.splits import (
    ADJUSTED_JUMP,
    LATER_JUMP,
    UNCLEAR_BASIS,
    UNCLEAR_COUNT,
    UNCLEAR_JUMP,
    UNCLEAR_PAYOUT,
    Splits,
)
from creditlab._studies.store import Store

_NEVER = np.datetime64("2300-01-01")


class Capital:
    """Every figure is the latest known on the date."""

    def __init__(
        self,
        store: Store,
        prices: pd.DataFrame,
        settings: KmvSettings,
        valuation: ValuationSettings,
    ) -> None:
        sheets = store["balance_sheets"]
        self._settings, self._valuation = settings, valuation
        self._unit = store["money"]["unit"].item()
        self._closes = histories(prices, COLUMNS[settings.closes])
        self._market_values = histories(prices, "market_value")
        # Whoever values by adjusted closes has counts on their basis.
        self._splits = Splits(store["splits"].iloc[: None if settings.closes == "raw" else 0])
        sheets = sheets.assign(default_point=default_points(sheets, settings))
        self._sheets = {name: histories(sheets, name) for name in sheets.columns[2:]}

    def debt(self, entity: str, dates: Days) -> Floats:
        return self._known(self._sheets["default_point"][entity], dates)

    def sheet_dates(self, entity: str, dates: Days, field: str = "default_point") -> Days:
        reported, _ = self._sheets[field][entity]
        return days(self._known((reported, reported.astype(float)), dates))

    def equity(self, entity: str, dates: Days) -> tuple[Floats, np.ndarray]:
        """A sheet's market value; else the prices'; else shares times the close. Also its status.

        A sheet's market value and close hold on its own date alone.
        """
        age = self._settings.max_price_age_days
        reported, counts, is_unclear = self._first_shares(entity)
        first_shares = self._known((reported, counts), dates) / self._unit
        per_first_share = self._per_first_share(entity)
        counted = self.sheet_dates(entity, dates, "shares")
        valued, values = self._market_value(entity, dates, per_first_share, counted)
        own_shares = as_of(self._sheets["shares"][entity], dates, 0) / self._unit
        candidates = [
            as_of(self._sheets["market_value"][entity], dates, 0),
            values,
            first_shares * as_of(per_first_share, dates, age),
            own_shares * as_of(self._sheets["close"][entity], dates, 0),
        ]
        source = np.argmax(~np.isnan(candidates), axis=0)
        if entity not in self._splits and not is_unclear.any():
            return np.choose(source, candidates), np.full(dates.shape, OK)
        since = np.where(source == 1, valued, counted)
        doubts = {
            cause: np.isin(source, sources) & self._splits.between(entity, since, end, (cause,))
            for cause, end, sources in [
                (UNCLEAR_PAYOUT, dates, [1, 2]),
                (UNCLEAR_JUMP, dates, [1, 2]),
                (ADJUSTED_JUMP, dates, [1, 2]),
                (LATER_JUMP, _NEVER, [2]),
                (UNCLEAR_BASIS, _NEVER, [2]),
            ]
        }
        doubts[UNCLEAR_COUNT] = (source == 2) & np.isin(counted, reported[is_unclear])
        return np.choose(source, candidates), np.select(list(doubts.values()), list(doubts), OK)

    def _market_value(
        self, entity: str, dates: Days, closes: History, counted: Days
    ) -> tuple[Days, Floats]:
        """The day of the prices' latest market value, and that value moved with any later close.

        An old one serves too while it is no older than the sheet's count.
        """
        age, (known, values) = self._settings.max_price_age_days, self._market_values[entity]
        if not known.size:
            return dates, np.full(dates.shape, np.nan)
        valued = known[np.maximum(np.searchsorted(known, dates, "right") - 1, 0)]
        growth = as_of(closes, dates, age) / as_of(closes, valued, LONG_WEEKEND)
        recent = as_of((known, values), dates, age) * np.nan_to_num(growth, nan=1)
        is_carried = np.isnan(recent) & (valued >= counted - LONG_WEEKEND)
        return valued, np.where(is_carried, as_of((known, values), dates) * growth, recent)

    def _per_first_share(self, entity: str) -> History:
        """The closes as they would be without any split."""
        if entity not in self._splits:
            return self._closes[entity]
        traded, closes = self._closes[entity]
        return traded, closes * self._splits.factor(entity, traded)

    def _first_shares(self, entity: str) -> tuple[Days, Floats, Bools]:
        """The sheets' dates, their counts without any split, and which of those are in doubt."""
        reported, counts = self._sheets["shares"][entity]
        counts, is_unclear = self._splits.in_first_shares(entity, reported, counts)
        if self._settings.closes == "raw" and (traded := self._closes[entity][0]).size:
            is_unclear |= before_unseen_split(reported, counts, traded[0])
        return reported, counts, is_unclear

    def _known(self, sheets: History, dates: Days) -> Floats:
        lag, age = self._valuation.reporting_lag_days, self._valuation.max_sheet_age_days
        return as_of(sheets, dates - lag, age)


def default_points(sheets: pd.DataFrame, settings: KmvSettings) -> pd.Series:
    total, short, long = (
        sheets[f] for f in ("total_liabilities", "short_term_debt", "long_term_debt")
    )
    if (weights := settings.default_point) is None:
        return total.fillna(short + long)
    short, long = short.fillna(total - long), long.fillna(total - short)
    if len(sheets) and (short + long).isna().all():
        raise InputError(
            "`kmv.default_point` weights short- and long-term debt, which the balance sheets do "
            "not split. Add a short_term_debt column, or remove the key to use total liabilities."
        )
    points = kmv.default_point(short, long, weights.short_term, weights.long_term)
    return pd.Series(points, sheets.index)
