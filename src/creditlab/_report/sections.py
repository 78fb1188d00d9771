"""The parts of a report that every kind of study shares."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from creditlab._base.arrays import OK
from creditlab._ingest.sources import fetch_command
from creditlab._report.cells import cells_of
from creditlab._report.html import plain, render
from creditlab._report.names import paper_table_name, reproduced_table_name
from creditlab._report.paper_layout import SIDE_BY_SIDE, paper_layout
from creditlab._report.statuses import tally
from creditlab._studies.store import Store

# A block is Markdown or HTML, by its media type.
Block = tuple[str, str]
MARKDOWN, HTML = "text/markdown", "text/html"
_MOST_FINDINGS = 25


def downloads(name: str, latex: bool = True) -> list[tuple[str, str]]:
    return [("CSV", f"tables/{name}.csv"), ("LaTeX", f"tables/{name}.tex")][: 1 + latex]


def remarks(store: Store, heading: str) -> list[str]:
    if "remarks" not in store:
        return []
    rows = store["remarks"]
    return rows.loc[rows["heading"] == heading, "text"].tolist()


def replication(store: Store) -> Iterator[Block]:
    comparison = store["comparison"]
    yield MARKDOWN, "## Published and reproduced"
    for number, title, tolerance in store["paper_tables"].itertuples(index=False):
        figures = comparison[comparison["table"] == number]
        if figures.empty:
            continue
        known = figures[figures["status"] != "no_data"]
        notes = [f"Close means within {tolerance:g}."] if tolerance else []
        if (known["basis"] == "printed_inputs").any():
            notes.append("Reproduced from the paper's printed inputs.")
        if (known["from_printed"].notna() & (known["basis"] == "raw_data")).any() and len(
            figures["column"].unique()
        ) > SIDE_BY_SIDE:
            notes.append(
                "“Its arithmetic” starts from the paper's printed figures, “Reproduced” from data."
            )
        notes += list(figures.loc[figures["status"] == "no_data", "note"].unique())
        label = "In the text" if number == "text" else f"Table {number}"
        yield (
            HTML,
            render(
                "table",
                cells=paper_layout(figures, spell_status=False),
                caption=f"{label}. {title}.",
                links=[
                    *downloads(paper_table_name(number)),
                    ("LaTeX, ours alone", f"tables/{reproduced_table_name(number)}.tex"),
                ],
                key=tally(figures),
                note=" ".join(notes),
            ),
        )
    for heading, text in store["remarks"].itertuples(index=False):
        if heading not in ("verdict", "citation"):
            yield MARKDOWN, f"**{heading}.** {text}"
    if len(claims := store["claims"]):
        marks = {(row, 1): verdict for row, verdict in enumerate(claims["verdict"])}
        cells = cells_of(claims.assign(verdict=claims["verdict"].str.replace("_", " ")))
        yield MARKDOWN, "## The paper's claims"
        yield (
            HTML,
            render(
                "table",
                cells=replace(cells, marks=marks),
                caption="A claim holds if every case bears it out, and partly if at least half do."
                " It is inconclusive if the test lacks the power or the data to decide.",
                links=downloads("claims"),
            ),
        )


def flagged(tables: dict[str, pd.DataFrame]) -> Iterator[Block]:
    causes = []
    for name, rows in tables.items():
        key = [
            column
            for column in ("entity", "date", "year", "repeat", "method", "position", "recovery")
            if column in rows
        ]
        for cause, cases in rows[rows["status"] != OK].drop_duplicates(key).groupby("status"):
            first = cases.head(1)[[c for c in ("name", "date", "year") if c in rows]].astype("str")
            causes.append((name, cause, len(cases), ", ".join(first.iloc[0].dropna())))
    if causes:
        counts = pd.DataFrame(causes, columns=["table", "cause", "count", "first_case"])
        caption = "Cases without a result. Each keeps its row, with the cause, in the CSV file."
        yield MARKDOWN, "## Flagged cases"
        yield HTML, render("table", cells=cells_of(counts.head(_MOST_FINDINGS)), caption=caption)


def quality(findings: pd.DataFrame, has_cases: bool) -> Iterator[Block]:
    yield MARKDOWN, "## Data quality"
    absent = findings.loc[findings["level"] == "absent", "file"]
    if len(absent):
        folders = plain(", ".join(absent.str.split("/").str[0].unique()))
        remedy = f"`{fetch_command()}` downloads those of config.yaml, and with `--all` any others"
        yield MARKDOWN, f"Sources are absent ({folders}). {remedy}."

    def total(rows: pd.Series) -> pd.Series:
        return findings[rows].groupby("input")["count"].sum()

    understood = findings[findings["finding"] == "understood as"].groupby("input", sort=False)
    if not understood.ngroups:
        return
    inputs = pd.DataFrame({"files": understood.size()}).assign(
        rows_read=total(findings["finding"] == "rows read"),
        set_aside=total(findings["level"] == "set_aside"),
        values_kept=total(findings["finding"] == "values kept"),
    )
    first = findings[findings["file"] == findings["input"].map(understood["file"].first())]
    told = first[first["finding"].isin(["understood as", "vendor", "unit"])]
    details = told["detail"].mask(told["finding"] == "vendor", "profile: " + told["detail"])
    inputs = (
        inputs.fillna(0)
        .astype(int)
        .assign(first_file=details.groupby(told["input"]).agg("; ".join))
    )
    caption = "What was read. A row of a wide table holds several values."
    yield (
        HTML,
        render(
            "table",
            cells=cells_of(inputs.reset_index()),
            caption=caption,
            links=downloads("quality", False),
        ),
    )

    unused = first[first["level"] == "unused"]
    if len(unused):
        headings = unused["detail"].map(lambda text: textwrap.shorten(text, 200, placeholder=" …"))
        shown = unused[["input", "finding", "count"]].assign(headings=headings).head(_MOST_FINDINGS)
        caption = "What was not used, in each input's first file."
        yield HTML, render("table", cells=cells_of(shown), caption=caption)

    notable = findings[findings["level"].isin(["set_aside", "warning"])]
    if notable.empty:
        yield MARKDOWN, "No row was set aside, and no gap or outlier was found."
        return
    where = notable["file"].str.split("/").str[-1] + ": " + notable["detail"]
    notable = notable.assign(
        first_case=where.str.strip(": "), level=notable["level"].str.replace("_", " ")
    )
    grouped = notable.groupby(["input", "level", "finding"], sort=False)
    summary = grouped.agg({"count": "sum", "first_case": "first"}).reset_index()
    caption = "Rows set aside, gaps and outliers."
    caption += " The CSV file has each warned firm and date." * has_cases
    links = downloads("warned", False) if has_cases else []
    cells = cells_of(summary.head(_MOST_FINDINGS))
    yield HTML, render("table", cells=cells, caption=caption, links=links)
