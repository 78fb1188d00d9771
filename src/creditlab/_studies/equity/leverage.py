"""The checks for amounts that are in the wrong unit, or stand for a blank."""

import pandas as pd

from creditlab._ingest.quality import Quality

# Banks owe up to some 50 times their equity, and few firms under a five-hundredth of it.
# A slip of a thousand or more in the unit puts nearly any firm outside.
_PLAUSIBLE = (0.002, 200)
_SLIP = 100


def warn_of_leverage(rows: pd.DataFrame, log: Quality) -> None:
    leverage = (rows["debt"] / rows["equity"]).where((rows["debt"] > 0) & (rows["equity"] > 0))
    typical = leverage.groupby(rows["entity"], sort=False).median().dropna()
    for entity, ratio in typical[~typical.between(*_PLAUSIBLE)].items():
        detail = f"{entity} owes {ratio:,.4g} times its equity"
        log.add("warning", "implausible leverage: check the units of debt and shares", detail)
    for entity, count in rows.loc[rows["debt"] == 0, "entity"].value_counts(sort=False).items():
        if count:
            finding = "a default point of 0, so DD is infinite: check that no 0 stands for a blank"
            log.add("warning", finding, str(entity), count)


def warn_of_blank_debts(sheets: pd.DataFrame, log: Quality) -> None:
    """For a firm that gives both parts on other sheets. A part that is never given is no gap."""
    parts = sheets[["short_term_debt", "long_term_debt"]].notna().sum(axis=1)
    has_both = (parts == 2).groupby(sheets["entity"]).transform("any")
    filled = sheets[(parts == 1) & has_both & sheets["total_liabilities"].notna()]
    finding = "a blank short- or long-term debt, taken as total liabilities less the other"
    for _, own in filled.groupby("entity"):
        log.warn_on_dates(finding, own)


def without_slips(sheets: pd.DataFrame, log: Quality) -> pd.DataFrame:
    """A figure far from both its neighbours is in another unit, or is a 0 that stands for a gap."""
    for field in ("shares", "total_liabilities", "market_value"):
        values = sheets[field].dropna()
        own = values.groupby(sheets["entity"])
        ratios = pd.concat([values / own.shift(step) for step in (1, -1)], axis=1)
        is_slip = (ratios > _SLIP).all(axis=1) | (ratios < 1 / _SLIP).all(axis=1)
        finding = f"{field} over {_SLIP} times away from the sheets on both sides, and not used"
        log.warn_on_dates(finding, sheets.loc[values.index[is_slip]])
        sheets = sheets.assign(**{field: values[~is_slip]})
        steps = (
            sheets[field]
            / sheets[field].groupby(sheets["entity"]).ffill().groupby(sheets["entity"]).shift()
        )
        finding = f"{field} changes over {_SLIP} times from one sheet to the next: check the unit"
        log.warn_on_dates(finding, sheets[(steps > _SLIP) | (steps < 1 / _SLIP)])
    return sheets
