"""The inputs of a life history, and where each came from."""

import numpy as np
import pandas as pd

from ..core.demography import origins
from ..core.demography.life_history import LifeHistory
from ..core.demography.mortality import error_of
from ..core.demography.uncertainty import Spread, covered_by
from ..core.distributions import Distribution
from ..core.text import cell


def describe_spread(spread: Spread) -> str:
    return f"{spread}, per age" if isinstance(spread, Distribution) and spread.per_age else str(spread)


def _spreads(life: LifeHistory) -> dict[str, str]:
    return {name: describe_spread(own) for key, own in life.spreads.items() for name in covered_by(key, own)}


def life_inputs(life: LifeHistory) -> pd.DataFrame:
    """The inputs that are set, with their units and uncertainty."""
    spreads = _spreads(life)
    values = {name: life.numbers[name] for name in life.input_names if name in life.numbers}
    values["M"] = life.M if isinstance(life.M, str) else ", ".join(map(cell, np.ravel(life.M)))
    values |= {name: "by age" for name in ("length", "litter_size") if name in spreads and name not in values}
    rows = [(cell(value), life.unit_of(name), spreads.get(name, "")) for name, value in values.items()]
    return pd.DataFrame(rows, pd.Index(list(values), name="input"), ["value", "unit", "uncertainty"])


def _detail(life: LifeHistory, name: str) -> str:
    origin, link = origins.origin_of(life, name), origins.link_of(life, name)
    said = []
    if origin == origins.ESTIMATED:
        said.append(f"By the {life.M} estimator.")
        if "M" not in life.uncertainty:
            said.append(f"Error: {error_of(str(life.M))[1]}.")
    elif link is not None:
        said.append(f"From the {link} fit{' to a bundled table' if origin == origins.EXAMPLE else ''}.")
    elif origin == origins.EXAMPLE:
        said.append("From a bundled life history.")
    if origin == origins.EXAMPLE and name in life.accepted:
        said.append("Accepted.")
    if origin != origins.EXAMPLE and origins.has_example_spread(life, name):
        said.append("Its uncertainty is the example's.")
    if name not in life.bearing_inputs:
        said.append("No effect on λ at present.")
    return " ".join(said)


def life_sources(life: LifeHistory) -> pd.DataFrame:
    spreads = _spreads(life)
    for name, covering in (("litter_slope", "litter_size"), ("litter_intercept", "litter_size")):
        if covering in spreads:
            spreads.setdefault(name, f"each litter: {spreads[covering]}")
    if "length" in spreads:
        spreads = dict.fromkeys(life.growth or (), f"length at age: {spreads['length']}") | spreads
    rows = [
        (life.numbers.get(name, life.M), origins.origin_of(life, name), spreads.get(name, ""), _detail(life, name))
        for name in life.input_names
    ]
    index = pd.Index(life.input_names, name="input")
    return pd.DataFrame(rows, index, ["value", "origin", "uncertainty", "detail"])
