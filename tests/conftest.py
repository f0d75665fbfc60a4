import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sharkwidgets as sw

ROOT = Path(__file__).parent.parent


def skip_or_fail(reason):
    (pytest.fail if os.environ.get("SHARKWIDGETS_NO_SKIPS") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def reference():
    """Other people's data, which are read in place and never shipped."""
    if not (folder := os.environ.get("SHARKWIDGETS_REFERENCE")):
        skip_or_fail("SHARKWIDGETS_REFERENCE does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def expected(reference):
    return json.loads((reference / "expected.json").read_text())


@pytest.fixture
def gully():
    return sw.load_dataset("gully_age_length_key")


@pytest.fixture
def dusky():
    return sw.load_dataset("dusky_recoveries")


@pytest.fixture
def sevengill():
    return sw.load_dataset("sevengill_increments")


@pytest.fixture
def life():
    return sw.load_life_history("gully_shark")


def printed(text):
    """Equal to a number to the digits shown."""
    return pytest.approx(float(text), abs=0.5001 * 10.0 ** -len(text.partition(".")[2]))


def sharks(seed, n=120, oldest=25, sd=8.0, linf=200.0, k=0.15, t0=-1.5):
    rng = np.random.default_rng(seed)
    age = rng.integers(0, oldest + 1, n)
    return pd.DataFrame({"age": age, "length": np.abs(linf * -np.expm1(-k * (age - t0)) + rng.normal(0, sd, n))})
