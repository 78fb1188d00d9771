"""The job that writes a study's tables: all of them, or the one that is asked for."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from creditlab._base.errors import InputError
from creditlab._base.ledger import Ledger
from creditlab._report.cells import Cells, cells_of, named
from creditlab._report.csv_file import write_csv
from creditlab._report.latex import latex
from creditlab._report.names import paper_table_name, reproduced_table_name
from creditlab._report.paper_layout import as_frame, paper_layout, reproduced_layout
from creditlab._report.workbook import write_workbook
from creditlab._studies.store import Store

LATEX_ROWS = 2000
_WORKING_TABLES = {"remarks", "paper_tables", "arima_fans"}


def run(store: Store, outputs: list[Path], ledger: Ledger, simulated: bool) -> list[Path]:
    """`outputs` is the workbook, which stands for every table, or one table's file."""
    (target,), written = outputs, []
    is_everything, sheets = target.suffix == ".xlsx", {}
    for name, table, cells in _tables(store, simulated, None if is_everything else target.stem):
        if not name.startswith("table_"):
            sheets[name] = table
        csv, tex = (target.with_name(f"{name}.{kind}") for kind in ("csv", "tex"))
        if is_everything or target == csv:
            with ledger.writing(csv) as draft:
                write_csv(table, draft)
            written.append(csv)
        if cells and (is_everything or target == tex):
            ledger.write(tex, latex(cells, "Simulated data." if simulated else ""))
            written.append(tex)
    if is_everything:
        with ledger.writing(target) as draft:
            write_workbook(sheets, draft)
        written.append(target)
    if not written:
        raise InputError(
            f"its settings and data give no {target.name}. docs/outputs.md lists the tables; LaTeX"
            f" is written for up to {LATEX_ROWS:,} rows."
        )
    return written


def result_tables(
    store: Store, ingested: set[str], simulated: bool, only: str | None = None
) -> Iterator[tuple[str, pd.DataFrame]]:
    # Ingested data is not a result, and may not be the user's to pass on.
    left_out = (ingested | _WORKING_TABLES) - {"quality", "money", "warned"}
    entities = store["entities"]
    for name in store.names():
        if name not in left_out and only in (None, name):
            table = named(store[name], entities)
            yield name, table.assign(data="simulated") if simulated else table


def _tables(
    store: Store, simulated: bool, only: str | None
) -> Iterator[tuple[str, pd.DataFrame, Cells | None]]:
    """Each one's name, its rows, and its cells for LaTeX if it is short enough."""
    ingested = {path.stem for path in store.files() if path.parent.name == "ingest"}
    for name, table in result_tables(store, ingested, simulated, only):
        shown = table.drop(columns="data") if simulated else table  # a footnote says it
        yield name, table, cells_of(shown) if len(table) <= LATEX_ROWS else None
    for name, cells in paper_tables(store):
        if only in (None, name):
            yield name, as_frame(cells), cells


def paper_tables(store: Store) -> Iterator[tuple[str, Cells]]:
    for number, figures in store["comparison"].groupby("table") if "comparison" in store else ():
        yield paper_table_name(number), paper_layout(figures, spell_status=True)
        yield reproduced_table_name(number), reproduced_layout(figures)
