"""What a notebook uses to read a study's results and set them on the page."""

import json
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes

from creditlab._base.errors import InputError
from creditlab._report import drawing, sections, statuses
from creditlab._report.cells import cells_of, named, number
from creditlab._report.export import LATEX_ROWS
from creditlab._report.figure_files import save_figure, tell_if_untracked
from creditlab._report.html import data_uri, plain, render
from creditlab._report.sections import HTML, MARKDOWN
from creditlab._report.style import RC, WIDTH
from creditlab._studies.store import Store

__all__ = ["Report", "use_style"]


def use_style() -> None:
    """Give your own Matplotlib figures the look of a report's."""
    matplotlib.rcParams.update(RC | {"figure.figsize": (WIDTH, 3.2), "figure.dpi": 100})
    matplotlib.rcParams["figure.constrained_layout.use"] = True


class Report:
    """One study's results. `settings` is its config with the defaults filled in."""

    def __init__(self, study: str) -> None:
        places = (folder / "results" / study for folder in (Path.cwd(), *Path.cwd().parents))
        folder = next((place for place in places if (place / "work/report.json").is_file()), None)
        if folder is None:
            raise InputError(f"there are no results for '{study}' here. Run `creditlab run` first.")
        tell_if_untracked(study)
        context = json.loads((folder / "work/report.json").read_text(encoding="utf-8"))
        self.settings: dict[str, Any] = context["settings"]
        self._study, self._folder = study, folder
        places = (folder / path for path in context["data"])
        try:
            self._store = Store(places)
        except FileNotFoundError:
            raise InputError(
                f"the results of '{study}' are unfinished. Run `creditlab run`."
            ) from None

    def __contains__(self, table: str) -> bool:
        """Whether the study has this table, with at least one row."""
        return table in self._store and self._store.count(table) > 0

    def __getitem__(self, table: str) -> pd.DataFrame:
        """A table of results or inputs, with each entity's label in the column `name`."""
        return named(self._store[table], self._store["entities"])

    def differences(self, config: dict[str, Any], ignoring: Iterable[str] = ()) -> list[str]:
        """The keys in which this study is not `config`, once the defaults are filled in."""
        from creditlab._base.settings import validated  # slow to import, and seldom needed
        from creditlab._studies.config import KINDS

        kind, ignored = self.settings["kind"], {"title", "published", "notebook", *ignoring}
        other = validated(KINDS[kind], config | {"kind": kind}, "config").model_dump(mode="json")
        return [key for key in other if key not in ignored and other[key] != self.settings[key]]

    @staticmethod
    def text(*items: object) -> str:
        """Markdown that shows users' text as typed, joining several items as a list in prose."""
        return statuses.in_words([plain(item) for item in items])

    @staticmethod
    def number(value: float, style: str) -> str:
        """Markdown for a number, in a Python format or the style `amount` or `probability`."""
        digits, _, exponent = plain(number(value, style)).partition("e")
        return (f"{digits}×10<sup>{int(exponent)}</sup>" if exponent else digits).replace("-", "−")

    @staticmethod
    def count(number: int, noun: str) -> str:
        """Such as "1 firm" or "5,000 firms"."""
        return f"{number:,} {noun}{'' if number == 1 else 's'}"

    def say(self, markdown: str) -> None:
        """Prose, with TeX between dollar signs. Pass names through `text`."""
        _show([(MARKDOWN, textwrap.dedent(markdown).strip())])

    def opening(self, summary: str) -> None:
        """The title and the verdict, for the index too: a replication's own, or else `summary`."""
        self.say(f"# {plain(self.settings['title'] or self._study)}")
        lead = ""
        if "comparison" in self:
            citation = plain(*sections.remarks(self._store, "citation"))
            display(
                {MARKDOWN: f"A replication of {citation}"}, raw=True, metadata={"role": "citation"}
            )
            lead = f"**{statuses.headline(self._store['comparison'])}** "
            summary = " ".join(sections.remarks(self._store, "verdict")) or summary
        summary = " ".join(summary.split())
        display(
            {MARKDOWN: lead + summary}, raw=True, metadata={"role": "verdict", "summary": summary}
        )
        if lead:
            _show([(HTML, render("tally", tally=statuses.tally(self._store["comparison"])))])

    def table(
        self, rows: pd.DataFrame, caption: str, source: str = "", most: int = 40, style: str = ".4g"
    ) -> None:
        """Up to `most` rows, linked to the full table `source`. `style` is for unknown columns."""
        links = (
            sections.downloads(source, self._store.count(source) <= LATEX_ROWS) if source else []
        )
        note = f"The first {most} of {len(rows):,} rows." if len(rows) > most else ""
        cells = cells_of(rows.head(most), style)
        _show(
            [
                (
                    HTML,
                    render(
                        "table", cells=cells, caption=self._label(caption), links=links, note=note
                    ),
                )
            ]
        )

    @contextmanager
    def figure(
        self,
        name: str,
        caption: str,
        panels: int = 1,
        height: float | None = None,
        share: bool = False,
    ) -> Iterator[list[Axes]]:
        """Axes to draw on, then shown and saved as PNG and PDF. `share` links the y axes."""
        png, pdf = (
            self._folder / "figures" / f"{Path(name).name}.{kind}" for kind in ("png", "pdf")
        )
        with matplotlib.rc_context(RC):
            figure, axes = drawing.new_figure(panels, height, share)
            yield axes
            if self.settings["simulated"]:
                figure.suptitle("Simulated data", x=1, ha="right", size=9, color="#8a6400")
            warning = save_figure(figure, png, pdf)
        image, link = data_uri(png.read_bytes(), "image/png"), f"figures/{pdf.name}"
        _show([(HTML, render("figure", image=image, caption=caption, link=link, warning=warning))])

    def comparison(self) -> None:
        """A replication's tables and claims, or a simulation's estimates beside the truth."""
        if "comparison" in self:
            _show(sections.replication(self._store))
        if "recovery_of_truth" in self:
            rows = self["recovery_of_truth"]
            self.say(
                f"## Estimates and the truth\n\nOf {len(rows)} estimates,"
                f" {(rows['z'].abs() <= 2).sum()} are within two expected errors of the value that"
                f" generated the data. The largest miss is {rows['z'].abs().max():.1f}."
            )
            rows = rows.assign(result=rows["result"].str.split(".").str[1].str.replace("_", " "))
            rows["name"] = rows["name"].mask(rows["name"] == "", rows["at"].str.replace(";", ": "))
            shown = rows.sort_values("result", kind="stable")
            columns = ["result", "name", "true_value", "estimate", "sampling_sd", "z"]
            self.table(shown[columns], "Estimates and true values.", "recovery_of_truth")

    def flagged(self, *tables: str) -> None:
        """The rows of these tables that have no result, counted by cause."""
        _show(sections.flagged({name: self[name] for name in tables if name in self}))

    def quality(self) -> None:
        """What was read, what was set aside, and what looks wrong."""
        _show(sections.quality(self._store["quality"], "warned" in self))

    def _label(self, caption: str) -> str:
        return f"{caption} Simulated data." if self.settings["simulated"] else caption


def _show(blocks: Iterable[sections.Block]) -> None:
    for media_type, content in blocks:
        display({media_type: str(content)}, raw=True)
