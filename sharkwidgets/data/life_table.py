"""A life history from a two-column table of inputs and values."""

import dataclasses
from typing import Any

from ..core.demography.life_history import LifeHistory
from ..core.distributions import LogNormal
from ..core.errors import DataError, check_choice
from ..core.growth.curves import CURVES
from .cells import to_number
from .headers import Role
from .table import Data, Table

_INPUT, _VALUE = (
    Role("input", "name of each input", ("input|name|parameter",)),
    Role("value", "value", ("value|estimate",)),
)
_SPREAD = Role("log_sd", "uncertainty", ("log sd",))


def read_life_history(data: Data) -> LifeHistory:
    """From the columns `input` and `value`, and optionally `log_sd` for a log-normal uncertainty on that input.

    Inputs are named as in `LifeHistory`, with growth parameters (Linf, k, t0) as rows of their own.
    """
    table = Table(data)
    key, value, spread = table.column(_INPUT), table.column(_VALUE), table.optional(_SPREAD)
    table.leave_out(table.cells(value, str).isna(), "no value")
    names = table.cells(key, str)
    table.require(key, names.isna() | names.duplicated(), "which is blank or repeated", "Name each input once.")
    fields = {field.name for field in dataclasses.fields(LifeHistory)} - {"growth", "uncertainty", "notes"}
    shapes = {"L0", "t1", "t2", *(p.name for curve in CURVES.values() for p in curve.parameters)}
    truth = {"true": True, "yes": True, "false": False, "no": False}
    given: dict[str, Any] = {}
    for name, cell in zip(names, table.cells(value, lambda cell: cell), strict=True):
        check_choice(f"In column {key!r}, an input", name, sorted(fields | shapes))
        number = to_number(cell, ".") if isinstance(cell, str) else cell
        given[name] = cell if name == "name" else truth.get(str(cell).lower(), cell) if number is None else number
    if "max_age" not in given:
        raise DataError(f"Column {key!r} has no row for max_age. Add one.")
    growth = {name: given.pop(name) for name in list(given) if name in shapes}
    spreads = table.numbers(spread).dropna() if spread else {}
    uncertainty = {names[row]: LogNormal(sd=sd) for row, sd in spreads.items() if sd}
    return LifeHistory(**given, growth=growth or None, uncertainty=uncertainty)
