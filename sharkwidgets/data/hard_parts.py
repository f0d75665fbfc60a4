"""Back-calculation, validation, worn spines and length conversion, from tables of measurements."""

from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd

from ..core.ageing.back_calculation import BackCalculation, calculate_back
from ..core.ageing.conversion import LengthConversion, fit_conversion
from ..core.ageing.spines import SpineCorrection, correct_spines
from ..core.ageing.validation import EdgeAnalysis, Periodicity, analyse_edges, measure_periodicity
from ..core.errors import DataError
from . import headers
from .dates import month_number
from .increments import dates, duration
from .table import ColumnError, Data, Table, Where, takes_table


def band_columns(names: Collection[str]) -> dict[int, str]:
    """Columns such as radius_3, by the number of their band."""
    found = ((headers.BAND_RADIUS.fullmatch(headers.parse(name).words), name) for name in names)
    return dict(sorted((int(match[1] or match[2]), name) for match, name in found if match))


def _radii(
    table: Table, radius: str | None, bands: Sequence[str] | None
) -> tuple[pd.Series, dict[int, pd.Series]]:
    names = (
        dict(enumerate((table.named(name, "bands") for name in bands), 1))
        if bands
        else band_columns(table.frame.columns)
    )
    if not names:
        raise ColumnError(
            "No columns look like band radii (radius_1, radius_2, ...). Name them in order with bands=[...].",
            "bands",
        )
    edge = table.column(headers.RADIUS, radius)
    if len({table.unit(name) for name in (edge, *names.values())} - {None}) > 1:
        raise DataError(f"Column {edge!r} and the band radii are in different units. Convert them to one.")
    return table.numbers(edge, positive=True), {
        band: table.numbers(name, positive=True) for band, name in names.items()
    }


@takes_table
def back_calculate(
    data: Data,
    method: str = "linear",
    *,
    birth_length: float | None = None,
    birth_radius: float | None = None,
    length: str | None = None,
    radius: str | None = None,
    bands: Sequence[str] | None = None,
    length_unit: str | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> BackCalculation:
    """Each animal's length when each band formed, from its length Lc and radius Rc at capture (Goldman).

    - "dahl_lea": Lc Ri / Rc.
    - "linear" and "quadratic": Lc f(Ri) / f(Rc), where f is the fitted regression of length on radius.
    - "fraser_lee": Lc + (Ri − Rc)(Lc − `birth_length`) / (Rc − `birth_radius`).

    `radius` names the radius at capture, and `bands` the radii of bands 1, 2, ... A column radius_0 is the birth
    mark.
    """
    table = Table(data, exclude, where)
    length = table.column(headers.LENGTH, length)
    edge, rings = _radii(table, radius, bands)
    columns = {
        "length": table.numbers(length, positive=True),
        "radius": edge,
        **{f"band:{i}": ring for i, ring in rings.items()},
    }
    if sex := table.optional(headers.SEX):
        columns["sex"] = table.frame[sex]
    return calculate_back(
        table.sample(columns, {}, table.units(length, length_unit)), method, birth_length, birth_radius
    )


@takes_table
def band_periodicity(
    data: Data,
    *,
    bands: str | None = None,
    years: str | None = None,
    days: str | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> Periodicity:
    """Regress the bands formed beyond a chemical mark on time at liberty, and test the slope against
    one a year.
    """
    table = Table(data, exclude, where)
    bands, time = table.column(headers.BANDS_BEYOND, bands), duration(table, years, days)
    if time is None:
        raise ColumnError("No column looks like the time at liberty. Name it with years= or days=.", "years")
    return measure_periodicity(
        table.sample({"bands": table.numbers(bands), "years": time[1]}, {"bands": bands, "years": time[0]})
    )


def _months(table: Table, name: str, dayfirst: bool | None) -> pd.Series:
    named = table.cells(
        name, lambda v: (month_number(v) or 0) if isinstance(v, str) and v.rstrip(".").isalpha() else v
    )
    months = pd.to_numeric(named.astype(str).where(named.notna()), errors="coerce")
    if months.count() < named.count() / 2:
        months = dates(table, [name], dayfirst)[0].map(lambda day: day.month, na_action="ignore").astype(float)
    table.require(
        name,
        named.notna() & ~months.isin(range(1, 13)),
        "which is not a month",
        "Use 1 to 12, a month's name or a date.",
    )
    return months


def _ratio_from_radii(
    table: Table, radius: str | None, bands: Sequence[str] | None
) -> tuple[pd.Series, pd.Series]:
    """The margin over the width of the last full band, and the number of that band."""
    edge, rings = _radii(table, radius, bands)
    radii = pd.DataFrame(rings).reindex(columns=range(max(rings) + 1))
    last = radii.notna().mul(radii.columns).max(axis=1).where(radii.notna().any(axis=1))
    outer, inner = (radii.where(pd.DataFrame({i: last - back == i for i in radii})).max(axis=1) for back in (0, 1))
    ratio = (edge - outer) / (outer - inner).where(outer > inner)
    table.leave_out(ratio < -1e-6, "a band lies beyond the edge")
    return ratio, last


@takes_table
def edge_analysis(
    data: Data,
    *,
    month: str | None = None,
    ratio: str | None = None,
    edge: str | bool | None = None,
    age: str | bool | None = None,
    radius: str | None = None,
    bands: Sequence[str] | None = None,
    dayfirst: bool | None = None,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> EdgeAnalysis:
    """The marginal increment ratio and the edge type by month of capture, each tested for a season (Goldman).

    Without a `ratio` column it is (Rc − Rn) / (Rn − Rn−1), from the radii. Animals of age 0 are left out.
    """
    table = Table(data, exclude, where)
    month = table.column(headers.MONTH, month)
    columns = {"month": _months(table, month, dayfirst)}
    if name := table.optional(headers.EDGE, edge):
        columns["edge"] = table.labels(name)
    exact = [name for name in headers.AGE.candidates(table.frame.columns) if headers.parse(name).words == "age"]
    if name := table.optional(headers.AGE, age) if age is not None else next(iter(exact), None):
        table.leave_out(table.numbers(name, ages=True) < 1, "the age is 0")
    if name := table.optional(headers.RATIO, ratio):
        columns["ratio"] = table.numbers(name)
    elif bands or band_columns(table.frame.columns):
        columns["ratio"], last = _ratio_from_radii(table, radius, bands)
        table.leave_out(last == 0, "the age is 0")
    if len(columns) == 1:
        raise ColumnError(
            "No column looks like a marginal increment ratio, an edge type or band radii. Give ratio= or edge=.",
            "ratio",
        )
    table.leave_out(pd.DataFrame(columns).drop(columns="month").isna().all(axis=1), "no ratio or edge type")
    return analyse_edges(table.sample(columns, {"month": month}, duplicates=False))


@takes_table
def correct_worn_spines(
    data: Data,
    *,
    bands: str | None = None,
    base_diameter: str | None = None,
    wear_diameter: str | None = None,
    unworn_below: float | None = None,
    bands_before_birth: float = 0.0,
    exclude: Collection[Any] = (),
    where: Where = None,
) -> SpineCorrection:
    """Add to each worn spine the years that unworn spines take to reach its no-wear diameter (Ketchen 1975).

    The curve is age = a D^b, fitted on logs. A spine is unworn if its wear diameter is blank or at most
    `unworn_below`. `bands_before_birth` is taken off the years added, if the counts include bands formed in the
    womb.
    """
    table = Table(data, exclude, where)
    roles = (
        (headers.SPINE_BANDS, bands),
        (headers.BASE_DIAMETER, base_diameter),
        (headers.WEAR_DIAMETER, wear_diameter),
    )
    names = {role.keyword: table.column(role, given) for role, given in roles}
    columns = {key: table.numbers(name, positive=key == "base_diameter") for key, name in names.items()}
    too_wide = columns["wear_diameter"] > columns["base_diameter"]
    table.require(
        names["wear_diameter"],
        too_wide,
        "which is wider than that spine's base",
        "Check that the columns are not swapped.",
    )
    return correct_spines(table.sample(columns, {"bands": names["bands"]}), unworn_below, bands_before_birth)


@takes_table
def fit_length_conversion(
    data: Data, source: str, target: str, *, exclude: Collection[Any] = (), where: Where = None
) -> LengthConversion:
    """The least-squares line from the length in column `source` to that in column `target`."""
    table = Table(data, exclude, where)
    names = {"source": table.named(source, "source"), "target": table.named(target, "target")}
    columns = {key: table.numbers(name, positive=True) for key, name in names.items()}
    return fit_conversion(table.sample(columns, names, table.units(names["target"], None)), *names.values())
