"""A model by name, with its conventions."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, Protocol, TypedDict

import numpy as np

from creditlab._base.arrays import Days
from creditlab.cds._dates import Roll
from creditlab.cds._discount import DiscountCurve, curve_on
from creditlab.cds._discrete import Midpoint, OKaneTurnbull
from creditlab.cds._isda import Isda
from creditlab.cds._strip import Strip
from creditlab.cds._time import as_day, months_per_period

Model = Literal["okane_turnbull", "isda", "midpoint"]


class Pricer(Hashable, Protocol):
    """A model's dates and legs. It never changes, so that they can be cached."""

    @property
    def discount(self) -> DiscountCurve: ...

    def maturities(self, months: Sequence[int]) -> Days: ...

    def strip(self, maturities: Days) -> Strip:
        """The contracts to these increasing dates."""

    def accrued(self, maturity: np.datetime64) -> float:
        """Years of premium that the seller pays back at settlement."""


class Conventions(TypedDict, total=False):
    day_count: Literal["ACT/360", "ACT/365F"]
    accrued_premium: bool
    premiums_per_year: int
    roll: Roll | None
    holidays: Sequence[Any]


def pricer_for(
    valuation_date: Any, discount: float | DiscountCurve, model: Model, given: Conventions
) -> Pricer:
    if unknown := given.keys() - Conventions.__optional_keys__:
        raise TypeError(
            f"'{min(unknown)}' is no convention; use {', '.join(Conventions.__annotations__)}"
        )
    day_count, accrued = given.get("day_count", "ACT/360"), given.get("accrued_premium", True)
    if day_count not in ("ACT/360", "ACT/365F"):
        raise ValueError(f"day_count is {day_count!r}; use ACT/360 or ACT/365F")
    curve = curve_on(as_day(valuation_date), discount)
    months = months_per_period(given.get("premiums_per_year", 4))
    roll, holidays = given.get("roll"), given.get("holidays", ())
    if model == "isda":
        if months != 3:
            raise ValueError("the ISDA model's premiums are quarterly; leave out premiums_per_year")
        closed = (holidays,) if isinstance(holidays, str) else tuple(holidays)  # hashable
        return Isda(curve, day_count, accrued, roll, closed)
    if model not in ("okane_turnbull", "midpoint"):
        raise ValueError(f"model is {model!r}; use okane_turnbull, isda or midpoint")
    if roll or len(holidays):
        raise ValueError(
            "roll and holidays belong to the ISDA model; choose isda, or leave them out"
        )
    return (Midpoint if model == "midpoint" else OKaneTurnbull)(curve, day_count, accrued, months)
