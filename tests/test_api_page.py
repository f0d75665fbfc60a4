"""docs/api.md must be true to the code."""

import dataclasses
import inspect
import re
from typing import get_type_hints

import pytest

import sharkwidgets as sw
from sharkwidgets.core.results import Result

from .conftest import ROOT

PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
ROWS = [line.split(" | ") for line in PAGE.splitlines() if line.startswith("| `")]


def mentions(text):
    """Each name in code, with any arguments."""
    return re.findall(r"`(\w+)(?:\(([^`]*)\))?`", text)


def result_type(name):
    thing = inspect.unwrap(getattr(sw, name))
    return thing if inspect.isclass(thing) else get_type_hints(thing)["return"]


def untrue(function, arguments):
    """Arguments shown by position must be the first ones, in order. Those shown as `name=` must exist."""
    real = inspect.signature(function).parameters
    shown = [own for own in arguments.split(", ") if own not in ("", "...")]
    by_position = [name for name, own in real.items() if name != "self" and own.kind is own.POSITIONAL_OR_KEYWORD]
    wrong = [own for i, own in enumerate(shown) if not own.endswith("=") and by_position[i : i + 1] != [own]]
    return wrong + [own for own in shown if own.endswith("=") and own[:-1] not in real]


def test_every_public_name_is_on_it():
    assert set(sw.__all__) - {name for name, _ in mentions(PAGE)} == set()


@pytest.mark.parametrize(("name", "arguments"), [own for own in mentions(PAGE) if own[0] in sw.__all__ and own[1]])
def test_its_arguments_are_the_real_ones(name, arguments):
    assert untrue(getattr(sw, name), arguments) == []


def test_what_a_result_is_said_to_have_it_has():
    checked = 0
    for first, second in ROWS:
        names = [name for name, _ in mentions(first) if name in sw.__all__]
        if len(names) != 1 or not (inspect.isclass(kind := result_type(names[0])) and issubclass(kind, Result)):
            continue
        fields = {own.name for own in dataclasses.fields(kind)}
        # What is in brackets, or is looked up by name, belongs to something else.
        for name, arguments in mentions(re.sub(r" \([^)]*\)|By name: .*?Also", "", second)):
            assert name in sw.__all__ or name in fields or hasattr(kind, name), (names, name)
            assert not arguments or untrue(getattr(kind, name), arguments) == [], (names, name)
            checked += 1
    assert checked > 100


def test_a_wrong_argument_would_be_noticed():
    assert untrue(sw.fit_growth, "model, data, colour=, length=") == ["model", "data", "colour="]
