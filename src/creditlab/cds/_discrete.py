"""Legs with default on a grid of dates: O'Kane and Turnbull's (2003), and Hull's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from creditlab._base.arrays import Days, Floats, Ints
from creditlab._base.calendar import add_months
from creditlab.cds._discount import DiscountCurve
from creditlab.cds._strip import Strip
from creditlab.cds._time import DayCount, years_between


@dataclass(frozen=True)
class OKaneTurnbull:
    """Default at month ends. Dates step from the valuation date and ignore holidays."""

    discount: DiscountCurve
    day_count: DayCount
    accrued_premium: bool
    premium_months: int = 3

    def maturities(self, months: Sequence[int]) -> Days:
        return add_months(self.discount.valuation_date, months)

    def accrued(self, maturity: np.datetime64) -> float:
        return 0.0

    def strip(self, maturities: Days) -> Strip:
        today = self.discount.valuation_date
        owners, numbers, dates = self._schedules(maturities, 1)
        times = years_between(today, dates)
        factors = self.discount.factor(times) * (numbers > 0)
        paid = (numbers % self.premium_months == 0) | (dates == maturities[owners])
        coupons = years_between(_previous(dates[paid]), dates[paid], self.day_count) * factors[paid]
        annuity = np.zeros(dates.size)
        annuity[paid] = coupons + self.accrued_premium * _on_default(coupons / 2)
        weights = np.column_stack([_on_default(factors), annuity])
        return Strip(years_between(today, maturities), owners, times, weights)

    def _schedules(self, maturities: Days, step: int) -> tuple[Ints, Ints, Days]:
        """A row per contract and date: the contract's number, the date's number, and the date.

        Each contract starts with the valuation date, number 0, which ends no period.
        """
        today = self.discount.valuation_date
        months = int(years_between(today, maturities[-1]) * 12) + 2
        grid = add_months(today, np.arange(0, months + step, step))
        owners, numbers = np.nonzero(_previous(grid) < maturities[:, None])
        return owners, numbers, np.minimum(grid[numbers], maturities[owners])


class Midpoint(OKaneTurnbull):
    """Default halfway through a premium period, as in Hull's textbook."""

    def strip(self, maturities: Days) -> Strip:
        today = self.discount.valuation_date
        owners, numbers, dates = self._schedules(maturities, self.premium_months)
        times, ends_period = years_between(today, dates), numbers > 0
        accruals = years_between(_previous(dates), dates, self.day_count) * ends_period
        halfway = self.discount.factor((_previous(times) + times) / 2) * ends_period
        annuity = accruals * self.discount.factor(times)
        annuity += self.accrued_premium * _on_default(accruals / 2 * halfway)
        weights = np.column_stack([_on_default(halfway), annuity])
        return Strip(years_between(today, maturities), owners, times, weights)


def _previous(rows: np.ndarray) -> np.ndarray:
    """The row before each. The first stands for its own."""
    return np.concatenate([rows[:1], rows[:-1]])


def _on_default(values: Floats) -> Floats:
    """Σ value(m) (Q(m-1) - Q(m)), gathered by Q. Each contract's first value is 0."""
    return np.concatenate([values[1:], [0]]) - values
