import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.stats import kruskal

import sharkwidgets as sw

nan = np.nan


def test_booths_chemical_marks():
    data = sw.load_dataset("gully_chemical_marks")
    result, line = sw.band_periodicity(data), stats.linregress(data["years_at_liberty"], data["bands_beyond_mark"])
    assert [result.slope, result.se] == pytest.approx([line.slope, line.stderr])
    assert (
        result.p == pytest.approx(2 * stats.t.sf(abs(line.slope - 1) / line.stderr, 5))
        and "consistent with one" in result.summary
    )


def test_edges_by_hand():
    data = pd.DataFrame(
        {
            "month": ["Jan", "January", "Jul", "jul", "Jul"],
            "edge": ["opaque", "Opaque", "translucent", "translucent", "opaque"],
            "radius_0": 1.0,
            "radius_1": [2, 2, 3, 2, nan],
            "radius_2": [2.5, nan, 4, nan, nan],
            "radius": [2.6, 2.4, 4.9, 2.7, 1.5],
        }
    )
    result = sw.edge_analysis(data)
    assert result.n == 4 and result.table["ratio"].to_dict() == pytest.approx({1: 0.3, 7: 0.8})
    assert result.tests["chi2"].to_dict() == pytest.approx({"ratio": 2.4, "edge": 4})


def test_the_test_of_season_is_kruskal_and_wallis():
    rng = np.random.default_rng(1)
    month, ratio = rng.integers(1, 13, 90), rng.uniform(0, 1, 90).round(1)
    expected = kruskal(*(ratio[month == label] for label in np.unique(month)))
    found = sw.edge_analysis({"month": month, "ratio": ratio}, ratio="ratio").tests.loc["ratio"]
    assert [found["chi2"], found["p"]] == pytest.approx([expected.statistic, expected.pvalue])
