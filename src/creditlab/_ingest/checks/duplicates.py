"""Rows that share a key."""

import numpy as np
import pandas as pd

from creditlab._base.categories import is_first
from creditlab._base.errors import InputError, option
from creditlab._base.tenors import tenor_label
from creditlab._ingest.quality import Quality, thinned
from creditlab._ingest.words.vocabulary import Kind

_MOST_REVISIONS = 3


class RepeatsError(InputError):
    """Rows that cannot all be kept. Each has its `file`, its `row` and the `set` that it is in."""

    def __init__(self, problem: str, remedy: str, rows: pd.DataFrame) -> None:
        super().__init__(f"{problem} {remedy}")
        self.problem, self.rows = problem, rows


def without_duplicates(rows: pd.DataFrame, kind: Kind, rule: str, log: Quality) -> pd.DataFrame:
    """Drop and count exact repeats; settle conflicting ones by `rule`."""
    key = [name for name in kind.key if name in rows]
    if "whole_row" in rows:
        rows = _as_payments(rows, key, rule, log)
    elif rule == "sum":
        raise InputError(f"`duplicates: sum` is for debt service, not {kind.name}. Remove it.")
    if rule == "keep":
        if kind.name != "cds":
            raise InputError(f"`duplicates: keep` is for CDS quotes, not {kind.name}. Use `last`.")
        return rows
    if not key:  # two positions may well be alike
        return rows
    shared = _shared_keys(rows, key, is_sorted=kind.name == "prices")
    if not shared.any():
        return rows
    values = [name for name in rows if name.removesuffix("_unit") in kind.values(list(rows))]
    exact = rows[shared].duplicated(key + values, keep="last" if rule == "last" else "first")
    rows = thinned(rows, exact.reindex(rows.index, fill_value=False), "exact duplicate", log)

    conflicting = rows[_shared_keys(rows, key, is_sorted=kind.name == "prices")]
    if conflicting.empty:
        return rows
    if rule == "error":
        return _completed(rows, conflicting, key, values, log)
    if rule == "mean":
        if not kind.numeric([kind.value]):
            raise InputError(f"`duplicates: mean` cannot average {kind.value}. Use `last`.")
        values = [name for name in values if rows[name].dtype.kind == "f"]
        rows = rows.copy()
        means = conflicting.groupby(key, dropna=False, observed=True)[values].transform("mean")
        rows.loc[conflicting.index, values] = means
    surplus = conflicting.duplicated(key, keep="last" if rule == "last" else "first")
    return log.set_aside(
        rows,
        surplus.reindex(rows.index, fill_value=False),
        f"conflicting duplicate (the {rule} is kept)",
    )


def _as_payments(rows: pd.DataFrame, key: list[str], rule: str, log: Quality) -> pd.DataFrame:
    """Several bonds may each owe the same amount in one period."""
    same = rows.groupby(key, sort=False, dropna=False)
    if rule == "sum":
        least = same["value_unit"].transform("min")
        values = rows["value"] * (rows["value_unit"] / least).fillna(1)
        rows = rows.assign(value=values.groupby(same.ngroup()).transform("sum"), value_unit=least)
        is_added = rows.duplicated(key)
        log.add("read", "payments added to others of their period", count=int(is_added.sum()))
        rows = rows[~is_added]
    elif rule == "error" and (differ := same["whole_row"].transform("nunique") > 1).any():
        first = rows[differ].iloc[0]
        raise InputError(
            f"{first['file']}, row {first['row']}: other rows also give debt service for"
            f" {first['entity']} in that period of {first['year']}. If they are separate"
            f" payments, set {option('duplicates', 'sum')}. If only some count, use `where`."
        )
    return rows.drop(columns="whole_row")


def _completed(
    rows: pd.DataFrame, repeated: pd.DataFrame, key: list[str], values: list[str], log: Quality
) -> pd.DataFrame:
    """Files or sheets may each give some of a row's fields."""
    blanked = repeated.assign(
        **{n: repeated[n].where(repeated[n.removesuffix("_unit")].notna()) for n in values}
    )
    groups = blanked.groupby(key, sort=False, dropna=False, observed=True)
    disagree = (groups[values].transform("nunique") > 1).any(axis=1)
    if disagree.any():
        raise _conflict(repeated[disagree], key)
    rows = rows.copy()
    rows.loc[repeated.index, values] = groups[values].transform("first")
    if "adjusted" in rows:
        is_adjusted = repeated["adjusted"] & repeated["close"].notna()
        rows.loc[repeated.index, "adjusted"] = is_adjusted.groupby(groups.ngroup()).transform("any")
    surplus = repeated.duplicated(key).reindex(rows.index, fill_value=False)
    log.add("read", "values joined to others of the same key", count=int(surplus.sum()))
    return rows[~surplus]


def refuse_mixtures(rows: pd.DataFrame, kind: Kind) -> None:
    """One series must measure one thing, even where no two of its rows share a date."""
    key = [name for name in kind.key if name in rows and name not in (kind.axis, "month")]
    known = rows.dropna(subset=["variant", kind.value] if kind.value in rows else "variant")
    groups = known.groupby([*key, "file"], dropna=False, observed=True)
    if (is_mixed := groups["variant"].transform("nunique") > 1).any():
        first = known[is_mixed].iloc[0]
        whose = first.get("entity", "one curve")
        problem = f"{first['file']}: the rows of {whose} measure different things."
        mixed = known[["file", "row"]].assign(set=groups.ngroup(), what=known["variant"])
        raise RepeatsError(problem, "Keep one of them with `where`.", mixed[is_mixed])


def _shared_keys(rows: pd.DataFrame, key: list[str], is_sorted: bool) -> pd.Series:
    if not is_sorted:
        return rows.duplicated(key, keep=False)
    repeats = ~is_first(rows["entity"])  # far leaner than hashing
    for values in (rows[name].to_numpy() for name in key if name != "entity"):
        repeats[1:] &= values[1:] == values[:-1]
    return pd.Series(repeats | np.roll(repeats, -1), rows.index)


def _conflict(conflicting: pd.DataFrame, key: list[str]) -> RepeatsError:
    groups = conflicting.groupby(key, sort=False, dropna=False, observed=True)
    first, second = (row for _, row in next(iter(groups))[1].head(2).iterrows())
    shown = {name: first[name] for name in key if pd.notna(first[name])}
    if "tenor" in shown:
        shown["tenor"] = tenor_label(shown["tenor"])
    label = ", ".join(str(value).removesuffix(" 00:00:00") for value in shown.values())
    other = f"row {second['row']}"
    if second["file"] != first["file"]:
        other = f"{second['file']}, {other}"
    problem = (
        f"{first['file']}, row {first['row']} and {other} give different values for {label}"
        f" ({groups.ngroups:,} such conflicts)."
    )
    remedy = f"Correct the file, or choose a rule: {option('duplicates', 'last', 'first', 'mean')}."
    if "year" in key and len(conflicting) > _MOST_REVISIONS * groups.ngroups:
        remedy = "So many repeats are no revisions. Add a column that says whose each row is."
    if (first["file"], first["row"]) == (second["file"], second["row"]):
        problem = (
            f"{first['file']}, row {first['row']}: two columns give different values for {label}."
        )
        remedy = "Give the columns different headings, or remove one."
    rows = conflicting[["file", "row"]].assign(set=groups.ngroup(), what=groups.cumcount())
    return RepeatsError(problem, remedy, rows)
