"""Rows in any order, regrouped by entity on disk, so that memory does not grow with the files."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from creditlab._base.arrays import Ints
from creditlab._base.column_file import ColumnFile, Span, Stored

ROWS_AT_ONCE = 1_000_000


class ByEntity:
    """Takes parts whose `entity` is categorical. Each entity's rows come back in their order."""

    def __init__(self, parts: Iterable[pd.DataFrame]) -> None:
        self._file = ColumnFile()
        # Each run is kept in order of name, with its entities' codes and their first rows.
        self._runs: list[tuple[Stored, Ints, Ints]] = []
        self.counts = Counter[str]()
        for run in in_runs(parts):
            self._keep(run)

    def _keep(self, run: pd.DataFrame) -> None:
        entity = run["entity"].cat.reorder_categories(run["entity"].cat.categories.sort_values())
        names, places = entity.cat.categories, entity.cat.codes
        counts = np.bincount(places, minlength=len(names))
        self.counts.update(
            {name: n for name, n in zip(names.tolist(), counts.tolist(), strict=True) if n}
        )
        order = (
            slice(None)
            if places.is_monotonic_increasing
            else np.argsort(places.to_numpy(), kind="stable")
        )
        self._runs.append(
            (
                self._file.add(run, order),
                self._file.codes("entity", names.tolist()),
                np.append(0, counts.cumsum()),
            )
        )

    def rows_of(self, names: Collection[str]) -> pd.DataFrame | None:
        wanted = self._file.codes("entity", [name for name in names if name in self.counts])
        spans: list[Span] = []
        for stored, codes, starts in self._runs:
            edges = np.diff(np.isin(codes, wanted, kind="table"), prepend=False, append=False)
            spans += [
                (stored, first, end)
                for first, end in starts[edges].reshape(-1, 2).tolist()
                if first < end
            ]
        return joined(list(self._file.read(spans))) if spans else None


def in_runs(parts: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """The parts joined into tables of about ROWS_AT_ONCE rows."""
    pending, size = [], 0
    for part in parts:
        pending.append(part)
        if (size := size + len(part)) >= ROWS_AT_ONCE:
            run, pending, size = joined(pending), [], 0
            yield run
    if pending:
        yield joined(pending)


def batches(counts: Counter[str], family_of: Callable[[str], str]) -> list[set[str]]:
    """The names in alphabetical runs of about ROWS_AT_ONCE rows, with each family in one."""
    families: dict[str, list[str]] = {}
    for name in sorted(counts):
        families.setdefault(family_of(name), []).append(name)
    found, size = [set[str]()], 0
    for names in families.values():
        if size >= ROWS_AT_ONCE:
            found.append(set())
            size = 0
        found[-1].update(names)
        size += sum(counts[name] for name in names)
    return found


def joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """One table, in which a column that is categorical in every part stays so."""
    if len(parts) == 1:
        return parts[0].reset_index(drop=True)
    columns = {}
    for name in dict.fromkeys(name for part in parts for name in part):
        pieces = [part[name] if name in part else pd.Series(np.nan, part.index) for part in parts]
        if all(isinstance(piece.dtype, pd.CategoricalDtype) for piece in pieces):
            columns[name] = pd.Series(pd.api.types.union_categoricals(pieces, sort_categories=True))
        else:
            columns[name] = pd.concat(
                [piece for piece in pieces if len(piece)] or pieces, ignore_index=True
            )
    return pd.DataFrame(columns, copy=False)
