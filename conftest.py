"""The examples in the package's help are run as tests, with the import that they all assume."""

import pytest

import sharkwidgets


@pytest.fixture(autouse=True)
def example_imports(doctest_namespace):
    doctest_namespace["sw"] = sharkwidgets
