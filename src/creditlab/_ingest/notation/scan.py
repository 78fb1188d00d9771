"""Questions about a whole column of text, answered from its bytes: far quicker than by cell."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from creditlab._base.arrays import Ints

_IN_NUMBERS, _FIRST_LOOK = b"0123456789.-+eE", 100


def has_blank(cells: pd.Series) -> bool:
    return any((edges[1:] == edges[:-1]).any() for edges, _ in _chunks(cells))


def has_only_digits(cells: pd.Series) -> bool:
    """Or points, signs and exponents."""
    for edges, content in _chunks(cells):
        if not (codes := content[edges[0] : edges[-1]]).size:
            continue
        if codes[:_FIRST_LOOK].tobytes().translate(None, _IN_NUMBERS):
            return False
        # In ASCII, the digits follow - . and /. Most columns need no closer look.
        is_plain = codes.min() >= ord("-") and codes.max() <= ord("9") and ord("/") not in codes
        if not is_plain and codes.tobytes().translate(None, _IN_NUMBERS):
            return False
    return True


def all_end_in_digits(cells: pd.Series) -> bool:
    ends = (content[edges[1:] - 1] for edges, content in _chunks(cells))
    return not has_blank(cells) and all(e.min() >= ord("0") and e.max() <= ord("9") for e in ends)


def _chunks(cells: pd.Series) -> Iterator[tuple[Ints, np.ndarray]]:
    """Where each cell begins, and the last one ends; and the bytes."""
    texts = pa.array(cells, pa.large_string())
    for chunk in filter(len, getattr(texts, "chunks", [texts])):
        _, offsets, content = chunk.buffers()
        edges = np.frombuffer(offsets, "int64")[chunk.offset : chunk.offset + len(chunk) + 1]
        yield edges, np.frombuffer(content or b"", "uint8")
