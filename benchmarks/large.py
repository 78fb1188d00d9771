"""Large simulated studies whose results, or whose other inputs, outweigh their prices."""

from pathlib import Path

import numpy as np
import pandas as pd
from market import write_market

MONTHLY = """    beta: {rolling_months: 12}
    defaults: defaults.csv
    groups: groups.csv
    prediction: {observed_until: 2023-12-31}
    uncertainty: {methods: [naive]}
"""


def _write_config(folder: Path, **settings: str) -> None:
    lines = "".join(f"    {key}: {value}\n" for key, value in settings.items())
    (folder / "config.yaml").write_text(f"studies:\n  large:\n    simulated: true\n{lines}")


def write_monthly_market(folder: Path, firms: int, years: int = 20) -> None:
    """Valued each month, with rolling betas, defaults and groups."""
    write_market(folder, firms, years)
    rng, names = np.random.default_rng(1), [f"S{number:05}" for number in range(firms)]
    days = pd.bdate_range(f"{2025 - years}-01-01", "2023-12-31")
    defaults = pd.DataFrame({"ticker": names, "default date": rng.choice(days, firms)})
    defaults[::5].to_csv(folder / "defaults.csv", index=False)
    groups = pd.DataFrame({"ticker": names, "group": rng.choice(["A", "B"], firms)})
    groups.to_csv(folder / "groups.csv", index=False)
    config = (folder / "config.yaml").read_text()
    (folder / "config.yaml").write_text(config.replace("every: year", "every: month") + MONTHLY)


def write_loans(folder: Path, rows: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng, ratios = np.random.default_rng(0), [f"ratio_{letter}" for letter in "abcdefgh"]
    loans = pd.DataFrame(rng.normal(size=(rows, len(ratios))).round(2), columns=ratios)
    loans["state"] = rng.choice([f"state {number}" for number in range(20)], rows)
    loans["defaulted"] = (loans["ratio_a"] + rng.logistic(size=rows) > 3).astype(int)
    loans.rename_axis("borrower").to_csv(folder / "loans.csv")
    predictors = f"[{', '.join(ratios)}, state]"
    _write_config(folder, kind="scoring", borrowers="loans.csv", predictors=predictors)


def write_quotes(folder: Path, names: int, days: int = 500) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng, dates = np.random.default_rng(0), pd.bdate_range(end="2023-12-29", periods=days)
    level = 100 * np.exp(rng.normal(0, 0.02, (names, days)).cumsum(axis=1)).ravel()
    curves = pd.MultiIndex.from_product([[f"N{n}" for n in range(names)], dates])
    spreads = {f"{years}Y (bp)": level * years**0.2 for years in (1, 2, 3, 5, 7, 10)}
    quotes = pd.DataFrame(spreads, curves.rename(["name", "date"])).round(1)
    quotes.to_csv(folder / "quotes.csv")
    _write_config(
        folder,
        kind="cds",
        quotes="quotes.csv",
        recovery="0.4",
        discount="{rate: 0.03}",
        model="isda",
    )
