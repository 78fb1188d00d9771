"""What to say of a table that fits no layout, and which option would mend it."""

from collections.abc import Container

from creditlab._base.errors import listed, mapping_option, option, suggestion
from creditlab._base.units import normalised
from creditlab._ingest.layout.keys import has_dates, is_keyed
from creditlab._ingest.layout.plan import Table
from creditlab._ingest.layout.shape import Column
from creditlab._ingest.words.matching import EVERY_COLUMN
from creditlab._ingest.words.vocabulary import heading_unit, is_listed, stated_units


def no_named_column(table: Table, found: Container[str], headings: list[str]) -> str | None:
    """None if every field that `columns` names was found."""
    for field, heading in table.words.options.columns.items():
        if field not in found and heading not in (table.grid.sheet, EVERY_COLUMN):
            hint = suggestion(heading, headings)
            return f"{table.label} has no column '{heading}' for {field}. {hint}"
    return None


def no_tenor(table: Table) -> str:
    words, columns = table.words, table.shape.columns
    problem = f"{table.label} does not state the tenor of its quotes. Set {option('tenor', '5Y')}."
    texts = [*table.notes, *(text for c in columns for text in (*c.labels, *c.cells[:1]))]
    is_stated = any(
        "%" in text or stated_units(text, "rate") or heading_unit(text, "rate") for text in texts
    )
    if is_stated or words.options.unit or words.options.units or words.vendor.units:
        return problem
    return (
        f"{problem} Nor does it state their unit: set {option('unit', 'bp', 'percent', 'decimal')}."
    )


def no_table(table: Table, found: dict[str, int], free: list[Column]) -> str:
    words, kind, label = table.words, table.words.kind, table.label
    headings = [column.heading for column in table.shape.columns if column.heading]
    if problem := no_named_column(table, found, headings):
        return problem
    if (lacking := kind.lacking(found) or [kind.value]) == ["tenor"]:
        return no_tenor(table)
    others = [f"'{c.heading}' is {why}" for c in free if (why := words.what_else(c.labels))]
    others += [f"'{h}' is only part of them" for h in headings if normalised(h) == "total debt"]
    choices = [
        c.heading
        for c in free
        if not words.is_measure(c.heading) and not is_listed(c.heading, "totals")
    ]
    examples = {
        name: (words.likeliest(name, choices) if kind.numeric([name]) else None) or "HEADING"
        for name in lacking
    }
    spare = [n for group in kind.needs if group[0] in lacking for n in kind.numeric(group[1:])]
    others += [f"One for {' or '.join(spare)} would serve too"] * bool(spare)
    may_be_wide = is_keyed(table, found) and len(free) > 1
    return (
        f"{label}: found no column for {' or '.join(lacking)} among the headings"
        f" {listed(map(repr, headings), 30)}.{''.join(f' {other}.' for other in others)} Name the"
        f" right one, as in {mapping_option('columns', examples)}."
        + f" If each column of numbers is an entity, set {option('layout', 'wide')}." * may_be_wide
        + f" If the file is of one date, set {option('date', '2024-12-31')}."
        * (lacking == ["date"] and not any(map(has_dates, table.shape.columns)))
    )
