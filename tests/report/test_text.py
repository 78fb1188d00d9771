"""Users' text comes out as typed."""

import html
import re
import shutil
import subprocess

import matplotlib
import numpy as np
import openpyxl
import pandas as pd
import pytest

from creditlab._report import drawing, glyphs
from creditlab._report.cells import cells_of
from creditlab._report.csv_file import write_csv
from creditlab._report.html import markdown, plain, render
from creditlab._report.latex import latex
from creditlab._report.style import RC
from creditlab._report.workbook import write_workbook

NAMES = ["<b>A&B</b>", "=1+1", "$x_1$", "50% {x}", "[a](b) *c* \\d ~e^", "A--B", "000001", "北京市"]
TABLE = pd.DataFrame({"name": NAMES, "edf": 1.5e-9})


def visible(page):
    return html.unescape(re.sub(r"<[^>]*>", "", page))


@pytest.mark.parametrize("name", NAMES)
def test_html(name):
    assert visible(markdown(f"See {plain(name)}.")).strip() == f"See {name}."
    assert visible(render("table", cells=cells_of(TABLE), caption=name)).count(name) == 2


def test_workbook(tmp_path):
    write_workbook({"kmv": TABLE}, tmp_path / "t.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx")["kmv"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]


def test_latex_escapes():
    text = latex(cells_of(TABLE))
    for escaped in (
        r"\textless{}b\textgreater{}A\&B",
        r"\$x\_1\$",
        r"50\% \{x\}",
        "北京市",
        r"1.5\times10^{-9}",
    ):
        assert escaped in text


@pytest.mark.skipif(
    not (shutil.which("xelatex") and shutil.which("pdftotext")),
    reason="needs xelatex and pdftotext",
)
def test_latex_sets_the_names(tmp_path):
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "t.tex").write_text(start + latex(cells_of(TABLE[:-1])) + r"\end{document}")
    for step in (["xelatex", "-halt-on-error", "t.tex"], ["pdftotext", "t.pdf"]):
        subprocess.run(step, cwd=tmp_path, check=True, capture_output=True)
    text = (tmp_path / "t.txt").read_text()
    assert [name for name in NAMES[:-1] if name not in text] == []


def test_a_figure_names_the_font_that_it_lacks(tmp_path, monkeypatch):
    monkeypatch.setattr(glyphs, "_system_fonts", list)
    warnings = []
    for title in (" ".join(NAMES[:-1]) + r" $\nosuchmacro$", NAMES[-1]):
        with matplotlib.rc_context(RC):
            figure, (axis,) = drawing.new_figure(1, None, False)
            axis.set_title(title)
            warnings.append(drawing.save(figure, {"png": tmp_path / "f.png"}))
    assert warnings[0] == ""
    assert "北" in warnings[1]
    assert "Noto Sans CJK" in warnings[1]


@pytest.mark.parametrize("rows", [0, 1, 25_000])
def test_csv_is_what_pandas_would_write(rows, tmp_path):
    rng = np.random.default_rng(rows)

    def some(*values, dtype=None):
        return pd.Series(values, dtype=dtype).sample(rows, replace=True, random_state=rng).array

    table = pd.DataFrame(
        {
            "number": rng.normal(size=rows) * 10.0 ** rng.integers(-300, 300, rows),
            "odd": some(np.nan, np.inf, -0.0, 1e15, 3.0),
            'a "name", long': some("a,b", 'q"q', "two\nlines", "", None, " 招商 ", dtype="str"),
            "count": some(1, None, dtype="Int64"),
            "share": some(0.1, None, dtype="Float64"),
            "flag": some(True, False),
            "mixed": some(1, "x", None, 0.1 + 0.2, dtype=object),
            "sort": some("a", None, dtype="category"),
            "date": some("2020-02-29", None, dtype="datetime64[s]"),
            2014: some(7),
        }
    )
    for part in (table, table[["odd"]]):
        write_csv(part, tmp_path / "a.csv")
        options = {"float_format": "%.12g", "lineterminator": "\n", "date_format": "%Y-%m-%d"}
        assert (tmp_path / "a.csv").read_bytes().decode() == part.to_csv(index=False, **options)
