"""Hazard curves for many names, and what they price."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from creditlab._base.arrays import OK, Bools, Days, Floats, Texts, blocks, floats
from creditlab._base.tenors import find_tenor, tenor_months
from creditlab.cds._hazards import NAMES_PER_BLOCK, solve_hazards
from creditlab.cds._models import Pricer
from creditlab.cds._strip import Strip
from creditlab.cds._time import as_day, time_in_segments, years_between


@dataclass(frozen=True)
class Legs:
    """Values per unit notional. `annuity` is the clean premium leg per unit of spread (RPV01)."""

    protection: Floats
    annuity: Floats


@dataclass(frozen=True, eq=False)
class CreditCurves:
    """Piecewise-flat hazards, flat beyond the last tenor. `bootstrap` builds them.

    `hazards` is (names, tenors), with `tenors` in increasing order. `status` is `ok`, or the tenor
    that failed and why; that name's hazards are NaN from that tenor on.
    """

    tenors: tuple[str, ...]
    maturities: Days
    hazards: Floats
    recovery: Floats
    status: Texts
    _model: Pricer

    @property
    def _knots(self) -> Floats:
        return years_between(self._model.discount.valuation_date, self.maturities)

    @property
    def ok(self) -> Bools:
        solved: Bools = self.status == OK
        return solved

    def survival(self, years: ArrayLike) -> Floats:
        """Risk-neutral survival, as (names, *years.shape)."""
        times = floats(years)
        if np.any(times < 0):
            raise ValueError("years must not be negative")
        spent = time_in_segments(self._knots, times.reshape(-1))
        survival = np.exp(self.hazards @ -spent)
        # A curve that failed still holds up to the tenor before.
        if (failed := np.isnan(self.hazards[:, -1])).any():
            unknown = np.isnan(self.hazards[failed]) @ (spent > 0)
            survival[failed] = np.where(
                unknown, np.nan, np.exp(np.nan_to_num(self.hazards[failed]) @ -spent)
            )
        return survival.reshape(len(self.hazards), *times.shape)

    def legs(self, maturity: Any) -> Legs:
        """Each name's legs for a contract to `maturity`, a tenor or a date."""
        (contract,) = _strip(self._model, (self._maturity_date(maturity),)).contracts
        # Later segments may be NaN, and must not spoil a contract that ends before them.
        used = int(np.searchsorted(self._knots, contract.times[-1])) + 1
        values = np.empty((len(self.hazards), 2))
        for rows in blocks(len(values), NAMES_PER_BLOCK):
            values[rows] = contract.legs(self._knots[:used], self.hazards[rows, :used])
        return Legs((1 - self.recovery) * values[:, 0], values[:, 1])

    def par_spreads(self, tenors: Sequence[Any] | None = None) -> Floats:
        """The spreads that make both legs equal, as (names, tenors); by default the quoted ones."""
        legs = [self.legs(tenor) for tenor in (self.maturities if tenors is None else tenors)]
        return np.column_stack([leg.protection / leg.annuity for leg in legs])

    def mark_to_market(self, maturity: Any, coupon: ArrayLike) -> Floats:
        """The clean value to the protection buyer, per unit notional, of paying `coupon`."""
        legs = self.legs(maturity)
        return legs.protection - floats(coupon) * legs.annuity

    def _priced_by(self, pricer: Pricer) -> "CreditCurves":
        """The same hazard on each future day, seen from the later date of `pricer`."""
        first = int(np.searchsorted(self.maturities[:-1], pricer.discount.valuation_date, "right"))
        return replace(
            self,
            tenors=self.tenors[first:],
            maturities=self.maturities[first:],
            hazards=self.hazards[:, first:],
            _model=pricer,
        )

    def _maturity_date(self, maturity: Any) -> np.datetime64:
        if isinstance(maturity, str) and find_tenor(maturity):
            return as_day(self._model.maturities([tenor_months(maturity)])[0])
        day, today = as_day(maturity), self._model.discount.valuation_date
        if years_between(today, day) <= 0:
            raise ValueError(f"the maturity {day} is not after the valuation date {today}")
        return day


def fitted(
    pricer: Pricer,
    labels: tuple[str, ...],
    maturities: Days,
    recovery: Floats,
    coupons: Floats,
    upfronts: ArrayLike = 0.0,
) -> CreditCurves:
    """The curves on which contracts with these coupons are worth these upfronts."""
    strip, payout = _strip(pricer, tuple(maturities)), 1 - recovery
    values = np.broadcast_to(floats(upfronts), coupons.shape)
    is_one = len(coupons) == 1 and 0 < payout[0] <= 1
    found = strip.ordinary_hazards(payout[0], coupons[0], values[0]) if is_one else None
    if found is None:
        hazards, status = solve_hazards(strip.contracts, labels, recovery, payout, coupons, values)
    else:
        hazards, status = found[None], np.array([OK], dtype=object)
    return CreditCurves(labels, maturities, hazards, recovery, status, pricer)


@functools.lru_cache(maxsize=16)
def _strip(pricer: Pricer, maturities: tuple[np.datetime64, ...]) -> Strip:
    """Schedules cost more than one curve's fit, and one day's curves share them."""
    return pricer.strip(np.array(maturities))
