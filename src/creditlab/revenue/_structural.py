"""Wang and Li's model: a government defaults when payable revenue falls short of debt due.

Their equations grow today's revenue V0 at the rate μ. A forecast already holds that growth, so
it enters as the expected revenue at maturity, V0 exp(μT), and μ is not applied again.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from creditlab._base.arrays import Floats, floats
from creditlab.revenue._series import log_levels


@dataclass(frozen=True)
class Growth:
    """Annual μ and σ of a geometric Brownian motion, from `n` changes."""

    drift: float
    volatility: float
    n: int


@dataclass(frozen=True)
class Risk:
    """Eq. 3 (`linear_dd`), eq. 12 (`dd`), eqs. 11 and 13 (`edf`) and eq. 14 (`expected_loss`)."""

    linear_dd: Floats
    dd: Floats
    edf: Floats
    expected_loss: Floats


def growth(values: ArrayLike, periods_per_year: int = 1) -> Growth:
    """σ is the sample deviation of log changes, and μ is their mean plus σ²/2."""
    changes = np.diff(log_levels(values))
    variance = changes.var(ddof=1) * periods_per_year
    drift = changes.mean() * periods_per_year + variance / 2
    return Growth(float(drift), float(np.sqrt(variance)), changes.size)


def default_risk(
    expected_payable: ArrayLike,
    debt_due: ArrayLike,
    volatility: ArrayLike,
    horizon: ArrayLike = 1.0,
    discount_rate: ArrayLike = 0.0,
) -> Risk:
    """The risk of owing `debt_due`, principal plus interest, in `horizon` years.

    The expected loss is discounted at `discount_rate`; the paper uses μ.

    >>> float(default_risk(100, 80, 0.1).edf.round(4))
    0.0146
    """
    payable, due, years = floats(expected_payable), floats(debt_due), floats(horizon)
    spread = floats(volatility) * np.sqrt(years)
    with np.errstate(divide="ignore", invalid="ignore"):
        dd = np.log(payable / due) / spread - spread / 2
        linear_dd = (payable - due) / (payable * spread)
    shortfall = due * scipy.special.ndtr(-dd) - payable * scipy.special.ndtr(-dd - spread)
    return Risk(
        linear_dd, dd, scipy.special.ndtr(-dd), np.exp(-floats(discount_rate) * years) * shortfall
    )


def safe_debt(
    expected_payable: ArrayLike,
    volatility: ArrayLike,
    default_probability: ArrayLike = 0.005,
    horizon: ArrayLike = 1.0,
) -> Floats:
    """The principal plus interest at which eq. 11 equals `default_probability`.

    >>> float(safe_debt(100, 0.1).round(1))
    76.9
    """
    probability = floats(default_probability)
    if np.any((probability <= 0) | (probability >= 1)):
        raise ValueError("default_probability must lie between 0 and 1, such as 0.005")
    spread = floats(volatility) * np.sqrt(floats(horizon))
    debt: Floats = floats(expected_payable) * np.exp(
        scipy.special.ndtri(probability) * spread - spread**2 / 2
    )
    return debt
