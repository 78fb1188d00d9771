"""Whole runs on up to 100 million rows. It needs 25 GB of temporary space."""

import functools
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from crsp import write_crsp
from large import write_loans, write_monthly_market, write_quotes
from market import spread_over_files, write_market
from runs import measured, taken_and_declared


def file_per_firm(folder: Path) -> None:
    write_market(folder, 5000)
    spread_over_files(folder)


def crsp(millions: int, **options: bool) -> Callable[[Path], None]:
    return functools.partial(write_crsp, rows=millions * 10**6, **options)


PROJECTS: dict[str, Callable[[Path], None]] = {
    "10 million rows by date": crsp(10, by_date=True),
    "100 million by date": crsp(100, by_date=True),
    "100 million by firm": crsp(100, by_date=False),
    "10 million by date, gzip": crsp(10, by_date=True, gzip=True),
    "13 million in 5,000 files, and adjusted closes apart": file_per_firm,
    "1,500 firms valued monthly for 20 years": functools.partial(write_monthly_market, firms=1500),
    "300,000 CDS curves": functools.partial(write_quotes, names=600),
    "A million loans": functools.partial(write_loans, rows=10**6),
}


def lines() -> Iterator[str]:
    yield "| Input | Whole run | Reading | Reader | Largest job | Most of a declared memory |"
    yield "|---|--:|--:|--:|--:|--:|"
    for title, write in PROJECTS.items():
        with tempfile.TemporaryDirectory() as name:
            write(Path(name))
            run = measured(Path(name), options=["--printshellcmds"])  # so that it is not quiet
            share = max(took / asked for took, asked in taken_and_declared(Path(name)).values())
        seconds, megabytes = run.jobs["ingest"]
        largest = max(run.jobs, key=lambda rule: run.jobs[rule][1])
        yield (
            f"| {title} | {run.seconds:.0f} s | {seconds:.0f} s | {megabytes:,} MB"
            f" | `{largest}`, {run.megabytes:,} MB | {share:.0%} |"
        )
