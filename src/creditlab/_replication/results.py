"""A study's results, as a paper's checks see them."""

from typing import Any

import pandas as pd

from creditlab._base.arrays import OK
from creditlab._studies.cds.discounting import STUDY_CURVE, curve_for
from creditlab._studies.cds.settings import CdsStudy
from creditlab._studies.config import study_from
from creditlab._studies.equity.cases import Record
from creditlab._studies.equity.methods import distance_draws, estimated
from creditlab._studies.equity.settings import EquityStudy
from creditlab._studies.store import Store
from creditlab.cds import DiscountCurve
from creditlab.cds._discount import curve_on
from creditlab.cds._time import as_day


class Results:
    """`results[NAME]` is a table of results or inputs. `settings` is the config, filled in."""

    def __init__(self, _store: Store, _settings: dict[str, Any]) -> None:
        self._store, self._study = _store, study_from(_settings)
        self.settings = _settings

    def __contains__(self, table: str) -> bool:
        return table in self._store

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self._store[table]

    def distance_draws(self, date: str) -> pd.DataFrame:
        """An equity study's resampled DDs on a date: a row per firm, and a column per draw.

        Every firm resamples the same periods, so a column is one possible cross-section.
        """
        if not isinstance(study := self._study, EquityStudy) or not study.balance_sheets:
            raise ValueError("only an equity study with balance sheets has distances to default")
        record = Record(self._store, study.rate, study.valuation, study.volatility, study.kmv)
        rows = record.rows[(record.rows["date"] == date) & (record.rows["status"] == OK)]
        if rows.empty or not study.uncertainty.draws:
            return pd.DataFrame()
        settings, parts = (study.kmv, study.volatility, study.uncertainty), []
        for cases in record.batches(rows):
            firms, paths = estimated(cases, study.kmv)
            draws = distance_draws(firms, paths, cases.periods_per_year, *settings)
            parts.append(pd.DataFrame(draws, index=firms["entity"]))
        return pd.concat(parts)

    def discount_curve(self, date: Any) -> DiscountCurve:
        """A CDS study's own discount curve on a date."""
        if not isinstance(study := self._study, CdsStudy):
            raise ValueError("only a CDS study has a discount curve")
        points, day = self._store["discount_points"], as_day(date)
        return curve_on(day, curve_for(day, study.discount, points[points["input"] == STUDY_CURVE]))
