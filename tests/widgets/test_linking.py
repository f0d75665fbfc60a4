import pytest
from ipywidgets.widgets.widget import _instances

import sharkwidgets as sw

from ..conftest import printed
from .driving import text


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
