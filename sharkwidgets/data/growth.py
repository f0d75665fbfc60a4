"""Growth from a table of sizes at age."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..core import limits
from ..core.distributions import Distribution
from ..core.errors import DataError, check_number
from ..core.growth.comparison import USUAL_MODELS, compare_curves, compare_groups
from ..core.growth.fit import GrowthFit, estimate_growth
from ..core.growth.priors import size_priors
from ..core.inference.posterior import Posterior
from ..core.results import noted
from ..core.sample import Sample
from ..core.units import YEARS_PER
from . import headers
from .table import ColumnError, Data, Table, Where, takes_table


def counts(table: Table, given: Any, ages: pd.Series | None = None) -> pd.Series:
    """How many animals each row stands for."""
    if (name := table.optional(headers.COUNT, given)) is None:
        return pd.Series(1.0, table.frame.index)
    count = table.numbers(name, whole=True)
    if given is None:
        serial = len(count) > 5 and (count.sort_values().diff().iloc[1:] == 1).all()
        if serial or (ages is not None and count.nunique() > 1 and (count - ages).abs().max() <= 1):
            raise ColumnError(
                f"Column {name!r} is named like a number of animals, but looks like "
                f"{'a serial number' if serial else 'a band count'}. "
                f"Give count={name!r} to weight rows by it, or count=False to ignore it.",
                "count",
            )
        if name.lower() != "count":
            table.notes.append(
                f"Each row stands for as many animals as column {name!r} says. If not, give count=False."
            )
    if count.sum() > 10 * limits.ROWS:
        raise DataError(
            f"Column {name!r} adds up to {count.sum():,.0f} animals, over the limit of {10 * limits.ROWS:,}."
        )
    table.leave_out(count == 0, "the count is zero")
    table.leave_out(count.isna(), f"no {name}")
    return count


def _lengths(table: Table, given: str | None) -> tuple[str, pd.Series]:
    """The length column, or the midpoints of an age-length key's classes."""
    limits_named = [role.candidates(table.frame.columns) for role in (headers.LENGTH_FROM, headers.LENGTH_TO)]
    if given is not None or headers.LENGTH.candidates(table.frame.columns) or not all(limits_named):
        name = table.column(headers.LENGTH, given)
        return name, table.numbers(name, positive=True)
    names = table.column(headers.LENGTH_FROM), table.column(headers.LENGTH_TO)
    low, high = table.numbers(names[0]), table.numbers(names[1], positive=True)
    table.require(names[1], high <= low, f"which is not above {names[0]!r}", "Correct the class limits.")
    # A class written 200-399, followed by one from 400, runs to 400.
    gaps = np.subtract.outer(low.dropna().unique()[:500], high.dropna().unique()[:500])
    gap = gaps[gaps >= 0].min(initial=np.inf)
    table.notes.append("Lengths are the midpoints of their classes.")
    return names[0], (low + high + (gap if gap <= 1 and gap < (high - low).min() else 0)) / 2


def _animals(table: Table, given: Any, ages: pd.Series) -> dict[str, pd.Series]:
    """The identity of each animal, where animals were measured at several ages."""
    found = headers.ANIMAL.candidates(table.frame.columns)
    name = table.optional(headers.ANIMAL, given) if given is not None else found[0] if found else None
    if name is None:
        return {}
    animal = table.frame[name]
    series = pd.DataFrame({"animal": animal, "age": ages.reindex(animal.index)}).dropna()
    if given is None and (series["animal"].duplicated(keep=False).mean() < 0.5 or series.duplicated().any()):
        return {}
    table.leave_out(animal.isna(), f"no {name}")
    return {"animal": animal.astype(str)}


def growth_sample(
    data: Data,
    *,
    age: str | None = None,
    length: str | None = None,
    count: str | bool | None = None,
    animal: str | bool | None = None,
    group: str | Collection[str] | None = None,
    unsexed: str | None = None,
    length_unit: str | None = None,
    age_unit: str | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> Sample:
    table = Table(data, exclude, where)
    age = table.column(headers.AGE, age)
    length, lengths = _lengths(table, length)
    if age == length:
        raise ColumnError(f"Column {age!r} cannot be both the age and the length. Choose another.", "length")
    ages, units = table.numbers(age, ages=True), table.units(length, length_unit, age, age_unit)
    table.require(
        age,
        ages * YEARS_PER[units.age] > limits.AGE,
        f"which is over {limits.AGE} years",
        "Correct it, or give age_unit=.",
    )
    columns = {
        "age": ages,
        "length": lengths,
        "count": counts(table, count, ages),
        **_animals(table, animal, ages),
    }
    if "animal" in columns and (columns["count"] > 1).any():
        raise DataError(
            "Rows cannot both belong to one animal and count several. Give animal=False or count=False."
        )
    table.leave_out(ages.isna(), f"no {age}")
    table.leave_out(lengths.isna(), f"no {length}")
    return table.sample({**columns, **table.groups(group, unsexed)}, {}, units)


@takes_table
def fit_growth(
    data: Data,
    model: str = "von_bertalanffy",
    *,
    fixed: Mapping[str, float] | None = None,
    error: str = "normal",
    form: str = "t0",
    shared: Collection[str] = (),
    **options: Any,
) -> GrowthFit:
    """Fit a growth curve to sizes at age. No starting values are needed.

    - `model`: "von_bertalanffy", "gompertz", "logistic", "richards", "schnute" or "von_bertalanffy_weight".
    - `fixed`: parameters to hold, such as {"L0": 42.5}. `form="L0"` fits the size at birth in place of t0.
    - `error`: "normal" or "lognormal".
    - `age`, `length`, `count`, `animal` name columns; `length_unit` and `age_unit` state what the headers do not.
    - `group` fits a curve per group, with one sigma and any `shared` parameters. Animals of unknown group need
      `unsexed="drop"` or `"separate"`.
    - `exclude` lists row labels to leave out, and `where={"sex": "F"}` keeps a subset.

    Checked against R's `nls` on the blacktip sharks of Smart et al. (2015).
    """
    return estimate_growth(
        growth_sample(data, **options), model, error, fixed, [shared] if isinstance(shared, str) else shared, form
    )


@takes_table
def sample_growth(
    data: Data,
    model: str = "von_bertalanffy",
    *,
    max_length: float | None = None,
    birth_length: float | None = None,
    priors: Mapping[str, Distribution] | None = None,
    n: int = 4000,
    seed: int | None = 1,
    fixed: Mapping[str, float] | None = None,
    error: str = "normal",
    form: str = "t0",
    shared: Collection[str] = (),
    **options: Any,
) -> Posterior:
    """Bayesian growth from sizes at age, which works even where `fit_growth` finds no asymptote.

    `max_length` puts a log-normal prior (log-SD 0.1) on L∞ and a uniform one on k, from 0 to 3 a year.
    `birth_length` puts a log-normal prior (log-SD 0.1) on L0. `priors` adds to or overrides these. Other arguments
    are those of `fit_growth`.
    """
    fit = estimate_growth(growth_sample(data, **options), model, error, fixed, shared, form, priors_follow=True)
    return fit.sample({**size_priors(fit, max_length, birth_length), **(priors or {})}, n, seed)


def compare_growth_models(
    data: Data,
    models: Sequence[str] = USUAL_MODELS,
    *,
    error: str | Sequence[str] = "normal",
    fixed: Mapping[str, float] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """AIC, AICc, delta and Akaike weight of each model, best first. Give both errors to compare those too."""
    errors = [error] if isinstance(error, str) else error
    return compare_curves(
        growth_sample(data, **options), [models] if isinstance(models, str) else models, errors, fixed
    )


def compare_growth_groups(
    data: Data,
    group: str | Collection[str] = "sex",
    model: str = "von_bertalanffy",
    *,
    error: str = "normal",
    fixed: Mapping[str, float] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Kimura's (1980) likelihood-ratio tests that each parameter, and "all", are the same in every group.

    Checked against his hake, as R's fishmethods has them.
    """
    return compare_groups(growth_sample(data, group=group, **options), model, error, fixed)


def age_length_key(data: Data, class_width: float, **options: Any) -> pd.DataFrame:
    """Counts by length class and age, in a form that `fit_growth` takes. A class includes its lower limit."""
    width = check_number("class_width", class_width, 0, strict=True)
    sample = growth_sample(data, **options)
    frame = sample.frame.assign(length_min=np.floor(sample.frame["length"] / width + 1e-9) * width)
    key = (
        frame.groupby([*["group"] * ("group" in frame), "length_min", "age"])["count"]
        .sum()
        .astype(int)
        .reset_index()
    )
    key.insert(key.shape[1] - 2, "length_max", key["length_min"] + width)
    key.insert(key.shape[1] - 2, "length", key["length_min"] + width / 2)
    key = noted(key, sample.notes)
    key.attrs |= {
        "units": {"length": sample.units.length, "age": sample.units.age},
        "measure": sample.units.measure,
    }
    return key
