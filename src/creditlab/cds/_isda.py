"""The legs of the ISDA standard model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from creditlab._base.arrays import Days, Ints
from creditlab.cds._dates import Roll, business_dates, standard_maturities
from creditlab.cds._discount import DiscountCurve
from creditlab.cds._strip import Strip
from creditlab.cds._time import DAYS_PER_YEAR, DayCount, years_between
from creditlab.cds._windows import Windows

_DAY = np.timedelta64(1, "D")
# The standard model counts half of the day of default as accrued.
_HALF_DAY = 0.5


class _Periods(NamedTuple):
    """A row per contract and premium period that is still open at step-in, the day after today."""

    cash_settlement: np.datetime64
    owners: Ints
    starts: Days
    ends: Days
    payments: Days


@dataclass(frozen=True)
class Isda:
    """Clean values on the cash settlement date. Survival is observed at the end of a day."""

    discount: DiscountCurve
    day_count: DayCount = "ACT/360"
    accrued_premium: bool = True
    roll: Roll | None = None
    holidays: Sequence[Any] = ()

    def maturities(self, months: Sequence[int]) -> Days:
        return standard_maturities(self.discount.valuation_date, months, self.roll)

    def accrued(self, maturity: np.datetime64) -> float:
        first_start = self._periods(np.array([maturity])).starts[0]
        return float(years_between(first_start, self.discount.valuation_date + 1, self.day_count))

    def strip(self, maturities: Days) -> Strip:
        today, discount = self.discount.valuation_date, self.discount
        settlement, owners, starts, ends, payments = self._periods(maturities)
        scale = 1 / float(discount.factor(years_between(today, settlement)))
        coupons = years_between(starts, ends, self.day_count)
        coupons *= scale * discount.factor(years_between(today, payments))
        # Only a contract's first period has begun by step-in.
        is_first = starts <= today + _DAY
        rebates = years_between(starts, today + _DAY, self.day_count) * is_first

        opened = np.maximum(years_between(today, starts - _DAY), 0)
        observed = years_between(today, ends - _DAY)
        per_day = self.accrued_premium / DAYS_PER_YEAR[self.day_count]
        accrued = _HALF_DAY * per_day + self.accrued_premium * rebates
        windows = Windows.over(owners, opened, observed, accrued, 365 * per_day, discount, scale)

        premiums = np.concatenate([-rebates[is_first], coupons])
        return Strip(
            years_between(today, maturities),
            np.concatenate([owners[is_first], owners]),
            np.concatenate([opened[is_first], observed]),
            np.column_stack([np.zeros(premiums.size), premiums]),
            windows,
        )

    def _periods(self, maturities: Days) -> _Periods:
        today = self.discount.valuation_date
        settlement, dates, last_payments = business_dates(today, maturities, self.holidays)
        # As (contracts, periods). A contract's last period counts its last day too.
        last_days = maturities[:, None]
        is_last = dates[1:] >= last_days
        ends = np.where(is_last, last_days + _DAY, dates[1:])
        payments = np.where(is_last, last_payments[:, None], dates[1:])
        is_open = (dates[:-1] < last_days) & (ends > today + _DAY)
        owners, numbers = np.nonzero(is_open)
        return _Periods(settlement, owners, dates[numbers], ends[is_open], payments[is_open])
