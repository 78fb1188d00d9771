"""Which returns a volatility window holds."""

import numpy as np
import pandas as pd
import pytest

import creditlab


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("spacing", "frequency"), [("ME", "daily"), ("BME", "daily"), ("B", "monthly")]
)
def test_a_year_of_monthly_returns_has_its_january(spacing, frequency):
    dates = pd.date_range("2016-12-01", "2018-12-31", freq=spacing)
    logs = pd.Series(np.random.default_rng(0).normal(0, 0.02, dates.size).cumsum(), dates)
    logs["2018-01-15":] -= 0.2
    prices = pd.DataFrame({"firm": "A", "date": dates, "close": 50 * np.exp(logs)})
    found = creditlab.study("equity", prices=prices, rate=0.03, volatility={"frequency": frequency})
    last = found["volatility"].iloc[-1]
    expected = logs.resample("ME").last().diff()["2018":].std() * 12**0.5
    assert (last["n"], last["equity_vol"]) == (12, pytest.approx(expected, rel=0.005))
