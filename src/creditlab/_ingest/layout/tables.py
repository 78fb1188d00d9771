"""The tables in a file: one, or one for each sheet that is wanted."""

from dataclasses import replace

from creditlab._base.errors import InputError, listed, option
from creditlab._ingest.cells.grid import Grid
from creditlab._ingest.layout.choose import with_plan
from creditlab._ingest.layout.headings import shape_of
from creditlab._ingest.layout.plan import Plan, Table
from creditlab._ingest.layout.shape import NoTableError
from creditlab._ingest.layout.wide import name_and_tenor
from creditlab._ingest.notation.tenors import tenors_in
from creditlab._ingest.options import Input
from creditlab._ingest.quality import Quality
from creditlab._ingest.raw.unpack import Member
from creditlab._ingest.words.matching import Words
from creditlab._ingest.words.profiles import Profile, profile_for
from creditlab._ingest.words.vocabulary import Kind

NO_VENDOR = Profile(name="")
# A vendor's name may stand in the last rows, and a statement's items in its first column.
_FOOTER_ROWS, _ITEM_ROWS, _LONGEST_TICKER = 5, 200, 8


def tables_in(
    member: Member, grids: list[Grid], kind: Kind, options: Input, log: Quality
) -> list[Table]:
    plain = Words(kind, options, NO_VENDOR)
    fields = {grid.sheet: _field_named(grid, plain) for grid in grids}
    tenors = {grid.sheet: _tenor_named(grid, plain) for grid in grids}
    is_by_field = len(grids) > 1 and not kind.lacking(
        [*filter(None, fields.values()), *kind.key, "name"]
    )
    if len(grids) == 1 and kind.lacking([*filter(None, fields.values()), *kind.key]):
        fields = dict.fromkeys(fields)

    tables, faults = [], {}
    for grid in grids:
        field = fields[grid.sheet] if is_by_field or len(grids) == 1 else None
        try:
            table = _table(member, grid, kind, options)
            tables.append(with_plan(table, field, tenors[grid.sheet]))
        except NoTableError as error:
            if options.sheets:
                raise
            faults[grid.sheet] = error
    if not tables:
        largest = max(grids, key=lambda grid: grid.first.cells.size)
        raise faults[largest.sheet]
    if len(tables) > 1 and not options.sheets:
        named = fields if is_by_field else tenors
        tables = _wanted(member, tables, [t for t in tables if named[t.grid.sheet]])
    for sheet in (g.sheet for g in grids if g.sheet not in [t.grid.sheet for t in tables]):
        why = (
            f"sheet with no table of {kind.name}" if sheet in faults else "sheet of something else"
        )
        log.add("unused", why, str(sheet))
    if len(tables) == 1:
        return tables
    return [
        replace(
            table,
            label=f"{member.label}, sheet '{(sheet := table.grid.sheet)}'",
            default_entity=member.stem if fields[sheet] or tenors[sheet] else str(sheet),
        )
        for table in tables
    ]


def _wanted(member: Member, tables: list[Table], named: list[Table]) -> list[Table]:
    """Sheets named for a field or a tenor make one table. Of others, the user must choose."""
    if named and all(t.plan.layout != "long" or t.words.kind.axis == "tenor" for t in named):
        return named
    sheets = [str(table.grid.sheet) for table in tables]
    raise InputError(
        f"{member.label}: the sheets {listed(map(repr, sheets), 12)} each hold such a table. Choose"
        f" with {option('sheet', 'NAME')}, or give a list (repeat --sheet) to read several."
        " Where no column names the entity, each sheet is then one, unless `entity` names them all."
    )


def _field_named(grid: Grid, words: Words) -> str | None:
    field = words.field_of(grid.sheet) if grid.sheet else None
    return None if field == "volume" else field


def _tenor_named(grid: Grid, words: Words) -> str | None:
    if words.kind.axis != "tenor" or not tenors_in(grid.sheet or ""):
        return None
    return name_and_tenor(grid.sheet or "", words)[1] or None


def _table(member: Member, grid: Grid, kind: Kind, options: Input) -> Table:
    cells = grid.first.cells
    shape = shape_of(cells, options.header_row, member.label)
    texts = [
        *(cell for row in shape.above for cell in row),
        *(cell for cell in cells[0].head(_ITEM_ROWS) if len(cell) > _LONGEST_TICKER),
        *(cell for cell in cells[0].tail(_FOOTER_ROWS) if len(cell) > _LONGEST_TICKER),
    ]
    words = Words(kind, options, profile_for(kind.name, texts, options) or NO_VENDOR)
    return Table(member.label, member.stem, grid, shape, Plan("", {}, []), words, shape.titles)
