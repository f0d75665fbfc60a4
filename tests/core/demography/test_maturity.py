import pandas as pd
import pytest

import sharkwidgets as sw


@pytest.mark.parametrize("x", ["age", "length"])
def test_silky_maturity(reference, expected, x):
    fit, want = (
        sw.fit_maturity(reference / "silky_maturity.csv", x=x, mature="mature"),
        expected["silky_maturity"][x],
    )
    assert [fit["x50"], fit["x95"], fit.nll] == pytest.approx([want["x50"], want["x95"], want["nll"]], rel=1e-6)
    assert fit.predict(fit["x95"]) == pytest.approx(0.95) and fit.by == x
    assert fit.profile("x95").lower < fit["x95"] < fit.bootstrap(200).interval().loc["x95", "upper"]


def test_maturity_that_cannot_be_fitted():
    data = pd.DataFrame({"TL": [100, 110, 120, 140, 150], "Maturity": ["immature", "I", "no", "Mature", True]})
    with pytest.raises(sw.FitError, match=r"complete separation.*120.*140"):
        sw.fit_maturity(data)
    assert sw.fit_maturity(data, fixed={"width": 2})["x50"] == pytest.approx(130, abs=0.01)
    with pytest.raises(sw.DataError, match="not a maturity state"):
        sw.fit_maturity(data.assign(Maturity=[1, 2, 3, 1, 2]))
    with pytest.raises(sw.DataError, match="Every animal is mature"):
        sw.fit_maturity(data.assign(Maturity=1))
