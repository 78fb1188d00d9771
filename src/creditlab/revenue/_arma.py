"""The exact likelihood of a small ARMA model with seasonal means.

statsmodels' `ARIMA.fit` also searches over the means and the variance, which have closed forms, and
is too slow to backtest. The tests hold this to its answers.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from creditlab._base.arrays import Floats, Ints, floats

# Hyndman and Khandakar's (2008) guard: such fits are unstable, and short series invite them.
_SMALLEST_ROOT = 1.01
_PARTIAL_LIMIT = 0.999
_STEP = 1e-7


@dataclass(frozen=True)
class Arma:
    """`ar` and `ma` are lag polynomials, starting with 1. `order` is (p, q, seasonal p)."""

    order: tuple[int, int, int]
    ar: list[float]
    ma: list[float]
    means: Floats
    residuals: Floats
    log_likelihood: float

    @property
    def coefficients(self) -> int:
        return self.means.size + sum(self.order)

    @property
    def aicc(self) -> float:
        n, parameters = self.residuals.size, self.coefficients + 1
        spare = n - parameters - 1
        return -2 * self.log_likelihood + 2 * parameters * n / spare if spare > 0 else np.inf


def white_noise(series: Floats, seasons: int) -> Arma:
    return _given([], (0, 0, 0), _design(series, seasons))


def stable_fit(series: Floats, order: tuple[int, int, int], seasons: int) -> Arma | None:
    """None if the search fails, or ends on the edge of stationarity or invertibility."""
    design = _design(series, seasons)

    @functools.lru_cache(maxsize=1)
    def loss(*partials: float) -> float:
        return -_likelihood(*_polynomials(partials, order, seasons), design)[0]

    def slopes(*partials: float) -> list[float]:
        """SciPy's own differences cost more than the likelihood."""
        here = loss(*partials)
        moved = ((*partials[:k], x + _STEP, *partials[k + 1 :]) for k, x in enumerate(partials))
        return [(loss(*point) - here) / _STEP for point in moved]

    try:
        best, _, search = scipy.optimize.fmin_l_bfgs_b(
            lambda partials: loss(*partials.tolist()),
            np.zeros(sum(order)),
            lambda partials: slopes(*partials.tolist()),
            bounds=[(-_PARTIAL_LIMIT, _PARTIAL_LIMIT)] * sum(order),
            pgtol=1e-4,
        )
    except (np.linalg.LinAlgError, ValueError):
        return None
    if search["warnflag"]:
        return None
    fit = _given(best.tolist(), order, design)
    inverse_roots = np.abs(np.concatenate([np.roots(fit.ar), np.roots(fit.ma)]))
    return fit if np.all(inverse_roots < 1 / _SMALLEST_ROOT) else None


def _design(series: Floats, seasons: int) -> Floats:
    """A dummy for each season, and the series."""
    return np.column_stack([np.eye(seasons)[np.arange(series.size) % seasons], series])


def _given(partials: Sequence[float], order: tuple[int, int, int], design: Floats) -> Arma:
    ar, ma = _polynomials(partials, order, design.shape[1] - 1)
    likelihood, whitened = _likelihood(ar, ma, design)
    dummies, series = whitened[:, :-1], whitened[:, -1]
    means = floats(np.linalg.solve(dummies.T @ dummies, dummies.T @ series))
    return Arma(order, ar, ma, means, series - dummies @ means, likelihood)


def _polynomials(
    partials: Sequence[float], order: tuple[int, int, int], seasons: int
) -> tuple[list[float], list[float]]:
    p, q, seasonal = order
    ar = _polynomial(partials[:p])
    if seasonal:
        ar = np.convolve(ar, [1, *[0] * (seasons - 1), -partials[-1]]).tolist()
    return ar, _polynomial(partials[p : p + q])


def _polynomial(partials: Sequence[float]) -> list[float]:
    """Partial autocorrelations inside (−1, 1) give every stationary polynomial, and no other."""
    polynomial = [1.0]
    for partial in partials:
        padded = [*polynomial, 0.0]
        polynomial = [a - partial * padded[-1 - k] for k, a in enumerate(padded)]
    return polynomial


def _likelihood(ar: list[float], ma: list[float], design: Floats) -> tuple[float, Floats]:
    """The log likelihood at the best means and variance, and `design` with white errors.

    A backtest calls this many thousand times on tiny arrays, hence the lists and bare LAPACK.
    """
    lapack, (n, columns) = scipy.linalg.lapack, design.shape
    root, failed = lapack.dpotrf(_covariance(ar, ma, n), lower=True)
    if failed:
        raise np.linalg.LinAlgError("the covariance is not positive definite")
    whitened = lapack.dtrtrs(root, design, lower=True)[0]
    # In a QR decomposition, R's corner is the length of the last column's residuals.
    variance = lapack.dgeqrf(whitened)[0].item(columns - 1, columns - 1) ** 2 / n
    log_root = sum(map(math.log, root.diagonal().tolist()))
    return -n * (math.log(2 * math.pi * variance) + 1) / 2 - log_root, whitened


def _covariance(ar: list[float], ma: list[float], n: int) -> Floats:
    """Of `n` values in a row, for shocks of variance 1."""
    q = len(ma) - 1
    by_lag = _ar_autocovariances(ar, n + q)
    if q:
        both_ways = np.concatenate([by_lag[q:0:-1], by_lag])
        by_lag = np.correlate(both_ways, np.correlate(ma, ma, "full"))
    return by_lag[_distances(n)]


def _ar_autocovariances(ar: list[float], count: int) -> Floats:
    """The first come from the Yule–Walker equations, and the rest by the autoregression itself."""
    if len(ar) <= 2:
        slope = -sum(ar[1:])
        return slope ** np.arange(float(count)) / (1 - slope**2)
    yule_walker = [[0.0] * len(ar) for _ in ar]
    for k, row in enumerate(yule_walker):
        for j, weight in enumerate(ar):
            row[abs(k - j)] += weight
    found = scipy.linalg.lapack.dgesv(yule_walker, [1.0] + [0.0] * (len(ar) - 1))[2].tolist()
    terms = [(lag, weight) for lag, weight in enumerate(ar) if lag and weight]
    for k in range(len(ar), count):
        value = 0.0
        for lag, weight in terms:
            value -= weight * found[k - lag]
        found.append(value)
    return np.array(found)


@functools.lru_cache(4)
def _distances(n: int) -> Ints:
    return np.abs(np.subtract.outer(np.arange(n), np.arange(n)))


def predict(fit: Arma, series: Floats, steps: int) -> tuple[Floats, Floats]:
    """The next values' means, and the standard errors of their running sum."""
    n = series.size
    means = fit.means[np.arange(n + steps) % fit.means.size]
    covariance = _covariance(fit.ar, fit.ma, n + steps)
    weights = np.linalg.solve(covariance[:n, :n], covariance[:n, n:]).T
    errors = covariance[n:, n:] - weights @ covariance[:n, n:]
    variance = fit.residuals @ fit.residuals / (n - fit.coefficients)
    spread = np.sqrt(variance * errors.cumsum(axis=0).cumsum(axis=1).diagonal())
    return means[n:] + weights @ (series - means[:n]), spread
