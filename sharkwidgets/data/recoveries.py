"""Mortality from a table of tags released and recovered each year."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from ..core import limits
from ..core.errors import DataError
from ..core.sample import Sample
from ..core.tagging.fit import RecoveryFit, estimate_recoveries
from ..core.text import listing
from . import headers
from .table import Data, Table, Where, takes_table


def _effort(table: Table, name: str, years: pd.Series) -> pd.Series:
    effort = table.numbers(name)
    by_year = effort.groupby(years).transform("first")
    table.require(
        name,
        effort.notna() & (effort != by_year),
        "but another row of that year differs",
        "Give one effort for each year.",
    )
    known = set(years[by_year.notna()])
    if lacking := [year for year in range(int(years.min()), int(years.max()) + 1) if year not in known]:
        raise DataError(
            f"Column {name!r} has no effort for {listing(lacking)}. Every year needs one; add the rows."
        )
    if not by_year.any():
        raise DataError(f"Column {name!r} is zero throughout. Give the effort, or effort=False.")
    return by_year


def _check_counts(table: Table, names: Mapping[str, str], columns: Mapping[str, pd.Series]) -> None:
    cells, labels = {key: column.to_numpy() for key, column in columns.items()}, table.frame.index
    year, streams = cells["year"], [stream for stream in ("recaptured", "shed") if stream in names]
    if "effort" in cells:
        idle = (cells["effort"] == 0) & (cells["recaptured"] > 0)
        table.require(names["recaptured"], idle, "in a year with no effort", "Correct the effort.")
    for kind in dict.fromkeys(cells["tag_type"]):
        own = np.flatnonzero(cells["tag_type"] == kind)
        own = own[year[own].argsort()]
        released, recovered = (
            cells["released"][own].cumsum(),
            np.nansum([cells[s][own] for s in streams], axis=0).cumsum(),
        )
        if (too_many := recovered > released).any():
            problem, remedy = (
                "so more tags are recovered than had been released",
                "Check the years, and that the columns are not swapped.",
            )
            table.fail(names["recaptured"], pd.Series(too_many, labels[own]), problem, remedy)
        if not len(own := own[released > 0]):
            table.leave_out(columns["tag_type"] == kind, f"no {kind} tags ever released")
            continue
        if len(own) == 1 and (near := get_close_matches(kind, set(cells["tag_type"]) - {kind}, 1, 0.7)):
            table.notes.append(
                f"The tag type {kind!r} has a single year. Check that it is not a slip for {near[0]!r}."
            )
        if absent := sorted(set(range(int(year[own[0]]), int(year.max()) + 1)) - set(year[own])):
            table.notes.append(
                f"There is no row{f' for {kind} tags' * bool(kind)} in {listing(absent)}: "
                "taken as no releases, and recoveries unknown."
            )
        for stream in streams:
            if (blank := np.isnan(cells[stream][own])).any() and not np.isnan(cells[stream]).all():
                table.notes.append(
                    f"Blank cells of {names[stream]!r} are taken as unknown, "
                    f"not zero: rows {listing(labels[own[blank]])}."
                )


def recovery_sample(
    data: Data,
    *,
    year: str | None = None,
    tag_type: str | bool | None = None,
    released: str | None = None,
    recaptured: str | None = None,
    shed: str | bool | None = None,
    effort: str | bool | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> Sample:
    table = Table(data, exclude, where)
    table.leave_out(table.frame.isna().to_numpy().all(1), "no values")
    required = ((headers.YEAR, year), (headers.RELEASED, released), (headers.RECAPTURED, recaptured))
    names = {role.keyword: table.column(role, given) for role, given in required}
    if found := table.optional(headers.SHED, shed):
        names["shed"] = found
    columns = {key: table.numbers(name, whole=True) for key, name in names.items()}
    for key in ("year", "released"):
        table.require(
            names[key],
            columns[key].isna(),
            "where a number is needed",
            "Fill it in; write 0 if no tags were released.",
        )
    kind = table.optional(headers.TAG_TYPE, tag_type)
    columns["tag_type"] = table.labels(kind) if kind else pd.Series("", table.frame.index)
    if kind:
        table.require(kind, columns["tag_type"].isna(), "where a tag type is needed", "Fill it in on every row.")
    if (
        columns["tag_type"].nunique() > limits.TAG_TYPES
        or columns["year"].max() - columns["year"].min() >= limits.YEARS
    ):
        raise DataError(
            f"The limit is {limits.TAG_TYPES} tag types and {limits.YEARS} years, but there are "
            f"{columns['tag_type'].nunique()} types and column {names['year']!r} runs from "
            f"{columns['year'].min():.0f} to {columns['year'].max():.0f}. Check for a typing slip."
        )
    repeated = pd.DataFrame({key: columns[key] for key in ("year", "tag_type")}).duplicated()
    table.require(
        names["year"],
        repeated,
        "a year that this tag type already has",
        "Add the rows together, or name the tag_type= column.",
    )
    if found := table.optional(headers.EFFORT, effort):
        columns["effort"] = _effort(table, found, columns["year"])
        table.notes.append(
            f"F is proportional to column {found!r}, and is given at its mean. "
            "For a constant F, give effort=False."
        )
    _check_counts(table, names, columns)
    return table.sample(columns, {}, duplicates=False)


@takes_table
def fit_recoveries(
    data: Data,
    reporting_rate: float | None = 0.75,
    shedding: str = "by_tag_type",
    *,
    shed_reporting_rate: float | None = None,
    overdispersion: bool = False,
    fixed: Mapping[str, float] | None = None,
    **options: Any,
) -> RecoveryFit:
    """Fit fishing, shedding and other loss to yearly tag recoveries (Govender & Birnie).

    - `reporting_rate` is an assumption, by default the paper's. None frees it, which shows that it is not
      estimable. `shed_reporting_rate` gives shed tags a rate of their own.
    - `shedding`: "by_tag_type" or "shared". Compare the two with `likelihood_ratio`.
    - `overdispersion=True` scales errors, intervals and tests by ĉ.
    - `year`, `tag_type`, `released`, `recaptured`, `shed` and `effort` name columns. With effort, F is
      proportional to it. A blank count is unknown, not zero.

    Checked against the paper's dusky sharks.
    """
    return estimate_recoveries(
        recovery_sample(data, **options), reporting_rate, shedding, shed_reporting_rate, overdispersion, fixed
    )
