import numpy as np
import pandas as pd
import pytest

from creditlab import volatility


@pytest.fixture
def closes():
    rng = np.random.default_rng(2)
    dates = pd.bdate_range("2012-01-01", "2015-06-30")
    series = pd.Series(10 * np.exp(np.cumsum(rng.normal(0, 0.02, len(dates)))), dates)
    return series[rng.random(len(dates)) > 0.1].drop(dates[600:630], errors="ignore")


@pytest.mark.parametrize(
    ("frequency", "rule", "periods"),
    [("daily", "D", 252), ("weekly", "W", 52), ("monthly", "ME", 12)],
)
def test_windows_agree_with_pandas_resampling(closes, frequency, rule, periods):
    ends = pd.to_datetime(["2012-06-13", "2013-12-31", "2014-05-14", "2014-12-31"])
    found = volatility.historical(
        volatility.log_returns(closes.index, closes, ends, frequency), frequency
    )
    for k, end in enumerate(ends):
        start = end - pd.DateOffset(years=1)
        if frequency == "monthly" and end.is_month_end:  # the first month's return counts
            start -= pd.Timedelta(days=5)
        window = closes[(closes.index > start) & (closes.index <= end)]
        returns = np.log(window.resample(rule).last().dropna()).diff().dropna()
        assert found.n[k] == len(returns)
        assert found.mean[k] == pytest.approx(returns.mean())
        assert found.annual[k] == pytest.approx(returns.std() * periods**0.5)


def test_an_empty_window_has_no_volatility(closes):
    found = volatility.historical(volatility.log_returns(closes.index, closes, ["2000-01-01"]))
    assert found.n[0] == 0
    assert np.isnan(found.annual[0])


def test_bad_histories_are_refused():
    with pytest.raises(ValueError, match="sort"):
        volatility.log_returns(["2020-01-02", "2020-01-01"], [1, 2], "2020-01-02")
    with pytest.raises(ValueError, match="positive"):
        volatility.log_returns(["2020-01-01", "2020-01-02"], [1, 0], "2020-01-02")


def test_ewma_agrees_with_pandas():
    returns = pd.Series(np.random.default_rng(1).normal(0, 0.02, 80)).mask(lambda r: r > 0.03)
    variance = (returns.dropna() ** 2).ewm(alpha=0.06).mean().iloc[-1]
    assert volatility.ewma(returns).annual == pytest.approx(np.sqrt(252 * variance))


def test_garch_forecasts_the_true_variance_after_a_shock():
    rng, variance, returns = np.random.default_rng(2), 1e-4, []
    for shock in [*rng.standard_normal(6000), 5]:
        returns.append(np.sqrt(variance) * shock)
        variance = 5e-6 + 0.1 * returns[-1] ** 2 + 0.85 * variance
    expected = 1e-4 + (variance - 1e-4) * np.mean(0.95 ** np.arange(21))
    fit = volatility.garch([returns, np.zeros(6001)], horizon=1 / 12)
    assert fit.per_period[0] == pytest.approx(np.sqrt(expected), rel=0.05)
    assert np.isnan(fit.annual[1])


def test_the_bootstrap_is_seeded_and_covers_the_truth():
    returns = np.random.default_rng(3).normal(0, 0.02, (400, 250))
    ratios = volatility.bootstrap(returns).vol_ratio
    np.testing.assert_array_equal(ratios[7], volatility.bootstrap(returns[7]).vol_ratio)
    lower, upper = volatility.historical(returns).per_period * np.quantile(
        ratios, [0.025, 0.975], axis=1
    )
    assert np.mean((lower < 0.02) & (upper > 0.02)) == pytest.approx(0.95, abs=0.03)
