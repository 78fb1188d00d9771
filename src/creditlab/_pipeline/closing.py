"""What a finished run tells its user."""

import csv
from collections import Counter
from collections.abc import Iterator

from creditlab._base.errors import listed
from creditlab._base.ledger import RESULTS, Ledger
from creditlab._pipeline.leftovers import former_studies
from creditlab._pipeline.project import Project


def closing_lines(project: Project) -> Iterator[str]:
    for name in project.studies:
        warnings = [row for row in _rows(f"{name}/tables/quality.csv") if row["level"] == "warning"]
        if findings := dict.fromkeys(row["finding"] for row in warnings):
            yield f"Data warnings in the report of {name}: {'; '.join(findings)}"
    if statuses := Counter(row["status"] for row in _rows("scorecard.csv")):
        yield "Scorecard: " + ", ".join(f"{n} {status}" for status, n in statuses.most_common())
    if former := former_studies(Ledger(), project.studies):
        yield (
            f"Not in the config, and left out of the index: the results of {listed(former)}."
            " `creditlab clean` lists them."
        )
    if (RESULTS / "index.html").is_file():
        yield f"Open {RESULTS / 'index.html'}"
    if absent := len(project.absent_sources()):
        yield (
            f"{absent} source files are absent, so some figures have no data. "
            f"To get them: {project.fetch_command()}"
        )


def _rows(name: str) -> list[dict[str, str]]:
    if not (RESULTS / name).is_file():
        return []
    with (RESULTS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
