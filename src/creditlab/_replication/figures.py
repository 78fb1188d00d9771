"""A paper's printed figures."""

from decimal import Decimal, InvalidOperation
from pathlib import Path

import pandas as pd

from creditlab._base.errors import InputError, listed
from creditlab._replication.paper import Paper

KEY = ["table", "row", "column"]
SCORECARD = ["paper", *KEY, "published", "reproduced", "status", "basis", "note"]
_OPTIONAL = ["step", "scale", "result", "entity", "at", "note"]


def read_figures(path: Path, paper: Paper) -> pd.DataFrame:
    """By table, row and column. `step` is the printed precision: by default the last digit."""
    try:
        rows = pd.read_csv(path, dtype="str", keep_default_na=False, encoding="utf-8-sig")
    except ValueError as error:
        raise InputError(f"{path} is not UTF-8 CSV ({error}). Save it so.") from None
    if lacking := [column for column in [*KEY, "published"] if column not in rows]:
        raise InputError(f"{path} lacks the columns {listed(lacking)}. Add them.")
    if rows.empty:
        raise InputError(f"{path} has headings but no figures. Add a row for each.")
    rows = rows.reindex(columns=[*KEY, "published", *_OPTIONAL], fill_value="")
    rows["place"] = [f"{path}, row {line}" for line in range(2, len(rows) + 2)]
    numbers = []
    for row, repeated in zip(rows.itertuples(), rows.duplicated(KEY), strict=True):
        if repeated or row.table not in paper.tables:
            raise InputError(f"{row.place}: name each figure once, in a table that the YAML lists.")
        try:
            last_digit = 10.0 ** int(Decimal(row.published).as_tuple().exponent)
            numbers.append(
                (float(row.published), float(row.step or last_digit), float(row.scale or 1))
            )
        except (InvalidOperation, ValueError):
            raise InputError(
                f"{row.place}: write published, step and scale as plain numbers."
            ) from None
    rows[["published", "step", "scale"]] = pd.DataFrame(numbers)
    return rows.set_index(KEY)
