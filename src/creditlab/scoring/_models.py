"""Default on predictors."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr

from creditlab._base.arrays import Floats, floats
from creditlab.scoring import _logit
from creditlab.scoring._geometry import centre_and_scale, redundant, refuse_separation

INTERCEPT = "intercept"


@dataclass(frozen=True)
class Model:
    """`coefficients` has a row per term: coefficient, standard_error and p_value."""

    kind: Literal["linear", "logit"]
    coefficients: pd.DataFrame

    def predict(self, predictors: pd.DataFrame) -> Floats:
        """The probability of default. The linear model's is not confined to [0, 1]."""
        weights = self.coefficients["coefficient"]
        index = weights.iloc[0] + floats(predictors[weights.index[1:]]) @ floats(weights.iloc[1:])
        return floats(expit(index) if self.kind == "logit" else index)


def fit(
    predictors: pd.DataFrame,
    defaulted: ArrayLike,
    kind: Literal["linear", "logit"] = "logit",
    clusters: ArrayLike = (),
) -> Model:
    """Fit with an intercept. A ValueError says why the data has no estimate.

    The linear model's errors are heteroskedastic by construction, so they are White's (HC1). With
    `clusters`, a label for each row, either model's allow for dependence within a label.
    """
    values, outcome = floats(predictors), floats(defaulted)
    _check(predictors, outcome, kind)
    if pd.isna(np.asarray(clusters)).any():
        raise ValueError("clusters has missing labels; give each row one")
    # Standardised, so that predictors in any unit converge alike.
    centre, scale = centre_and_scale(values)
    design = np.column_stack([np.ones(len(values)), (values - centre) / scale])
    if kind == "linear":
        basis, triangle = np.linalg.qr(design)
        root = np.linalg.inv(triangle)
        weights = root @ (basis.T @ outcome)
        residuals = outcome - design @ weights
    else:
        refuse_separation(predictors, outcome)
        weights = _logit.maximise(design, outcome)
        root = _logit.inverse_root(design, design @ weights)
        residuals = outcome - expit(design @ weights)
    if kind == "linear" or np.size(clusters):
        root = root @ _influence((design @ root) * residuals[:, None], clusters).T

    to_own_units = np.diag([1, *(1 / scale)])
    to_own_units[0, 1:] = -centre / scale
    weights, errors = to_own_units @ weights, np.linalg.norm(to_own_units @ root, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):  # an exact fit has no error
        p_values = 2 * ndtr(-np.abs(weights / errors))
    columns = {"coefficient": weights, "standard_error": errors, "p_value": p_values}
    return Model(kind, pd.DataFrame(columns, pd.Index([INTERCEPT, *predictors], name="term")))


def _influence(scores: Floats, clusters: ArrayLike) -> Floats:
    """Each cluster's summed scores, with Stata's and statsmodels' correction for small samples."""
    rows, terms = scores.shape
    if np.size(clusters):
        scores = floats(pd.DataFrame(scores).groupby(np.asarray(clusters)).sum())
    if (count := len(scores)) < 2:
        raise ValueError("the rows are all of one borrower; add others")
    return floats(scores * np.sqrt(count / (count - 1) * (rows - 1) / (rows - terms)))


def _check(predictors: pd.DataFrame, outcome: Floats, kind: str) -> None:
    if kind not in ("linear", "logit"):
        raise ValueError(f"kind is {kind!r}; use 'linear' or 'logit'")
    if outcome.shape != (len(predictors),) or set(np.unique(outcome)) != {0, 1}:
        raise ValueError("each row needs a default of 0 or 1, and both must occur")
    for name, column in predictors.items():
        if not np.isfinite(floats(column)).all():
            raise ValueError(f"{name} has missing or infinite values; remove those rows")
    if len(predictors) <= predictors.shape[1] + 1:
        raise ValueError(
            f"{len(predictors)} rows are too few for {predictors.shape[1] + 1} coefficients; add "
            "borrowers or remove predictors"
        )
    for name, why in redundant(predictors).items():
        raise ValueError(f"{name} {why}; remove it")
