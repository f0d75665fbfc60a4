"""A date that is kept as a year, a month and a day; and what is done when it is kept as a date too."""

import re
from collections.abc import Callable
from functools import partial
from itertools import permutations

import pandas as pd

from ...core.errors import DataError, Question, Remedy
from ...core.text import listing, plural
from ..cells.dates import day_order, full_year, month_number, to_date
from ..cells.headers import has_word, spaced
from ..cells.numbers import rough_number
from ..table import Table
from .finding import required, suggested, take
from .roles import RECAPTURE, RELEASE, Role

_PARTS = ("year|yr|yyyy|yy", "month|mon|mo|mth|mm", "day|dd|dy")
_EVENTS = {"release_time": RELEASE, "recapture_time": RECAPTURE}
# A date in UTC may be a day from the local one.
_SLACK = pd.Timedelta(days=1)


def _apart_from(name: str, words: str) -> str | None:
    """The rest of a name that has one of these words."""
    rest, found = re.subn(rf"\b({words})\b", "", spaced(name))
    return " ".join(word for word in rest.split() if word not in ("of", "at")) if found else None


def _part(cell: object) -> float | None:
    return rough_number(cell) or (month_number(cell) if isinstance(cell, str) else None)


def from_parts(table: Table, names: list[str]) -> pd.Series:
    """NaT where a part is missing, or the three make no date."""
    year, month, day = (table.cells(name, _part).astype(float) for name in names)
    year = year.where(
        year >= 100, year.where(year < 100).map(lambda n: full_year(f"{n:02.0f}"), na_action="ignore")
    )
    parts = pd.DataFrame({"year": year.astype(float), "month": month, "day": day})
    is_sound = parts["year"].between(1800, 2200) & month.between(1, 12) & day.between(1, 31)
    return pd.to_datetime(parts[is_sound].astype(int), errors="coerce").reindex(parts.index)


def sets_of_parts(table: Table) -> dict[str, list[str]]:
    """The columns of each year, month and day that make dates, by what else their names say."""
    years, months, days = (
        {rest: name for name in table.frame if (rest := _apart_from(table.heading(name), words)) is not None}
        for words in _PARTS
    )
    sets = {rest: [years[rest], months[rest], days[rest]] for rest in years if rest in months and rest in days}
    return {rest: names for rest, names in sets.items() if from_parts(table, names).notna().any()}


def rough_dates(table: Table, name: str) -> list[pd.Series]:
    """A column's dates, read without complaint: once, or both ways round if nothing shows which is meant."""
    column = table.frame[name]
    if column.dtype.kind == "M":
        return [column.dt.tz_localize(None)]
    if column.dtype.kind != "O":
        return [pd.Series(pd.NaT, column.index, "datetime64[us]")]
    if (dayfirst := table.options.get("dayfirst")) is None:
        dayfirst = day_order(column.dropna().unique())[0]
    orders = (True, False) if dayfirst is None else (dayfirst,)
    return [
        pd.to_datetime(table.cells(name, partial(to_date, dayfirst=order)), errors="coerce") for order in orders
    ]


def pairs_of_dates(table: Table) -> list[Remedy]:
    """Each way of taking two columns of dates, whatever they are called, as those of release and recapture."""
    dated = [name for name in table.frame if name not in table.roles and rough_dates(table, name)[0].count()]
    return [
        Remedy(f"The dates are {first} and {last}", release_time=first, recapture_time=last)
        for first, last in permutations(dated[:4], 2)
    ]


def _agreement(dates: pd.Series, others: pd.Series) -> float:
    gaps = (dates.dt.normalize() - others).abs().dropna()
    return float((gaps <= _SLACK).mean()) if len(gaps) else 0.0


def _put_together(table: Table, role: Role, names: list[str], dates: pd.Series) -> str:
    """A new column of the table."""
    name = listing(names)
    table.frame = table.frame.assign(**{name: dates})
    table.roles |= dict.fromkeys([*names, name], role.meaning)
    return name


def _as_given(table: Table, role: Role) -> str:
    names = [table.named(name, role.keyword) for name in table.options[role.keyword]]
    if len(names) != 3:
        raise DataError(f"The {role.meaning} takes one column, or three: the year, the month and the day.")
    dates = from_parts(table, names)
    is_begun = table.frame[names].notna().any(axis=1)
    name = _put_together(table, role, names, dates)
    table.require(names[0], is_begun & dates.isna(), f"but {name} make no date there", "Correct them.")
    return name


def _compared(table: Table, role: Role, name: str, names: list[str]) -> str:
    """The column of dates, or a new one if its parts are plainly the better."""
    whole, said = from_parts(table, names), listing(map(repr, names))
    readings = rough_dates(table, name)
    typed = max(readings, key=lambda dates: _agreement(dates, whole))
    differs = (typed.dt.normalize() - whole).abs() > _SLACK
    date_lacks, parts_lack = (typed.isna() & whole.notna()).sum(), (whole.isna() & typed.notna()).sum()
    if not differs.any():
        if not date_lacks and len(readings) == 1:
            return name
        table.record("dates_from_parts", f"{said} agree with {name!r}, and settle any date that it leaves open.")
        return _put_together(table, role, [name, *names], typed.fillna(whole))
    words = f"{name!r} disagrees with {said} in {table.row_names.say(differs.index[differs])}."
    choices = [
        Remedy(f"The {role.meaning} is in {listing(names)}", **{role.keyword: names}),
        Remedy(f"The {role.meaning} is {name}", **{role.keyword: name}),
    ]
    is_swapped = ((typed.dt.day == whole.dt.month) & (typed.dt.month == whole.dt.day))[differs].all()
    if not parts_lack and (date_lacks or is_swapped):
        why = "has the day and month swapped there" if is_swapped else f"lacks {plural(int(date_lacks), 'date')}"
        text = f"{words} Those three are used, since {name!r} {why}."
        table.doubt("spoilt_dates_passed_over", text, f"The dates are from {listing(names)}.", choices)
        del table.roles[name]
        return _put_together(table, role, names, whole)
    if differs.sum() > max(1, 0.05 * typed.count()) and not (parts_lack and not date_lacks):
        raise Question(f"{words} Which is right?", choices)
    brief = f"Two records of the {role.meaning} disagree."
    table.question("dates_against_parts", f"{words} {name!r} is used. Check those rows.", brief, choices)
    return name


def _parts_of(table: Table, name: str, sets: dict[str, list[str]]) -> list[str] | None:
    """The three columns that should hold the same dates as this one: by their names, or else by their values."""
    if not (readings := [dates for dates in rough_dates(table, name) if dates.notna().any()]):
        return None
    if (rest := _apart_from(table.heading(name), "date")) in sets:
        return sets[rest]
    shares = {
        rest: max(_agreement(dates, from_parts(table, names)) for dates in readings)
        for rest, names in sets.items()
    }
    best = max(shares, key=shares.__getitem__)
    is_of_another = any(_apart_from(table.heading(other), "date") == best for other in table.frame)
    return sets[best] if shares[best] > 0.5 and not is_of_another else None


def parts_for(table: Table, role: Role) -> list[str] | None:
    """The year, month and day that are named for this event, such as RelYear, RelMonth and RelDay."""
    event = _EVENTS.get(role.keyword, "$^")
    found = [names for rest, names in sets_of_parts(table).items() if has_word(rest, event)]
    return found[0] if len(found) == 1 else None


def time_column(table: Table, role: Role, find: Callable[[Table, Role], str] = required) -> str:
    """The column for a time. It is a new one if it had to be put together."""
    given = table.options.get(role.keyword)
    if isinstance(given, list | tuple):
        return _as_given(table, role)
    if given is not None or not (sets := sets_of_parts(table)):
        return find(table, role)
    if not suggested(table, role) and (names := parts_for(table, role)):
        name = take(table, role, names[0])
    else:
        try:
            name = find(table, role)
        except DataError as error:
            error.remedies[:0] = [
                Remedy(f"The {role.meaning} is in {listing(names)}", **{role.keyword: names})
                for names in sets.values()
            ]
            raise
    if names := next((names for names in sets.values() if names[0] == name), None):
        dates = from_parts(table, names)
        if (lacking := table.frame[name].notna() & dates.isna()).any():
            rows = table.row_names.say(lacking.index[lacking])
            text = f"{listing(map(repr, names))} make no date in {rows}, so only the years are used."
            table.caution("only_years_used", text)
            return name
        table.record("dates_put_together", f"The {role.meaning} is put together from {listing(map(repr, names))}.")
        return _put_together(table, role, names, dates)
    return _compared(table, role, name, names) if (names := _parts_of(table, name, sets)) else name
