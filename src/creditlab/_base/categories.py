"""A column of labels as numbers, which is far quicker on a market's millions of rows."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import Bools, Ints


def codes_of(labels: pd.Series) -> Ints:
    return _codes(labels).astype("int64")


def _codes(labels: pd.Series) -> np.ndarray:
    codes: np.ndarray = pd.Categorical(labels, copy=False).codes
    return codes


def distinct(labels: pd.Series) -> list[str]:
    """In the order of their first rows."""
    if isinstance(labels.dtype, pd.CategoricalDtype):  # text would first have to be numbered
        labels = labels[is_first(labels)]
    names: list[str] = labels.unique().tolist()
    return names


def is_first(labels: pd.Series) -> Bools:
    """Whether each row's label differs from the one above."""
    codes = _codes(labels)
    return np.append(True, codes[1:] != codes[:-1])[: codes.size]


def has_none(values: pd.Series, labels: pd.Series) -> Bools:
    """For each row, whether all the values under its label are missing."""
    is_there = values.notna().to_numpy()
    if is_there.all() or not is_there.any():
        return ~is_there
    codes = codes_of(labels)
    lacking: Bools = (np.bincount(codes, is_there) == 0)[codes]
    return lacking
