import numpy as np
import pytest

import sharkwidgets as sw


@pytest.mark.parametrize("names", [("F", "reporting_rate"), ("reporting_rate", "F"), ("F", "O")])
def test_the_estimate_is_at_the_bottom_of_its_surface(dusky, names):
    fit = sw.fit_recoveries(dusky)
    surface = fit.surface(*names)
    assert surface.at(*(fit[name] for name in names))["delta"] == pytest.approx(0, abs=1e-5)
    assert np.nanmin(surface.delta) >= 0


def test_across_an_assumed_value_the_surface_is_the_profile(dusky):
    fit = sw.fit_recoveries(dusky)
    surface = fit.surface("F", "reporting_rate")
    at_one = sw.fit_recoveries(dusky, 1.0, fixed={"F": surface.x[3]})
    assert surface.at(surface.x[3], 1.0)["delta"] == pytest.approx(at_one.nll - (772.7476 - 689.6230), abs=1e-3)
