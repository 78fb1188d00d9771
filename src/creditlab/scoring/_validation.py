"""How well predictions rank, and whether they mean what they say."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from creditlab._base.arrays import floats


def auc(defaulted: ArrayLike, risk: ArrayLike) -> float:
    """The chance that a defaulter has the higher `risk`; a tie counts half.

    NaN if a value is missing, or if only one outcome occurs.

    >>> auc([0, 0, 1, 1], [0.1, 0.4, 0.35, 0.8])
    0.75
    """
    if np.isnan(floats(defaulted)).any() or np.isnan(floats(risk)).any():
        return np.nan
    bad, ranks = floats(defaulted) == 1, floats(pd.Series(floats(risk)).rank())
    pairs = bad.sum() * (~bad).sum()
    return float((ranks[bad].sum() - bad.sum() * (bad.sum() + 1) / 2) / pairs) if pairs else np.nan


def brier(defaulted: ArrayLike, probability: ArrayLike) -> float:
    """The mean squared error of the probabilities."""
    return float(np.mean((floats(probability) - floats(defaulted)) ** 2))


def calibration(defaulted: ArrayLike, probability: ArrayLike, bins: int = 10) -> pd.DataFrame:
    """Equal groups by prediction: n, predicted, observed, and its exact 95% lower and upper.

    A row that lacks either value is in no group.
    """
    rows = pd.DataFrame({"predicted": floats(probability), "observed": floats(defaulted)}).dropna()
    group = (rows["predicted"].rank(method="min") - 1) * bins // len(rows)
    groups = rows.groupby(group.to_numpy())
    n, defaults = groups.size(), groups["observed"].sum()
    table = groups.mean().assign(
        lower=betaincinv(defaults, n - defaults + 1, 0.025).where(defaults > 0, 0),
        upper=betaincinv(defaults + 1, n - defaults, 0.975).where(defaults < n, 1),
    )
    return pd.concat([n.rename("n"), table], axis="columns").reset_index(drop=True)
