"""Equity volatility from closing prices."""

import functools
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from creditlab._base.arrays import Floats, Ints, days, floats
from creditlab._base.calendar import PERIODS_PER_YEAR, Frequency
from creditlab._base.windows import checked_history, take, window_positions

__all__ = ["Resamples", "Volatility", "bootstrap", "ewma", "garch", "historical", "log_returns"]

_ROWS_PER_PRODUCT = 32
_GARCH_RETURNS = 30
_GARCH_PERSISTENCE = 0.999


@dataclass(frozen=True)
class Volatility:
    """Statistics of `n` log returns. `mean` and `per_period` are not annualised."""

    mean: Floats
    per_period: Floats
    annual: Floats
    n: Ints


@dataclass(frozen=True)
class Resamples:
    """Each draw's volatility over the sample's, and its mean return less the sample's."""

    vol_ratio: Floats
    mean_shift: Floats


def log_returns(
    dates: Any,
    closes: ArrayLike,
    ends: Any,
    frequency: Frequency = "daily",
    window_months: int = 12,
) -> Floats:
    """Log returns between the periods' last closes, in the window that closes at each of `ends`.

    One row per window, padded on the left with NaN. A return across a suspension counts as one
    period.
    """
    dates, prices = checked_history(dates, closes)
    positions = window_positions(dates, np.atleast_1d(days(ends)), window_months, frequency)
    return np.diff(take(np.log(prices), positions), axis=-1)


def historical(
    returns: ArrayLike, frequency: Frequency = "daily", periods_per_year: float | None = None
) -> Volatility:
    """The sample standard deviation (n - 1) along the last axis, times √(periods per year).

    NaN marks an absent return. Fewer than two returns give NaN.

    >>> float(historical([0.01, -0.01, 0.02, 0.0], "weekly").annual.round(4))
    0.0931
    """
    values = floats(returns)
    present = ~np.isnan(values)
    n = present.sum(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.where(present, values, 0).sum(axis=-1) / n
        squares = np.nansum((values - mean[..., None]) ** 2, axis=-1)
        per_period = np.sqrt(np.where(n > 1, squares / (n - 1), np.nan))
    annual = per_period * np.sqrt(periods_per_year or PERIODS_PER_YEAR[frequency])
    return Volatility(mean, per_period, annual, n)


def ewma(
    returns: ArrayLike,
    frequency: Frequency = "daily",
    periods_per_year: float | None = None,
    decay: float = 0.94,
) -> Volatility:
    """RiskMetrics' estimate: the mean square, with each return weighing `decay` times the next."""
    if not 0 < decay < 1:
        raise ValueError(f"decay is {decay}; it must lie between 0 and 1, such as 0.94")
    values = floats(returns)
    present = ~np.isnan(values)
    weights = present * decay ** np.cumsum(present[..., ::-1], axis=-1)[..., ::-1]
    with np.errstate(invalid="ignore", divide="ignore"):
        per_period = np.sqrt(np.nansum(weights * values**2, axis=-1) / weights.sum(axis=-1))
    periods = periods_per_year or PERIODS_PER_YEAR[frequency]
    return replace(historical(values), per_period=per_period, annual=per_period * np.sqrt(periods))


def garch(
    returns: ArrayLike,
    frequency: Frequency = "daily",
    periods_per_year: float | None = None,
    horizon: float = 1.0,
) -> Volatility:
    """The mean variance that a GARCH(1, 1) forecasts over `horizon` years, fitted by `arch`.

    A row gives NaN if it has under 30 returns, if its fit does not converge, or if α + β is 1 and
    the forecast is over a quarter away from the sample's volatility.
    """
    values, periods = floats(returns), periods_per_year or PERIODS_PER_YEAR[frequency]
    steps = max(1, round(horizon * periods))
    per_period = np.full(values.shape[:-1], np.nan)
    for row in np.ndindex(per_period.shape):
        per_period[row] = _garch_forecast(values[row][~np.isnan(values[row])], steps)
    return replace(historical(values), per_period=per_period, annual=per_period * np.sqrt(periods))


def _garch_forecast(returns: Floats, steps: int) -> float:
    from arch import arch_model  # slow to import

    if returns.size < _GARCH_RETURNS or not (scale := returns.std()) > 0:
        return np.nan
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # convergence is checked below
        fit = arch_model(returns / scale, rescale=False).fit(disp="off", show_warning=False)
    variances = fit.forecast(horizon=steps).variance.to_numpy()
    forecast = float(np.sqrt(variances.mean()))
    # Returns without clustering often give α + β = 1 too, which a flat forecast makes harmless.
    is_flat = 0.8 < forecast < 1.25
    is_on_boundary = fit.params[["alpha[1]", "beta[1]"]].sum() > _GARCH_PERSISTENCE and not is_flat
    return np.nan if fit.convergence_flag or is_on_boundary else float(scale * forecast)


def bootstrap(
    returns: ArrayLike, draws: int = 999, seed: int = 0, decay: float | None = None
) -> Resamples:
    """Resample each row's returns with replacement. The results are (..., draws).

    With `decay` the estimator is `ewma`, and otherwise `historical`. Rows of one length resample
    the same periods, which keeps the correlation between firms.
    """
    values = floats(returns)
    rows = values.reshape(int(np.prod(values.shape[:-1])), values.shape[-1])
    ratios, shifts = np.full((2, len(rows), draws), np.nan)
    sizes = np.sum(present := ~np.isnan(rows), axis=1)
    for size in np.unique(sizes[sizes > 1]).tolist():
        group = np.flatnonzero(sizes == size)
        samples = rows[group][present[group]].reshape(-1, size)
        varies = np.ptp(samples, axis=1) > 0
        group, samples = group[varies], samples[varies]
        means = _weighted(samples, _resampling_weights(size, draws, seed, None))
        squares = _weighted(samples**2, _resampling_weights(size, draws, seed, decay))
        variance = squares if decay else squares - means**2
        ratios[group] = np.sqrt(np.maximum(variance[:, 1:], 0) / variance[:, :1])
        shifts[group] = means[:, 1:] - means[:, :1]
    shape = *values.shape[:-1], draws
    return Resamples(ratios.reshape(shape), shifts.reshape(shape))


def _weighted(samples: Floats, weights: Floats) -> Floats:
    """In blocks of one shape, so that a row's rounding never depends on its batch."""
    padded = np.pad(samples, ((0, -len(samples) % _ROWS_PER_PRODUCT), (0, 0)))
    sums: Floats = padded.reshape(-1, _ROWS_PER_PRODUCT, samples.shape[1]) @ weights.T
    return sums.reshape(-1, len(weights))[: len(samples)]


@functools.lru_cache(maxsize=64)
def _resampling_weights(size: int, draws: int, seed: int, decay: float | None) -> Floats:
    """Each return's weight in the sample itself (row 0) and in each draw."""
    picks = np.random.default_rng([seed, size]).integers(size, size=(draws + 1, size))
    picks[0] = np.arange(size)
    by_age = (decay or 1.0) ** np.arange(size)[::-1]
    cells = picks + size * np.arange(draws + 1)[:, None]
    totals = np.bincount(cells.ravel(), np.tile(by_age / by_age.sum(), draws + 1), picks.size)
    return floats(totals.reshape(picks.shape))
