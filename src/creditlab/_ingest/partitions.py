"""Rows in any order, regrouped by entity on disk, so that memory does not grow with the files."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from creditlab._base.arrays import blocks
from creditlab._base.categories import without_unused
from creditlab._base.spool import Spool

ROWS_AT_ONCE = 1_000_000
# A file in order of date has a little of every entity in each run, so runs are kept in pieces.
# A batch has about this many firms' daily prices, and so reads about one piece of each run.
_ENTITIES_PER_PIECE = 200


class ByEntity:
    """Takes parts whose `entity` is categorical. Each entity's rows come back in their order."""

    def __init__(self, parts: Iterable[pd.DataFrame]) -> None:
        self.counts = Counter[str]()
        self._spool, self._names = Spool(), list[list[str]]()
        for run in in_runs(parts):
            self._keep(run)

    def _keep(self, run: pd.DataFrame) -> None:
        entity = run["entity"].cat.reorder_categories(run["entity"].cat.categories.sort_values())
        self.counts.update(entity.value_counts(sort=False).loc[lambda n: n > 0].to_dict())
        if not (codes := entity.cat.codes).is_monotonic_increasing:
            run = run.take(np.argsort(codes.to_numpy(), kind="stable"))
        pieces = 4 + len(entity.cat.categories) // _ENTITIES_PER_PIECE
        for places in blocks(len(run), 1 + len(run) // pieces):
            piece = run.iloc[places].reset_index(drop=True)
            piece["entity"] = without_unused(piece["entity"])
            self._names.append(piece["entity"].cat.categories.tolist())
            self._spool.append(piece)

    def rows_of(self, names: Collection[str]) -> pd.DataFrame | None:
        wanted, parts = set(names), []
        for number, held in enumerate(self._names):
            if not wanted.isdisjoint(held):
                piece = self._spool.part(number)
                if not (is_wanted := np.array([name in wanted for name in held])).all():
                    piece = piece[is_wanted[piece["entity"].cat.codes.to_numpy()]]
                parts.append(piece)
        if not parts:
            return None
        rows = joined(parts)
        return rows.assign(entity=without_unused(rows["entity"]))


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
