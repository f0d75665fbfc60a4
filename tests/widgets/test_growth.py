import bqplot as bq
import ipywidgets as w
import pytest

import sharkwidgets as sw

from ..conftest import sharks
from .driving import click, control, marks, parts, text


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


def test_a_large_sample_is_drawn_thinned_and_fitted_whole():
    explorer = sw.GrowthExplorer(sharks(1, n=20_000), refits=20)
    assert (
        explorer.result.n == 20_000
        and max(len(mark.x) for mark in marks(explorer)) == 3000
        and "3,000 of 20,000" in text(explorer)
    )
