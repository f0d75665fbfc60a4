import csv
from html.parser import HTMLParser

import openpyxl
import pytest

import sharkwidgets as sw

from ..widgets.driving import text
from .conftest import NASTY


class Tags(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.addresses = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.names.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]


def test_users_text_stays_text(explorer, tmp_path):
    for view in explorer._tabs.titles:
        explorer.view = view
        assert "b" not in Tags(text(explorer)).names, view
    assert (
        "b"
        not in Tags(
            explorer.result._repr_html_()
            + sw.load_life_history("gully_shark").replace(name=NASTY[0])._repr_html_()
        ).names
    )

    ageing = sw.AgeingInspector(
        sw.load_dataset("simulated_sandbar_ageing")[["A1", "B1"]].set_axis([f"=A{i}" for i in range(300)])
    )
    for suffix in ("xlsx", "csv"):
        ageing.export(tmp_path / f"a.{suffix}")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet for cell in row]
    assert "=A7" in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=A7" in cells and not any(cell.startswith("=") for cell in cells)


def test_the_report_stands_alone(explorer, tmp_path):
    explorer.export(tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    tags = Tags(html)
    assert "b" not in tags.names and len(tags.addresses) > 2 and all(a.startswith("data:") for a in tags.addresses)
    for words in (
        "118 rows used",
        "Kimura DK (1980)",
        "Random seed: 7",
        f"sharkwidgets {sw.__version__}",
        "left out by choice",
    ):
        assert words in html


def test_tables_keep_their_digits_and_figures_their_format(tmp_path):
    profiler = sw.TaggingProfiler()
    for suffix, start in (("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG"), ("xlsx", b"PK")):
        profiler.export(path := tmp_path / f"a.{suffix}")
        assert path.read_bytes().startswith(start)
    sheet = next(sheet for sheet in openpyxl.load_workbook(path) if sheet.title.startswith("Estimates"))
    assert (sheet["A2"].value, sheet["B2"].value) == ("F", pytest.approx(profiler.result["F"], rel=1e-14))
