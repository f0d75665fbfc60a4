"""Shift-Tab shows every argument, and help explains each, with an example."""

import inspect
import pydoc
import re

import pytest

import sharkwidgets as sw

CALLABLES = {
    name: public
    for name in sw.__all__
    if callable(public := getattr(sw, name)) and not (isinstance(public, type) and issubclass(public, Exception))
}
WIDGETS = ["GrowthExplorer", "TaggingProfiler", "ElasticityInspector", "AgeingInspector", "MaturityExplorer"]


@pytest.mark.parametrize("name", CALLABLES)
def test_every_argument_is_named_and_documented(name):
    help_text, parameters = inspect.getdoc(CALLABLES[name]), inspect.signature(CALLABLES[name]).parameters
    assert set(re.findall(r"(?m)^    (\w+): ", help_text.partition("Example:")[0])) == set(parameters)
    assert ">>> " in help_text
    assert name == "to_code" or all(
        parameter.kind is not parameter.VAR_KEYWORD for parameter in parameters.values()
    )


# pydoc reads every attribute, and so those that ipywidgets has deprecated.
@pytest.mark.filterwarnings(r"ignore:Widget\.\w+ is deprecated:DeprecationWarning")
@pytest.mark.parametrize("name", WIDGETS)
def test_a_widgets_help_leads_with_ours(name):
    assert "It opens on" in pydoc.render_doc(CALLABLES[name]).partition("Method resolution order")[0]
    with pytest.raises(sw.DataError, match="Did you mean 'sheet'"):
        CALLABLES[name](shet="Data")


@pytest.mark.parametrize("name", [name for name in CALLABLES if name not in ("to_code", "GrowthCurve")])
def test_a_mistyped_keyword_gets_the_nearest_right_one(name):
    for keyword in [word for word in inspect.signature(CALLABLES[name]).parameters if len(word) > 3][-1:]:
        with pytest.raises((TypeError, sw.DataError), match=f"Did you mean '{keyword}'"):
            CALLABLES[name](**{f"{keyword}x": 1})
