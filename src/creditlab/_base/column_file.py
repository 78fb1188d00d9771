"""Tables in a temporary file, of which any rows can be read back without the others."""

import itertools
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from creditlab._base.arrays import Ints
from creditlab._base.spool import scratch_file

_CODE = np.dtype("int32")


@dataclass(frozen=True)
class Stored:
    """Each column's type, and the byte at which it starts or else its only value."""

    types: dict[str, Any]
    starts: dict[str, int]
    constants: dict[str, Any]


Span = tuple[Stored, int, int]  # a table, and a first and an end row in it


class ColumnFile:
    """Labels are kept as numbers. A frame per span would cost far more than reading its bytes."""

    def __init__(self) -> None:
        self._file = scratch_file(self)
        self._codes: dict[str, dict[Any, int]] = defaultdict(dict)

    def add(self, table: pd.DataFrame, order: Ints | slice) -> Stored:
        stored = Stored({}, {}, {})
        for name, dtype in zip(table.columns, table.dtypes, strict=True):
            stored.types[name] = "category" if isinstance(dtype, pd.CategoricalDtype) else dtype
            if _is_plain(dtype):
                values = table[name].to_numpy()
            else:
                labels = table[name].astype("category").cat
                codes = np.append(self.codes(name, labels.categories.tolist()), -1).astype(_CODE)
                values = codes.take(labels.codes.to_numpy())
            if values.size and values[0] == values[-1] and (values == values[0]).all():
                stored.constants[name] = values[0]
                continue
            stored.starts[name] = self._file.seek(0, os.SEEK_END)
            self._file.write(np.ascontiguousarray(values[order]).view("uint8").data)
        return stored

    def codes(self, column: str, labels: list[Any]) -> Ints:
        """A label has the same number in every table."""
        known = self._codes[column]
        return np.array([known.setdefault(label, len(known)) for label in labels], np.int64)

    def read(self, spans: Iterable[Span]) -> Iterator[pd.DataFrame]:
        """The rows in order: a frame for each run of tables that have the same columns."""
        for types, group in itertools.groupby(spans, lambda span: span[0].types):
            alike = list(group)
            columns = {name: self._column(name, dtype, alike) for name, dtype in types.items()}
            yield pd.DataFrame(columns, copy=False)

    def _column(self, name: str, dtype: Any, spans: list[Span]) -> Any:
        size = sum(end - first for _, first, end in spans)
        values, done = np.empty(size, dtype if _is_plain(dtype) else _CODE), 0
        for stored, first, end in spans:
            part = values[done : (done := done + end - first)]
            if name in stored.constants:
                part[:] = stored.constants[name]
            else:
                self._file.seek(stored.starts[name] + first * values.itemsize)
                self._file.readinto(part.view("uint8").data)
        return values if _is_plain(dtype) else self._labels(name, values).astype(dtype)

    def _labels(self, column: str, codes: np.ndarray) -> pd.Categorical:
        """The code -1 stands for a missing label, and so picks the last of each table here."""
        known = [*self._codes[column], None]
        is_used = np.zeros(len(known), bool)
        is_used[codes[np.diff(codes, prepend=_CODE.type(-2)) != 0]] = True  # most come in long runs
        used = pd.Categorical([known[code] for code in np.flatnonzero(is_used)])
        renumbered = np.zeros(len(known), used.codes.dtype)
        renumbered[is_used] = used.codes
        return pd.Categorical.from_codes(renumbered.take(codes), dtype=used.dtype, validate=False)


def _is_plain(dtype: Any) -> bool:
    return isinstance(dtype, np.dtype) and not dtype.hasobject
