from types import SimpleNamespace

import pandas as pd

from sharkwidgets.display.answer import what_if_table


def test_a_fall_too_small_to_show_has_no_minus_sign():
    table = pd.DataFrame({"F_MSY": [0.05, 0.0999], "change": [-0.05, -0.0001]}, ["Large", "Tiny"])
    page = what_if_table(SimpleNamespace(table=table, now=0.1)).html(())
    assert "-50%" in page and "+0%" in page and "-0%" not in page
