import numpy as np
import pandas as pd
import pytest

import sharkwidgets as sw

nan = np.nan


def test_length_conversions():
    given = sw.LengthConversion(1.122, 6.004, "FL", "TL", "cm")
    assert given.convert(100) == pytest.approx(118.204) and given.invert(118.204) == pytest.approx(100)
    fork = pd.Series([50.0, 80, 120, nan])
    fitted = sw.fit_length_conversion(pd.DataFrame({"FL": fork, "TL": given.convert(fork)}), "FL", "TL")
    assert [fitted.slope, fitted.intercept, fitted.n] == pytest.approx([1.122, 6.004, 3])
