"""Maturity from a table of animals that were or were not mature."""

from collections.abc import Collection, Mapping
from typing import Any

from ..core.demography.maturity import MaturityFit, estimate_maturity
from ..core.errors import check_choice
from ..core.text import cell
from ..core.units import YEARS_PER
from . import headers
from .growth import counts
from .table import ColumnError, Data, Table, Where, takes_table

_STATES = {
    **dict.fromkeys(["1", "1.0", "mature", "mat", "m", "adult", "yes", "y", "true", "t"], 1.0),
    **dict.fromkeys(["0", "0.0", "immature", "imm", "i", "juvenile", "juv", "no", "n", "false", "f"], 0.0),
}


def _predictor(table: Table, x: str | None) -> str:
    roles = {"length": headers.LENGTH, "age": headers.AGE}
    if x in roles and x not in table.frame:
        return table.column(roles[x])
    if x is not None:
        return table.named(x, "x")
    found = [name for role in roles.values() for name in role.candidates(table.frame.columns)]
    if len(found) != 1:
        options = " or ".join(map(repr, found or table.frame.columns))
        raise ColumnError(f"Maturity could be related to {options}. Choose one with x=.", "x")
    return found[0]


@takes_table
def fit_maturity(
    data: Data,
    x: str | None = None,
    mature: str | None = None,
    *,
    by: str | None = None,
    fixed: Mapping[str, float] | None = None,
    count: str | bool | None = None,
    group: str | Collection[str] | None = None,
    shared: Collection[str] = (),
    unsexed: str | None = None,
    length_unit: str | None = None,
    age_unit: str | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> MaturityFit:
    """Fit a logistic ogive to maturity (1 or 0, yes or no, mature or immature) against the length or age `x`.

    `by` says whether x is a "length" or an "age", if its name does not. Other arguments are as in `fit_growth`.
    Checked against R's `glm` on the silky sharks of Grant et al. (2018).
    """
    check_choice("by", by, (None, "length", "age"))
    table = Table(data, exclude, where)
    x, mature = _predictor(table, x), table.column(headers.MATURE, mature)
    by = by or ("age" if headers.AGE.candidates([x]) or table.unit(x) in YEARS_PER else "length")
    state = table.cells(mature, lambda value: _STATES.get(cell(value).lower(), -1.0)).astype(float)
    table.require(
        mature,
        state < 0,
        "which is not a maturity state",
        "Use 1 for mature and 0 for immature; recode stages to those.",
    )
    units = table.units(None, None, x, age_unit) if by == "age" else table.units(x, length_unit)
    columns = {
        "x": table.numbers(x, positive=by == "length", ages=by == "age"),
        "mature": state,
        "count": counts(table, count),
    }
    sample = table.sample({**columns, **table.groups(group, unsexed)}, {"x": x, "mature": mature}, units)
    return estimate_maturity(sample, by, fixed, shared)
