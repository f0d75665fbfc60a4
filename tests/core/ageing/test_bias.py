import pytest
from scipy import stats

import sharkwidgets as sw


def test_bias_against_scipy():
    data = sw.load_dataset("simulated_sandbar_ageing")
    x, y = data[["A1", "C1"]].dropna().to_numpy().T
    bias, line = sw.ageing_bias(data, "A1", "C1"), stats.linregress(x, y)
    assert bias.tests.loc["slope", "statistic"] == pytest.approx((line.slope - 1) / line.stderr)
    assert bias.tests.loc["paired_t", "p"] == pytest.approx(stats.ttest_rel(y, x).pvalue, rel=1e-6, abs=0)
    assert bias.tests.loc["wilcoxon", "p"] == pytest.approx(
        stats.wilcoxon(y, x, correction=True, method="approx").pvalue, rel=1e-6, abs=0
    )
    at_8 = y[x == 8]
    assert bias.by_age.loc[8, ["lower", "upper"]].tolist() == pytest.approx(
        stats.t.interval(0.95, len(at_8) - 1, at_8.mean(), stats.sem(at_8))
    )
    assert bias.agreement_table.loc[8, 7] == len(bias.animals(8, 7)) == (at_8 == 7).sum()
    assert bias.biased and "younger" in bias.summary
