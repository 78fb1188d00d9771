"""A contract's two legs as functions of the hazard curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from creditlab._base.arrays import Floats
from creditlab.cds._time import time_in_segments
from creditlab.cds._windows import Windows


@dataclass(frozen=True)
class Contract:
    """Legs that are weighted sums of survival probabilities, plus any exact integrals.

    `weights` has a row per time and two columns: protection per unit of loss, and the premium leg
    per unit of spread. A bond has its promised payments in the second.
    """

    times: Floats
    weights: Floats
    windows: Windows | None = None

    def legs(self, knots: Floats, hazards: Floats) -> Floats:
        """Both legs, as (names, 2), on hazards that are flat between `knots`."""
        # Names run along the last axis, where NumPy's loops are fastest.
        survival = -time_in_segments(knots, self.times).T @ hazards.T
        legs: Floats = (self.weights.T @ np.exp(survival, out=survival)).T
        if self.windows:
            spans = self.windows.cut(knots[:-1])
            starts = spans.starts
            hazard = np.ascontiguousarray(hazards.T)[
                np.searchsorted(knots[:-1], starts, side="right")
            ]
            legs += spans.legs(hazard, np.exp(-time_in_segments(knots, starts).T @ hazards.T))
        return legs

    def split(self, time: float) -> tuple["Contract", "Contract"]:
        """The part up to `time`, and the rest with its clock started at `time`."""
        early, spans = self.times <= time, self.windows
        before = spans.between(0, time) if spans and time else None
        after = spans and spans.between(time, np.inf)
        return (
            Contract(self.times[early], self.weights[early], before),
            Contract(self.times[~early] - time, self.weights[~early], after),
        )

    def flat_legs(self, hazard: Floats) -> tuple[Floats, Floats]:
        """Both legs on one flat hazard per name, and their slopes in it."""
        survival = np.multiply.outer(-self.times, hazard)
        np.exp(survival, out=survival)
        both = self._with_slopes @ survival
        legs, slopes = both[:2].T, both[2:].T
        if self.windows:
            more, steeper = self.windows.flat_legs(hazard)
            return legs + more, slopes + steeper
        return legs, slopes

    @cached_property
    def _with_slopes(self) -> Floats:
        return np.vstack([self.weights.T, -self.times * self.weights.T])
