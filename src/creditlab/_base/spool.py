"""A table too large for memory, as parts in a temporary file."""

import os
import pickle
import tempfile
import weakref
from collections.abc import Iterable, Iterator

import pandas as pd

_BYTES_IN_MEMORY = 64 << 20


def scratch_file(owner: object) -> "tempfile.SpooledTemporaryFile[bytes]":
    """A small one never reaches the disk, and none outlasts its owner."""
    file = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115
    weakref.finalize(owner, file.close)
    return file


class Spool:
    """A list of frames."""

    def __init__(self, parts: Iterable[pd.DataFrame] = ()) -> None:
        self._file = scratch_file(self)
        self._starts: list[int] = []
        self._rows = 0
        for part in parts:
            self.append(part)

    def append(self, part: pd.DataFrame) -> None:
        self._starts.append(self._file.seek(0, os.SEEK_END))
        pickle.dump(part, self._file, pickle.HIGHEST_PROTOCOL)
        self._rows += len(part)

    def part(self, number: int) -> pd.DataFrame:
        self._file.seek(self._starts[number])
        part: pd.DataFrame = pickle.load(self._file)
        return part

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return map(self.part, range(len(self._starts)))

    def __len__(self) -> int:
        """In rows, as of a frame."""
        return self._rows
