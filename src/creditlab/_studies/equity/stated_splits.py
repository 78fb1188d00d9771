"""The splits that a vendor states, as ratios or as a price factor."""

import numpy as np

from creditlab._base.arrays import OK, Floats
from creditlab._studies.equity.counts import DRIFT
from creditlab._studies.equity.split_evidence import (
    AS_SPLIT,
    BONUS_RATIOS,
    MOVE,
    ROUNDING,
    USUAL_RATIOS,
    Firm,
    Found,
    log_changes,
    nearest,
)
from creditlab._studies.equity.splits import UNCLEAR_PAYOUT

_STOCK_DIVIDENDS = np.arange(1.005, 1.1, 0.005)
_AS_PAYOUT = "taken as a spin-off, since no count shows it; if it was a split, give market values"
_AS_TRADED = "a move on a stated split, taken as the split; if it was true, give adjusted closes"
_AS_DIVIDED = "a move on a stated split, taken as true; if it was the split, give adjusted closes"


def stated_splits(firm: Firm, is_unadjusted: bool) -> list[Found] | None:
    """None if the firm's file has no such column."""
    stated, factor = (firm.columns.get(name) for name in ("split", "price_factor"))
    if stated is not None and not np.isnan(stated).all():
        ratios = np.where(stated > 0, stated, 1)
        _multiply_back(firm, ratios, is_unadjusted)
        return _stated(firm, ratios)
    if factor is not None and not np.isnan(factor).all():
        jumps = log_changes(1 / np.where(factor > 0, factor, np.nan))
        return _stated(firm, np.where(np.abs(jumps) > ROUNDING, np.exp(jumps), 1))
    return None


def _multiply_back(firm: Firm, ratios: Floats, is_unadjusted: bool) -> None:
    """Yahoo's closes are divided by later splits already, and move as its adjusted ones do."""
    moves, apart = log_changes(firm.raw), log_changes(firm.adjusted / firm.raw)
    for k in np.flatnonzero(ratios != 1).tolist():
        jump = np.log(ratios[k])
        has_adjusted = not is_unadjusted and k > 0 and firm.adjusted[k - 1 : k + 1].min() > 0
        if has_adjusted and abs(apart[k] - jump) < abs(apart[k]):
            continue
        if has_adjusted:  # a vendor may have missed the split in both
            shows = is_unsure = abs(jump) > np.log(2) - MOVE and abs(moves[k] + jump) < MOVE
        else:
            shows, is_unsure = -moves[k] / jump > 1 / 2, -moves[k] / jump > 1 / 3
        if is_unsure:
            firm.guesses.append((_AS_TRADED if shows else _AS_DIVIDED, firm.dates[k]))
        if not shows:
            firm.raw[:k] *= ratios[k]
        elif has_adjusted or is_unadjusted:
            firm.adjusted[:k] /= ratios[k]


def _stated(firm: Firm, ratios: Floats) -> list[Found]:
    """Vendors give a spin-off a ratio too: an odd one, which leaves the count as it was."""
    jumps = np.log(ratios)
    found = [(k, ratios[k], _verdict(firm, k, jumps)) for k in np.flatnonzero(jumps).tolist()]
    return [(k, ratio, status) for k, ratio, status in found if status]


def _verdict(firm: Firm, k: int, jumps: Floats) -> str | None:
    """The status of a stated ratio, or None for a payout."""
    jump, growth = jumps[k], firm.growth.left_for(k, jumps)
    tolerance = min(DRIFT, abs(jump) / 3)
    if (
        nearest(jump, USUAL_RATIOS, ROUNDING, ROUNDING)
        or abs(growth - jump) < tolerance
        or abs(firm.growth.beside(k, jumps) - jump) < ROUNDING
    ):
        return OK
    if (is_split := firm.is_in_values(k, jump)) is not None:
        return OK if is_split else None
    if abs(jump) < np.log(1.1) - ROUNDING:
        is_round = nearest(jump, _STOCK_DIVIDENDS, ROUNDING / 10, ROUNDING / 10)
        return OK if is_round or jump < 0 else None
    if jump < 0 or nearest(jump, BONUS_RATIOS, ROUNDING, ROUNDING):
        firm.guess(AS_SPLIT, k)
        return OK
    firm.guess(_AS_PAYOUT, k)
    return None if abs(growth) < tolerance else UNCLEAR_PAYOUT
