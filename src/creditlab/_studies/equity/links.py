"""Giving other tables the prices' codes, through a table of links."""

from collections.abc import Iterable

import pandas as pd

from creditlab._base.errors import InputError, listed
from creditlab._ingest.checks.names import plain_code
from creditlab._ingest.quality import Quality


def linked(
    rows: pd.DataFrame, links: pd.DataFrame, traded: Iterable[str], log: Quality
) -> pd.DataFrame:
    """A row goes to the security that its firm was linked to on its date."""
    if links.empty or rows.empty:
        return rows
    known = {plain_code(name): name for name in traded}
    pairs, codes = _pairs(links), rows["entity"].map(plain_code)
    if (
        pairs["to"].isin(codes).sum() > pairs["code"].isin(codes).sum()
        and pairs["code"].isin(known).any()
    ):
        pairs = pairs.rename(columns={"to": "code", "code": "to"})
    pairs = pairs[pairs["to"].isin(known)]
    both = rows.assign(code=codes).reset_index(names="place").merge(pairs, on="code")
    if "date" in rows:
        both = both[~(both["date"] < both["start"]) & ~(both["date"] > both["end"])]
    both = both.drop_duplicates(["place", "to"])
    if both.empty:
        raise InputError(
            f"{links['file'].iloc[0]} links no code of {rows['file'].iloc[0]}"
            f" ({listed(rows['entity'].unique(), 3)}) to one of the prices"
            f" ({listed(known.values(), 3)}) on its dates. Check which columns"
            " are the entities, with `creditlab read`."
        )
    shared = both.loc[both["place"].duplicated(), "entity"].unique()
    if len(shared):
        raise InputError(
            f"{links['file'].iloc[0]} links {listed(shared)} to several securities at once, and"
            " each would carry all the debt. Keep the primary link, with `where` on `links`."
        )
    is_unlinked = ~rows.index.to_series().isin(both["place"])
    log.set_aside(rows, is_unlinked, "no link to a traded security on this date")
    log.add("read", "entities matched by `links`", count=both["to"].nunique())
    return both.assign(entity=both["to"].map(known))[rows.columns]


def refuse_other_codes(sheets: pd.DataFrame, traded: Iterable[str], log: Quality) -> None:
    """A gvkey and a PERMNO with the same digits are two firms."""
    read = log.frame().query("finding == 'understood as'")

    def has(key: str, heading: str) -> bool:
        details = read.loc[read["input"] == key, "detail"]
        return bool(details.str.contains(f"entity = '{heading}'", case=False).any())

    shared = sheets[sheets["entity"].isin(list(traded))]
    if len(shared) and has("prices", "l?permno") and has("balance_sheets", "gvkey"):
        raise InputError(
            f"{shared['file'].iloc[0]} names its firms by gvkey, and the prices by PERMNO, so"
            f" {listed(shared['entity'].unique(), 3)} would get another firm's debt. Give `links`,"
            " such as the CRSP/Compustat linking table."
        )


def with_securities(
    rows: pd.DataFrame, links: pd.DataFrame, traded: Iterable[str], log: Quality
) -> pd.DataFrame | None:
    """For a table that may have either kind of code. None unless more rows have the firms' kind.

    A link's end is ignored, since a firm is often delisted before it defaults. A security belongs
    to the firm that it was last linked to by the row's date.
    """
    if links.empty or rows.empty:
        return None
    known, codes = {plain_code(name): name for name in traded}, rows["entity"].map(plain_code)
    pairs = _pairs(links)
    if pairs["code"].isin(known).sum() > pairs["to"].isin(known).sum():
        pairs = pairs.rename(columns={"to": "code", "code": "to"})
    as_firm, as_security = codes.isin(pairs["code"]), codes.isin({*known, *pairs["to"]})
    if as_firm.sum() == as_security.sum() and (as_firm & as_security).any():
        own = pairs[pairs["code"].isin(codes)]
        if (own["code"] != own["to"]).any():
            raise InputError(
                f"{rows['file'].iloc[0]}: its codes ({listed(rows['entity'].unique(), 3)}) fit both"
                f" columns of {links['file'].iloc[0]} equally well. Give the firms' names instead."
            )
    if as_firm.sum() <= as_security.sum():
        return None
    pairs = pairs[pairs["to"].isin(known)]
    both = rows.assign(code=codes).reset_index(names="place").merge(pairs[["code", "to"]])
    owners = both.merge(pairs, on="to", suffixes=("", "_of_owner"))
    owners = owners[~(owners["date"] < owners["start"])].sort_values("start", na_position="first")
    owners = owners.drop_duplicates(["place", "to"], keep="last").query("code == code_of_owner")
    log.add("read", "entities matched by `links`", count=owners["to"].nunique())
    # So that a firm's code is not taken for the security that has the same digits.
    others = rows.drop(index=owners["place"])
    others["entity"] += " (not linked)"
    found = owners.assign(entity=owners["to"].map(known))[rows.columns]
    return pd.concat([found, others], ignore_index=True)


def _pairs(links: pd.DataFrame) -> pd.DataFrame:
    ends = links.reindex(columns=["start", "end"]).astype("datetime64[s]")
    return ends.assign(to=links["entity"].map(plain_code), code=links["linked"].map(plain_code))
