"""How large a bond an outlook can carry."""

import numpy as np
from numpy.typing import ArrayLike

from creditlab._base.arrays import Floats, floats
from creditlab.revenue._outlook import Outlook

_HALVINGS = 60


def bond_payments(
    maturity: ArrayLike, coupon: ArrayLike, years: int, amortising: bool = False
) -> Floats:
    """Principal and interest per unit of face value, as (bonds, years).

    >>> bond_payments(2, 0.05, years=3)
    array([[0.05, 1.05, 0.  ]])
    """
    term, rate = floats(maturity).reshape(-1, 1), floats(coupon).reshape(-1, 1)
    if np.any((term < 1) | (term > years) | (term % 1 != 0)):
        raise ValueError(f"a maturity must be a whole number of years from 1 to {years}")
    elapsed = np.arange(years + 1)
    owed = np.maximum(1 - elapsed / term, 0) if amortising else 1.0 * (elapsed < term)
    return owed[:, :-1] * (1 + rate) - owed[:, 1:]


def bond_risk(
    view: Outlook,
    face_value: ArrayLike,
    payments: ArrayLike,
    payable_share: ArrayLike,
    owed: ArrayLike = 0.0,
) -> Floats:
    """The chance that payable revenue falls short in any year of the bond's life, by region.

    It adds up the years' chances, which holds as a ceiling however the years are related. `owed` is
    other debt service, by region and year.
    """
    payments = floats(payments)
    due = floats(face_value).reshape(-1, 1) * payments + floats(owed)
    chances = view.chance_below(np.maximum(due, 0) / floats(payable_share).reshape(-1, 1))
    alive = np.cumsum(payments[..., ::-1], axis=-1)[..., ::-1] != 0
    return np.minimum((chances * alive).sum(axis=-1), 1)


def safe_face_value(
    view: Outlook,
    payments: ArrayLike,
    payable_share: ArrayLike,
    default_probability: ArrayLike = 0.005,
    owed: ArrayLike = 0.0,
) -> Floats:
    """The largest face value whose `bond_risk` is within the target; 0 if `owed` alone is not."""
    payments, share, target = map(floats, (payments, payable_share, default_probability))
    room = share.reshape(-1, 1) * view.bound(target) - floats(owed)
    with np.errstate(divide="ignore", invalid="ignore"):
        # No single year may use more than the whole target, which brackets the answer.
        upper = np.maximum(np.where(payments > 0, room / payments, np.inf).min(axis=-1), 0)
    lower = 0 * upper
    for _ in range(_HALVINGS):
        middle = (lower + upper) / 2
        safe = bond_risk(view, middle, payments, share, owed) <= target
        lower, upper = np.where(safe, middle, lower), np.where(safe, upper, middle)
    return lower
