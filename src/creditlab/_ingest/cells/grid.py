"""A table's cells as trimmed text, a block at a time."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

BLANKS = " \t\r\n\u00a0\u3000\ufeff\u200b\u202f"


@dataclass(frozen=True)
class Block:
    """`cells` is indexed by row number. In a text file, `widths` counts each row's cells."""

    cells: pd.DataFrame
    widths: pd.Series | None = None


@dataclass(frozen=True)
class Grid:
    """`first` has the headings and much else. A large file goes on in `rest`, read once."""

    first: Block
    description: str
    rest: Iterable[Block] = ()
    sheet: str | None = None
    delimiter: str | None = None

    def blocks(self) -> Iterator[Block]:
        return itertools.chain([self.first], self.rest)


def from_columns(
    columns: Sequence[pa.Array], numbers: Iterable[int], has_blanks: bool = True
) -> pd.DataFrame:
    texts = (column.cast(pa.large_string()) for column in columns)
    filled = (column.fill_null("") if column.null_count else column for column in texts)
    trimmed = [pc.utf8_trim(column, BLANKS) if has_blanks else column for column in filled]
    cells = pa.table(trimmed, list(map(str, range(len(columns))))).to_pandas()
    return cells.set_axis(range(len(columns)), axis=1).set_axis(pd.Index(numbers, dtype="int64"))


def from_rows(rows: Sequence[Sequence[str]], numbers: Iterable[int] | None = None) -> pd.DataFrame:
    columns = list(itertools.zip_longest(*rows, fillvalue="")) or [("",) * len(rows)]
    arrays = [pa.array(column, pa.large_string()) for column in columns]
    return from_columns(arrays, range(1, len(rows) + 1) if numbers is None else numbers)


def joined(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """In the order of their rows, padded to the widest."""
    if len(parts := [part for part in parts if len(part)] or parts[:1]) == 1:
        return parts[0]
    columns = range(max(len(part.columns) for part in parts))
    cells = pd.concat([part.reindex(columns=columns, fill_value="") for part in parts])
    return cells if cells.index.is_monotonic_increasing else cells.sort_index()
