"""Exact integrals of what is paid at default, over spans with a flat hazard and forward rate."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from creditlab._base.arrays import Bools, Floats, Ints
from creditlab.cds._discount import DiscountCurve

# Below this exponent the closed forms cancel. Negative rates can bring it to zero.
_SERIES_BELOW = 1e-3


@dataclass(frozen=True)
class Windows:
    """A row per span. A default `u` years into one pays 1, and `accrued + accrual_rate * u` of
    premium, both worth `factor * exp(-forward * u)` each. `owners` numbers each span's contract.
    """

    owners: Ints
    starts: Floats
    ends: Floats
    factor: Floats
    forward: Floats
    accrued: Floats
    accrual_rate: float

    @classmethod
    def over(
        cls,
        owners: Ints,
        starts: Floats,
        ends: Floats,
        accrued: Floats,
        accrual_rate: float,
        discount: DiscountCurve,
        scale: float = 1,
    ) -> Self:
        """Cut wherever the forward rate changes. `accrued` is for the start of each given span."""
        rows, first, last = _pieces(starts, ends, discount._times)
        factor = discount.factor(first)
        forward = np.log(factor / discount.factor(last)) / (last - first)
        accrued = accrued[rows] + accrual_rate * (first - starts[rows])
        return cls(owners[rows], first, last, scale * factor, forward, accrued, accrual_rate)

    def of(self, owner: int) -> Self:
        rows = self.owners == owner
        return self._parts(rows, self.starts[rows], self.ends[rows])

    def cut(self, times: Floats) -> Self:
        return self._parts(*_pieces(self.starts, self.ends, times))

    def between(self, start: float, end: float) -> Self:
        """The part in this interval, with its clock started at `start`."""
        starts, ends = np.maximum(self.starts, start), np.minimum(self.ends, end)
        rows = starts < ends
        part = self._parts(rows, starts[rows], ends[rows])
        return replace(part, starts=part.starts - start, ends=part.ends - start)

    def _parts(self, rows: Ints | Bools, starts: Floats, ends: Floats) -> Self:
        """New spans, each of which lies within its row."""
        elapsed, forward = starts - self.starts[rows], self.forward[rows]
        factor = self.factor[rows] * np.exp(-forward * elapsed)
        accrued = self.accrued[rows] + self.accrual_rate * elapsed
        return type(self)(
            self.owners[rows], starts, ends, factor, forward, accrued, self.accrual_rate
        )

    def legs(self, hazard: Floats, survival: Floats) -> Floats:
        """Both legs, as (names, 2). The hazards and survival to each start are (spans, names)."""
        return self.weighted(self.weights, hazard, survival).T

    def weighted(self, weights: Floats, hazard: Floats, survival: Floats) -> Floats:
        """As `legs`, for any `weights`, and with names in columns. It overwrites `survival`."""
        level, ramp, _ = self._moments(hazard, with_square=False)
        survival *= hazard
        legs: Floats = weights[0] @ (survival * level) + weights[1] @ (survival * ramp)
        return legs

    def flat_legs(self, hazard: Floats) -> tuple[Floats, Floats]:
        """Both legs on one flat hazard per name, and their slopes in it."""
        survival = np.exp(np.multiply.outer(-self.starts, hazard))
        moments = self._moments(hazard)
        moments *= survival
        both = self._flat_weights @ moments.reshape(3 * len(survival), hazard.size)
        return (hazard * both[:2]).T, (both[:2] - hazard * both[2:]).T

    @cached_property
    def weights(self) -> Floats:
        """Of the first two moments in each leg, as (moments, legs, spans)."""
        lengths = self.ends - self.starts
        worth = self.factor * lengths
        ramp = worth * lengths * self.accrual_rate
        return np.array([[worth, worth * self.accrued], [0 * worth, ramp]])

    @cached_property
    def _flat_weights(self) -> Floats:
        """Of all moments in the legs per unit of hazard, and in minus the slopes of those."""
        (level, ramp), starts, lengths = self.weights, self.starts, self.ends - self.starts
        falls = [starts * level, lengths * level + starts * ramp, lengths * ramp]
        return np.vstack([np.hstack([level, ramp, 0 * ramp]), np.hstack(falls)])

    def _moments(self, hazard: Floats, with_square: bool = True) -> Floats:
        """As (3, spans, names)."""
        y = hazard + self.forward[:, None]
        y *= (self.starts - self.ends)[:, None]
        return _moments_of(y, with_square)


def _pieces(starts: Floats, ends: Floats, times: Floats) -> tuple[Ints, Floats, Floats]:
    """Spans cut at the sorted `times`: the row that each piece is from, its start and its end."""
    edges = np.concatenate([[-np.inf], times, [np.inf]])
    rows, k = np.nonzero((starts[:, None] < edges[1:]) & (ends[:, None] > edges[:-1]))
    return rows, np.maximum(starts[rows], edges[k]), np.minimum(ends[rows], edges[k + 1])


def _moments_of(y: Floats, with_square: bool) -> Floats:
    """The integrals of exp(yu) times 1, u and u² for u from 0 to 1. It overwrites `y`."""
    small = np.flatnonzero(np.abs(y) < _SERIES_BELOW)
    tiny = y.flat[small]
    y.flat[small] = 1
    level, ramp, square = moments = np.empty((3, *y.shape))
    end = np.expm1(y)
    np.reciprocal(y, out=y)
    np.multiply(end, y, out=level)
    end += 1
    np.multiply(np.subtract(end, level, out=ramp), y, out=ramp)
    if with_square:
        np.multiply(np.subtract(end, 2 * ramp, out=square), y, out=square)
    for k, moment in enumerate(moments if small.size else (), start=1):
        moment.flat[small] = 1 / k + tiny * (
            1 / (k + 1) + tiny * (1 / (2 * k + 4) + tiny / (6 * k + 18))
        )
    return moments
