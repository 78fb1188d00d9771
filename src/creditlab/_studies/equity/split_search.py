"""Splits, found so that closes and share counts can be put on one basis."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Floats, Ints, days
from creditlab._base.errors import listed
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.counts import BEFORE_CLOSES, DRIFT, KnownSplits, in_first_shares
from creditlab._studies.equity.histories import histories, rows_by_entity
from creditlab._studies.equity.split_evidence import (
    AS_SPLIT,
    BONUS_RATIOS,
    MOVE,
    RATIOS,
    ROUNDING,
    USUAL_RATIOS,
    WHOLE_RATIOS,
    Firm,
    Found,
    log_changes,
    nearest,
)
from creditlab._studies.equity.splits import (
    ADJUSTED_JUMP,
    LATER_JUMP,
    UNCLEAR_BASIS,
    UNCLEAR_JUMP,
    UNCLEAR_PAYOUT,
)
from creditlab._studies.equity.stated_splits import stated_splits

# In logs: the fall at a bonus issue of 6:5, the smallest that raw closes can show.
_SMALLEST_FALL = np.log(1.2) - MOVE / 2
# In logs: a cash dividend is below the first, and may come with a split by up to the second.
_LARGEST_DIVIDEND, _WITH_DIVIDEND = 0.12, 0.04
# A split stands alone: it is this many times the size of so many moves on either side.
_TIMES_LARGER, _NEIGHBOURS = 4, 10
# A count shows a split if it grows by this share of it, in logs.
_SHOWN = 2 / 3
_DAY = "datetime64[s]"
_COLUMNS = {"entity": "str", "last_close": _DAY, "date": _DAY, "ratio": float, "status": "str"}
_Event = tuple[np.datetime64, np.datetime64, float, str]


def find_splits(
    closes: pd.DataFrame, sheets: pd.DataFrame, unadjusted: Collection[str], log: Quality
) -> pd.DataFrame:
    """New shares per old, by date, or why that is unclear. `closes` is corrected in place.

    It has `close` and `adj_close`, and may have a vendor's `price_factor` or `split`. The
    firms in `unadjusted` came without adjusted closes.
    """
    places, sheets = rows_by_entity(closes), sheets[sheets["shares"] > 0]
    counts = histories(sheets[sheets["entity"].isin(list(places))], "shares")
    dates, rows, guesses = days(closes["date"]), [], []
    columns = {
        n: closes[n].to_numpy(float, copy=True) for n in closes if n not in ("entity", "date")
    }
    for entity, at in places.items():
        if (is_gap := np.isnan(columns["close"][at])).any():
            at = np.r_[at][~is_gap]
        own = {name: values[at] for name, values in columns.items()}
        firm = Firm(dates[at], own, counts[entity])
        rows += [(entity, *event) for event in _events(firm, entity in unadjusted)]
        guesses += [(entity, *guess) for guess in firm.guesses]
        columns["close"][at], columns["adj_close"][at] = firm.raw, firm.adjusted
    closes["close"], closes["adj_close"] = columns["close"], columns["adj_close"]
    log.warn_of_each(guesses)
    splits = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    for status, some in splits.groupby("status"):
        cases = [f"{r.entity} {r.ratio:.4g}:1 on {r.date:%Y-%m-%d}" for r in some.itertuples()]
        if status == OK:
            log.add("read", "splits", listed(cases, 3), len(cases))
        elif len(sheets) or status in (UNCLEAR_JUMP, ADJUSTED_JUMP):
            log.add("read", f"unsettled: {status}", listed(cases, 3), len(cases))
    return splits


def _events(firm: Firm, is_unadjusted: bool) -> list[_Event]:
    if firm.dates.size < 2:
        return []
    stated = stated_splits(firm, is_unadjusted)
    events = [
        (firm.dates[max(k - 1, 0)], firm.dates[k], ratio, status)
        for k, ratio, status in (_in_closes(firm, is_unadjusted) if stated is None else stated)
    ]
    return sorted(events + _only_in_counts(firm, events)) if stated is None else events


def _in_closes(firm: Firm, is_unadjusted: bool) -> list[Found]:
    """Before the first adjusted close and after the last, the raw closes must tell alone."""
    is_there = ~np.isnan(firm.adjusted)
    if not ((firm.raw != firm.adjusted) & is_there).any():
        found = _in_raw_closes(firm, is_unadjusted)
    else:
        found = _between_raw_and_adjusted(firm)
    if is_there.all():
        return found
    first, last = np.flatnonzero(is_there)[[0, -1]] if is_there.any() else (0, 0)
    columns = firm.columns | {"adj_close": firm.raw.copy()}
    alone = _in_raw_closes(Firm(firm.dates, columns, (firm.reported, firm.counts)), True)
    return sorted(
        [event for event in found if first < event[0] <= last]
        + [event for event in alone if not first < event[0] <= last]
    )


def _day_of(firm: Firm, k: int, jump: float) -> int:
    """Across days without adjusted closes, the one on which the raw close jumps."""
    start = int(np.flatnonzero(firm.adjusted[:k] > 0)[-1])
    return start + 1 + int(np.abs(log_changes(firm.raw[start : k + 1])[1:] + jump).argmin())


def _is_in_adjusted_alone(firm: Firm, k: int, jump: float, moves: Floats) -> bool:
    """As where two downloads were joined. A split would show in the raw closes."""
    near = np.abs(moves[max(k - _NEIGHBOURS, 0) : k + _NEIGHBOURS]) * _room_to_move(firm, k)
    is_lone = near.any() and abs(moves[k]) > 2 * _TIMES_LARGER * np.median(near[near > 0])
    is_next_row = firm.adjusted[k - 1] > 0
    return bool(is_lone and is_next_row and abs(moves[k] - jump) < abs(jump) / 2)


def _between_raw_and_adjusted(firm: Firm) -> list[Found]:
    jumps, found = log_changes(firm.adjusted / firm.raw), []
    large = np.flatnonzero(np.abs(jumps) > np.log(1.1) - ROUNDING).tolist()
    moves = log_changes(firm.adjusted) if large else jumps
    for seen in large:
        k = _day_of(firm, seen, jumps[seen])
        jumps[[seen, k]] = jumps[[k, seen]]
        exact = nearest(jumps[k], BONUS_RATIOS, ROUNDING, ROUNDING)
        ratio = exact or nearest(jumps[k], RATIOS, _WITH_DIVIDEND, 4 * ROUNDING)
        growth = firm.growth.across(k)
        is_counted = abs(growth - jumps[k]) < _WITH_DIVIDEND
        is_counted |= abs(firm.growth.beside(int(k), jumps) - jumps[k]) < ROUNDING
        if not is_counted and _is_in_adjusted_alone(firm, seen, jumps[k], moves):
            found.append((seen, np.exp(jumps[k]), ADJUSTED_JUMP))
            continue
        if not is_counted and jumps[k] > 0:
            if (is_split := firm.is_in_values(k, jumps[k])) is False:
                continue
            is_counted = bool(is_split)
        if ratio or jumps[k] < -_LARGEST_DIVIDEND or is_counted:
            found.append((int(k), ratio or np.exp(jumps[k]), OK))
            is_usual = nearest(jumps[k], USUAL_RATIOS, ROUNDING, ROUNDING)
            is_doubtful = not is_usual if np.isnan(growth) else growth < jumps[k] * _SHOWN
            if is_doubtful and jumps[k] > 0 and not is_counted:
                firm.guess(AS_SPLIT, k)
        elif jumps[k] > _LARGEST_DIVIDEND and not abs(growth) < _WITH_DIVIDEND:
            found.append((int(k), np.exp(jumps[k]), UNCLEAR_PAYOUT))
    return found


def _in_raw_closes(firm: Firm, is_unadjusted: bool) -> list[Found]:
    """Without adjusted closes, only the share counts tell a split from a crash."""
    falls, found = -log_changes(firm.raw), []
    if np.abs(falls).max() <= _SMALLEST_FALL:
        return []
    spans = np.searchsorted(firm.reported, firm.dates)
    for k in np.flatnonzero(np.abs(falls) > np.log(1.5) - MOVE).tolist():
        growth, is_alone = firm.growth.across(k), _stands_alone(firm, k, falls)
        if is_alone and abs((beside := firm.growth.beside(k, falls)) - falls[k]) < MOVE:
            growth = beside
        ratio = nearest(growth, WHOLE_RATIOS, ROUNDING, ROUNDING)
        ratio = ratio or nearest(growth, RATIOS, DRIFT, DRIFT)
        misses = np.abs(falls - np.log(ratio or 1))
        likely = nearest(falls[k], WHOLE_RATIOS if is_alone else RATIOS[1:], MOVE, MOVE)
        if ratio and misses[k] < 3 * MOVE and misses[k] == misses[spans == spans[k]].min():
            if is_unadjusted:
                firm.adjusted[:k] /= ratio
            # Adjusted closes that jump too may be raw ones, or show a crash before new shares.
            found.append((k, ratio, OK if is_unadjusted else UNCLEAR_JUMP))
        elif not (is_unadjusted or is_alone or abs(growth) >= DRIFT):
            continue  # the adjusted closes crash too, and nothing speaks against them
        elif likely and not abs(growth) < DRIFT:
            found.append((k, likely, UNCLEAR_JUMP))
        # A still count may be a restated one. But shares do halve in a day.
        elif likely and likely != 2 and is_alone and is_unadjusted:
            found += [(k, likely, UNCLEAR_JUMP), (k, likely, LATER_JUMP)]
    return sorted(found + _bonus_issues(firm, falls, spans)) if is_unadjusted else found


def _bonus_issues(firm: Firm, falls: Floats, spans: Ints) -> list[Found]:
    """A fall this small is a split only if the count grows by just a usual ratio."""
    found = []
    is_small = (falls > _SMALLEST_FALL) & (falls <= np.log(1.5) - MOVE)
    for k in np.flatnonzero(is_small).tolist():
        ratio = nearest(firm.growth.across(k), BONUS_RATIOS, ROUNDING, ROUNDING)
        misses = np.abs(falls - np.log(ratio or 1))
        if ratio and misses[k] < MOVE and misses[k] == misses[spans == spans[k]].min():
            firm.adjusted[:k] /= ratio
            found.append((k, ratio, OK))
    return found


def _stands_alone(firm: Firm, k: int, falls: Floats) -> bool:
    """Whether the closes around a jump are calm, and no market value jumps with it."""
    around = np.append(falls[max(k - _NEIGHBOURS, 0) : k], falls[k + 1 :][:_NEIGHBOURS])
    around *= _room_to_move(firm, k)
    in_value = log_changes(firm.columns["market_value"][k - 1 : k + 1])
    return bool(np.abs(np.append(around, in_value)).max() * _TIMES_LARGER < abs(falls[k]))


def _room_to_move(firm: Firm, k: int) -> float:
    """Across a halt, an ordinary move grows with the root of time."""
    gaps = np.maximum(np.busday_count(firm.dates[:-1], firm.dates[1:]), 1)
    return float(np.sqrt(max(gaps[k - 1] / np.median(gaps), 1)))


def _only_in_counts(firm: Firm, events: list[_Event]) -> list[_Event]:
    """A count that doubles with no jump in the closes is an issue, or a hidden split."""
    counts, found = firm.counts, []
    if known := [event for event in events if event[3] == OK]:
        last_close, dates, ratios = ([event[k] for event in known] for k in range(3))
        splits = KnownSplits(days(last_close), days(dates), np.array(ratios))
        counts = in_first_shares(splits, firm.reported, counts)[0]
    changes = np.diff(np.log(counts))
    for k in np.flatnonzero(np.abs(changes) > DRIFT):
        growth, (start, end) = changes[k], firm.reported[k : k + 2]
        is_seen = any(start < date <= end for _, date, *_ in events)
        if is_seen or start < firm.dates[0] - BEFORE_CLOSES:
            continue
        if ratio := nearest(growth, RATIOS[1:], _WITH_DIVIDEND, _WITH_DIVIDEND):
            found.append((start, end, ratio, UNCLEAR_BASIS))
    return found
