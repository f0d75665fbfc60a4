import csv
import json
import os
import subprocess
import sys
from html.parser import HTMLParser

import openpyxl
import pytest

import sharkwidgets as sw

from .conftest import ROOT, printed, sharks
from .test_widgets import text, upload

NASTY = ["<b>x</b>", "=1+1", "it's \"$\\frac$\"\n'''"]
SAVED = ROOT / "tests" / "saved"


@pytest.fixture(scope="module")
def explorer():
    data = sharks(1).rename(columns={"length": "<b>TL</b> 'cm'"}).assign(**{"=site": NASTY * 40})
    widget = sw.GrowthExplorer()
    upload(widget, data.to_csv(index=False).encode())
    widget.group, widget.excluded, widget.fixed, widget.seed = "=site", [5, 17], {"L0": 40}, 7
    assert widget.error == ""
    return widget


def test_the_code_gives_the_same_numbers_in_a_fresh_process(explorer, tmp_path):
    explorer.export(script := tmp_path / "again.py")
    check = (
        "import sys; assert 'ipywidgets' not in sys.modules; print(repr(result.nll), "
        "repr(float(draws.draws.sum().sum())))"
    )
    script.write_text(script.read_text(encoding="utf-8") + check, encoding="utf-8")
    output = subprocess.run(
        [sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert list(map(float, output.split())) == [explorer.result.nll, explorer.draws.draws.sum().sum()]


def test_code_reads_a_file_by_its_path_until_the_table_is_changed(tmp_path):
    sharks(1).to_csv(path := tmp_path / "sharks.csv", index=False)
    assert "read_table(" in sw.to_code(sw.fit_growth(path))
    assert "pd.DataFrame(" in sw.to_code(sw.fit_growth(sw.read_table(path).head(50)))


class Tags(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.addresses = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.names.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]


def test_users_text_stays_text(explorer, tmp_path):
    for view in explorer._tabs.options:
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


def test_every_result_plots_and_displays(gully, dusky, sevengill, life):
    ages, fit = sw.load_dataset("simulated_sandbar_ageing"), sw.fit_growth(gully)
    results = [
        fit,
        fit.bootstrap(50),
        fit.profile("k"),
        fit.surface("Linf", "k", 6),
        sw.fit_recoveries(dusky),
        sw.fit_increments(sevengill),
        sw.fit_maturity(ages, "length").bootstrap(50),
        sw.analyse_population(life),
        sw.analyse_matrix([[0, 2], [0.5, 0.4]]),
        sw.simulate_population(life),
        sw.harvest_isopleth(life),
        sw.assess_ageing(ages),
        sw.consensus_ages(ages),
        sw.back_calculate(ages),
        sw.edge_analysis(ages),
        sw.band_periodicity(ages),
    ]
    for result in results:
        figure = result.plot()
        assert figure.axes[0].get_ylabel() and figure.to_bytes("png", 20) and "<table" in result._repr_html_()


def test_a_life_history_comes_back_whole(life, gully, tmp_path):
    spread = sw.Correlated({"litter_slope": 0.001, "litter_intercept": 1}, [[1, -0.9], [-0.9, 1]])
    life = life.with_growth(sw.fit_growth(gully).bootstrap(20)).replace(M=[0.3, 0.15], name=NASTY[2])
    life = life.replace(uncertainty={**life.uncertainty, "litter": spread, "F": sw.Uniform(0, 0.1)})
    sw.save_life_history(life, tmp_path / "life.json")
    assert sw.open_life_history(tmp_path / "life.json") == life


def test_version_1_files_still_open():
    assert {json.loads(path.read_text())["format_version"] for path in SAVED.glob("v1_*.json")} == {1}
    assert sw.analyse_population(sw.open_life_history(SAVED / "v1_life_history.json")).growth_rate == printed(
        "0.964543"
    )
    explorer, profiler, inspector, ageing = (
        sw.open_analysis(SAVED / f"v1_{name}.json") for name in ("growth", "tagging", "population", "ageing")
    )
    assert (explorer.model, explorer.fixed, explorer.excluded, explorer.seed, explorer.result.n) == (
        "gompertz",
        {"L0": 400},
        [0],
        7,
        80,
    )
    assert profiler.result["F"] == printed("0.4181") and profiler.profile.name == "O"
    assert inspector.result.growth_rate == printed("0.981992") and inspector.pinned.F == 0
    assert ageing.consensus.ages.tolist()[:2] == [5, 7] and ageing.rule == "booth"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda s: s[: len(s) // 2], "damaged"),
        (lambda s: s.replace('"format_version": 1', '"format_version": 2'), "newer sharkwidgets"),
        (lambda s: "[1]", "not saved by sharkwidgets"),
        (lambda s: s.replace('"table"', '"os.system"'), "damaged"),
        (lambda s: s.replace('"seed": 7', '"seed": "x"'), "damaged"),
        (lambda s: s.replace('"seed"', '"children"'), "unknown setting"),
    ],
)
def test_damaged_files(damage, message):
    with pytest.raises(sw.DataError, match=message):
        sw.open_analysis(damage((SAVED / "v1_growth.json").read_text()).encode())


def test_a_failed_write_leaves_the_old_file(life, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "life.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(sw.DataError, match="No space left"):
        sw.save_life_history(life, path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
