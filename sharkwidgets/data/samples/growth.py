"""Sizes at age."""

from dataclasses import replace

import pandas as pd

from ...core.errors import DataError, Remedy
from ...core.sample import Sample
from .. import measures, roles
from ..columns import required, reserve
from ..groups import groups
from ..identities import fixed_traits, identity_columns, identity_of, is_identity, repeated_identity
from ..table import Table
from .counts import counts, lengths
from .means import spread_of_means


def _grows(series: pd.DataFrame) -> bool:
    """Whether the rows of each animal are at different ages, and nearly always longer at the later one."""
    steps = series.sort_values("age").groupby("animal")["length"].diff().dropna()
    return not series.duplicated(["animal", "age"]).any() and len(steps) > 0 and (steps < 0).mean() <= 0.2


def _animals(table: Table, ages: pd.Series, sizes: pd.Series) -> dict[str, pd.Series]:
    """The identity of each animal, where animals were measured at several ages."""
    if table.options.get("animal"):
        names = identity_columns(table)
    elif name := repeated_identity(table):
        names, identity = [name], identity_of(table, [name])
        series = pd.DataFrame({"animal": identity, "age": ages, "length": sizes}).dropna()
        if not (_grows(series) and is_identity(table, identity, fixed_traits(table))):
            return {}
        table.roles[name] = roles.ANIMAL.meaning
    else:
        return {}
    animal = identity_of(table, names)
    table.leave_out(animal.isna(), f"no {' or '.join(names)}")
    return {"animal": animal.astype(str)}


def growth_sample(table: Table) -> Sample:
    reserve(table, roles.LENGTH, roles.COUNT)
    age = required(table, roles.AGE)
    length, sizes, units = lengths(table)
    if age == length:
        raise DataError(
            f"Column {age!r} cannot be both the age and the length. Choose another.",
            [Remedy("Find the length", length=None), Remedy("Find the age", age=None)],
        )
    ages, age_unit = measures.ages(table, age)
    columns = {"age": ages, "length": sizes, "count": counts(table, ages), **_animals(table, ages, sizes)}
    if "animal" in columns and (columns["count"] > 1).any():
        raise DataError(
            "Rows cannot both belong to one animal and count several.",
            [Remedy("Rows count several animals", animal=False), Remedy("Each row is of one animal", count=False)],
        )
    table.leave_out_empty(ages, age)
    table.leave_out_empty(sizes, length)
    grouping, described = groups(table)
    if (columns["count"] > 1).any():
        rows = pd.DataFrame({"age": ages, "count": columns["count"], **grouping}).reindex(table.frame.index)
        columns |= spread_of_means(table, length, rows)
    return table.sample({**columns, **grouping}, replace(units, age=age_unit), **described)
