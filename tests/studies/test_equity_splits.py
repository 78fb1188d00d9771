"""Share counts that do not change on the sheet that a split's date would suggest."""

import numpy as np
import pandas as pd
import pytest

from creditlab._ingest.quality import Quality
from creditlab._studies.equity import volatility
from creditlab._studies.equity.cases import Record
from creditlab._studies.equity.settings import KmvSettings, ValuationSettings, VolatilitySettings
from creditlab._studies.equity.split_search import find_splits
from creditlab._studies.store import MemoryStore

DAYS = pd.bdate_range("2021-01-04", "2023-12-29")
VALUE = pd.Series(10 * np.exp(np.random.default_rng(0).normal(0, 0.01, len(DAYS)).cumsum()), DAYS)
SHEETS = ["2021-12-31", "2022-06-30", "2022-12-31", "2023-06-30"]


def valued(ratio, counts, on="2022-08-15", days=DAYS, adjusted=True, sheets=SHEETS):
    """Each month's status, and the count of old shares that its equity implies."""
    raw = VALUE / ratio ** (on <= DAYS)
    prices = pd.DataFrame({"close": raw, "adj_close": VALUE if adjusted else raw}).loc[days]
    prices = prices.reset_index(names="date").assign(entity="A", market_value=np.nan)
    sheets = pd.DataFrame({"entity": "A", "date": pd.to_datetime(sheets[: len(counts)])}).assign(
        shares=np.array(counts, float),
        total_liabilities=3000.0,
        **dict.fromkeys(["short_term_debt", "long_term_debt", "market_value", "close"], np.nan),
    )
    tables = {  # as ingest leaves them: reading the files would take most of the time
        "splits": find_splits(prices, sheets, [] if adjusted else ["A"], Quality()),
        "prices": prices,
        "balance_sheets": sheets,
        "entities": pd.DataFrame({"entity": ["A"]}),
        "money": pd.DataFrame({"unit": [1.0]}),
        "rates": pd.DataFrame({"date": DAYS[:0], "rate": 0.0}),
    }
    settings = ValuationSettings(every="month", reporting_lag_days=0), VolatilitySettings()
    store = MemoryStore(tables | volatility.run(MemoryStore(tables), *settings))
    rows = Record(store, 0.03, *settings, KmvSettings()).rows.set_index("date")["2022":]
    rows = rows[rows["sheet_date"].notna()]
    return rows.assign(shares=rows["equity"] / VALUE[days].asof(rows.index))


def assert_right(rows, shares=100):
    assert set(rows["status"]) == {"ok"}
    np.testing.assert_allclose(rows["shares"], shares)


@pytest.mark.parametrize("dilution", [1.5, 3, 5, 6])
def test_dilution_after_a_reverse_split_is_no_restatement(dilution):
    rows = valued(0.1, [100, 100, 10 * dilution, 10 * dilution])
    assert_right(rows[:"2022-11"])
    assert_right(rows["2022-12":], 100 * dilution)


@pytest.mark.parametrize("dilution", [8, 11, 20])
def test_dilution_that_could_be_a_restatement_is_flagged(dilution):
    rows = valued(0.1, [100, 100, 10 * dilution, 10 * dilution])
    assert rows.loc[:"2022-11", "status"].str.contains("before or after a split").all()
    assert_right(rows["2022-12":], 100 * dilution)


@pytest.mark.parametrize("ratio", [1.1, 1.3, 4, 0.1])
@pytest.mark.parametrize("first_new", [0, 1, 2, 3], ids=["restated", "early", "on time", "late"])
def test_a_split_is_applied_once_whichever_sheet_first_has_it(ratio, first_new):
    assert_right(valued(ratio, [100] * first_new + [100 * ratio] * (4 - first_new)))


@pytest.mark.parametrize("ratio", [1.3, 2])
@pytest.mark.parametrize("sheets", [2, 4])
def test_a_sheet_between_a_split_and_the_first_close_to_show_it(ratio, sheets):
    halted = DAYS[(DAYS < "2022-06-20") | (DAYS > "2022-07-20")]
    counts = [100] + [100 * ratio] * (sheets - 1)
    for days in (DAYS[DAYS.day_of_week == 4], halted):
        assert_right(valued(ratio, counts, "2022-06-28", days))


def test_a_lone_sheet_within_the_halt_of_a_split_is_flagged():
    halted = DAYS[(DAYS < "2022-06-20") | (DAYS > "2022-07-20")]
    rows = valued(1.3, [130], "2022-06-28", halted, sheets=["2022-06-30"])
    assert rows["status"].str.contains("before or after a split").all()


def test_buybacks_and_issues_beside_a_split_draw_no_flag():
    for ratio, change in [(1.1, 0.95), (2, 1.3), (0.5, 1.3), (4, 0.9)]:
        rows = valued(ratio, [100, 100, 100 * ratio * change])
        assert_right(rows[:"2022-11"])
        assert_right(rows["2022-12":], 100 * change)
    restated = valued(4, [400, 400, 380])
    assert_right(restated[:"2022-11"])


@pytest.mark.parametrize("ratio", [1.3, 0.1])
def test_a_run_of_restated_counts_may_drift(ratio):
    rows = valued(ratio, [94 * ratio, 100 * ratio, 100 * ratio])
    assert_right(rows[:"2022-05"], 94)
    assert_right(rows["2022-06":])


@pytest.mark.parametrize("ratio", [1.3, 4, 0.1])
def test_a_count_from_before_the_first_close_is_flagged_if_the_next_one_jumps(ratio):
    days = DAYS[DAYS >= "2022-03-01"]
    rows = valued(ratio, [100, 100 * ratio], "2022-02-01", days)
    assert rows.loc[:"2022-05", "status"].str.contains("before or after a split").all()
    assert_right(rows["2022-06":])
    assert_right(valued(1, [100, 102], days=days)[:"2022-05"])


@pytest.mark.parametrize("ratio", [1 / 35, 1 / 17, 2])
def test_raw_closes_alone_with_counts_that_bear_the_split_out(ratio):
    for first_new in (1, 2, 3):
        counts = [100] * first_new + [100 * ratio] * (4 - first_new)
        assert_right(valued(ratio, counts, adjusted=False))


@pytest.mark.parametrize("ratio", [4, 0.5, 1 / 35])
def test_raw_closes_alone_with_restated_counts_are_flagged(ratio):
    rows = valued(ratio, [100 * ratio] * 4, adjusted=False)
    assert rows.loc[:"2023-07", "status"].str.contains("a jump like a split").all()
    assert_right(rows["2023-08":])


def test_a_crash_is_no_split_where_adjusted_closes_show_it_too():
    prices = (VALUE / 4 ** (DAYS >= "2022-08-15")).rename_axis("date").reset_index(name="close")
    prices = prices.assign(entity="A", market_value=np.nan)
    prices["adj_close"] = prices["close"]
    sheets = pd.DataFrame({"entity": "A", "date": pd.to_datetime(SHEETS), "shares": 100.0})
    assert find_splits(prices, sheets, [], Quality()).empty
    assert len(find_splits(prices, sheets, ["A"], Quality()))
    assert find_splits(prices.assign(market_value=prices["close"]), sheets, ["A"], Quality()).empty


def test_a_collapse_after_the_last_sheet_is_believed_of_adjusted_closes():
    closes = VALUE / 3 ** (DAYS >= "2023-09-01") / 1.6 ** (DAYS >= "2023-09-04")
    prices = pd.DataFrame({"entity": "A", "date": DAYS, "close": closes, "adj_close": closes})
    prices = prices.reset_index(drop=True).assign(market_value=np.nan)
    sheets = pd.DataFrame({"entity": "A", "date": pd.to_datetime(SHEETS), "shares": 100.0})
    assert find_splits(prices, sheets, [], Quality()).empty
    assert "jump like a split" in find_splits(prices, sheets, ["A"], Quality())["status"].item()
