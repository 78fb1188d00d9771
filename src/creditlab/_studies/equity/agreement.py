"""Adjusted closes must move as the raw ones do, but for dividends and splits."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import Floats
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.histories import rows_by_entity

OUT_OF_STEP = (
    "adjusted closes not used, since they do not move with the raw ones (are they another firm's,"
    " dated otherwise, or adjusted by subtracting dividends?)"
)
_FEWEST_MOVES, _CENT, _SLACK = 10, 0.01, 0.002
# Below this, rounding to cents adds a point or more to a calm share's volatility.
_COARSE = 2.0
# The share of moves that may be reverse splits or slips, and that may be payouts or splits.
_FALLS, _EVENTS = 0.15, 0.05
# Returns that are this much too large or small, by so many standard errors, are distorted.
_DISTORTION, _ERRORS = 0.03, 5


def without_stray_adjusted(closes: pd.DataFrame, log: Quality) -> pd.DataFrame:
    """Blanks the adjusted closes of each firm whose two series disagree."""
    raw, adjusted = closes["close"].to_numpy(), closes["adj_close"].to_numpy()
    if np.array_equal(raw, adjusted):
        return closes
    places = rows_by_entity(closes)
    firms = [firm for firm, at in places.items() if _disagree(raw[at], adjusted[at])]
    if not firms:
        return closes
    log.warn_of_firms(OUT_OF_STEP, firms)
    is_stray = closes["entity"].isin(firms)
    closes["adj_close"] = closes["adj_close"].mask(is_stray)
    is_empty = is_stray & closes[["close", "market_value"]].isna().all(axis=1)
    return closes[~is_empty].reset_index(drop=True)


def refine_adjusted(closes: pd.DataFrame, log: Quality) -> None:
    """In place. After years of splits, old adjusted closes may be a few cents, rounded."""
    raw, adjusted = closes["close"].to_numpy(), closes["adj_close"].to_numpy()
    if not (is_coarse := (adjusted < _COARSE) & (raw > 2 * adjusted)).any():
        return
    is_coarse &= np.abs(adjusted - adjusted.round(2)) < 1e-9
    refined, firms = adjusted.copy(), []
    for firm, at in rows_by_entity(closes).items():
        shared = np.flatnonzero((raw[at] > 0) & (adjusted[at] > 0))
        own, coarse = adjusted[at][shared], is_coarse[at][shared]
        gaps = np.diff(np.log(own / raw[at][shared]))
        is_noise = (
            coarse[1:] & coarse[:-1] & (np.abs(gaps) <= _CENT / np.minimum(own[1:], own[:-1]))
        )
        if np.count_nonzero(np.abs(gaps[is_noise]) > 1e-9) >= _FEWEST_MOVES:
            later = np.append((gaps * is_noise)[::-1].cumsum()[::-1], 0)
            refined[at] *= np.exp(np.interp(np.arange(raw[at].size), shared, later))
            firms.append(firm)
    finding = (
        "adjusted closes too small for their cents, so that raw ones give their ordinary moves"
    )
    log.warn_of_firms(finding, firms)
    closes["adj_close"] = refined


def _disagree(raw: Floats, adjusted: Floats) -> bool:
    is_shared = (raw > 0) & (adjusted > 0)
    raw, adjusted = raw[is_shared], adjusted[is_shared]
    moves = np.diff(np.log(adjusted))
    if moves.size < _FEWEST_MOVES:
        return False
    gaps, rounding = moves - np.diff(np.log(raw)), _CENT / np.minimum(raw, adjusted)[1:]
    # A payout or a split only ever raises the adjusted return. Rounding may lower it.
    if np.count_nonzero(gaps < -2 * rounding - _SLACK) > max(_FALLS * gaps.size, 2):
        return True
    ordinary = np.argpartition(np.abs(gaps), count := int(gaps.size * (1 - _EVENTS)))[:count]
    gaps, moves, rounding = gaps[ordinary], moves[ordinary], rounding[ordinary]
    # How much further the adjusted close goes, beside what rounding and chance allow.
    excess, usual = (gaps - gaps.mean()) * np.sign(moves), max(np.abs(moves).mean(), _SLACK)
    allowed = _DISTORTION * usual + np.mean(rounding**2) / 3 / usual
    return bool(abs(excess.mean()) > max(allowed, _ERRORS * excess.std() / count**0.5))
