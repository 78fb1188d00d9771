import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import special, stats

from creditlab import scoring


def test_logit_gives_greenes_published_coefficients():
    """Spector and Mazzeo's data, in Greene's Econometric Analysis."""
    data = sm.datasets.spector.load_pandas()
    table = scoring.fit(data.exog, data.endog).coefficients
    assert table["coefficient"].round(3).tolist() == [-13.021, 2.826, 0.095, 2.379]
    assert table["standard_error"].round(3).tolist() == [4.931, 1.263, 0.142, 1.065]


def test_the_linear_model_is_ols_in_any_unit():
    data = sm.datasets.spector.load_pandas()
    expected = sm.OLS(data.endog, sm.add_constant(data.exog)).fit(cov_type="HC1")
    model = scoring.fit(data.exog * 1e9, data.endog, "linear")
    np.testing.assert_allclose(model.predict(data.exog * 1e9), expected.fittedvalues, atol=1e-12)
    np.testing.assert_allclose(model.coefficients["p_value"], expected.pvalues)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": [1, 2, 3, 4, 5, 6]}, "perfect separation: a splits"),
        ({"a": [1, 2, 3, 3, 5, 6]}, "perfect separation: a splits"),
        ({"a": [0, 3, 1, 1, 4, 3], "b": [3, 0, 1, 4, 1, 2]}, "a combination of a, b"),
        ({"a": [1, 5, 3, 4, 2, 6], "b": [2, 10, 6, 8, 4, 12]}, "b is collinear with a"),
        ({"a": [1] * 6}, "a is constant"),
        ({"a": [1, 5, 3, 4, 2, np.nan]}, "a has missing"),
    ],
)
def test_data_without_an_estimate(columns, message):
    with pytest.raises(ValueError, match=message):
        scoring.fit(pd.DataFrame(columns), [0, 0, 0, 1, 1, 1])


def long_tailed(seed, n=400):
    rng = np.random.default_rng(seed)
    x = pd.DataFrame(rng.normal(size=(n, 3)) / rng.normal(size=(n, 3)) ** 2, columns=list("abc"))
    return x, (rng.random(n) < special.expit(-2 - x["a"].clip(-3, 3))).astype(int)


@pytest.mark.parametrize("seed", range(20))
def test_long_tails_reach_the_point_where_statsmodels_newton_step_is_zero(seed):
    x, y = long_tailed(seed)
    table = scoring.fit(x, y).coefficients
    theirs, ours = sm.Logit(y, sm.add_constant(x)), table["coefficient"].to_numpy()
    with np.errstate(over="ignore"):
        covariance, score = np.linalg.inv(-theirs.hessian(ours)), theirs.score(ours)
    errors = np.sqrt(np.diag(covariance))
    assert np.abs(covariance @ score / errors).max() < 1e-8
    np.testing.assert_allclose(table["standard_error"], errors, rtol=1e-6)


def test_one_absurd_row_neither_stops_the_logit_nor_makes_columns_collinear():
    data = sm.datasets.spector.load_pandas()
    rows = pd.concat([data.exog, pd.DataFrame({"GPA": [1e10], "TUCE": [1e10], "PSI": [0]})])
    table = scoring.fit(rows, [*data.endog, 1]).coefficients
    assert table["coefficient"].round(3).tolist() == [-13.021, 2.826, 0.095, 2.379]


@pytest.mark.parametrize(("kind", "theirs"), [("linear", sm.OLS), ("logit", sm.Logit)])
def test_clustered_errors_are_statsmodels(kind, theirs):
    data, groups = sm.datasets.spector.load_pandas(), np.arange(32) // 3
    expected = theirs(data.endog, sm.add_constant(data.exog)).fit(
        cov_type="cluster", cov_kwds={"groups": groups}
    )
    table = scoring.fit(data.exog, data.endog, kind, groups).coefficients
    np.testing.assert_allclose(table.T, [expected.params, expected.bse, expected.pvalues])


def test_separation_by_one_row_among_thousands_is_found():
    x, y = long_tailed(0, 5000)
    x["d"] = x["b"] + (x.index == 7)
    with pytest.raises(ValueError, match="a combination of b, d splits"):
        scoring.fit(x, y)
    assert not scoring.redundant(x)
    assert scoring.redundant(x, but_for=2) == {
        "d": "is collinear with b in all but 2 rows or fewer"
    }


def test_validation_against_scipy():
    rng = np.random.default_rng(0)
    risk = rng.random(300).round(1)
    bad = rng.random(300) < risk
    u = stats.mannwhitneyu(risk[bad], risk[~bad]).statistic
    assert scoring.auc(bad, risk) == pytest.approx(u / bad.sum() / (~bad).sum())
    assert scoring.brier([0, 1], [0.2, 0.6]) == pytest.approx(0.1)
    for row in scoring.calibration(bad, risk).itertuples():
        interval = stats.binomtest(round(row.observed * row.n), row.n).proportion_ci()
        assert (row.lower, row.upper) == pytest.approx(interval)


def test_altmans_weights_and_zones():
    assert scoring.altman_z(*np.eye(5)).tolist() == [1.2, 1.4, 3.3, 0.6, 1.0]
    assert scoring.altman_zone([1.8, 1.81, 2.99, 3, np.nan]).tolist() == [
        "distress",
        "grey",
        "grey",
        "safe",
        "",
    ]


def test_a_missing_value_is_not_taken_for_a_survivor_or_a_low_risk():
    assert np.isnan(scoring.auc([np.nan, 0, 1, 1], [0.9, 0.1, 0.35, 0.8]))
    assert np.isnan(scoring.auc([0, 0, 1, 1], [np.nan, 0.1, 0.35, 0.8]))
    pd.testing.assert_frame_equal(
        scoring.calibration([0, 1, np.nan, np.nan, 1], [0.5, 0.5, 0.5, 0.5, np.nan]),
        scoring.calibration([0, 1], [0.5, 0.5]),
    )


def test_rows_without_a_cluster_are_refused():
    data = sm.datasets.spector.load_pandas()
    with pytest.raises(ValueError, match="missing labels"):
        scoring.fit(data.exog, data.endog, clusters=[None, *"ab" * 15, "a"])
