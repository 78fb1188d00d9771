"""A delimited file, streamed by Arrow. Rows of an unusual width are split one by one."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any, TextIO

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from creditlab._base.ahead import one_ahead
from creditlab._base.errors import InputError, option
from creditlab._ingest.cells.delimiter import SPACES, sniff, split, usual_width
from creditlab._ingest.cells.grid import BLANKS, Block, Grid, from_columns, from_rows, joined
from creditlab._ingest.raw.unpack import Member

BLOCK_BYTES = 16 << 20
# Titles and headings lie within this many lines, and the first block has at least as many.
HEAD_LINES = 200
# Eurostat packs a row's labels into its first cell: freq,unit,geo\TIME_PERIOD.
_PACKED_LABELS = re.compile(r"\w+(?:,\w+)+\\\w+ *\t")
_Tidy = Callable[[str], str]


def read(member: Member, encoding: str) -> Grid:
    with member.path.open(encoding=encoding, errors="replace") as file:
        head = [line for line in itertools.islice(file, HEAD_LINES) if line.strip()]
    delimiter, tidy = _dialect(head)
    width = usual_width(list(map(tidy, head)), delimiter)
    blocks = _blocks(member, encoding, delimiter, width, tidy) if head else iter(())
    first: list[Block] = []
    while sum(len(b.cells) for b in first) < HEAD_LINES and (block := next(blocks, None)):
        first.append(block)
    description = f"{encoding} text split at {delimiter!r}"
    return Grid(_merged(first or [_irregular({})]), description, one_ahead(blocks), None, delimiter)


def _dialect(head: list[str]) -> tuple[str, _Tidy]:
    """The delimiter, and what makes plain CSV of the text."""
    if head and _PACKED_LABELS.match(head[0]):
        return "\t", lambda text: re.sub(r"\\\w+", "", text).replace(",", "\t")
    if (delimiter := sniff(head)) == SPACES:
        return SPACES, _single_spaces
    padded = re.compile(rf'({re.escape(delimiter)}) +(?=")')
    return delimiter, lambda text: padded.sub(r"\1", text) if '"' in text and ' "' in text else text


def _single_spaces(text: str) -> str:
    return re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))


def _stretches(member: Member, encoding: str) -> Iterator[str]:
    """Runs of whole rows, so that a large file is never all in memory as text."""
    with member.path.open(encoding=encoding, errors="replace") as file:
        while text := file.read(BLOCK_BYTES):
            text += file.readline()
            text = (_to_closing_quote(text, file) if '"' in text else text).rstrip("\x1a")
            if _is_garbled(text):
                file.seek(0)
                row = next(k for k, line in enumerate(file, start=1) if _is_garbled(line))
                raise InputError(
                    f"{member.label}, row {row}: this is not {encoding} text. Save the file as"
                    f" UTF-8 CSV, or set {option('encoding', 'NAME')}."
                )
            yield text


def _is_garbled(text: str) -> bool:
    return "\ufffd" in text or "\0" in text


def _to_closing_quote(text: str, file: TextIO) -> str:
    """A quoted cell may hold line breaks."""
    quotes, more = text.count('"'), list[str]()
    while quotes % 2 and len(more) < HEAD_LINES and (line := file.readline()):
        more.append(line)
        quotes += line.count('"')
    return "".join([text, *more])


def _blocks(
    member: Member, encoding: str, delimiter: str, width: int, tidy: _Tidy
) -> Iterator[Block]:
    done = 0
    for text in _stretches(member, encoding):
        block = _parsed(tidy(text), delimiter, width, done)
        if '"' in text:
            _refuse_open_quotes(block.cells, delimiter, member.label)
        done += len(block.cells)
        yield block


def _parsed(text: str, delimiter: str, width: int, rows_before: int) -> Block:
    odd: dict[int, list[str]] = {}

    def keep_odd_row(row: Any) -> str:
        cells, number = split(row.text, delimiter), rows_before + row.number
        # Some vendors write the headings with tabs and the data with commas.
        odd[number] = cells[0].split("\t") if len(cells) == 1 and number < HEAD_LINES else cells
        return "skip"

    names, content = list(map(str, range(width))), text.encode() or b"\n"
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=names),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=keep_odd_row,
        ),
        pyarrow.csv.ConvertOptions(
            check_utf8=False, column_types=dict.fromkeys(names, pa.large_string())
        ),
    )
    numbers = pd.RangeIndex(len(table) + len(odd)) + rows_before + 1
    # Without quotes, a line break is in no cell.
    has_blanks = any(mark in text for mark in set(BLANKS + '"') - {"\n", delimiter})
    cells = from_columns(table.columns, numbers.drop(list(odd)) if odd else numbers, has_blanks)
    regular = Block(cells, pd.Series(width, cells.index))
    return _merged([regular, _irregular(odd)]) if odd else regular


def _irregular(rows: dict[int, list[str]]) -> Block:
    cells = from_rows(list(rows.values()), list(rows))
    return Block(cells, pd.Series([len(row) for row in rows.values()], cells.index, dtype="int64"))


def _merged(blocks: list[Block]) -> Block:
    cells = joined([block.cells for block in blocks])
    return Block(cells, pd.concat([block.widths for block in blocks]).sort_index())


def _refuse_open_quotes(cells: pd.DataFrame, delimiter: str, label: str) -> None:
    """One would swallow the rows after it into a single cell."""
    for _, column in cells.items():
        broken = column[column.str.contains("\n", regex=False)]
        if len(broken := broken[broken.str.count(rf"{re.escape(delimiter)}\S") > 2]):
            raise InputError(
                f"{label}, row {broken.index[0]}: a quotation mark is never closed. Close or"
                " remove it."
            )
