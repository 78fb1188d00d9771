"""How far a sample is from normal."""

import functools
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from creditlab._base.arrays import Floats, floats
from creditlab.revenue._series import MIN_POINTS, NO_VARIATION

_NULL_SAMPLES = 9999


@dataclass(frozen=True)
class Diagnostics:
    """Bias-corrected moments and three p-values; NaN for a sample too short or constant.

    `ks_p` treats the fitted normal as given, as Wang and Li appear to, which overstates it.
    `fat_tail_p` is the chance of at least this kurtosis in a normal sample of the same size.
    """

    n: int
    skewness: float
    excess_kurtosis: float
    ks_p: float
    shapiro_p: float
    fat_tail_p: float


def diagnostics(sample: ArrayLike, seed: int = 0) -> Diagnostics:
    """Test a sample, such as log revenue or its changes, against the normal distribution."""
    values = floats(sample)
    if values.size < MIN_POINTS or not values.std() > NO_VARIATION:
        return Diagnostics(values.size, np.nan, np.nan, np.nan, np.nan, np.nan)
    stats = scipy.stats
    kurtosis = stats.kurtosis(values, bias=False)
    as_fat = np.sum(_normal_kurtoses(values.size, seed) >= kurtosis)
    return Diagnostics(
        n=values.size,
        skewness=float(stats.skew(values, bias=False)),
        excess_kurtosis=float(kurtosis),
        ks_p=float(stats.kstest(stats.zscore(values, ddof=1), "norm").pvalue),
        shapiro_p=float(stats.shapiro(values).pvalue),
        fat_tail_p=float((as_fat + 1) / (_NULL_SAMPLES + 1)),
    )


@functools.lru_cache(maxsize=8)
def _normal_kurtoses(size: int, seed: int) -> Floats:
    """Simulated, as the usual approximation needs twenty points. Regions share a few sizes."""
    samples = np.random.default_rng(seed).standard_normal((_NULL_SAMPLES, size))
    return scipy.stats.kurtosis(samples, axis=1, bias=False)
