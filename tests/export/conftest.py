import pytest

import sharkwidgets as sw

from ..conftest import sharks
from ..widgets.driving import upload

NASTY = ["<b>x</b>", "=1+1", "it's \"$\\frac$\"\n'''"]


@pytest.fixture(scope="module")
def explorer():
    data = sharks(1).rename(columns={"length": "<b>TL</b> 'cm'"}).assign(**{"=site": NASTY * 40})
    widget = sw.GrowthExplorer()
    upload(widget, data.to_csv(index=False).encode())
    widget.group, widget.excluded, widget.fixed, widget.seed = "=site", [5, 17], {"L0": 40}, 7
    assert widget.error == ""
    return widget
