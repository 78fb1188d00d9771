"""Borrowers' outcomes, Altman's ratios, the predictors and the baselines as tidy tables."""

import numpy as np
import pandas as pd

from creditlab._base.errors import InputError, listed, option
from creditlab._base.settings import Entities, Money
from creditlab._base.units import amount_unit
from creditlab._ingest.checks.names import is_row_number
from creditlab._ingest.options import Inputs
from creditlab._ingest.quality import Quality
from creditlab._ingest.read import read_input
from creditlab._studies.entities import Roster
from creditlab._studies.money import common_unit, converted
from creditlab._studies.scoring import columns, labels, syntax
from creditlab._studies.scoring.amounts import in_one_unit
from creditlab._studies.scoring.columns import ALTMAN
from creditlab._studies.scoring.formulas import Calculator
from creditlab._studies.store import Tables

# Starts the heading of a baseline in the table `borrowers`.
BASELINE = "baseline: "
_ALTMANS_FIELDS = {*ALTMAN, *(amount for amounts in ALTMAN.values() for amount in amounts)}


def run(
    entities: Entities,
    borrowers: Inputs,
    predictors: list[str],
    formulas: dict[str, str],
    lag_period: str | None,
    baselines: list[str],
    categories: list[str],
    keep_levels: list[str],
    default_labels: list[str],
) -> Tables:
    log, roster, named = Quality(input="borrowers"), Roster(entities), [*predictors, *baselines]
    headings = columns.headings_in(borrowers)
    every = [text for texts in headings.values() for text in texts]
    formulas = formulas | {t: t for t in named if columns.is_formula(t, every, formulas)}
    numbers = [*(name for text in formulas.values() for name in syntax.names_in(text)), *baselines]
    for name in (name for name in categories if name in formulas or name in numbers):
        raise InputError(
            f"'{name}' is a number in a formula or baseline. Take it from `categories`."
        )
    wanted = [name for name in [*predictors, *numbers] if name not in formulas]
    kind, fields = columns.kind_with(wanted, categories, bool(default_labels), borrowers, every)
    kind, borrowers = columns.with_types(kind, borrowers, fields, categories, numbers)
    rows = read_input(kind, borrowers, log, roster.select(log)).reset_index(drop=True)
    if rows.empty:  # the source is absent, and the report says so
        table = rows[["entity", "date"]].assign(defaulted=np.nan)
        return {"entities": roster.table([], log), "borrowers": table, "quality": log.frame()}
    rows = _with_altman_ratios(rows.assign(date=rows.get("date", pd.NaT)))
    _need(rows, [fields[name] for name in numbers if name in fields])
    if rows["date"].nunique() > 1 and is_row_number(rows["entity"]).all():
        detail = "if borrowers recur, name their column with `columns: {entity: HEADING}`"
        log.add("warning", "each row is taken as a borrower of its own", detail)
    if len({amount_unit(given.unit or "") for given in borrowers} - {None}) > 1:
        own = [name for name, field in fields.items() if f"{field}_unit" not in rows]
        detail = f"{listed(own)}; state an amount's unit in its heading, as in 'cash (million)'"
        log.add(
            "warning",
            "the files' `unit` differs, and some columns stay as written",
            detail,
            len(own),
        )

    for name, field in fields.items():
        if field in rows and kind.numeric([field]):
            _warn_of_codes(name, rows[field], log)
    values, units = in_one_unit(rows, fields, formulas, borrowers, headings, log)
    found = Calculator(rows, values, lag_period, log).results(formulas)
    rows = _with_altmans_own(rows, found, units)
    _need(rows, list(fields.values()))
    if not predictors:
        _need(rows, predictors := list(ALTMAN))
        found |= {ratio: rows[ratio] for ratio in ALTMAN}
    for name in (name for name in dict.fromkeys(named) if name not in found):
        found[name] = (
            _numbers(rows, fields[name])
            if kind.numeric([fields[name]])
            else labels.levels(rows[fields[name]], name, keep_levels, log)
        )
    table = rows[["entity", "date"]].astype({"entity": "str"})
    table = table.assign(
        defaulted=labels.outcomes(rows, default_labels, log),
        **{ratio: rows[ratio] for ratio in ALTMAN if ratio in rows},
        **{BASELINE + name: found[name] for name in baselines},
    )
    return {
        "entities": roster.table(table["entity"], log),
        "borrowers": table,
        "predictors": pd.DataFrame({name: found[name] for name in predictors}),
        "quality": log.frame(),
    }


def _need(rows: pd.DataFrame, fields: list[str]) -> None:
    if lacking := [field for field in fields if field not in rows]:
        raise InputError(
            f"{rows['file'].iloc[0]} gives no {listed(lacking)}, nor the amounts to compute from. "
            "Add the columns, define them under `formulas`, or list your own under `predictors`."
        )


def _warn_of_codes(name: str, values: pd.Series, log: Quality) -> None:
    """An extreme such as -999 that recurs, and stands far from the rest, marks a missing value."""
    for extreme in (values.min(), values.max()):
        is_code, digits = values == extreme, f"{abs(extreme):.0f}"
        if len(digits) > 1 and set(digits) == {"9"} and extreme % 1 == 0 and is_code.sum() > 1:
            rest = values[~is_code & values.notna()] * np.sign(extreme)
            if rest.max() < 0.9 * abs(extreme):
                detail = f"{extreme:.0f} in {name}; if it means missing, blank those cells"
                log.add(
                    "warning", "a value like a code, taken as a number", detail, int(is_code.sum())
                )


def _numbers(rows: pd.DataFrame, field: str) -> pd.Series:
    """Files may give an amount in different units. The first file's holds."""
    unit = common_unit(Money(), [rows], [field])
    is_mixed = not np.isnan(unit) and (rows[f"{field}_unit"] != unit).any()
    return converted(rows, field, unit) if is_mixed else rows[field]


def _with_altmans_own(
    rows: pd.DataFrame, results: dict[str, pd.Series], units: dict[str, float]
) -> pd.DataFrame:
    """A formula may supply one of Altman's amounts or ratios that the file lacks."""
    if not (own := [name for name in results if name in _ALTMANS_FIELDS]):
        return rows
    for name in own:
        if name in rows:
            raise InputError(
                f"{rows['file'].iloc[0]} gives {name}, which Altman's Z uses, and so does "
                "`formulas`. Rename the formula."
            )
        rows = rows.assign(**{name: results[name], f"{name}_unit": units.get(name, np.nan)})
    return _with_altman_ratios(rows)


def _with_altman_ratios(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds each ratio for which the file gives only the amounts."""
    for ratio, amounts in ALTMAN.items():
        if ratio not in rows and set(amounts) <= set(rows):
            unit = common_unit(Money(), [rows], amounts)
            top, bottom = (rows[a] if np.isnan(unit) else converted(rows, a, unit) for a in amounts)
            rows = rows.assign(**{ratio: top / bottom.where(bottom > 0)})
    first = "working_capital_to_assets"
    if first in rows and (usual := rows[first].abs().median()) > 1:
        raise InputError(
            f"{rows['file'].iloc[0]}: working capital is typically {usual:g} times total assets. "
            f"If the ratios are in percent, set {option('units', f'{{{first}: percent}}')}, and "
            "likewise for the others."
        )
    return rows
