"""Raw and adjusted closes as one table, a batch of firms at a time."""

import functools
import logging
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from creditlab._base.ahead import one_ahead
from creditlab._base.arrays import Bools
from creditlab._base.categories import distinct, has_none, is_first
from creditlab._base.errors import listed
from creditlab._base.spool import Spool
from creditlab._ingest.options import Inputs
from creditlab._ingest.partitions import ByEntity, batches
from creditlab._ingest.quality import Quality
from creditlab._ingest.read import Reading
from creditlab._studies.entities import Roster, family_of
from creditlab._studies.equity.adjusted import joined_closes, with_idle_days
from creditlab._studies.equity.agreement import refine_adjusted, without_stray_adjusted
from creditlab._studies.equity.market_values import compare_with_sheets, mend_market_values
from creditlab._studies.equity.split_search import find_splits
from creditlab._studies.money import converted
from creditlab._studies.store import stacked

_FEWEST_REPEATS, _LONG_REPEAT, _USUALLY = 3, 28, 0.8
_SPLIT_FIELDS = ["price_factor", "split"]
_KEPT = ["entity", "date", "close", "adj_close", "adjusted", "market_value", "market_value_unit"]


class Prices:
    """Read in two steps: the balance sheets need the firms' names, and the splits the sheets."""

    def __init__(self, traded: Inputs, adjusted: Inputs, roster: Roster, log: Quality) -> None:
        adjusted = [options.model_copy(update={"adjusted": True}) for options in adjusted]
        inputs = {"prices": traded, "adjusted_prices": adjusted}
        readings = {
            key: Reading("prices", own, log.about(input=key), bool(adjusted) and key == "prices")
            for key, own in inputs.items()
        }
        rows = {key: ByEntity(one_ahead(reading.parts())) for key, reading in readings.items()}
        self._has_adjusted, self._parts = bool(adjusted), {key: Spool() for key in inputs}
        self._idle_days = {key: Spool() for key in inputs}
        self.names: dict[str, list[str]] = {key: [] for key in inputs}
        self.units: list[pd.DataFrame] = []
        planned = batches(rows["prices"].counts + rows["adjusted_prices"].counts, family_of)
        for key, reading in readings.items():
            with log.about(input=key).merged() as about:
                tidy = functools.partial(
                    reading.tidy, log=about, select=roster.select(about), is_all=len(planned) == 1
                )
                regrouped = one_ahead(map(rows.pop(key).rows_of, planned))
                checked = (self._checked(key, batch, tidy) for batch in regrouped)
                for number, batch in enumerate(one_ahead(checked), start=1):
                    self._keep(key, batch)
                    if len(batch):
                        _tell(f"checked {number} of {len(planned)} batches of {key}")

    def _checked(
        self, key: str, rows: pd.DataFrame | None, tidy: Callable[..., pd.DataFrame]
    ) -> pd.DataFrame:
        if not self._has_adjusted:
            return tidy(rows)
        kept, idle = with_idle_days(rows, tidy)
        self._idle_days[key].append(idle)
        return kept

    def _keep(self, key: str, rows: pd.DataFrame) -> None:
        self.names[key] += distinct(rows["entity"])
        if key == "prices" and "market_value_unit" in rows:
            self.units.append(rows[["market_value_unit"]].dropna().head(1).copy())
        self._parts[key].append(rows[rows.columns.intersection([*_KEPT, *_SPLIT_FIELDS, "file"])])

    def with_splits(
        self, sheets: pd.DataFrame, unit: float | None, log: Quality
    ) -> tuple[Spool, pd.DataFrame, pd.Series]:
        """The closes, the splits, and the date of each firm's last trade."""
        found, splits, last_trades = Spool(), [], []
        with log.about(input="prices").merged() as about:
            for closes, unadjusted in about.one_ahead(lambda own: self._closes(unit, own)):
                splits.append(find_splits(closes, sheets, unadjusted, about))
                if unit:
                    mend_market_values(closes, splits[-1], about)
                    compare_with_sheets(closes, sheets, unit, about)
                last_trades.append(_last_trades(closes))
                found.append(closes.drop(columns=_SPLIT_FIELDS, errors="ignore"))
                _tell(f"sought splits in {len(found):,} prices")
        return found, stacked(splits), pd.concat(last_trades)

    def _closes(self, unit: float | None, log: Quality) -> Iterator[tuple[pd.DataFrame, set[str]]]:
        """Each batch, and its firms that came without adjusted closes."""
        for number, (traded, adjusted) in enumerate(zip(*self._parts.values(), strict=True)):
            closes = _both_closes(traded, unit)
            if self._has_adjusted:
                idle = [spool.part(number) for spool in self._idle_days.values()]
                closes = joined_closes(closes, _both_closes(adjusted, None), idle, log)
            closes = without_stray_adjusted(closes, log)
            refine_adjusted(closes, log)
            unadjusted = _use_raw_where_no_adjusted(closes, log)
            yield without_padding(closes, _LONG_REPEAT, log), unadjusted


def _tell(progress: str) -> None:
    logging.getLogger("creditlab").info(progress)


def _both_closes(rows: pd.DataFrame, unit: float | None) -> pd.DataFrame:
    """`close` as traded and `adj_close`, each NaN where the files do not give it."""
    adjusted = rows.get("adjusted", pd.Series(False, rows.index)).astype(bool)
    from_close = rows["close"].where(adjusted)
    return rows[["entity", "date", *rows.columns.intersection(_SPLIT_FIELDS)]].assign(
        close=rows["close"].mask(adjusted),
        adj_close=rows["adj_close"].fillna(from_close) if "adj_close" in rows else from_close,
        market_value=converted(rows, "market_value", unit) if unit else np.nan,
    )


def _use_raw_where_no_adjusted(closes: pd.DataFrame, log: Quality) -> set[str]:
    """Returns the firms that this concerns."""
    lacking = has_none(closes["adj_close"], closes["entity"])
    closes["adj_close"] = closes["adj_close"].mask(lacking, closes["close"])
    firms = closes.loc[lacking, "entity"].unique()
    log.warn_of_firms("no adjusted closes, so returns use raw ones", firms)
    return set(firms)


def _has_moved(closes: pd.DataFrame) -> Bools:
    prices, moved = (
        closes["adj_close"].fillna(closes["close"]).to_numpy(),
        is_first(closes["entity"]),
    )
    moved[1:] |= prices[1:] != prices[:-1]
    return moved


def without_padding(closes: pd.DataFrame, days: int, log: Quality) -> pd.DataFrame:
    """Some vendors repeat the last close through a halt, and for ever after a delisting."""
    # Each run of one close on several days, from its first row to its last.
    has_moved = _has_moved(closes)
    starts, ends = np.flatnonzero(np.diff(has_moved, append=True)).reshape(-1, 2).T
    dates = closes["date"].to_numpy()
    is_long = (ends - starts >= _FEWEST_REPEATS) & (
        dates[ends] - dates[starts] >= np.timedelta64(days, "D")
    )
    # As weekly closes are, once they are filled forward to every day.
    firsts = np.flatnonzero(is_first(closes["entity"]))
    firms, moves = np.searchsorted(firsts, starts, "right") - 1, np.add.reduceat(has_moved, firsts)
    is_long |= (np.bincount(firms, minlength=firsts.size) > _USUALLY * moves)[firms]
    if not is_long.any():
        return closes
    is_padding = ~has_moved
    is_padding[~has_moved] = np.repeat(is_long, ends - starts)
    if "split" in closes:
        is_padding &= ~(closes["split"] > 0).to_numpy()
    runs = closes.iloc[starts[is_long]]
    cases = (f"{run.entity} from {run.date:%Y-%m-%d}" for run in runs.head(4).itertuples())
    finding = f"a close repeated for {days} days or more, or as a rule, taken as no trade"
    log.add("warning", finding, listed(cases, 3), int(is_padding.sum()))
    log.keep_cases(finding, runs)
    return closes[~is_padding].reset_index(drop=True)


def _last_trades(closes: pd.DataFrame) -> pd.Series:
    has_price = closes["adj_close"].notna() | closes["close"].notna()
    moved = np.flatnonzero(has_price & _has_moved(closes))
    is_last = np.roll(is_first(closes["entity"].iloc[moved]), -1)
    last = closes.iloc[moved[is_last]]
    return last["date"].set_axis(last["entity"].astype("str"))
