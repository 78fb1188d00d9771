"""Shortcuts in date arithmetic, against NumPy's own."""

import numpy as np
import pytest

from creditlab._base.arrays import days
from creditlab._base.calendar import weekdays_before


def test_weekdays_are_counted_as_numpy_does():
    dates = np.sort(np.random.default_rng(0).integers(-20_000, 20_000, 20_000)).view("M8[D]")
    expected = np.busday_count(dates[:-1], dates[1:])
    np.testing.assert_array_equal(np.diff(weekdays_before(dates)), expected)


@pytest.mark.parametrize("unit", ["s", "ms"])
@pytest.mark.parametrize("has_gap", [False, True])
def test_many_times_become_their_days(unit, has_gap):
    seconds = np.random.default_rng(0).integers(-2 * 10**9, 2 * 10**9, 20_000)
    times = seconds.view("M8[s]").astype(f"M8[{unit}]")
    times[:has_gap] = np.datetime64("NaT", unit)
    np.testing.assert_array_equal(days(times), times.astype("M8[D]"))
