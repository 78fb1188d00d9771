"""Five views of future revenue. Each gives log growth as a `Prediction`.

Growth runs from a region's last value, and `ahead` counts years from it, as (regions, years ahead).
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from creditlab._base.arrays import Floats, Texts
from creditlab.revenue._arima import Forecast, forecast
from creditlab.revenue._history import History, joined
from creditlab.revenue._series import NEVER_VARIES, NO_VARIATION

# The fattest whole-numbered Student's t whose skewness exists. Short series cannot estimate it.
TAIL_DEGREES = 4
# The shortest window that one odd year does not dominate.
RECENT_YEARS = 3
# Fast growth has furthest to fall, so a tenth of it is not counted on.
GROWTH_TRUSTED = 0.9
# A fall over a decade is a decline, whatever came before. One recession seldom makes one.
DECLINE_YEARS = 10
# The typical region counts for a decade of a region's own record.
POOL_YEARS = 10

_EM_STEPS = 200

# ARIMA forecasts by region, all from one history.
Fans = dict[object, Forecast]


@dataclass(frozen=True)
class Prediction:
    """Arrays are (regions, years ahead). `tails` holds Student's t curves about `centre`, each as
    (degrees of freedom, scale); the most cautious applies. `expected` is the point forecast.
    """

    expected: Floats
    centre: Floats
    tails: list[tuple[Floats | float, Floats]]
    faults: dict[int, str] = field(default_factory=dict)
    notes: Texts | None = None


def _moments(history: History) -> tuple[Floats, Floats, Floats]:
    """Each region's count, mean and variance of growth, as columns."""
    changes = history.changes()
    return (
        np.isfinite(changes).sum(axis=1, keepdims=True).astype(float),
        np.nanmean(changes, axis=1, keepdims=True),
        np.nanvar(changes, axis=1, ddof=1, keepdims=True),
    )


def _latest_growth(history: History, years: int) -> Floats:
    return np.reshape([row[np.isfinite(row)][-years:].mean() for row in history.changes()], (-1, 1))


def _decline(mean: Floats, sampling_variance: Floats) -> Floats:
    """None of a fall within one standard error, which is noise, and all of one beyond two."""
    errors = -mean / np.sqrt(np.maximum(sampling_variance, NO_VARIATION**2))
    return mean * np.clip(errors - 1, 0, 1)


def _without_variation(variance: Floats) -> dict[int, str]:
    rows = np.flatnonzero(variance < NO_VARIATION**2).tolist()
    return dict.fromkeys(rows, NEVER_VARIES)


def brownian(history: History, ahead: Floats) -> Prediction:
    _, mean, variance = _moments(history)
    tails: list[tuple[Floats | float, Floats]] = [(np.inf, np.sqrt(variance * ahead))]
    return Prediction(
        (mean + variance / 2) * ahead, mean * ahead, tails, _without_variation(variance)
    )


def half_rule(history: History, ahead: Floats) -> Prediction:
    expected = brownian(history, ahead).expected
    return Prediction(expected, expected - np.log(2), [(np.inf, np.zeros_like(expected))])


def fat_tailed(history: History, ahead: Floats) -> Prediction:
    """A random walk with Student's t shocks. Location and scale maximise the likelihood, by EM."""
    changes = history.changes()
    count, location, variance = _moments(history)
    is_known = np.isfinite(changes)
    changes = np.where(is_known, changes, 0)
    for _ in range(_EM_STEPS):
        squares = (changes - location) ** 2 / np.maximum(variance, NO_VARIATION**4)
        weights = is_known * (TAIL_DEGREES + 1) / (TAIL_DEGREES + squares)
        location = (weights * changes).sum(1, keepdims=True) / weights.sum(1, keepdims=True)
        variance = (weights * (changes - location) ** 2).sum(1, keepdims=True) / count
    centre, scale = location * ahead, np.sqrt(variance * ahead)
    return Prediction(centre, centre, [(TAIL_DEGREES, scale)], _without_variation(variance))


def arima(history: History, ahead: Floats, fans: Fans | None = None) -> Prediction:
    """A region is fitted unless `fans` has its forecast far enough ahead. New fits are added."""
    centre, scale = np.full((2, *ahead.shape), np.nan)
    history, starts = history.unbroken()
    notes, faults, fans = [""] * len(centre), {}, {} if fans is None else fans
    for row, (entity, steps) in enumerate(zip(history.entities, ahead.astype(int), strict=True)):
        values, fan = history.record(row), fans.get(entity)
        try:
            if fan is None or fan.median.size < steps[-1]:
                fan = fans[entity] = forecast(values, steps[-1])
        except ValueError as error:
            faults[row] = str(error)
        else:
            centre[row] = np.log(fan.median[steps - 1] / values[-1])
            scale[row], notes[row] = fan.log_sd[steps - 1], fan.note
    faults |= _without_variation(scale[:, 0] ** 2)
    return Prediction(
        centre + scale**2 / 2, centre, [(np.inf, scale)], faults, joined(starts, notes)
    )


def calibrated(history: History, ahead: Floats) -> Prediction:
    """docs/revenue.md explains each step."""
    count, mean, variance = _moments(history)
    recent = _latest_growth(history, RECENT_YEARS)
    # Halving it each year means that no bond rests on more than two years' growth.
    centre = GROWTH_TRUSTED * np.minimum(mean, recent) * 2 * (1 - 0.5**ahead)
    # Regions share shocks, so the pool steadies the variance but adds no degrees of freedom.
    degrees = count - 1
    varies = variance[variance >= NO_VARIATION**2]
    typical = np.median(varies) if varies.size else 0.0
    variance = (degrees * variance + POOL_YEARS * typical) / (degrees + POOL_YEARS)
    # To damp a lasting decline would be optimism, so it goes on in full.
    decade = _latest_growth(history, DECLINE_YEARS)
    decline = np.minimum(
        _decline(mean, variance / count), _decline(decade, variance / count.clip(max=DECLINE_YEARS))
    )
    centre = np.where(decline < 0, np.minimum(centre, decline * ahead), centre)
    scale = np.sqrt(variance * (ahead + ahead**2 / count))
    # The fat-tailed curve has the same variance as the other.
    widening = np.sqrt(degrees / np.maximum(degrees - 2, 1) * (TAIL_DEGREES - 2) / TAIL_DEGREES)
    tails: list[tuple[Floats | float, Floats]] = [
        (degrees, scale),
        (TAIL_DEGREES, widening * scale),
    ]
    return Prediction(centre, centre, tails, _without_variation(variance))


METHODS: dict[str, Callable[[History, Floats], Prediction]] = {
    method.__name__: method for method in (calibrated, brownian, arima, fat_tailed, half_rule)
}
