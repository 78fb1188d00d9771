"""A column of labels as numbers, which is far quicker on a market's millions of rows."""

import numpy as np
import pandas as pd

from creditlab._base.arrays import Bools, Ints


def codes_of(labels: pd.Series) -> Ints:
    return labels.astype("category").cat.codes.to_numpy("int64")


def has_none(values: pd.Series, codes: Ints) -> Bools:
    """For each row, whether all the values under its label are missing."""
    is_there = values.notna().to_numpy()
    if is_there.all() or not is_there.any():
        return ~is_there
    lacking: Bools = (np.bincount(codes, is_there) == 0)[codes]
    return lacking


def without_unused(labels: pd.Series) -> pd.Categorical:
    """pandas' own sorts every row to find them."""
    codes, names = labels.cat.codes.to_numpy(), labels.cat.categories
    is_used = np.bincount(codes, minlength=len(names)) > 0
    renumbered = (is_used.cumsum() - 1).astype(codes.dtype)
    return pd.Categorical.from_codes(renumbered[codes], names[is_used], validate=False)
