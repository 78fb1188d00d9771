"""Array types and the helpers that every batch model shares."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[Any]
Days = NDArray[np.datetime64]

OK = "ok"
_MANY, _NO_DATE = 10_000, np.iinfo(np.int64).min
_TICKS_PER_DAY = {"datetime64[s]": 86_400, "datetime64[ms]": 86_400_000}


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def days(dates: Any) -> Days:
    given = np.asarray(dates)
    if given.size > _MANY and (ticks := _TICKS_PER_DAY.get(str(given.dtype))):
        numbers = given.view(np.int64)
        if numbers.min() != _NO_DATE:
            return np.asarray(numbers // ticks).view("datetime64[D]")  # far quicker than `astype`
    return given.astype("datetime64[D]")


def blocks(count: int, size: int) -> Iterator[slice]:
    """Slices of a batch, so that temporaries stay in the cache and memory stays bounded."""
    return (slice(start, start + size) for start in range(0, count, size))
