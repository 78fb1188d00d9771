"""Each valuation's distance to default with an interval, and the latest one's sensitivity."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import OK, Bools
from creditlab._base.settings import Rate
from creditlab._ingest.quality import Quality
from creditlab._studies.equity.cases import Cases, Record, joined
from creditlab._studies.equity.intervals import interval
from creditlab._studies.equity.leverage import warn_of_blank_debts, warn_of_leverage
from creditlab._studies.equity.methods import estimated
from creditlab._studies.equity.settings import (
    KmvSettings,
    UncertaintySettings,
    ValuationSettings,
    VolatilitySettings,
)
from creditlab._studies.store import Store, Tables, stacked
from creditlab.kmv import edf

BASE = "as set"


def run(
    store: Store,
    rate: Rate | None,
    valuation: ValuationSettings,
    volatility: VolatilitySettings,
    kmv: KmvSettings,
    uncertainty: UncertaintySettings,
) -> Tables:
    record = Record(store, rate, valuation, volatility, kmv)
    parts, lasts = [], []
    for cases in record.batches(record.rows):
        parts.append(_with_intervals(cases, kmv, volatility, uncertainty))
        lasts.append(cases.only(_is_last(cases.rows, parts[-1]["status"] == OK)))
    firms, latest = stacked(parts), joined(lasts)
    firms.insert(firms.columns.get_loc("rate") + 1, "horizon", kmv.horizon)
    # A firm may span two batches.
    batches = latest.only(~latest.rows.duplicated("entity", keep="last").to_numpy()).batches()
    log = Quality(input="balance_sheets")
    warn_of_leverage(firms, log)
    if kmv.default_point:
        warn_of_blank_debts(store["balance_sheets"], log)
    return {
        "kmv": firms,
        "sensitivity": stacked([_sensitivity(cases, kmv, uncertainty) for cases in batches]),
        "quality": log.frame(),
    }


def _is_last(rows: pd.DataFrame, is_solved: pd.Series) -> Bools:
    """Marks each firm's last row among the solved."""
    is_last = ~rows.assign(solved=is_solved).duplicated(["entity", "solved"], keep="last")
    return np.asarray(is_last & is_solved)


def _with_intervals(
    cases: Cases, kmv: KmvSettings, volatility: VolatilitySettings, uncertainty: UncertaintySettings
) -> pd.DataFrame:
    firms, _ = estimated(cases, kmv)
    lower, upper = interval(firms, cases, kmv, volatility, uncertainty)
    intervals = {
        "dd_lower": lower,
        "dd_upper": upper,
        "edf_lower": edf(upper),
        "edf_upper": edf(lower),
    }
    last = {name: firms.pop(name) for name in ("sheet_date", "status")}
    return firms.assign(**intervals, **last)


def _sensitivity(cases: Cases, kmv: KmvSettings, settings: UncertaintySettings) -> pd.DataFrame:
    scenarios = {BASE: (cases, kmv)}
    for change in (-settings.rate_change, settings.rate_change):
        scenarios[f"rate {change * 1e4:+g} bp"] = cases.changed(rate_change=change), kmv
    for change in (-settings.default_point_change, settings.default_point_change):
        scenarios[f"default point {change:+.0%}"] = cases.changed(debt_scale=1 + change), kmv
    for method in settings.methods:
        if method != kmv.method:
            scenarios[f"method: {method}"] = cases, kmv.model_copy(update={"method": method})
    columns = ["entity", "date", "scenario", "asset_vol", "dd", "edf", "status"]
    parts = [estimated(*given)[0].assign(scenario=name) for name, given in scenarios.items()]
    return pd.concat([part[columns] for part in parts]).sort_index(kind="stable")
