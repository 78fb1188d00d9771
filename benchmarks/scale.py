"""Whole runs, from CSV to report, beside the first release's on the same projects."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from market import write_market
from runs import ROOT, Run, creditlab, measured, unpack_first_release

ROUNDS = 3


def both(project: Path, first: Path) -> list[Run]:
    """The median run of each version. They take turns, since a machine's speed drifts."""
    runs: dict[Path, list[Run]] = {first: [], ROOT: []}
    for checkout in list(runs) * ROUNDS:
        copy = shutil.copytree(project, project.with_suffix(".copy"))
        runs[checkout].append(measured(copy, checkout))
        shutil.rmtree(copy)
    return [sorted(own, key=lambda run: run.seconds)[ROUNDS // 2] for own in runs.values()]


def lines() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        first = unpack_first_release(folder / "release")
        creditlab("init", "small", folder=folder, checkout=first)
        write_market(folder / "market", 5000)
        shutil.copytree(
            first, folder / "shipped", ignore=shutil.ignore_patterns("src", "Snakefile")
        )
        projects = {
            "small": "The project that its `creditlab init` makes",
            "shipped": "Its shipped studies",
            "market": "5,000 firms × 10 years",
        }
        yield "| Project | First release | Now | Ratio | Largest job, then | Now |"
        yield "|---|--:|--:|--:|--:|--:|"
        for project, title in projects.items():
            then, now = both(folder / project, first)
            yield (
                f"| {title} | {then.seconds:.0f} s | {now.seconds:.0f} s"
                f" | {now.seconds / then.seconds:.2f}"
                f" | {then.megabytes:,} MB | {now.megabytes:,} MB |"
            )
        start = time.perf_counter()
        pd.read_csv(folder / "market/prices.csv")
        parse = time.perf_counter() - start
        yield f"\nThe market takes {now.seconds / parse:.0f} times pandas' parse, of {parse:.1f} s."
        spent = ", ".join(f"`{rule}` {seconds:.0f} s" for rule, (seconds, _) in now.jobs.items())
        yield f"Over all its jobs: {spent}."
