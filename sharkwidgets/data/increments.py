"""Growth from a table of tagged and recaptured animals."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from ..core.distributions import Distribution
from ..core.errors import DataError, check_choice
from ..core.growth.increment_fit import IncrementFit, compare_families, compare_terms, estimate_increments
from ..core.growth.priors import size_priors
from ..core.growth.random_k import FAMILIES
from ..core.inference.posterior import Posterior
from ..core.sample import Sample
from ..core.text import listing, plural
from ..core.units import DAYS_PER_YEAR, YEARS_PER, length_factor
from . import headers
from .cells import is_missing, looks_numeric
from .dates import day_order, decimal_years, to_date
from .table import ColumnError, Data, Table, Where, takes_table

LONGEST_YEARS = 80


def holds_dates(table: Table, name: str) -> bool:
    known = [value for value in table.frame[name].dropna().head(200) if not is_missing(value)]
    return sum(map(looks_numeric, known)) < len(known) / 2 or any(
        to_date(v, True) or to_date(v, False) for v in known
    )


def dates(table: Table, names: Sequence[str], dayfirst: bool | None) -> list[pd.Series]:
    """Columns of dates, with one order of day and month for all of them."""
    if dayfirst is None:
        dayfirst, unsure = day_order(value for name in names for value in table.frame[name].dropna().unique())
        if dayfirst is None:
            name = next(name for name in names if (table.frame[name] == unsure).any())
            problem = "which could have the day or the month first"
            table.fail(name, table.frame[name] == unsure, problem, "Give dayfirst=True or dayfirst=False.")
    columns = [table.cells(name, lambda value: to_date(value, dayfirst) or "?") for name in names]
    for name, column in zip(names, columns, strict=True):
        table.require(name, column == "?", "which is not a date", "Write it like 2019-04-23.")
    return columns


def _numbered_dates(numbers: pd.Series) -> pd.Series | None:
    """A spreadsheet's day numbers, or dates written 20190423."""
    if numbers.dropna().between(15_000, 60_000).all():
        return numbers.map(lambda day: datetime(1899, 12, 30) + timedelta(days=day), na_action="ignore")
    written = pd.to_datetime(numbers.dropna().astype("int64").astype(str), format="%Y%m%d", errors="coerce")
    return written.reindex(numbers.index) if numbers.min() > 1e7 and written.notna().all() else None


def _from_times(table: Table, names: Sequence[str], dayfirst: bool | None) -> tuple[pd.Series, pd.Series]:
    """The time of release in decimal years, and the years at liberty."""
    if any(holds_dates(table, name) for name in names):
        first, last = dates(table, names, dayfirst)
    else:
        start, end = (table.numbers(name) for name in names)
        first, last = _numbered_dates(start), _numbered_dates(end)
        if first is None or last is None:
            units = {unit for name in names if (unit := table.unit(name)) in YEARS_PER} or {"years"}
            return start * YEARS_PER[min(units)], (end - start) * YEARS_PER[min(units)]
    first, last = pd.to_datetime(first), pd.to_datetime(last)
    return decimal_years(first), (last - first) / pd.Timedelta(days=DAYS_PER_YEAR)


def duration(table: Table, years: str | None, days: str | None) -> tuple[str, pd.Series] | None:
    """A column of time at liberty, in years."""
    if years is not None and days is not None:
        raise DataError("Give the time at liberty once: years= or days=, not both.")
    stated = "days" if days is not None else "years" if years is not None else None
    name = table.named(days, "days") if days is not None else table.optional(headers.LIBERTY, years)
    if name is None:
        return None
    words = headers.parse(name).words
    found = table.unit(name) or headers.unit_word(words) or ("days" if words == "dal" else None)
    found = found if found in YEARS_PER else None
    if stated and found and stated != found:
        raise ColumnError(
            f"Column {name!r} is in {found}, but was given as {stated}=. Leave the keyword out.", stated
        )
    if not (unit := stated or found):
        raise ColumnError(
            f"Column {name!r} does not say whether it is in days or years. Give days={name!r} or years={name!r}.",
            "days",
        )
    return name, table.numbers(name) * YEARS_PER[unit]


def _times(
    table: Table,
    years: str | None,
    days: str | None,
    named: Sequence[str | None],
    dayfirst: bool | None,
    seasonal: bool,
) -> tuple[str, dict[str, pd.Series]]:
    roles = (headers.RELEASE_TIME, headers.RECAPTURE_TIME)
    has_times = all(
        given or role.candidates(table.frame.columns) for role, given in zip(roles, named, strict=True)
    )
    use_times = not (years or days) and (any(named) or (seasonal and has_times))
    if not use_times and (found := duration(table, years, days)) is not None:
        name, columns = found[0], {"years": found[1]}
        if named[0] is not None:
            columns["release_time"] = _from_times(table, [table.column(roles[0], named[0])] * 2, dayfirst)[0]
    elif has_times or any(named):
        names = [table.column(role, given) for role, given in zip(roles, named, strict=True)]
        name, columns = (
            names[1],
            dict(zip(("release_time", "years"), _from_times(table, names, dayfirst), strict=True)),
        )
        table.require(
            name, columns["years"] < 0, "which is before its release", "Correct the date, or leave that row out."
        )
    else:
        raise ColumnError(
            "No column looks like the time at liberty. Give years=, days=, or release_time= and recapture_time=.",
            "days",
        )
    remedy = "If the times are in days, give days=, or put the unit in the column name."
    table.require(
        name, columns["years"] > LONGEST_YEARS, f"which means over {LONGEST_YEARS} years at liberty", remedy
    )
    return name, columns


def increment_sample(
    data: Data,
    *,
    random_k: bool = False,
    seasonal: bool = False,
    release_length: str | None = None,
    recapture_length: str | None = None,
    years: str | None = None,
    days: str | None = None,
    release_time: str | None = None,
    recapture_time: str | None = None,
    dayfirst: bool | None = None,
    no_growth: str | None = None,
    group: str | Collection[str] | None = None,
    unsexed: str | None = None,
    length_unit: str | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> Sample:
    check_choice("no_growth", no_growth, (None, "drop"))
    table = Table(data, exclude, where)
    first, last = (
        table.column(headers.RELEASE_LENGTH, release_length),
        table.column(headers.RECAPTURE_LENGTH, recapture_length),
    )
    stated = [table.units(name, length_unit) for name in (first, last)]
    if (
        "Length" not in (measures := {units.measure for units in stated})
        and len(measures) > 1
        and last.lower() != "lf"
    ):
        raise DataError(
            f"Columns {first!r} and {last!r} are different kinds of length. Convert one with sw.LengthConversion."
        )
    units = stated[0] if stated[0].length or not stated[1].length else stated[1]
    before, after = table.numbers(first, positive=True), table.numbers(last, positive=True)
    if stated[1].length not in (None, units.length):
        after *= length_factor(str(stated[1].length), str(units.length))
        table.notes.append(f"Column {last!r} was converted from {stated[1].length} to {units.length}.")
    if not 0.5 < np.nan_to_num((after / before).median(), nan=1) < 5:
        raise DataError(
            f"Columns {first!r} and {last!r} seem to be in different units. Put the unit in each name."
        )
    time, columns = _times(table, years, days, (release_time, recapture_time), dayfirst, seasonal)
    columns = {"release_length": before, "recapture_length": after, **columns}
    for key, name in (("release_length", first), ("recapture_length", last), ("years", time)):
        table.leave_out(columns[key].isna(), f"no {name}")
    columns |= table.groups(group, unsexed)
    if random_k:
        table.leave_out(columns["years"] == 0, "no time at liberty")
    stalled = (after <= before)[table.frame.index]
    if random_k and stalled.any() and no_growth is None:
        raise DataError(
            "A random-k model needs every animal to have grown, "
            f"but in {plural(int(stalled.sum()), 'row')} {last!r} is no "
            f'more than {first!r}: {listing(stalled.index[stalled], 20)}. Give no_growth="drop" to leave '
            'them out, which biases growth upward, or use model="francis", which allows for measurement error.'
        )
    if no_growth == "drop":
        table.leave_out(stalled, "no growth")
    return table.sample(columns, {"release_time": "release time"} if "release_time" in columns else {}, units)


def _sample_for(data: Data, model: str, terms: Collection[str], options: Mapping[str, Any]) -> Sample:
    seasonal = model == "francis" and any(term in terms for term in ("season", "u", "w")) and terms != "nu"
    return increment_sample(data, random_k=model in FAMILIES, seasonal=seasonal, **options)


@takes_table
def fit_increments(
    data: Data,
    model: str = "francis",
    *,
    alpha: float | None = None,
    beta: float | None = None,
    terms: Collection[str] = ("nu", "s"),
    fixed: Mapping[str, float] | None = None,
    shared: Collection[str] = (),
    **options: Any,
) -> IncrementFit:
    """Fit growth to the lengths of tagged animals at release and recapture.

    - `model`: "francis", "fabens", or a random k that is "gamma", "weibull" or "lognormal" (Troynikov 1998).
    - `alpha`, `beta`: Francis's reference lengths. `terms`: any of "nu", "s", "m", "p" and "season".
    - `release_length`, `recapture_length` and either `years`, `days`, or `release_time` and `recapture_time`
      (dates or decimal years) name columns. `dayfirst` settles dates such as 03/04/2019.
    - `no_growth="drop"` leaves out animals that did not grow, which a random-k model cannot hold.
    - `fixed`, `group`, `shared`, `unsexed`, `length_unit`, `exclude` and `where` are as in `fit_growth`.

    Checked against Braccini et al.'s (2010) sevengills, and R's fishmethods on rig and bonito.
    """
    return estimate_increments(_sample_for(data, model, terms, options), model, alpha, beta, terms, fixed, shared)


@takes_table
def sample_increments(
    data: Data,
    model: str = "fabens",
    *,
    max_length: float | None = None,
    priors: Mapping[str, Distribution] | None = None,
    n: int = 4000,
    seed: int | None = 1,
    alpha: float | None = None,
    beta: float | None = None,
    terms: Collection[str] = ("nu", "s"),
    fixed: Mapping[str, float] | None = None,
    shared: Collection[str] = (),
    **options: Any,
) -> Posterior:
    """Bayesian growth from increments, with the priors of `sample_growth` and the arguments of
    `fit_increments`.
    """
    sample = _sample_for(data, model, terms, options)
    fit = estimate_increments(sample, model, alpha, beta, terms, fixed, shared, priors_follow=True)
    return fit.sample({**size_priors(fit, max_length, None), **(priors or {})}, n, seed)


def compare_francis_terms(
    data: Data,
    term_sets: Sequence[Collection[str]] | None = None,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    shared: Collection[str] = (),
    **options: Any,
) -> pd.DataFrame:
    """AIC, AICc and weights of Francis's model under each set of terms; seasonal sets too if there are dates."""
    seasonal = any("season" in terms for terms in term_sets or ())
    return compare_terms(
        increment_sample(data, seasonal=seasonal, **options), term_sets, alpha=alpha, beta=beta, shared=shared
    )


def compare_k_distributions(data: Data, **options: Any) -> pd.DataFrame:
    """The gamma, Weibull and log-normal random-k models, with each one's Kullback-Leibler gap `kl`
    from the best.
    """
    return compare_families(increment_sample(data, random_k=True, **options))
