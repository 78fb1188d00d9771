"""DataFrames as pandas makes them: periods, pivots, merges and resamples."""

import numpy as np
import pandas as pd
import pytest
from frame_studies import DAYS, firm

import creditlab
from creditlab._base.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("period", "end"),
    [
        (pd.Period("2023Q2", "Q-SEP"), "2023-03-31"),
        (pd.Period("2023", "Y-JUN"), "2023-06-30"),
        (pd.Period("2023-05-03", "W-FRI"), "2023-05-05"),
    ],
)
def test_a_fiscal_period_ends_when_pandas_says(period, end):
    sheets = pd.DataFrame({"firm": ["A"], "date": [period], "liabilities": 900.5})
    assert creditlab.read("balance_sheets", sheets)["date"].item() == pd.Timestamp(end)


def test_fiscal_periods_of_two_calendars_and_fiscal_years_of_revenue():
    periods = [pd.Period("2023Q2", "Q-SEP"), pd.Period("2023Q2", "Q-MAR")]
    sheets = pd.DataFrame({"firm": ["A", "B"], "date": periods, "liabilities": 900.5})
    found = creditlab.read("balance_sheets", sheets)["date"].astype(str)
    assert found.tolist() == ["2023-03-31", "2022-09-30"]
    revenue = pd.DataFrame(
        {"North": [1.5, 2.5]}, pd.period_range("2000-04-01", periods=2, freq="Y-MAR", name="year")
    )
    assert creditlab.read("revenue", revenue, fiscal_year_start=4)["year"].tolist() == [2000, 2001]
    with pytest.warns(UserWarning, match="not December"):
        creditlab.read("revenue", revenue)


def test_pivots_keep_every_tenor_and_take_no_ticker_for_a_unit():
    quotes = pd.DataFrame(
        {"name": "A", "date": "2024-01-02", "tenor": ["1Y", "5Y"], "spread (bp)": [80, 120]}
    )
    found = creditlab.read("cds", quotes.set_index(["name", "date", "tenor"]).unstack())
    assert found["spread_bp"].tolist() == [80, 120]
    sheets = pd.DataFrame(
        {"ticker": ["A", "B"], "date": "2023-12-31", "liabilities": 4.5, "shares": 1e8}
    )
    found = creditlab.read("balance_sheets", sheets.set_index(["date", "ticker"]).unstack())
    assert found["total_liabilities_unit"].isna().all()


def test_merged_aggregated_and_totalled_frames():
    days = firm()[["ticker", "date", "close"]]
    with pytest.raises(InputError, match="found no column for close"):
        creditlab.read("prices", days.merge(firm("M", 1)[["date", "close"]], on="date"))
    weeks = days.set_index("date")[["close"]].resample("W-FRI").agg(["mean", "last"])
    with pytest.warns(UserWarning, match="share a heading"):
        creditlab.read("prices", weeks)
    revenue = pd.DataFrame({"year": [2020, 2021], "North": 1.5, "South": 2.5, "All": 4.0})
    assert set(creditlab.read("revenue", revenue)["entity"]) == {"North", "South"}


def test_daily_returns_at_month_ends_give_way_to_the_closes():
    days = firm().rename(columns={"ticker": "PERMNO", "close": "PRC"}).drop(columns="adj close")
    ends = days.assign(RET=days["PRC"].pct_change(), CFACPR=1).groupby(DAYS.to_period("M")).tail(1)
    with pytest.warns(UserWarning, match="do not span"):
        rows = creditlab.read("prices", ends)
    np.testing.assert_allclose(rows["adj_close"], ends["PRC"])
