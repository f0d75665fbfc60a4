import asyncio
import gc
import threading
from datetime import datetime

import bqplot as bq
import ipywidgets as w
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances

import sharkwidgets as sw
from sharkwidgets.core.progress import checkpoint
from sharkwidgets.widgets.growth.ages import AgeAnalysis

from .conftest import printed, sharks

DEFAULTS = ["GrowthExplorer", "TaggingProfiler", "ElasticityInspector", "AgeingInspector"]


def parts(widget, kind):
    found = [widget] if isinstance(widget, kind) else []
    return found + [part for child in getattr(widget, "children", ()) for part in parts(child, kind)]


def control(widget, label):
    return next(part for part in parts(widget, w.DOMWidget) if getattr(part, "description", "").startswith(label))


def text(widget):
    return " ".join(part.value for part in parts(widget, w.HTML))


def marks(widget):
    return [mark for figure in parts(widget, bq.Figure) for mark in figure.marks if mark.visible]


def upload(widget, content, name="table.csv"):
    widget.view = "Inputs" if isinstance(widget, sw.ElasticityInspector) else "Data"
    parts(widget, w.FileUpload)[0].value = [
        {
            "name": name,
            "type": "",
            "size": len(content),
            "content": memoryview(content),
            "last_modified": datetime(2020, 1, 1),
        }
    ]


def click(mark, **data):
    mark._handle_custom_msgs(None, {"event": "element_click", "data": data})


def test_the_default_numbers():
    assert sw.GrowthExplorer().result["Linf"] == printed("1706.92")
    profiler = sw.TaggingProfiler()
    assert profiler.result["F"] == printed("0.2774") and "0.193 to 0.451" in text(profiler)
    assert sw.ElasticityInspector().result.growth_rate == printed("1.000377")
    assert "Simulated data" in text(sw.AgeingInspector())


CASES = {
    **{name: lambda name=name: getattr(sw, name)() for name in DEFAULTS},
    "groups": lambda: sw.GrowthExplorer(
        sharks(1).assign(sex=["F", "M"] * 60),
        group="sex",
        model="schnute",
        error_model="lognormal",
        excluded=[3],
        prediction_band=True,
    ),
    "increments": lambda: sw.GrowthExplorer(
        sw.load_dataset("simulated_sandbar_increments"), terms=["nu", "s", "p"], refits=50, drop_no_growth=True
    ),
    "random k": lambda: sw.GrowthExplorer(
        sw.load_dataset("sevengill_increments"), model="gamma", where={"setting": "wild"}, group="sex", refits=50
    ),
    "bayesian": lambda: sw.GrowthExplorer(bayesian=True, max_length=1750, birth_length=430),
    "bayesian tags": lambda: sw.GrowthExplorer(
        sw.load_dataset("sevengill_increments"),
        model="francis",
        terms=["nu"],
        bayesian=True,
        max_length=300,
        drop_no_growth=True,
    ),
    "profile of tags": lambda: sw.TaggingProfiler(sw.load_dataset("sevengill_increments"), parameter="Linf"),
    "profile of a fit": lambda: sw.TaggingProfiler(sw.fit_growth(sharks(2))),
    "short life": lambda: sw.ElasticityInspector(
        sw.LifeHistory(age_at_maturity=12, max_age=30, litter_size=8), slot=4, F=0.1
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_every_view_shows_saves_and_closes(case, tmp_path):
    gc.collect()
    before = set(_instances)
    widget = CASES[case]()
    for view in widget._tabs.options:
        widget.view = view
        assert widget.error == "" and not widget.stale and 'class="sw-error">' not in text(widget), view
    widget.save(tmp_path / "a.json")
    twin = sw.open_analysis(tmp_path / "a.json")
    assert type(twin) is type(widget) and repr(twin.result) == repr(widget.result)
    scope = {}
    exec(widget.to_code(), scope)
    assert repr(scope["result"]) == repr(widget.result)
    widget.close()
    twin.close()
    assert set(_instances) <= before


def test_a_trait_and_its_control_are_one_and_marks_are_reused():
    profiler, other, seen = sw.TaggingProfiler(), sw.TaggingProfiler(), []
    profiler.observe(lambda change: seen.append(change["new"]["F"]), "result")
    drawn, count = [(mark, mark.x.copy()) for mark in marks(profiler)], len(_instances)
    control(profiler, "Reporting rate").value = 0.5
    profiler.reporting_rate = 1
    assert seen == [printed("0.4181"), printed("0.2076")] and control(profiler, "Reporting rate").value == 1
    assert marks(profiler) == [mark for mark, _ in drawn] and len(_instances) <= count
    assert any(not np.array_equal(mark.x, x) for mark, x in drawn) and other.reporting_rate == 0.75


def test_a_sliders_rounded_echo_changes_nothing():
    inspector = sw.ElasticityInspector(M="hoenig", F=0.2774)
    control(inspector, "Natural mortality").set_state({"value": 0.172})
    control(inspector, "Fishing mortality").set_state({"value": 0.277})
    assert (inspector.life.M, inspector.life.F) == ("hoenig", 0.2774)
    control(inspector, "Fishing mortality").set_state({"value": 0.27899999999999997})
    assert inspector.result.life.F == 0.279


def test_a_failure_is_a_sentence_and_the_last_result_stays(tmp_path):
    inspector = sw.ElasticityInspector(F=0.1)
    inspector.max_age = 5
    assert (
        inspector.stale
        and "max_age is 5" in text(inspector)
        and inspector.result.growth_rate == printed("0.964543")
    )
    with pytest.raises(sw.DataError, match="does not match the controls"):
        inspector.export(tmp_path / "a.csv")
    inspector.max_age = 26
    assert not inspector.stale and inspector.error == ""
    inspector.view = "Inputs"
    control(inspector, "Litter size").value = "a few"
    assert "not a plain number" in inspector.error


def test_leaving_a_point_out_and_putting_it_back(gully):
    explorer = sw.GrowthExplorer()
    first = explorer.result["Linf"]
    click(next(mark for mark in marks(explorer) if isinstance(mark, bq.Scatter)), index=39)
    assert explorer.result["Linf"] == pytest.approx(sw.fit_growth(gully.drop(39))["Linf"]) and "Row 39" in text(
        explorer
    )
    click(next(mark for mark in marks(explorer) if isinstance(mark, bq.Scatter) and not mark.fill), index=0)
    assert explorer.excluded == [] and explorer.result["Linf"] == first


def test_by_eye_pinning_and_age_at_length(gully):
    explorer = sw.GrowthExplorer(view="By eye")
    best = explorer.result
    control(explorer, "k").value = 0.14
    assert explorer.result is best and "clearly worse" in text(explorer)
    parts(explorer._sliders, w.Checkbox)[1].value = True
    assert explorer.fixed == {"k": 0.14} and explorer.result.nll == pytest.approx(
        sw.fit_growth(gully, fixed={"k": 0.14}).nll
    )
    control(explorer, "Back to the best").click()
    explorer.view = "Age at length"
    control(explorer, "Length").value = "1450"
    assert f"{best.age_at(1450):.1f} years" in text(explorer)


def test_clicks_set_the_fishery_the_mortality_the_place_and_the_cell():
    def cell(widget, row, column):
        click(
            next(mark for mark in marks(widget) if isinstance(mark, bq.GridHeatMap)),
            rowNum=row,
            columnNum=column,
        )

    inspector = sw.ElasticityInspector(view="Fishing")
    inspector.pin()
    cell(inspector, 20, 5)
    assert [inspector.F, inspector.length_at_capture] == pytest.approx(
        [0.1, 1711.07 * (1 - np.exp(-0.11 * 22.43))]
    )
    inspector.view = "Mortality"
    click(next(mark for mark in marks(inspector) if isinstance(mark, bq.Scatter)), index=12)
    assert inspector.M == "pauly" and control(inspector, "Natural mortality").value == printed("0.1998")
    inspector.view = "Compare"
    assert "Inputs that differ" in text(inspector) and "Mustelus manazo" in text(inspector)

    profiler = sw.TaggingProfiler(view="Surface")
    cell(profiler, 10, 5)
    assert "The fit there" in text(profiler)
    ageing = sw.AgeingInspector()
    cell(ageing, 7, 8)
    assert f"{len(ageing.result.bias.animals(8, 7))} animals read as 8 by A1 and 7 by B1" in text(ageing)


def test_editing_every_kind_of_input():
    inspector = sw.ElasticityInspector(view="Inputs")
    for label, typed in (("Age at maturity", "12"), ("Litter size", "9,5"), ("k", "0.12"), ("Spread", "0.3")):
        control(inspector._editor, label).value = typed
    life = inspector.life
    assert (life.age_at_maturity, life.length_at_maturity, life.litter_size, life.litter_slope) == (
        12,
        None,
        9.5,
        None,
    )
    assert (
        life.growth["k"] == 0.12
        and life.uncertainty["M"] == sw.LogNormal(sd=0.3, per_age=True)
        and inspector.error == ""
    )
    upload(inspector, b"input,value,log_sd\nmax_age,30,\nage_at_maturity,12,\nlitter_size,8,\nM,0.1,0.2\n")
    assert inspector.life == sw.LifeHistory(
        max_age=30, age_at_maturity=12, litter_size=8, M=0.1, uncertainty={"M": sw.LogNormal(sd=0.2)}
    )


def test_an_ambiguous_upload_asks_for_its_columns():
    explorer, data = (
        sw.GrowthExplorer(excluded=[1]),
        sharks(3).rename(columns={"length": "TL"}).assign(FL=lambda d: 0.8 * d["TL"]),
    )
    upload(explorer, data.to_csv(index=False, sep=";", decimal=",").encode())
    assert "'TL' or 'FL'" in explorer.error and explorer.view == "Data" and "120 rows" in text(explorer)
    control(explorer._choosers, "Length").value = "FL"
    assert explorer.error == "" and explorer.result.nll == pytest.approx(sw.fit_growth(data, length="FL").nll)
    upload(explorer, b"%PDF")
    assert "not a plain table" in explorer.error and explorer.result.n == 120
    upload(explorer, sw.load_dataset("sevengill_increments").to_csv(index=False).encode())
    assert (explorer.kind, explorer.model, explorer.result.n) == ("increments", "francis", 52)


def test_a_large_sample_is_drawn_thinned_and_fitted_whole():
    explorer = sw.GrowthExplorer(sharks(1, n=20_000), refits=20)
    assert (
        explorer.result.n == 20_000
        and max(len(mark.x) for mark in marks(explorer)) == 3000
        and "3,000 of 20,000" in text(explorer)
    )


def test_one_shark_upstream_moves_lambda():
    ageing, explorer, profiler = sw.AgeingInspector(), sw.GrowthExplorer(), sw.TaggingProfiler()
    inspector = sw.ElasticityInspector(sw.load_life_history("simulated_sandbar"))
    maturity = sw.fit_maturity(ageing.data, "length", where={"sex": "F"})
    first, _, _ = sw.link(ageing, explorer), sw.link(explorer, inspector), sw.link(maturity, inspector)
    before = inspector.result.growth_rate, inspector.simulation.interval().loc["growth_rate", "upper"]
    ageing.excluded = [oldest := int(ageing.consensus.ages.idxmax())]

    draws = sw.fit_growth(sw.consensus_ages(ageing.data, rule="mcauley", exclude=[oldest])).bootstrap()
    plain = sw.load_life_history("simulated_sandbar").with_maturity(maturity.bootstrap()).with_growth(draws)
    after = inspector.result.growth_rate, inspector.simulation.interval().loc["growth_rate", "upper"]
    assert after == pytest.approx(
        (
            sw.analyse_population(plain).growth_rate,
            sw.simulate_population(plain, 2000).interval().loc["growth_rate", "upper"],
        )
    )
    assert after[0] != before[0] and after[1] != before[1]
    assert set(sw.uncertainty_sources(inspector.life).index) == {"growth", "maturity", "M", "fecundity"}

    sw.link(profiler, inspector)
    profiler.reporting_rate = 0.5
    assert printed("0.4181") == inspector.F
    scope = {}
    exec(inspector.to_code(), scope)
    assert scope["simulation"].draws.equals(inspector.simulation.draws) and len(inspector.to_code()) < 1500

    first.unlink()
    explorer.data = sw.load_dataset("gully_age_length_key")
    assert "not up to date" in text(inspector) and "total length" in text(inspector)
    with pytest.raises(sw.DataError, match="cannot feed"):
        sw.link(inspector, explorer)


def test_the_dashboard_is_linked_and_closes():
    before = set(_instances)
    board = sw.Dashboard()
    assert board.population.life.growth["Linf"] == board.growth.result["Linf[F]"]
    board.close()
    assert set(_instances) <= before


def test_in_an_event_loop_the_latest_value_wins_and_cancel_works(monkeypatch):
    explorer, release, started, models = sw.GrowthExplorer(), threading.Event(), threading.Event(), []

    def slow(data, model, **options):
        models.append(model)
        started.set()
        while not release.wait(0.005):
            checkpoint()
        return sw.fit_growth(data, model, **options)

    async def until(condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.005)

    async def session():
        chooser = control(explorer, "Model")
        chooser.value = "gompertz"
        await until(started.is_set)
        chooser.value, chooser.value = "richards", "logistic"
        assert explorer.stale and explorer.result.model == "von_bertalanffy"
        release.set()
        await until(lambda: not explorer.stale)
        assert explorer.result.model == "logistic" and "richards" not in models

        release.clear()
        chooser.value = "schnute"
        await until(lambda: explorer._status.working.layout.display is None)
        control(explorer, "Cancel").click()
        await until(lambda: not explorer._runner._working)
        assert "Cancelled" in explorer.error and explorer.stale and explorer.result.model == "logistic"
        release.set()
        explorer.model = "gompertz"
        assert explorer.result.model == "gompertz" and not explorer.stale

    monkeypatch.setattr(AgeAnalysis, "fit_function", staticmethod(slow))
    asyncio.run(session())
