"""Contracts of several maturities in one long table, and one name's hazards from all at once.

Going a tenor at a time suits many names. For one, it spends its time on NumPy's overhead per call.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from creditlab._base.arrays import Floats, Ints
from creditlab.cds._contract import Contract
from creditlab.cds._time import time_in_segments
from creditlab.cds._windows import Windows

_MAX_STEPS = 8
_BUMP = 1e-8
# The error left is about the last step times the slopes' relative error, which is near the bump.
_LAST_STEP = 1e-9
# Nearer to no risk or to sure default, rounding decides whether there is a solution.
_LEAST_HAZARD, _MOST_TOTAL_HAZARD = 1e-6, 2


@dataclass(frozen=True)
class Strip:
    """The terms of `Contract`, for contracts that end at the increasing `knots`.

    `owners` numbers each row's contract, from 0.
    """

    knots: Floats
    owners: Ints
    times: Floats
    weights: Floats
    windows: Windows | None = None

    @cached_property
    def contracts(self) -> list[Contract]:
        masks = self.owners == np.arange(self.knots.size)[:, None]
        return [
            Contract(self.times[rows], self.weights[rows], self.windows and self.windows.of(k))
            for k, rows in enumerate(masks)
        ]

    def ordinary_hazards(self, payout: float, premiums: Floats, values: Floats) -> Floats | None:
        """By Newton's method. None for any hard case, which `solve_hazards` settles or explains."""
        count = len(premiums)
        bumps = _BUMP * np.eye(count, count + 1, 1)
        # No contract depends on a hazard after its end. Rounding would make it seem to.
        matters = np.tri(count)
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            lengths = _steps(self.knots)
            hazards = _steps(premiums * self.knots + values) / (payout * lengths)
            for _ in range(_MAX_STEPS):
                legs = self._legs(hazards[:, None] + bumps)
                worth = payout * legs[:count] - premiums[:, None] * legs[count:]
                slopes = matters * (worth[:, 1:] - worth[:, :1]) / _BUMP
                if not slopes.diagonal().min() > 0:
                    break
                step = np.linalg.solve(slopes, worth[:, 0] - values)
                hazards -= step
                if np.abs(step).max() < _LAST_STEP:
                    is_clear = hazards.min() > _LEAST_HAZARD and premiums.min() >= 0
                    return hazards if is_clear and hazards @ lengths < _MOST_TOTAL_HAZARD else None
        return None

    def _legs(self, hazards: Floats) -> Floats:
        """Every protection leg and then every premium leg, for each column of `hazards`."""
        spent, weights = self._points
        legs: Floats = weights @ np.exp(spent @ -hazards)
        if self._spans:
            spans, segment, spent, weights = self._spans
            legs += spans.weighted(weights, hazards[segment], np.exp(spent @ -hazards))
        return legs

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        spent = time_in_segments(self.knots, self.times).T
        return spent, self._by_contract(self.weights.T, self.owners)

    @cached_property
    def _spans(self) -> tuple[Windows, Ints, Floats, Floats] | None:
        if not self.windows:
            return None
        spans = self.windows.cut(self.knots)
        return (
            spans,
            np.searchsorted(self.knots[:-1], spans.starts, side="right"),
            time_in_segments(self.knots, spans.starts).T,
            self._by_contract(spans.weights, spans.owners),
        )

    def _by_contract(self, weights: Floats, owners: Ints) -> Floats:
        """(..., legs, rows) as (..., legs × contracts, rows), with 0 in other contracts' rows."""
        owned = owners == np.arange(self.knots.size)[:, None]
        spread: Floats = weights[..., None, :] * owned
        return spread.reshape(*weights.shape[:-2], -1, owners.size)


def _steps(totals: Floats) -> Floats:
    """As `np.diff` from 0, which takes several times as long."""
    return totals - np.concatenate([[0], totals[:-1]])
