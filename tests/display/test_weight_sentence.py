import numpy as np

import sharkwidgets as sw


def test_a_tiny_coefficient_is_written_out_and_not_taken_for_zero():
    length = np.repeat(np.linspace(600, 2000, 20), 2)
    weight = 5e-11 * length**3.6 * np.exp(np.tile([0.05, -0.05], 20))
    assert (
        "weight = 0.00000000005 × length^3.600"
        in sw.fit_weights({"length_mm": length, "weight_kg": weight}).summary
    )
