"""A lone curve has a solver and cached schedules of its own, and must equal its row in a batch."""

import numpy as np
import pytest

from creditlab import cds
from creditlab.cds import _curves

TENORS = ["6M", "1Y", "3Y", "5Y", "10Y"]
TODAY = "2021-07-26"
SLOPED = cds.DiscountCurve.from_zero_rates(TODAY, ["2022-02-01", "2027-01-01"], [-0.01, 0.04])


@pytest.mark.parametrize("discount", [-0.02, SLOPED])
@pytest.mark.parametrize("model", ["okane_turnbull", "midpoint", "isda"])
def test_a_lone_curve_equals_its_row_in_a_batch(model, discount):
    rng = np.random.default_rng(0)
    spreads = np.exp(rng.uniform(-11, 0, (80, 1)) + rng.normal(0.1, 0.25, (80, 5)).cumsum(axis=1))
    upfronts = spreads * rng.normal(0, 0.3, (80, 1)) * (np.arange(80) % 2)[:, None]
    recovery = rng.uniform(0, 0.9, 80)
    spreads[0], spreads[2, 2], spreads[4, 0], recovery[6], recovery[8] = 0, np.nan, -1e-4, 1, -0.1
    terms = discount, model
    batch = cds.bootstrap(TODAY, TENORS, spreads, recovery, *terms, upfronts=upfronts)
    assert 30 < batch.ok.sum() < 75
    for k in range(80):
        lone = cds.bootstrap(TODAY, TENORS, spreads[k], recovery[k], *terms, upfronts=upfronts[k])
        assert lone.status[0] == batch.status[k]
        np.testing.assert_allclose(lone.hazards[0], batch.hazards[k], rtol=1e-10, atol=1e-14)


@pytest.mark.parametrize("model", ["okane_turnbull", "isda"])
def test_an_ordinary_curve_needs_no_general_solver(model, monkeypatch):
    monkeypatch.delattr(_curves, "solve_hazards")
    spreads = [0.01, 0.012, 0.02, 0.025, 0.03]
    curves = cds.bootstrap(TODAY, TENORS, spreads, 0.4, SLOPED, model)
    np.testing.assert_allclose(curves.par_spreads()[0], spreads, rtol=1e-13)


def test_schedules_of_other_terms_are_not_reused():
    holidays, quotes = [], (TODAY, ["1Y"], [0.05], 0.4)
    found = [cds.bootstrap(*quotes, 0.03, "isda", holidays=holidays)]
    holidays.append("2021-09-20")
    found.append(cds.bootstrap(*quotes, 0.03, "isda", holidays=holidays))
    found += [
        cds.bootstrap(*quotes, r, m) for r in (0.03, 0.04) for m in ("midpoint", "okane_turnbull")
    ]
    assert len({curves.hazards.item() for curves in found}) == 6


# A 3M ISDA contract of 19 March ends at step-in, and the others skip the period that it is in.
@pytest.mark.parametrize("today", ["2024-03-19", "2024-03-20", "2020-06-20", "2020-01-31"])
@pytest.mark.parametrize(
    ("model", "tenors"),
    [
        ("isda", ["3M", "6M", "5Y"]),
        ("midpoint", ["1M", "7M", "5Y"]),
        ("okane_turnbull", ["1M", "7M", "5Y"]),
    ],
)
def test_contracts_built_together_equal_those_built_alone(today, model, tenors):
    discount = cds.DiscountCurve.from_zero_rates(today, ["2024-05-01", "2027-01-01"], [-0.01, 0.04])
    spreads = [0.01, 0.015, 0.02]
    for quotes in ([spreads], [spreads] * 2):
        curves = cds.bootstrap(today, tenors, quotes, 0.4, discount, model)
        np.testing.assert_allclose(curves.par_spreads(), quotes, rtol=1e-11)
