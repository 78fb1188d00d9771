"""Borrowers without names, and cells that may not mean what they say."""

import numpy as np
import pandas as pd
import pytest
from frame_studies import findings
from support import SIMULATED

import creditlab
from creditlab._base.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_panel_of_borrowers_with_unknown_names_units_or_periods():
    rows = pd.read_csv(SIMULATED / "borrowers.csv")[["defaulted"]][:400]
    rows = rows.assign(
        obligor_no=rows.index // 8,
        year=2010 + rows.index % 8,
        size=rows.index % 7 + 0.5,
        unit=["thousand", "million"] * 200,
    )
    with pytest.raises(InputError, match="entity: HEADING"):
        creditlab.study(
            "scoring", borrowers=rows, predictors=["size"], models=["hazard"], hazard_age=False
        )
    found = findings(creditlab.study("scoring", borrowers=rows, predictors=["size"]))
    assert "a borrower of its own" in found
    assert "units differ by row" in found
    dates = [
        *pd.date_range("2008-03-31", periods=4, freq="QE"),
        *pd.date_range("2009-12-31", periods=4, freq="YE"),
    ]
    mixed = rows.drop(columns="year").assign(date=dates * 50).rename(columns={"obligor_no": "firm"})
    with pytest.raises(InputError, match="lag_period"):
        creditlab.study("scoring", borrowers=mixed, predictors=["lag(size)"])


def test_codes_among_predictors_and_near_misses_among_outcomes_are_named():
    rows = pd.DataFrame(
        {
            "x": [-999, *np.linspace(0, 1, 9)] * 6,
            "status": ["Charged Off", "Paid", "Paid", "Charged-Off"] * 15,
        }
    )
    found = findings(
        creditlab.study("scoring", borrowers=rows, predictors=["x"], default_labels=["Charged Off"])
    )
    assert "a value like a code" in found
    assert "spelt like a default" in found


def unnamed(seed, **columns):
    rng = np.random.default_rng(seed)
    return pd.DataFrame({"x": rng.normal(size=60), "defaulted": rng.integers(2, size=60)} | columns)


def test_two_files_without_names_hold_different_borrowers():
    files = [unnamed(0), unnamed(1)]
    scores = creditlab.study("scoring", borrowers=files, predictors=["x"])["scores"]
    assert scores["entity"].nunique() == 120
    assert {"row 2 of file 1", "row 2 of file 2"} <= set(scores["entity"])
    assert "row 2" in set(creditlab.read("borrowers", files[0])["entity"])


def test_yearly_files_without_names_are_no_panel():
    files = [unnamed(0, year=2020), unnamed(1, year=2021)]
    found = findings(creditlab.study("scoring", borrowers=files, predictors=["x"]))
    assert "a borrower of its own" in found
    assert "clustered" not in found
    for keys in ({"predictors": ["lag(x)"]}, {"predictors": ["x"], "models": ["hazard"]}):
        with pytest.raises(InputError, match="entity: HEADING"):
            creditlab.study("scoring", borrowers=files, **keys)
