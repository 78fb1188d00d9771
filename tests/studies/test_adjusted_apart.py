"""Adjusted closes in a file of their own give what they give beside the raw ones."""

import numpy as np
import pandas as pd
import pytest
from support import estimate

DAYS = pd.bdate_range("2023-01-02", periods=250)


@pytest.fixture
def prices():
    """The first firm splits, and both halt three times with their closes carried."""
    rng, firms = np.random.default_rng(0), []
    for code in ("000001", "600036"):
        volume = pd.Series(100, DAYS)
        volume.iloc[[*range(60, 72), *range(130, 142), *range(200, 212)]] = 0
        adjusted = pd.Series(20 * np.exp(rng.normal(0, 0.02, 250).cumsum()), DAYS)
        adjusted = adjusted.where(volume > 0).ffill()
        close = adjusted / (1 + (DAYS > "2023-06-01") * (code == "000001"))
        firm = {"code": code, "close": close, "adj close": adjusted, "volume": volume}
        firms.append(pd.DataFrame(firm).rename_axis("date").reset_index())
    return pd.concat(firms, ignore_index=True)


def both_ways(write, together, raw, adjusted):
    one, raw, adjusted = (
        write(f"{number}.csv", rows.to_csv(index=False))
        for number, rows in enumerate((together, raw, adjusted))
    )
    return estimate("equity", prices=one), estimate("equity", prices=raw, adjusted_prices=adjusted)


def warnings(results):
    """But for that of the halts' gaps."""
    found = results["quality"].query("level == 'warning' and finding != 'gap of over 14 days'")
    return found.set_index("finding")["count"].to_dict()


@pytest.mark.parametrize("volume_is_with", ["raw", "adjusted", "both"])
def test_a_suspension_in_either_file_is_no_trade(prices, write, volume_is_with):
    raw = prices.drop(columns=["adj close", *["volume"] * (volume_is_with == "adjusted")])
    adjusted = prices.drop(columns=["close", *["volume"] * (volume_is_with == "raw")])
    adjusted["code"] = adjusted["code"].map({"000001": "000001.SZ", "600036": "sh.600036"})
    one, two = both_ways(write, prices, raw, adjusted)
    assert len(two["prices"]) == 2 * (250 - 36)
    for name in ("prices", "splits"):
        pd.testing.assert_frame_equal(two[name], one[name])
    assert not warnings(two)


def test_a_halt_that_one_file_leaves_out_and_the_other_fills_is_no_trade(prices, write):
    raw = prices.query("volume > 0")[["code", "date", "close"]]
    one, two = both_ways(write, prices, raw, prices[["code", "date", "adj close"]])
    pd.testing.assert_frame_equal(two["prices"], one["prices"])


def test_monthly_raw_closes_leave_the_adjusted_days_whole(prices, write):
    raw = prices.loc[prices["date"].dt.is_month_end, ["code", "date", "close"]]
    _, two = both_ways(write, prices, raw, prices[["code", "date", "adj close"]])
    assert len(two["prices"]) == len(prices)


def test_a_day_without_volume_that_is_kept_keeps_its_adjusted_close(prices, write):
    prices = prices.query("volume > 0").assign(volume=0)
    raw, adjusted = prices.drop(columns="adj close"), prices[["code", "date", "adj close"]]
    one, two = both_ways(write, prices, raw, adjusted)
    assert len(two["prices"]) == len(prices)
    pd.testing.assert_frame_equal(two["prices"], one["prices"])


def test_a_firm_that_the_adjusted_file_lacks_uses_raw_closes_with_a_warning(prices, write):
    prices.loc[prices["code"] == "600036", "adj close"] = np.nan
    adjusted = prices[["code", "date", "adj close"]].dropna()
    one, two = both_ways(write, prices, prices.drop(columns="adj close"), adjusted)
    pd.testing.assert_frame_equal(two["prices"], one["prices"])
    assert two["prices"]["adj_close"].notna().all()
    assert warnings(two) == {"no adjusted closes, so returns use raw ones": 1}


def test_a_firm_that_the_adjusted_file_lacks_keeps_its_own_adjusted_closes(prices, write):
    adjusted = prices.query("code == '600036'")[["code", "date", "adj close"]]
    one, two = both_ways(write, prices, prices, adjusted)
    pd.testing.assert_frame_equal(two["prices"], one["prices"])


def test_days_that_the_adjusted_file_lacks_are_counted(prices, write):
    adjusted = prices.loc[prices["date"] < DAYS[-5], ["code", "date", "adj close"]]
    _, two = both_ways(write, prices, prices.drop(columns="adj close"), adjusted)
    assert warnings(two) == {"days that adjusted_prices lacks, so that returns pass over them": 10}
