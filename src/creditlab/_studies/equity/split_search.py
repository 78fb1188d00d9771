"""Splits, found so that closes and share counts can be put on one basis."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Days, Floats, Ints, days
from creditlab._base.errors import listed
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.count_growth import CountGrowth
from creditlab._studies.equity.counts import BEFORE_CLOSES, DRIFT, KnownSplits, in_first_shares
from creditlab._studies.equity.histories import History, histories, rows_by_entity
from creditlab._studies.equity.splits import (
    ADJUSTED_JUMP,
    LATER_JUMP,
    UNCLEAR_BASIS,
    UNCLEAR_JUMP,
    UNCLEAR_PAYOUT,
)

_RATIOS = np.array(
    [1.5, 2, 2.5, *range(3, 11), 12, *range(15, 55, 5), 60, 70, 75, 80, 100, 150, 200]
)
_WHOLE_RATIOS = np.append(np.arange(2, 1001), 2.5)
_USUAL_RATIOS = np.append(_WHOLE_RATIOS, 1.5)
_STOCK_DIVIDENDS = np.arange(1.005, 1.1, 0.005)
_SMALLEST_BONUS = 1.2
_BONUS_RATIOS = np.append(np.arange(1.1, 3.01, 0.05), 4 / 3)
# In logs: a cash dividend is below the first, and may come with a split by up to the second.
_LARGEST_DIVIDEND, _WITH_DIVIDEND, _ROUNDING = 0.12, 0.04, 0.0025
# In logs: a day's move beside a split.
_MOVE = 0.08
# A split stands alone: it is this many times the size of so many moves on either side.
_TIMES_LARGER, _NEIGHBOURS = 4, 10
# A count shows a split if it grows by this share of it, in logs.
_SHOWN = 2 / 3
_AS_SPLIT = "taken as a split that no count shows; if it was a payout, give market values"
_AS_PAYOUT = "taken as a spin-off, since no count shows it; if it was a split, give market values"
_AS_TRADED = "a move on a stated split, taken as the split; if it was true, give adjusted closes"
_AS_DIVIDED = "a move on a stated split, taken as true; if it was the split, give adjusted closes"
_DAY = "datetime64[s]"
_COLUMNS = {"entity": "str", "last_close": _DAY, "date": _DAY, "ratio": float, "status": "str"}
_Event = tuple[np.datetime64, np.datetime64, float, str]


def find_splits(
    closes: pd.DataFrame,
    sheets: pd.DataFrame,
    unadjusted: Collection[str],
    log: Quality,
    guesses: Quality | None = None,
) -> pd.DataFrame:
    """New shares per old, by date, or why that is unclear. `closes` is corrected in place.

    It has `close` and `adj_close`, and may have a vendor's `price_factor` or `split`. The
    firms in `unadjusted` came without adjusted closes.
    `guesses`, or else `log`, gets a row for each guess.
    """
    places, sheets = rows_by_entity(closes), sheets[sheets["shares"] > 0]
    counts = histories(sheets[sheets["entity"].isin(list(places))], "shares")
    dates, rows = days(closes["date"]), []
    columns = {
        n: closes[n].to_numpy(float, copy=True) for n in closes if n not in ("entity", "date")
    }
    for entity, at in places.items():
        if (is_gap := np.isnan(columns["close"][at])).any():
            at = np.r_[at][~is_gap]
        own = {name: values[at].copy() for name, values in columns.items()}
        firm = _Firm(dates[at], own, counts[entity])
        rows += [(entity, *event) for event in firm.events(entity in unadjusted)]
        for finding, date in firm.guesses:
            (guesses or log).add("warning", finding, f"{entity} on {date}")
        columns["close"][at], columns["adj_close"][at] = firm.raw, firm.adjusted
    closes["close"], closes["adj_close"] = columns["close"], columns["adj_close"]
    splits = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    for status, some in splits.groupby("status"):
        cases = [f"{r.entity} {r.ratio:.4g}:1 on {r.date:%Y-%m-%d}" for r in some.itertuples()]
        if status == OK:
            log.add("read", "splits", listed(cases, 3), len(cases))
        elif len(sheets) or status in (UNCLEAR_JUMP, ADJUSTED_JUMP):
            log.add("read", f"unsettled: {status}", listed(cases, 3), len(cases))
    return splits


def _nearest(jump: float, ratios: Floats, below: float, above: float) -> float | None:
    """The ratio, or its inverse, whose log is at most so far below or above the jump."""
    both = np.concatenate([ratios, 1 / ratios])
    gaps = jump - np.log(both)
    fits = (gaps <= below) & (gaps >= -above)
    return float(both[fits][np.abs(gaps[fits]).argmin()]) if fits.any() else None


class _Firm:
    def __init__(self, dates: Days, columns: dict[str, Floats], counts: History) -> None:
        self._dates, self._columns = dates, columns
        self.guesses: list[tuple[str, np.datetime64]] = []
        self.raw, self.adjusted = columns["close"], columns["adj_close"]
        self._reported, self._counts = counts
        self._growth = CountGrowth(dates, counts)

    def events(self, is_unadjusted: bool) -> list[_Event]:
        if self._dates.size < 2:
            return []
        stated, factor = (
            self._columns.get(n, np.array([np.nan])) for n in ("split", "price_factor")
        )
        if not np.isnan(stated).all():
            ratios = np.where(stated > 0, stated, 1)
            self._multiply_back(ratios, is_unadjusted)
            found = self._stated(ratios)
        elif not np.isnan(factor).all():
            jumps = _jumps(1 / np.where(factor > 0, factor, np.nan))
            found = self._stated(np.where(np.abs(jumps) > _ROUNDING, np.exp(jumps), 1))
        else:
            found = self._in_closes(is_unadjusted)
        events = [
            (self._dates[max(k - 1, 0)], self._dates[k], ratio, status)
            for k, ratio, status in found
        ]
        is_complete = not np.isnan(stated).all() or not np.isnan(factor).all()
        return events if is_complete else sorted(events + self._only_in_counts(events))

    def _multiply_back(self, ratios: Floats, is_unadjusted: bool) -> None:
        """Yahoo's closes are divided by later splits already, and move as its adjusted ones do."""
        moves, apart = _jumps(self.raw), _jumps(self.adjusted / self.raw)
        for k in np.flatnonzero(ratios != 1).tolist():
            jump = np.log(ratios[k])
            has_adjusted = not is_unadjusted and k > 0 and self.adjusted[k - 1 : k + 1].min() > 0
            if has_adjusted and abs(apart[k] - jump) < abs(apart[k]):
                continue
            if has_adjusted:  # a vendor may have missed the split in both
                shows = is_unsure = abs(jump) > np.log(2) - _MOVE and abs(moves[k] + jump) < _MOVE
            else:
                shows, is_unsure = -moves[k] / jump > 1 / 2, -moves[k] / jump > 1 / 3
            if is_unsure:
                self.guesses.append((_AS_TRADED if shows else _AS_DIVIDED, self._dates[k]))
            if not shows:
                self.raw[:k] *= ratios[k]
            elif has_adjusted or is_unadjusted:
                self.adjusted[:k] /= ratios[k]

    def _stated(self, ratios: Floats) -> list[tuple[int, float, str]]:
        """Vendors give a spin-off a ratio too: an odd one, which leaves the count as it was."""
        jumps = np.log(ratios)
        found = [(k, ratios[k], self._verdict(k, jumps)) for k in np.flatnonzero(jumps).tolist()]
        return [(k, ratio, status) for k, ratio, status in found if status]

    def _verdict(self, k: int, jumps: Floats) -> str | None:
        """The status of a stated ratio, or None for a payout."""
        jump, growth = jumps[k], self._growth.left_for(k, jumps)
        tolerance = min(DRIFT, abs(jump) / 3)
        if (
            _nearest(jump, _USUAL_RATIOS, _ROUNDING, _ROUNDING)
            or abs(growth - jump) < tolerance
            or abs(self._growth.beside(k, jumps) - jump) < _ROUNDING
        ):
            return OK
        if (is_split := self._is_in_values(k, jump)) is not None:
            return OK if is_split else None
        if abs(jump) < np.log(1.1) - _ROUNDING:
            is_round = _nearest(jump, _STOCK_DIVIDENDS, _ROUNDING / 10, _ROUNDING / 10)
            return OK if is_round or jump < 0 else None
        if jump < 0 or _nearest(jump, _BONUS_RATIOS, _ROUNDING, _ROUNDING):
            self._guess(_AS_SPLIT, k)
            return OK
        self._guess(_AS_PAYOUT, k)
        return None if abs(growth) < tolerance else UNCLEAR_PAYOUT

    def _is_in_values(self, k: int, jump: float) -> bool | None:
        return self._growth.is_in_values(k, jump, self._columns["market_value"] / self.raw)

    def _guess(self, finding: str, k: int) -> None:
        """It matters only where a count from before the jump may serve."""
        has_count = self._reported.size and self._reported[0] < self._dates[k]
        if has_count and np.isnan(self._columns["market_value"]).any():
            self.guesses.append((finding, self._dates[k]))

    def _in_closes(self, is_unadjusted: bool) -> list[tuple[int, float, str]]:
        """Before the first adjusted close and after the last, the raw closes must tell alone."""
        is_there = ~np.isnan(self.adjusted)
        if np.array_equal(self.raw[is_there], self.adjusted[is_there]):
            found = self._in_raw_closes(is_unadjusted)
        else:
            found = self._between_raw_and_adjusted()
        if is_there.all():
            return found
        first, last = np.flatnonzero(is_there)[[0, -1]] if is_there.any() else (0, 0)
        columns = self._columns | {"adj_close": self.raw.copy()}
        alone = _Firm(self._dates, columns, (self._reported, self._counts))._in_raw_closes(True)
        return sorted(
            [event for event in found if first < event[0] <= last]
            + [event for event in alone if not first < event[0] <= last]
        )

    def _day_of(self, k: int, jump: float) -> int:
        """Across days without adjusted closes, the one on which the raw close jumps."""
        start = int(np.flatnonzero(self.adjusted[:k] > 0)[-1])
        return start + 1 + int(np.abs(_jumps(self.raw[start : k + 1])[1:] + jump).argmin())

    def _is_in_adjusted_alone(self, k: int, jump: float, moves: Floats) -> bool:
        """As where two downloads were joined. A split would show in the raw closes."""
        near = np.abs(moves[max(k - _NEIGHBOURS, 0) : k + _NEIGHBOURS]) * self._room_to_move(k)
        is_lone = near.any() and abs(moves[k]) > 2 * _TIMES_LARGER * np.median(near[near > 0])
        is_next_row = self.adjusted[k - 1] > 0
        return bool(is_lone and is_next_row and abs(moves[k] - jump) < abs(jump) / 2)

    def _between_raw_and_adjusted(self) -> list[tuple[int, float, str]]:
        jumps, found = _jumps(self.adjusted / self.raw), []
        large = np.flatnonzero(np.abs(jumps) > np.log(1.1) - _ROUNDING).tolist()
        moves = _jumps(self.adjusted) if large else jumps
        for seen in large:
            k = self._day_of(seen, jumps[seen])
            jumps[[seen, k]] = jumps[[k, seen]]
            exact = _nearest(jumps[k], _BONUS_RATIOS, _ROUNDING, _ROUNDING)
            ratio = exact or _nearest(jumps[k], _RATIOS, _WITH_DIVIDEND, 4 * _ROUNDING)
            growth = self._growth.across(k)
            is_counted = abs(growth - jumps[k]) < _WITH_DIVIDEND
            is_counted |= abs(self._growth.beside(int(k), jumps) - jumps[k]) < _ROUNDING
            if not is_counted and self._is_in_adjusted_alone(seen, jumps[k], moves):
                found.append((seen, np.exp(jumps[k]), ADJUSTED_JUMP))
                continue
            if not is_counted and jumps[k] > 0:
                if (is_split := self._is_in_values(k, jumps[k])) is False:
                    continue
                is_counted = bool(is_split)
            if ratio or jumps[k] < -_LARGEST_DIVIDEND or is_counted:
                found.append((int(k), ratio or np.exp(jumps[k]), OK))
                is_usual = _nearest(jumps[k], _USUAL_RATIOS, _ROUNDING, _ROUNDING)
                is_doubtful = not is_usual if np.isnan(growth) else growth < jumps[k] * _SHOWN
                if is_doubtful and jumps[k] > 0 and not is_counted:
                    self._guess(_AS_SPLIT, k)
            elif jumps[k] > _LARGEST_DIVIDEND and not abs(growth) < _WITH_DIVIDEND:
                found.append((int(k), np.exp(jumps[k]), UNCLEAR_PAYOUT))
        return found

    def _in_raw_closes(self, is_unadjusted: bool) -> list[tuple[int, float, str]]:
        """Without adjusted closes, only the share counts tell a split from a crash."""
        falls, found = -_jumps(self.raw), []
        spans = np.searchsorted(self._reported, self._dates)
        for k in np.flatnonzero(np.abs(falls) > np.log(1.5) - _MOVE).tolist():
            growth, is_alone = self._growth.across(k), self._stands_alone(k, falls)
            if is_alone and abs((beside := self._growth.beside(k, falls)) - falls[k]) < _MOVE:
                growth = beside
            ratio = _nearest(growth, _WHOLE_RATIOS, _ROUNDING, _ROUNDING)
            ratio = ratio or _nearest(growth, _RATIOS, DRIFT, DRIFT)
            misses = np.abs(falls - np.log(ratio or 1))
            likely = _nearest(falls[k], _WHOLE_RATIOS if is_alone else _RATIOS[1:], _MOVE, _MOVE)
            if ratio and misses[k] < 3 * _MOVE and misses[k] == misses[spans == spans[k]].min():
                if is_unadjusted:
                    self.adjusted[:k] /= ratio
                # Adjusted closes that jump too may be raw ones, or show a crash before new shares.
                found.append((k, ratio, OK if is_unadjusted else UNCLEAR_JUMP))
            elif not (is_unadjusted or is_alone or abs(growth) >= DRIFT):
                continue  # the adjusted closes crash too, and nothing speaks against them
            elif likely and not abs(growth) < DRIFT:
                found.append((k, likely, UNCLEAR_JUMP))
            # A still count may be a restated one. But shares do halve in a day.
            elif likely and likely != 2 and is_alone and is_unadjusted:
                found += [(k, likely, UNCLEAR_JUMP), (k, likely, LATER_JUMP)]
        return sorted(found + self._bonus_issues(falls, spans)) if is_unadjusted else found

    def _bonus_issues(self, falls: Floats, spans: Ints) -> list[tuple[int, float, str]]:
        """A fall this small is a split only if the count grows by just a usual ratio."""
        found = []
        is_small = (falls > np.log(_SMALLEST_BONUS) - _MOVE / 2) & (falls <= np.log(1.5) - _MOVE)
        for k in np.flatnonzero(is_small).tolist():
            ratio = _nearest(self._growth.across(k), _BONUS_RATIOS, _ROUNDING, _ROUNDING)
            misses = np.abs(falls - np.log(ratio or 1))
            if ratio and misses[k] < _MOVE and misses[k] == misses[spans == spans[k]].min():
                self.adjusted[:k] /= ratio
                found.append((k, ratio, OK))
        return found

    def _stands_alone(self, k: int, falls: Floats) -> bool:
        """Whether the closes around a jump are calm, and no market value jumps with it."""
        around = np.append(falls[max(k - _NEIGHBOURS, 0) : k], falls[k + 1 :][:_NEIGHBOURS])
        around *= self._room_to_move(k)
        in_value = _jumps(self._columns["market_value"][k - 1 : k + 1])
        return bool(np.abs(np.append(around, in_value)).max() * _TIMES_LARGER < abs(falls[k]))

    def _room_to_move(self, k: int) -> float:
        """Across a halt, an ordinary move grows with the root of time."""
        gaps = np.maximum(np.busday_count(self._dates[:-1], self._dates[1:]), 1)
        return float(np.sqrt(max(gaps[k - 1] / np.median(gaps), 1)))

    def _only_in_counts(self, events: list[_Event]) -> list[_Event]:
        """A count that doubles with no jump in the closes is an issue, or a hidden split."""
        known = [event for event in events if event[3] == OK]
        last_close, dates, ratios = ([event[k] for event in known] for k in range(3))
        splits = KnownSplits(days(last_close), days(dates), np.array(ratios))
        counts, found = in_first_shares(splits, self._reported, self._counts)[0], []
        changes = np.diff(np.log(counts))
        for k in np.flatnonzero(np.abs(changes) > DRIFT):
            growth, (start, end) = changes[k], self._reported[k : k + 2]
            is_seen = any(start < date <= end for _, date, *_ in events)
            if is_seen or start < self._dates[0] - BEFORE_CLOSES:
                continue
            if ratio := _nearest(growth, _RATIOS[1:], _WITH_DIVIDEND, _WITH_DIVIDEND):
                found.append((start, end, ratio, UNCLEAR_BASIS))
        return found


def _jumps(values: Floats) -> Floats:
    """Each log change since the last value that is there."""
    if (values > 0).all():
        return np.diff(np.log(values), prepend=np.log(values[:1]))
    jumps, there = np.zeros(values.size), np.flatnonzero(values > 0)
    jumps[there[1:]] = np.diff(np.log(values[there]))
    return jumps
