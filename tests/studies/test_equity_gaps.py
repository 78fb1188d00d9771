"""Days without trades, weekly closes, and inputs that end early."""

import numpy as np
import pandas as pd
import pytest
from frame_studies import DAYS, equity, findings, firm

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_repeated_close_is_no_trade():
    whole = firm()
    is_halted = whole["date"].between("2023-02-10", "2023-11-15")
    padded = whole.copy()
    padded.loc[is_halted, ["close", "adj close"]] = np.nan
    market = firm("M", 1).assign(**{"adj close": whole["close"] ** 0.5})
    found, true = (equity(prices, market=market) for prices in (padded.ffill(), whole[~is_halted]))
    for table in ("kmv", "betas"):
        pd.testing.assert_frame_equal(found[table], true[table])


def test_a_repeated_index_is_no_trade_either():
    market, is_frozen = firm("M", 1), (DAYS > "2022-03-01") & (DAYS < "2022-09-01")
    padded = market.copy()
    padded.loc[is_frozen, ["close", "adj close"]] = np.nan
    found, true = (equity(firm(), market=m)["betas"] for m in (padded.ffill(), market[~is_frozen]))
    pd.testing.assert_frame_equal(found, true)


def test_the_return_across_a_long_halt_is_left_out_of_beta():
    market = firm("M", 1)
    prices = firm().assign(close=market["close"], **{"adj close": market["close"]})
    prices.loc[DAYS > "2023-07-01", ["close", "adj close"]] *= 0.8
    halted = prices[(DAYS < "2023-02-01") | (DAYS > "2023-07-01")]
    np.testing.assert_allclose(equity(halted, market=market)["betas"]["beta"], 1)


def test_weekly_closes_dated_monday_draw_a_warning():
    assert "Mondays" in findings(equity(firm()[DAYS.day_of_week == 0]))
    assert "Mondays" not in findings(equity(firm()[DAYS.day_of_week == 4]))


def test_weekly_closes_filled_forward_are_weekly_closes():
    weekly, market = firm()[DAYS.day_of_week == 2], firm("M", 1)
    filled = weekly.set_index("date").reindex(DAYS[2:].rename("date")).ffill().reset_index()
    found, true = (equity(prices, market=market)["betas"] for prices in (filled, weekly))
    pd.testing.assert_frame_equal(found, true)


def test_a_firm_that_shares_no_date_with_the_index_has_a_status():
    found = equity(firm()[DAYS.day_of_week == 2], market=firm("M", 1)[DAYS.day_of_week == 4])[
        "betas"
    ]
    assert found["status"].tolist() == ["fewer than 10 returns"] * 3


def test_the_latest_valuation_is_not_an_old_one():
    rates = pd.DataFrame({"date": ["2021-12-01"], "rate (%)": 3})
    assert equity(firm(), rates=rates)["latest"]["status"].item() == "no valuation in the last year"
