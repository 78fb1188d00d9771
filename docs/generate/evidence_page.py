"""docs/evidence.md and the README's three figures, from runs of the examples on real outcomes."""

import subprocess
import sys
from pathlib import Path

import pandas as pd

from creditlab._report.markdown import markdown_table

_TABLES = {
    "us_financials": ["kmv", "default_prediction"],
    "us_financials_cds": ["proxy_scores"],
    "us_bankruptcies": ["ranking", "calibration"],
    "oecd_revenue": ["backtest_summary"],
}
_LEHMAN_DATES = ["2007-06-30", "2007-12-31", "2008-06-30", "2008-08-31"]
_TARGET = 0.005


def run_examples(folder: Path) -> None:
    """Only the tables that the page shows, so that the index stays that of config.yaml."""
    targets = [f"results/{s}/tables/{name}.csv" for s, names in _TABLES.items() for name in names]
    configs = [str(path) for study in _TABLES if (path := folder / f"{study}.yaml").exists()]
    command = [sys.executable, "-m", "creditlab", "run", *targets, "--configfile", *configs]
    subprocess.run(command, check=True)


def _table(results: Path, study: str, name: str) -> pd.DataFrame:
    return pd.read_csv(results / study / "tables" / f"{name}.csv")


def _shown(rows: pd.DataFrame, columns: dict[str, str]) -> str:
    """`columns` has each heading, and the format of its cells."""
    cells = [[form.format(**row) for form in columns.values()] for row in rows.to_dict("records")]
    return markdown_table(list(columns), cells)


def _bounds(results: Path, study: str) -> pd.DataFrame:
    rows = _table(results, study, "backtest_summary")
    return rows[rows["default_probability"] == _TARGET]


def _distance(results: Path) -> str:
    firms = _table(results, "us_financials", "kmv")
    firms = firms[firms["date"].isin(_LEHMAN_DATES) & (firms["status"] == "ok")]
    firms["leverage"] = firms["debt"] / (firms["debt"] + firms["equity"])
    by_date = firms.groupby("date")
    lehman = firms.assign(
        median=by_date["dd"].transform("median"),
        firms=by_date["dd"].transform("size"),
        by_dd=by_date["dd"].rank(),
        by_leverage=by_date["leverage"].rank(ascending=False),
    ).query("entity == 'LEH'")
    columns = {
        "Date": "{date}",
        "Lehman's DD": "{dd:.2f}",
        "Median DD": "{median:.2f}",
        "Its rank by DD (1 is riskiest)": "{by_dd:.0f} of {firms}",
        "By leverage alone": "{by_leverage:.0f}",
    }
    status = _table(results, "us_financials", "default_prediction")["status"].iloc[0]
    return f"""## Distance to default

Twenty US financial firms, monthly from 2002 to 2019 (`examples/us_financials.yaml`). Lehman Brothers failed on
15 September 2008.

{_shown(lehman, columns)}

**Where it loses.** The median fell with Lehman's DD, and DD ranked Lehman riskier than leverage alone did on
{(lehman["by_dd"] < lehman["by_leverage"]).sum()} of these {len(lehman)} dates, by at most {(lehman["by_leverage"] - lehman["by_dd"]).max():.0f} place. One bankruptcy cannot score a model, so
`default_prediction` gives no AUC here ("{status}"). We have no public set of daily prices with enough defaults.
[Run it on yours](default-prediction.md)."""


def _scores(results: Path) -> str:
    rows = _table(results, "us_bankruptcies", "ranking")
    riskiest = _table(results, "us_bankruptcies", "calibration").nlargest(1, "predicted").iloc[0]
    columns = {
        "Model": "{model}",
        "AUC": "{auc:.3f}",
        "95% interval": "{auc_lower:.3f} to {auc_upper:.3f}",
        "Defaults in the riskiest tenth": "{top_decile_share:.0%}",
    }
    gap = rows.set_index("model").loc["leverage"]
    return f"""## Credit scores

US listed firms, fitted to the years up to 2011 and tested on 2015–18: {rows["n"][0]:,} firm-years with {rows["defaults"][0]}
bankruptcies (`examples/us_bankruptcies.yaml`). [The methods](scoring.md#us-bankruptcies) say how the predictors were
chosen, and why these years are not a wholly fresh test.

{_shown(rows, columns)}

**Where it loses.** The hazard model adds only {-gap["auc_gap"]:.3f} to leverage alone (paired p = {gap["auc_gap_p"]:.2g}). Its probabilities are too
low at the top: its riskiest tenth was given {riskiest["predicted"]:.1%}, and {riskiest["observed"]:.1%} failed."""


def _revenue(results: Path) -> str:
    panels = {"China's provinces": "wang_li", "OECD": "oecd_revenue"}
    rows = pd.concat(_bounds(results, study).assign(panel=name) for name, study in panels.items())
    columns = {
        "Panel": "{panel}",
        "Years ahead": "{years_ahead}",
        "Method": "{method}",
        "Breaches": "{breaches:,} of {cases:,}",
        "Rate": "{breach_rate:.1%}",
        "95% interval": "{breach_rate_lower:.1%} to {breach_rate_upper:.1%}",
        "Median bound": "{median_bound:.2f}",
    }
    ours = rows.query("method == 'calibrated'")
    return f"""## The revenue bound

How often revenue fell below a bound that promised {_TARGET:.1%}: in China's 31 provinces, 2009–2024, on history from 2000 (the study `wang_li`),
and in the OECD's central governments from 1985 (`examples/oecd_revenue.yaml`). `calibrated` is the default, and
`brownian` is Wang and Li's model. The median bound is a share of realised revenue. Longer horizons overlap, so they
hold far fewer independent cases than their counts. [The methods](revenue.md#how-safe-it-is) say which cases shaped `calibrated`.

{_shown(rows, columns)}

**Where it loses.** `calibrated` buys its safety with a low bound: {ours["median_bound"].min():.0%} to
{ours["median_bound"].max():.0%} of the revenue that came."""


def _factor(value: float) -> str:
    """To three significant digits."""
    return f"{value:.3g}" if value < 100 else f"{float(f'{value:.3g}'):,.0f}"


def _proxy(results: Path) -> str:
    rows = _table(results, "us_financials_cds", "proxy_scores")
    rows = rows.assign(
        typical=rows["typical_miss"].map(_factor), large=rows["large_miss"].map(_factor)
    )
    proxy = rows.set_index("estimate_from").loc["proxy"]
    columns = {
        "Estimate": "{estimate_from}",
        "Typical miss, as a factor": "{typical}",
        "One in ten misses by over": "{large}",
    }
    return f"""## A stand-in for CDS

Month-end quotes of 18 US financial firms, taken as five-year quotes (`examples/us_financials.yaml`). Each of
{proxy["n"]:,} quotes is estimated with its name left out. [The proxy](cds-proxy.md) uses DD and sector; it is one of three forms that were
tried on these quotes.

{_shown(rows, columns)}

**Where it loses.** The proxy's large misses are hardly smaller than those of the peers' mean. It gives no answer for
{proxy["untested"]:,} more quotes, and its 90% interval holds {proxy["interval_coverage"]:.0%} of the quotes. Merton's spread
is no stand-in at all."""


def page(results: Path) -> str:
    start = "# Evidence\n\n<!-- Written by ./run docs from runs on the real data. -->"
    how = (
        "Each model on real outcomes, beside a baseline. To repeat one, run `./run fetch --all` and"
        " then\n`./run --configfile FILE`."
    )
    parts = (section(results) for section in (_distance, _scores, _revenue, _proxy))
    return "\n\n".join([start, how, *parts]) + "\n"


def headlines(results: Path) -> str:
    auc = _table(results, "us_bankruptcies", "ranking").set_index("model")["auc"]
    bound = _bounds(results, "oecd_revenue").query("years_ahead == 1").set_index("method")
    misses = _table(results, "us_financials_cds", "proxy_scores").set_index("estimate_from")
    miss, breaches = misses["typical_miss"], bound["breaches"]
    return f"""\
- A hazard model ranks US bankruptcies out of time with an AUC of {auc["hazard"]:.2f}, against {auc["altman_z"]:.2f} for Altman's Z.
- The 0.5% bound on next year's revenue was breached {breaches["calibrated"]} times in {bound["cases"]["calibrated"]:,} OECD cases, and Wang and Li's {breaches["brownian"]} times.
- A proxy for an unquoted CDS misses by a typical factor of {miss["proxy"]:.2f}, and Merton's spread by {miss["Merton"]:,.0f}."""
