"""Prices, the market index and balance sheets as tidy tables."""

import numpy as np
import pandas as pd

from creditlab._base.errors import InputError, listed
from creditlab._base.settings import Entities, Money
from creditlab._ingest.options import Input, Inputs
from creditlab._ingest.quality import Quality
from creditlab._ingest.read import read_input
from creditlab._studies.entities import Roster, warn_of_strangers
from creditlab._studies.equity.labels import read_defaults, read_groups
from creditlab._studies.equity.leverage import without_slips
from creditlab._studies.equity.links import linked, refuse_other_codes
from creditlab._studies.equity.prices import Prices, without_padding
from creditlab._studies.money import common_unit, converted, money_table, warn_of_currencies
from creditlab._studies.notches import with_notches
from creditlab._studies.store import LargeTables

# In days. An index moves on every day with trades, and no holiday is much longer.
_INDEX_REPEAT = 14
_AMOUNTS = ("total_liabilities", "short_term_debt", "long_term_debt", "market_value")


def run(
    entities: Entities,
    prices: Inputs,
    adjusted_prices: Inputs,
    market: Inputs,
    balance_sheets: Inputs,
    links: Inputs,
    rates: Inputs,
    dd_table: Inputs,
    ratings: Inputs,
    rating_scale: list[str],
    defaults: Inputs,
    groups: Inputs,
    money: Money,
) -> LargeTables:
    log, roster = Quality(), Roster(entities)

    def read(key: str, kind: str, inputs: list[Input]) -> pd.DataFrame:
        about = log.about(input=key)
        return read_input(kind, inputs, about, roster.select(about))

    closes = Prices(prices, adjusted_prices, roster, log)
    traded = closes.names["prices"]
    pairs, about = (
        read_input("links", links, log.about(input="links")),
        log.about(input="balance_sheets"),
    )

    def with_traded_codes(rows: pd.DataFrame) -> pd.DataFrame:
        return roster.select(about)(linked(rows, pairs, traded, about))

    sheets = read_input("balance_sheets", balance_sheets, about, with_traded_codes)
    if not links:
        refuse_other_codes(sheets, traded, log)
    rated = read("ratings", "ratings", ratings)
    firms = roster.table(traded, log)
    if len(traded):
        adjusted = pd.DataFrame({"entity": closes.names["adjusted_prices"]})
        warn_of_strangers(adjusted, firms["entity"], log.about(input="adjusted_prices"))
        warn_of_strangers(sheets, firms["entity"], log.about(input="balance_sheets"))
        warn_of_strangers(rated, firms["entity"], log.about(input="ratings"))
    index = read_input("prices", market, log.about(input="market"))
    is_compounded = "return" in index and index["close"].isna().all()
    index = index.assign(close=index.get("adj_close", index["close"]))
    index = without_padding(
        index.assign(adj_close=index["close"]), _INDEX_REPEAT, log.about(input="market")
    )
    bands = read_input("dd_table", dd_table, log.about(input="dd_table"))

    warn_of_currencies(log)
    unit = common_unit(money, [sheets, *closes.units], _AMOUNTS)
    sheets = without_slips(_sheets(sheets, unit), about)
    table, splits, last_trades = closes.with_splits(sheets, unit if len(sheets) else None, log)
    labels: LargeTables = {}
    if defaults:
        labels["defaults"] = read_defaults(defaults, firms, pairs, log.about(input="defaults"))
    if groups:
        labels["groups"] = read_groups(groups, firms, pairs, log.about(input="groups"))
    return labels | {
        "entities": firms.assign(last_trade=last_trades.reindex(firms["entity"]).array),
        "splits": splits,
        "prices": table,
        "market": _one_series(index, "market", "close").assign(
            **({"compounded": True} if is_compounded else {})
        ),
        "rates": _one_series(read_input("rates", rates, log.about(input="rates")), "rates", "rate"),
        "dd_table": bands.drop(columns=["file", "row"]).sort_values("dd"),
        "ratings": with_notches(rated, rating_scale),
        "balance_sheets": sheets,
        "money": money_table(unit, money),
        "quality": log.frame(),
        "warned": log.warned(),
    }


def _one_series(rows: pd.DataFrame, key: str, field: str) -> pd.DataFrame:
    if len(names := rows["entity"].unique()) > 1:
        raise InputError(
            f"`{key}` holds {len(names)} series ({listed(names)}), and one is needed. Choose it "
            f"with `entity: {names[0]}` on that input."
        )
    return rows[["date", field]].dropna().sort_values("date")


def _sheets(rows: pd.DataFrame, unit: float) -> pd.DataFrame:
    sheets = rows[["entity", "date"]].assign(
        **{field: converted(rows, field, unit) for field in _AMOUNTS},
        shares=converted(rows, "shares", 1.0),
        close=rows.get("close", np.nan),
    )
    return sheets.astype({"entity": "str"}).sort_values(["entity", "date"], ignore_index=True)
