"""A single-index regression per firm and year, and per rolling window."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from creditlab import beta as model
from creditlab._base.arrays import OK, Days, Ints, days
from creditlab._base.calendar import (
    LONGEST_HOLIDAY,
    PERIODS_PER_YEAR,
    add_months,
    period_ends,
    period_numbers,
    period_years,
)
from creditlab._base.windows import PADDING, take
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.histories import COLUMNS, History, histories
from creditlab._studies.equity.settings import BetaSettings
from creditlab._studies.equity.splits import Splits, jumps_in_returns
from creditlab._studies.store import Store, Tables, from_columns

_Columns = dict[str, Any]
# For each cause, whether it spoils the windows between some starts and ends.
_Tests = Mapping[str, Callable[[Days, Days], Any]]
_COARSE = 1.5
_HALT_DAYS, _HALT_PERIODS = 28, 4
_MOST = 0.9
_UNSHARED_DATES = (
    "periods that betas pass over, since the firm's and the index's closes fall on different days"
    " (if each ends its week or month, set that `frequency` and `alignment: same_period`)"
)


def run(store: Store, beta: BetaSettings) -> Tables:
    prices, index = store.columns("prices", ["entity", "date", *COLUMNS.values()]), store["market"]
    market = days(index["date"]), index["close"].to_numpy()
    is_compounded = "compounded" in index
    chosen, raw = (histories(prices, COLUMNS[name]) for name in (beta.closes, "raw"))
    splits, log = Splits(store["splits"]), Quality(input="prices")
    yearly, on_raw, rolling = [], [], []
    for entity in store["entities"]["entity"].tolist() or [""]:
        pairs = paired(chosen[entity], market, beta, is_compounded)
        if lost := _lost_to_dates(pairs, chosen[entity], market, beta):
            log.add("warning", _UNSHARED_DATES, entity, lost)
        spoilt = {
            cause: functools.partial(splits.between, entity, statuses=statuses)
            for cause, statuses in jumps_in_returns(beta.closes).items()
            if entity in splits
        }
        traded = chosen[entity][0] if market[0].size else market[0]
        yearly.append({"entity": entity} | _yearly(pairs, traded, beta, spoilt))
        same = all(map(np.array_equal, chosen[entity], raw[entity]))
        on_raw.append(
            yearly[-1]
            | (
                {}
                if same
                else _yearly(paired(raw[entity], market, beta, is_compounded), traded, beta, {})
            )
        )
        if beta.rolling_months:
            rolling.append({"entity": entity} | _rolling(pairs, beta.rolling_months, beta, spoilt))
    others = from_columns(on_raw).set_index(["entity", "year"])["beta"].rename("beta_raw_closes")
    betas = from_columns(yearly).join(others, ["entity", "year"])
    tables = {"betas": betas.assign(status=betas.pop("status")), "quality": log.frame()}
    return tables | ({"rolling_betas": from_columns(rolling)} if rolling else {})


def paired(
    history: History, market: History, settings: BetaSettings, is_compounded: bool
) -> model.PairedReturns:
    """Without the return across a long halt, which would outweigh all the others."""
    pairs = model.paired_returns(
        *history, *market, settings.frequency, settings.returns, settings.alignment
    )
    if pairs.dates.size < 2:
        return pairs
    spans = np.diff(pairs.dates, prepend=pairs.dates[:1]).astype(float)
    is_left_out = spans > max(_HALT_DAYS, _HALT_PERIODS * np.median(spans))
    if is_compounded:
        after = np.searchsorted(pairs.dates, _holes(history[0], market[0]))
        is_left_out[after[after < pairs.dates.size]] = True
    return replace(pairs, stock=np.where(is_left_out, np.nan, pairs.stock))


def _holes(traded: Days, index: Days) -> Days:
    """Days whose move an index that was compounded from its returns may lack."""
    gaps = np.diff(index).astype(int)
    usual = np.median(gaps)
    holes = (index[:-1] + gaps // 2)[gaps > (_COARSE * usual if usual > 1 else LONGEST_HOLIDAY)]
    if usual == 1:
        holes = np.append(np.setdiff1d(traded[np.is_busday(traded)], index), holes)
    return days(holes[holes > max(traded[0], index[0])])


def _lost_to_dates(
    pairs: model.PairedReturns, history: History, market: History, settings: BetaSettings
) -> int:
    """The periods in which both have a close, but never on one day, if those are many."""
    if settings.alignment == "same_period" or not (history[0].size and market[0].size):
        return 0
    span = days([max(history[0][0], market[0][0]), min(history[0][-1], market[0][-1])])
    if pairs.dates.size >= _MOST * np.diff(period_numbers(span, settings.frequency)).item():
        return 0
    shared = model.paired_returns(*history, *market, settings.frequency, alignment="same_period")
    return (
        shared.dates.size - pairs.dates.size if pairs.dates.size < _MOST * shared.dates.size else 0
    )


def _yearly(
    pairs: model.PairedReturns, traded: Days, settings: BetaSettings, spoilt: _Tests
) -> _Columns:
    years, first, count = np.unique(
        period_years(pairs.dates, settings.frequency), return_index=True, return_counts=True
    )
    if not years.size:  # a firm that shares no date with the index still gets its rows
        years = np.unique(period_years(traded, "daily"))
        first = count = np.zeros_like(years)
    wanted = _in_range(years, settings)
    return {"year": years[wanted]} | _fitted(pairs, first[wanted], count[wanted], settings, spoilt)


def _rolling(
    pairs: model.PairedReturns, months: int, settings: BetaSettings, spoilt: _Tests
) -> _Columns:
    """Only windows that the firm's history spans."""
    ends = period_ends(pairs.dates, 1)[months - 1 :]
    ends = ends[_in_range(period_years(ends, "monthly"), settings)]
    first, stop = (np.searchsorted(pairs.dates, add_months(ends + 1, -k)) for k in (months, 0))
    return {"date": ends.astype("datetime64[s]")} | _fitted(
        pairs, first, stop - first, settings, spoilt
    )


def _in_range(years: Ints, settings: BetaSettings) -> Any:
    return (years >= (settings.first_year or 0)) & (years <= (settings.last_year or 9999))


def _fitted(
    pairs: model.PairedReturns, first: Ints, count: Ints, settings: BetaSettings, spoilt: _Tests
) -> _Columns:
    # A window reaches back for the market's lags; the stock's returns there drop out.
    steps = np.arange(-settings.dimson_lags, count.max(initial=1))
    positions = np.where(
        steps < count[:, None], np.maximum(first[:, None] + steps, PADDING), PADDING
    )
    returns = take(pairs.stock, positions), take(pairs.market, positions)
    fit = vars(model.fit(*returns, settings.errors, settings.newey_west_lags, settings.dimson_lags))
    enough = fit["n"] >= settings.min_returns
    # From the return before the window's first, to its last.
    ends = np.append(pairs.dates[:1] - 1, pairs.dates) if pairs.dates.size else days(["1970-01-01"])
    start, end = ends[first], ends[first + count]
    causes = {
        f"fewer than {settings.min_returns} returns": ~enough,
        "the market's returns vary too little": np.isnan(fit["beta"]),
        **{cause: test(start, end) for cause, test in spoilt.items()},
    }
    status = np.select(list(causes.values()), list(causes), OK)
    # Alpha is per period. A file with fewer closes has returns that span several.
    with np.errstate(invalid="ignore", divide="ignore"):
        years = (end - start).astype(float) / 365.25 / (count - (first == 0))
    span = years * PERIODS_PER_YEAR[settings.frequency]
    span = np.where(span > _COARSE, span, 1)
    fit |= {name: fit[name] / span for name in ("alpha", "alpha_se")}
    estimates = {name: np.where(status == OK, values, np.nan) for name, values in fit.items()}
    return estimates | {"n": fit["n"], "status": status}
