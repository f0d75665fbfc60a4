import numpy as np
import pandas as pd
import pytest

import sharkwidgets as sw

nan = np.nan


def test_worn_spines_by_hand():
    data = pd.DataFrame(
        {"bands": [2, 8, 18, 10], "base_diameter": [1, 2, 3, 4], "wear_diameter": [nan, nan, 0.2, 2]}
    )
    result = sw.correct_worn_spines(data, unworn_below=0.5)
    assert [result.a, result.b, *result.ages] == pytest.approx([2, 2, 2, 8, 18, 18])
    after_birth = sw.correct_worn_spines(data, unworn_below=0.5, bands_before_birth=2)
    assert after_birth.ages.tolist() == pytest.approx([0, 6, 16, 16])
