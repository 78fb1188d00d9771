"""Credit curves from CDS quotes, or from given hazards."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from creditlab._base.arrays import OK, Days, Floats, floats
from creditlab._base.tenors import tenor_label, tenor_months
from creditlab.cds._curves import CreditCurves, fitted
from creditlab.cds._discount import DiscountCurve
from creditlab.cds._models import Conventions, Model, Pricer, pricer_for


def bootstrap(
    valuation_date: Any,
    tenors: Sequence[str],
    spreads: ArrayLike,
    recovery: ArrayLike,
    discount: float | DiscountCurve,
    model: Model = "okane_turnbull",
    *,
    upfronts: ArrayLike = 0.0,
    **conventions: Unpack[Conventions],
) -> CreditCurves:
    """Find the piecewise-flat hazards that reprice quotes.

    `spreads` is (names, tenors), in decimals; tenors may come in any order. They are par spreads,
    or the running coupons of clean `upfronts`. `recovery` is one number or one per name. `discount`
    is a flat continuous rate or a `DiscountCurve`. A name whose quotes cannot be met is flagged in
    `status`, and the others are unaffected.

    The conventions are `day_count` (ACT/360), `accrued_premium` (True), `premiums_per_year` (4)
    and, for the ISDA model, `roll` and `holidays` as in `standard_dates`.

    >>> curves = bootstrap("2003-06-19", ["1Y", "5Y"], [[0.011, 0.015]], 0.4, 0.03)
    >>> curves.hazards.round(4)
    array([[0.0185, 0.0272]])
    """
    pricer = pricer_for(valuation_date, discount, model, conventions)
    coupons, values = np.broadcast_arrays(floats(spreads), floats(upfronts))
    labels, maturities, coupons = in_tenor_order(pricer, tenors, coupons, "spreads")
    values = in_tenor_order(pricer, tenors, values, "upfronts")[2] if values.any() else values
    return fitted(pricer, labels, maturities, per_name(recovery, len(coupons)), coupons, values)


def from_hazards(
    valuation_date: Any,
    tenors: Sequence[str],
    hazards: ArrayLike,
    recovery: ArrayLike,
    discount: float | DiscountCurve,
    model: Model = "okane_turnbull",
    **conventions: Unpack[Conventions],
) -> CreditCurves:
    """Curves with these hazards up to each tenor. The other arguments are `bootstrap`'s."""
    pricer = pricer_for(valuation_date, discount, model, conventions)
    labels, maturities, rates = in_tenor_order(pricer, tenors, hazards, "hazards")
    sound = np.asarray((np.isfinite(rates) & (rates >= 0)).all(axis=1))
    status = np.where(sound, OK, "a hazard is missing or negative").astype(object)
    rates = np.where(sound[:, None], rates, np.nan)
    return CreditCurves(labels, maturities, rates, per_name(recovery, len(rates)), status, pricer)


def in_tenor_order(
    pricer: Pricer, tenors: Sequence[str], values: ArrayLike, name: str
) -> tuple[tuple[str, ...], Days, Floats]:
    months = [tenor_months(tenor) for tenor in tenors]
    quotes = np.atleast_2d(floats(values))
    if not months or len(set(months)) < len(months):
        raise ValueError(f"tenors must be one or more, each different; got {list(tenors)}")
    if quotes.ndim != 2 or quotes.shape[1] != len(months):
        raise ValueError(f"{name} must be (names, {len(months)}), not {quotes.shape}")
    order = sorted(months)
    quotes = quotes if order == months else quotes[:, np.argsort(months)]
    return tuple(map(tenor_label, order)), pricer.maturities(order), quotes


def per_name(recovery: ArrayLike, count: int) -> Floats:
    try:
        return np.broadcast_to(floats(recovery), count)
    except ValueError:
        raise ValueError(f"recovery must be one number or {count}, one per name") from None
