"""One table's rows: whose they are, and which of them its vendor or its gaps rule out."""

import re

import numpy as np
import pandas as pd

from creditlab._base.errors import InputError, listed, option, suggestion
from creditlab._ingest.checks import prices, rates, returns
from creditlab._ingest.layout import percentages
from creditlab._ingest.layout.plan import Table
from creditlab._ingest.quality import Quality, thinned

_PER_HEAD = re.compile(r"(?i)per (?:capita|head|inhabitant)|人均")


def checked(
    rows: pd.DataFrame, table: Table, blanks: returns.BlankReturns, log: Quality
) -> pd.DataFrame:
    kind, options = table.words.kind, table.words.options
    if options.date and "date" in kind.fields:
        if "date" in rows:
            raise InputError(f"{table.label} has dates of its own. Remove the `date` option.")
        rows["date"] = pd.Series(options.date, rows.index, dtype="datetime64[s]")
    rows = _without_blanks(rows, table, blanks, log)
    if "entity" in kind.fields:
        rows["entity"] = _entities(rows, table, log)
        rows = rows.astype({"entity": "category"}) if kind.name == "prices" else rows
        rows = _chosen_entity(rows, table, options.entity, log) if options.entity else rows
    rows = _by_vendors_rules(rows, table, log)
    if "rate" in rows and "date" in rows:
        rows["rate"] = rates.annual(rows, table, log)
    if "variant" in rows and kind.holds_money:
        _check_indicators(rows["variant"].unique().tolist(), table, log)
    if kind.name == "balance_sheets" and {"total_liabilities", "short_term_debt"} <= set(rows):
        _check_debts(rows, log)
    if kind.name == "rates":
        high = rows.loc[rows["rate"].abs() > 1, "entity"]
        log.add("warning", "rates of over 100% a year", listed(high.unique()), len(high))
    if kind.name == "prices":
        rows = prices.trades(rows, table, log)
    if "month" in rows:
        rows = rows.assign(periods=options.periods or "", year_start=options.fiscal_year_start or 0)
    return rows.drop(columns=["unit", "scale"], errors="ignore").assign(
        file=pd.Categorical.from_codes(np.zeros(len(rows), "int8"), [table.label])
    )


def _without_blanks(
    rows: pd.DataFrame, table: Table, blanks: returns.BlankReturns, log: Quality
) -> pd.DataFrame:
    kind = table.words.kind
    needed = [name for group in kind.needs for name in kind.values(group) if name in rows]
    if not needed:
        raise InputError(f"{table.label} gives no {kind.value}. Name its heading with `columns`.")
    empty = (rows[needed].isna() | (rows[needed] == "")).all(axis=1)
    if "split" in rows:  # it may fall on a day with no close
        empty &= ~(rows["split"] > 0)
    if kind.name == "links":
        empty |= rows["entity"] == ""
    if empty.all():
        raise InputError(
            f"{table.label} has no {needed[0]} in the columns that were read. Name another, as in"
            f" {option('columns', f'{{{needed[0]}: HEADING}}')}, or, if it holds several"
            " tables, give each a file of its own."
        )
    if kind.keeps_blanks:
        log.add("read", "blank values, which are kept", count=int(empty.sum()))
        return rows
    if needed == ["return"]:
        blanks.warn(rows, log)
    return thinned(rows, empty, "no value", log)


def _check_debts(rows: pd.DataFrame, log: Quality) -> None:
    total = rows["total_liabilities"] * rows["total_liabilities_unit"].fillna(1)
    short = rows["short_term_debt"] * rows["short_term_debt_unit"].fillna(1)
    odd = rows.loc[short > 1.01 * total, "row"]
    log.add("warning", "short-term debt above total liabilities", f"row {listed(odd, 3)}", len(odd))


def _check_indicators(names: list[str], table: Table, log: Quality) -> None:
    percentages.check_names(names, table)
    if all(_PER_HEAD.search(name) for name in names):
        log.add("warning", "the amounts are per head", names[0])


def _entities(rows: pd.DataFrame, table: Table, log: Quality) -> pd.Series | str:
    chosen = table.words.options.entity
    field = next((name for name in ("entity", "name") if name in rows), None)
    if chosen and (field is None or rows[field].nunique() == 1):
        return chosen
    if field is None and table.words.kind.numbered:
        return "row " + rows["row"].astype("str")
    if field is None:
        log.add("read", "entity", f"'{table.default_entity}', from the name of the file or sheet")
        return table.default_entity
    if (blank := rows[field] == "").any():
        heading = table.shape.columns[table.plan.shared[field]].heading
        raise InputError(
            f"{table.label}, row {rows.loc[blank.idxmax(), 'row']}, '{heading}': the entity is"
            " missing. Fill it in, or choose another column with"
            f" {option('columns', '{entity: HEADING}')}."
        )
    return rows[field]


def _chosen_entity(rows: pd.DataFrame, table: Table, entity: str, log: Quality) -> pd.DataFrame:
    if not (chosen := rows["entity"] == entity).any():
        hint = suggestion(entity, rows["entity"].unique())
        raise InputError(f"{table.label} holds several entities, and none is '{entity}'. {hint}")
    log.add("read", "values of entities not asked for", count=int((~chosen).sum()))
    return rows[chosen]


def _by_vendors_rules(rows: pd.DataFrame, table: Table, log: Quality) -> pd.DataFrame:
    vendor, kind = table.words.vendor, table.words.kind
    if vendor.opening_balances and kind.from_statements and "date" in rows:
        is_opening = rows["date"].dt.day_of_year == 1
        rows = log.set_aside(rows, is_opening, "opening balance of 1 January")
    if "is_fallback" in rows:
        key = [rows[name] for name in kind.key if name in rows]
        is_outdone = (rank := rows.pop("is_fallback")) > rank.groupby(key).transform("min")
        why = f"{vendor.name} has a preferred row, by {', '.join(vendor.prefer)}"
        rows = log.set_aside(rows, is_outdone, why)
    if "last_actual_year" in rows:
        is_forecast = rows["year"] > rows.pop("last_actual_year")
        rows = log.set_aside(rows, is_forecast, "the vendor's estimate or forecast")
    return rows
