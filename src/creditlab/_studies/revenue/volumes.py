"""The bond that each region can carry, by each method and under other assumptions."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from creditlab import revenue as model
from creditlab._base.arrays import Floats
from creditlab._base.errors import listed
from creditlab._ingest.quality import Quality
from creditlab._studies.revenue.fans import LONGEST_BOND, fans_in
from creditlab._studies.revenue.records import known_years, last_year_of
from creditlab._studies.revenue.settings import BondSettings, ForecastSettings, SensitivitySettings
from creditlab._studies.store import Store, Tables, stacked
from creditlab.revenue._history import History
from creditlab.revenue._outlook import outlook_of


@dataclass(frozen=True)
class _Plans:
    """`terms` has a row per region of the panel, and `owed` a column per year ahead too."""

    terms: pd.DataFrame
    owed: Floats
    amortising: bool

    def volumes(self, view: model.Outlook) -> pd.DataFrame:
        terms, share = self.terms, self.terms["payable_share"]
        target = terms["default_probability"]
        payments = model.bond_payments(
            terms["maturity"], terms["coupon"], LONGEST_BOND, self.amortising
        )
        face = model.safe_face_value(view, payments, share, target, self.owed)
        at_maturity = np.arange(len(terms)), terms["maturity"].to_numpy(int) - 1
        return terms.assign(
            forecast=view.forecast[at_maturity],
            bound=view.bound(target)[at_maturity],
            owed=self.owed[at_maturity],
            safe_face_value=face,
            safe_principal_and_interest=face * payments.sum(axis=1),
            headroom=face - terms["issue"],
            issue_default_probability=model.bond_risk(
                view, terms["issue"], payments, share, self.owed
            ),
            status=view.status,
            note=view.note,
        )


def run(
    store: Store, forecast: ForecastSettings, bond: BondSettings, sensitivity: SensitivitySettings
) -> Tables:
    panel, wanted = store["revenue"], store["entities"]["entity"]
    last_year, log = last_year_of(panel, forecast), Quality(input="debt_service")
    known = known_years(panel, wanted.tolist(), forecast, last_year)
    if known["value"].isna().all():
        empty = wanted.to_frame().assign(method=bond.method, status="there is no revenue data")
        return {"safe_volumes": empty.assign(safe_face_value=np.nan)}

    history = History.of(known, last_year)
    fans = fans_in(store["arima_fans"]) if "arima_fans" in store else {}
    plans, by_method, grid = _plans(store, history, bond), [], []
    for method in dict.fromkeys([bond.method, *sensitivity.methods]):
        view = outlook_of(history, method, LONGEST_BOND, forecast.breaks, wanted=wanted, fans=fans)
        by_method.append(plans.volumes(view).assign(method=method))
        if method == bond.method:
            grid = [_varied(plans, view, sensitivity)]
    _check_debt_service(store["debt_service"], plans.terms, wanted, last_year, log)

    def in_order(parts: list[pd.DataFrame], first: str) -> pd.DataFrame:
        rows = wanted.to_frame().merge(stacked(parts))
        return rows[["entity", first, *rows.columns.drop(["entity", first])]]

    columns = ["payable_share", "default_probability", "maturity", "safe_face_value", "headroom"]
    return {
        "safe_volumes": in_order(by_method, "method"),
        "volume_sensitivity": in_order(grid, "varied")[["entity", "varied", *columns, "status"]],
        "quality": log.frame(),
    }


def _plans(store: Store, history: History, bond: BondSettings) -> _Plans:
    last_year = int(history.years[-1])
    usual = bond.model_dump(include={"maturity", "coupon", "payable_share"})
    terms = (
        pd.DataFrame({"entity": history.entities}, dtype="str")
        .merge(store["issues"], "left")
        .fillna(usual)
    )
    terms = terms.astype({"maturity": int})
    terms.insert(1, "year", last_year + terms["maturity"])
    terms["last_year"] = np.where(np.isnan(history.latest()), np.nan, last_year - history.lags())
    terms["default_probability"] = bond.default_probability
    service = store["debt_service"].pivot(index="entity", columns="year", values="value")
    years = range(last_year + 1, last_year + LONGEST_BOND + 1)
    listed_service = service.reindex(index=history.entities, columns=years).fillna(0)
    owed = listed_service.to_numpy(float) * (1 + bond.hidden_markup)
    owed += bond.hidden_share * np.nan_to_num(history.latest())[:, None]
    return _Plans(terms, owed, bond.repayment == "equal")


def _varied(plans: _Plans, view: model.Outlook, settings: SensitivitySettings) -> pd.DataFrame:
    """Every region under every other assumption, solved as one table."""
    pairs = itertools.product(settings.payable_shares, settings.default_probabilities)
    cases = [
        plans.terms.assign(varied="share and target", payable_share=share, default_probability=p)
        for share, p in pairs
    ]
    cases += [plans.terms.assign(varied="maturity", maturity=n + 1) for n in range(LONGEST_BOND)]
    rows = np.tile(np.arange(len(plans.terms)), len(cases))
    return replace(plans, terms=stacked(cases), owed=plans.owed[rows]).volumes(view._only(rows))


def _check_debt_service(
    service: pd.DataFrame, terms: pd.DataFrame, wanted: pd.Series, last_year: int, log: Quality
) -> None:
    past = [f"{row.entity} {row.year}" for row in service.itertuples() if row.year <= last_year]
    log.add("unused", f"debt service up to {last_year}, taken as paid", listed(past), len(past))
    stated = set(zip(service["entity"], service["year"], strict=True))
    unlisted = [
        f"{row.entity} {year}"
        for row in terms[terms["entity"].isin(wanted)].itertuples()
        for year in range(last_year + 1, row.year + 1)
        if stated and (row.entity, year) not in stated
    ]
    log.add(
        "warning",
        "years with no debt service listed, taken as none",
        listed(unlisted),
        len(unlisted),
    )
