"""The inputs that a study is given, each with any uncertainty and citation."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

from ...core.demography.inputs import RIVALS
from ...core.demography.life_history import LifeHistory
from ...core.distributions import Distribution, LogNormal, Normal
from ...core.errors import DataError, check_choice
from ...data.samples.life_history import TypedInputs, growth_parameters

# An input has some of "value", "uncertainty" and "citation".
Given = dict[str, Any]
_NOT_INPUTS = ("name", "length_unit", "length_measure", "uncertainty", "notes", "origins", "accepted")
# The other way of giving the same thing.
_RIVALS = {name: [rival for rival in rivals if "width" not in rival] for name, rivals in RIVALS.items()} | {
    "L0": ["t0"],
    "t0": ["L0"],
}
FIELDS = [field.name for field in dataclasses.fields(LifeHistory) if field.name not in _NOT_INPUTS]


def _as_given(name: str, typed: Any) -> Given:
    if isinstance(typed, Distribution):
        return {"uncertainty": typed} | ({} if typed.centre is None else {"value": typed.centre})
    if not isinstance(typed, Mapping) or (name == "growth" and "value" not in typed):
        return {"value": typed}
    for part in typed:
        check_choice(f"A part of the input {name}", part, ("value", "sd", "log_sd", "uncertainty", "citation"))
    given = {part: own for part, own in typed.items() if own is not None and own != ""}
    if isinstance(sd := given.get("sd"), str) and (percent := re.fullmatch(r"\s*(\d+\.?\d*)\s*%\s*", sd)):
        given["log_sd"] = float(percent[1]) / 100
        del given["sd"]
    spreads = [kind(sd=given.pop(part)) for part, kind in (("sd", Normal), ("log_sd", LogNormal)) if part in given]
    spreads += [given["uncertainty"]] if "uncertainty" in given else []
    if len(spreads) > 1 or not all(isinstance(spread, Distribution) for spread in spreads):
        raise DataError(
            f"Give {name} one uncertainty: an sd, a log_sd or a distribution such as sw.Uniform(1, 3)."
        )
    return {
        **(_as_given(name, spreads[0]) if spreads else {}),
        **{p: own for p, own in given.items() if p != "uncertainty"},
    }


def added(old: Mapping[str, Given], new: Mapping[str, Any]) -> dict[str, Given]:
    """The old inputs with the new ones in their place. None takes one away."""
    if not isinstance(new, Mapping):
        raise DataError('The inputs must be given by name, such as {"breeding_cycle": 2}.')
    inputs = dict(old)
    for name, typed in new.items():
        check_choice("An input", name, [*FIELDS, *sorted(growth_parameters()), "length"])
        inputs[name] = {} if typed is None else _as_given(name, typed)
        if "value" in inputs[name]:
            for rival in _RIVALS.get(name, ()):
                if rival not in new:
                    inputs.pop(rival, None)
    return {name: given for name, given in inputs.items() if given}


def from_table(typed: TypedInputs) -> dict[str, Given]:
    """A name or a unit in the table is the study's, and not an input."""
    found = {
        name: {"value": value, "uncertainty": typed.uncertainty.get(name), "citation": typed.citations.get(name)}
        for name, value in typed.values.items()
        if name not in _NOT_INPUTS
    }
    return added({}, found)
