"""Each name's log spread from the other names', by least squares on one date and tenor."""

from dataclasses import dataclass

import numpy as np
import scipy  # loads scipy.special on first use, which only a proxy study pays for

from creditlab._base.arrays import OK, Bools, Floats, Ints, Texts

# With fewer degrees of freedom, the peers say little of their own scatter.
_SPARE_PEERS = 5
# How far past the peers' range a line may be drawn, as a share of that range.
_REACH = 0.5
_ROUNDING = 1e-8

TOO_FEW = f"too few peers: a fit needs {_SPARE_PEERS} more than its coefficients"


@dataclass(frozen=True)
class Prediction:
    """Log spreads, which are NaN unless the status is `ok`."""

    centre: Floats
    lower: Floats
    upper: Floats
    peers: Ints
    status: Texts


def from_other_names(
    log_spreads: Floats, slopes: dict[str, Floats], groups: dict[str, Texts], level: float
) -> Prediction:
    """Regress on a constant, `slopes` and a dummy per group. An unquoted name's spread is NaN.

    A quoted name is left out of its own fit. The usual deletion formulas do that for all names at
    once, where statsmodels would need a fit for each.
    """
    quoted = ~np.isnan(log_spreads)
    peers = quoted.sum() - quoted
    if quoted.sum() <= _SPARE_PEERS:
        unknown = np.full(quoted.size, np.nan)
        return Prediction(unknown, unknown, unknown, peers, np.full(quoted.size, TOO_FEW))
    dummies = {name: labels[:, None] == np.unique(labels) for name, labels in groups.items()}
    design = np.column_stack([np.ones(quoted.size), *slopes.values(), *dummies.values()])
    inverse = np.linalg.pinv(design[quoted], _ROUNDING)
    weights, spanned = design @ inverse, inverse @ design[quoted]
    fitted, leverage = weights @ log_spreads[quoted], (weights**2).sum(axis=1)
    residuals = np.where(quoted, log_spreads - fitted, 0)
    freedom = peers - round(np.trace(spanned))

    is_confounded = np.abs(design @ spanned - design).max(axis=1) > np.sqrt(_ROUNDING)
    is_confounded |= quoted & (leverage > 1 - _ROUNDING)
    faults = {
        f"no peer has this {name}": member @ member[quoted].sum(axis=0) == quoted
        for name, member in dummies.items()
    }
    faults[TOO_FEW] = freedom < _SPARE_PEERS
    for name, values in slopes.items():
        faults[f"its {name} is far outside the peers' range"] = _is_far_outside(values, quoted)
    faults["no peers tell the effects of its traits apart"] = is_confounded
    status = np.select(list(faults.values()), list(faults), OK)

    with np.errstate(divide="ignore", invalid="ignore"):
        inflation = np.where(quoted, 1 / (1 - leverage), 1 + leverage)
        centre = np.where(quoted, log_spreads - residuals * inflation, fitted)
        squares = np.maximum(residuals @ residuals - residuals**2 * inflation, 0)
        quantile = scipy.special.stdtrit(freedom, (1 + level) / 2)
        margin = quantile * np.sqrt(squares / freedom * inflation)
    centre[status != OK] = np.nan
    return Prediction(centre, centre - margin, centre + margin, peers, status)


def _is_far_outside(values: Floats, quoted: Bools) -> Bools:
    ranked = np.sort(values[quoted])
    low = np.where(quoted & (values == ranked[0]), ranked[1], ranked[0])
    high = np.where(quoted & (values == ranked[-1]), ranked[-2], ranked[-1])
    is_far: Bools = np.maximum(low - values, values - high) > _REACH * (high - low)
    return is_far
