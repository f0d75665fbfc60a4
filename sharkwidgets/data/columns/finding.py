"""Which column plays a role. A name suggests it, the values must confirm it, and a keyword always wins."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...core import limits
from ...core.errors import DataError, Question, Remedy
from ...core.text import listing
from ...core.units import YEARS_PER
from ..cells.dates import to_date
from ..cells.headers import has_word, is_second_choice, parse
from ..cells.numbers import is_missing, rough_number
from ..cells.words import split_words
from ..table import Table
from .roles import AGE, BOOKKEEPING, LENGTH, Role
from .units import leading_number, stated_unit


def glance(table: Table, name: str) -> tuple[pd.Series, int]:
    """A column's numbers by row, read roughly and without complaint; and how many of its cells are filled."""
    if name not in table.glances or table.glances[name][0] is not table.frame:
        table.glances[name] = (table.frame, _roughly(table.frame[name]))
    return table.glances[name][1]


def _roughly(column: pd.Series) -> tuple[pd.Series, int]:
    if column.dtype.kind in "iuf":
        values = column.to_numpy(float, na_value=np.nan)
        filled = int((~np.isnan(values)).sum())
    else:
        column = column.dropna() if column.hasnans else column
        column = column.iloc[:: len(column) // 2000 + 1]
        cells = column.tolist()
        texts = {cell: _glimpse(cell) for cell in {cell for cell in cells if isinstance(cell, str)}}
        read = [texts[cell] if isinstance(cell, str) else _glimpse(cell) for cell in cells]
        values, filled = np.array(read, float), len(read) - read.count(None)
    known = ~np.isnan(values)
    return pd.Series(values[known], column.index if known.all() else column.index[known], name=column.name), filled


def _glimpse(cell: object) -> float | None:
    """The number in a cell, NaN if it has none, or None if it is empty."""
    if is_missing(cell):
        return None
    number = leading_number(cell) if (number := rough_number(cell)) is None else number
    return np.nan if number is None else number


def rank_correlation(table: Table, name: str, other: str) -> float:
    """Spearman's correlation of two columns, or NaN if it is undefined."""
    pairs = pd.concat([glance(table, name)[0], glance(table, other)[0]], axis=1).dropna()
    return float(pairs.rank().corr().iloc[0, 1])


def _holds_times(column: pd.Series) -> bool:
    cells = column.dropna().head(50)
    return any(
        isinstance(c, pd.Timedelta | np.timedelta64) or to_date(c, True) or to_date(c, False) for c in cells
    )


def objection(table: Table, role: Role, name: str) -> str:
    """Why a column's values cannot play a role, or "" if they can."""
    numbers, filled = glance(table, name)
    if not filled:
        return "is empty"
    if role.holds in ("anything", "states") or (role.holds == "times" and _holds_times(table.frame[name])):
        return ""
    if role.holds == "ages" and table.frame[name].dtype.kind == "m":
        return ""
    if numbers.empty:
        return "holds no numbers"
    values = numbers.to_numpy()
    if (
        role.holds == "ages"
        and values.min() >= 1800
        and values.max() <= 2200
        and stated_unit(table, name) in (None, "years")
    ):
        return "holds calendar years"
    if role.holds == "diameters" and values.max() == 1 and np.isin(values, (0, 1)).all():
        return "holds only 0 and 1, like a flag"
    if role.holds == "litters" and values.max() <= 0:
        return "holds no litter"
    return ""


def suspicion(table: Table, role: Role, name: str) -> str:
    """Why a column that could play a role probably does not, or "" if there is no reason."""
    numbers, filled = glance(table, name)
    if name in table.attrs.get("beside", ()):
        return "stands apart from the table"
    if has_word(table.heading(name), role.unlikely):
        return "is named like something else"
    if split_words(name) == ["longitud"] and any(has_word(other, "latitude|lat") for other in table.frame):
        return "stands beside a latitude"
    if role.holds in ("numbers", "sizes", "ages", "diameters") and 2 * len(numbers) < filled:
        return "is mostly text"
    if role.holds == "litters" and len(numbers):
        if 2 * len(numbers) < filled:
            return "is mostly text"
        if numbers.max() == 1 and numbers.min() == 0:
            return "holds only 0 and 1, like a flag"
        return "does not hold small whole numbers" if numbers.median() > 150 or (numbers % 1).median() else ""
    if role.holds in ("sizes", "diameters") and len(numbers) >= 10 and numbers.to_numpy().max() < 10:
        is_code = numbers.nunique() <= 4 and numbers.isin(range(10)).all()
        return "holds only a few small whole numbers, like a code" if is_code else ""
    return ""


def suggested(table: Table, role: Role) -> list[str]:
    """The columns whose names suggest a role, but for those that have been given another."""
    names = [name for name in dict.fromkeys(table.frame.columns) if table.roles.get(name) in (None, role.meaning)]
    fuller = {table.heading(name): name for name in names}
    found = role.candidates(names)
    if all(has_word(name, role.unlikely) for name in found):
        found += [fuller[heading] for heading in role.candidates(fuller) if fuller[heading] not in found]
    return found


def _narrow(names: list[str], keep: Callable[[str], object]) -> list[str]:
    return list(filter(keep, names)) or names if len(names) > 1 else names


def candidates(table: Table, role: Role) -> list[str]:
    """The suggested columns that the values confirm best. If they confirm none, all that were suggested."""
    # An empty "lencap" must not give way to "clasper length", so odd names go first.
    names = _narrow(suggested(table, role), lambda name: not has_word(table.heading(name), role.unlikely))
    names = _narrow(names, lambda name: not objection(table, role, name))
    names = _narrow(names, lambda name: not suspicion(table, role, name))
    names = _narrow(names, lambda name: not (has_word(name, role.lesser) or is_second_choice(name)))
    names = _narrow(names, lambda name: has_word(name, role.likely))
    names = _narrow(names, lambda name: any(role.matches(name, pattern) for pattern in role.patterns))
    # A parameter typed beside the data has a value or two, where a measurement has many.
    return _narrow(names, lambda name: glance(table, name)[1] > min(2, len(table.frame) / 10))


def unused_numbers(table: Table) -> list[str]:
    """The columns of numbers that have no role yet, and that could be measurements."""
    names = [name for name in table.frame.columns.unique() if name not in table.roles]
    names = [name for name in names if glance(table, name)[0].nunique() > 1]
    return _narrow(names, lambda name: not has_word(name, BOOKKEEPING.replace("|time|", "|")))


def year_columns(table: Table) -> list[str]:
    """The columns of numbers that are each headed by a year."""
    year = r"\D{0,14}(18|19|20)\d\d(\.0|[/–-]\d+)?"
    return [name for name in table.frame if re.fullmatch(year, name) and len(glance(table, name)[0])]


def _choices(role: Role, names: list[str]) -> list[Remedy]:
    return [Remedy(f"The {role.meaning} is {name}", **{role.keyword: name}) for name in names]


def _by_values(table: Table, role: Role) -> list[str]:
    """The columns that could play a role, whatever they are called."""

    def could(name: str) -> bool:
        if name in table.roles or objection(table, role, name):
            return False
        numbers, filled = glance(table, name)
        if role.keyword in ("release_time", "recapture_time", "date"):
            return _holds_times(table.frame[name]) or bool((numbers >= 1800).any() or (numbers % 1).any())
        if role.holds == "states":
            return 2 <= table.frame[name].nunique() <= 12 and not AGE.candidates([name])
        if role.holds == "ages" and stated_unit(table, name) not in YEARS_PER and numbers.median() > limits.AGE:
            return False
        return role.holds in ("anything", "times") or (2 * len(numbers) > filled and numbers.median() >= 0)

    possible = [name for name in table.frame.columns if could(name) and not suspicion(table, role, name)]
    if role.holds not in ("sizes", "ages"):
        return possible
    possible = _narrow(possible, lambda name: not has_word(name, BOOKKEEPING))
    possible = _narrow(possible, lambda name: bool(LENGTH.candidates([name])) == (role.holds == "sizes"))
    # Size and age rise together, and so do an animal's two sizes.
    partners = [name for name in table.roles if name in table.frame] or LENGTH.candidates(table.frame.columns)
    if partners := [name for name in partners if name not in possible]:
        possible = _narrow(possible, lambda name: rank_correlation(table, name, partners[0]) > 0.3)
    return sorted(possible, key=lambda name: not has_word(name, role.likely))


def _ask_between(table: Table, role: Role, names: list[str]) -> Question:
    units = {stated_unit(table, name) for name in names}
    unsaid = len(units) == 1 and None not in units and parse(names[0]).unit is None
    unit = f", in {units.pop()}" if unsaid else ""
    return Question(
        f"The {role.meaning} could be {' or '.join(map(repr, names))}{unit}. Which is meant?",
        _choices(role, names),
    )


def _unlike_twins(table: Table, name: str) -> list[str]:
    """Other columns of the same heading, such as "age (2)", that are well filled and hold other values."""
    column, beside = table.frame[name], table.attrs.get("beside", ())
    twins = [other for other in table.frame if re.fullmatch(rf"{re.escape(name)} \(\d+\)", other)]
    return [
        twin
        for twin in twins
        if twin not in (*beside, *table.roles)
        and 2 * (has_both := column.notna() & table.frame[twin].notna()).sum() > column.count()
        and (column.astype(object) != table.frame[twin].astype(object))[has_both].any()
    ]


def _say_what_was_read_into(table: Table, role: Role, name: str) -> None:
    if role.holds != "sizes":
        return
    if is_second_choice(name):
        table.record("heading_translated", f"Column {name!r} is taken to be the {parse(name).measure.lower()}.")
    elif others := [
        other for other in suggested(table, role) if is_second_choice(other) and glance(table, other)[1]
    ]:
        text = f"The {role.meaning} is {name!r}, and not {listing(map(repr, others))}."
        table.caution("other_size_passed_over", text, _choices(role, others))


def take(table: Table, role: Role, name: str) -> str:
    table.roles[name] = role.meaning
    return name


def optional(table: Table, role: Role) -> str | None:
    """The column for a role, or None if there is none or its keyword is False. Two good candidates are a
    question.
    """
    if (given := table.options.get(role.keyword)) is not None:
        return None if given is False else take(table, role, table.named(given, role.keyword))
    names = candidates(table, role)
    if not names:
        return None
    # An empty column is kept, so that the account of the rows says why there are none.
    against = objection(table, role, names[0])
    if against not in ("", "is empty"):
        return None
    if len(names) > 1 and not against:
        raise _ask_between(table, role, names)
    name = table.named(names[0], role.keyword)
    if twins := _unlike_twins(table, name):
        raise _ask_between(table, role, [name, *twins])
    _say_what_was_read_into(table, role, name)
    if not against and (why := suspicion(table, role, name)) and why != "is mostly text":
        table.question(
            "unlikely_column",
            f"Column {name!r} was taken as the {role.meaning}, but it {why}. Check that it is.",
            f"{name} may not be the {role.meaning}.",
            [
                Remedy(f"The {role.meaning} is indeed {name}", **{role.keyword: name}),
                *_choices(role, _by_values(table, role)[:3]),
            ],
        )
    return take(table, role, name)


def required(table: Table, role: Role) -> str:
    if (name := optional(table, role)) is not None:
        return name
    refused = "".join(f" {name!r} {objection(table, role, name)}." for name in suggested(table, role)[:3])
    raise DataError(
        f"No column looks like the {role.meaning}.{refused} The columns are "
        f"{listing(map(repr, table.frame.columns), 30)}.",
        _choices(role, _by_values(table, role)),
    )


def if_plain(table: Table, role: Role) -> str | None:
    """For a column that only adds detail: one that was named, or is the single sound candidate. It never asks."""
    if role.keyword in table.options:
        return optional(table, role)
    names = candidates(table, role)
    if len(names) != 1 or objection(table, role, names[0]) or suspicion(table, role, names[0]):
        return None
    return take(table, role, names[0]) if list(table.frame.columns).count(names[0]) == 1 else None


def reserve(table: Table, *roles: Role) -> None:
    """Set aside the columns that the caller named, so that none is suggested for another role."""
    for role in roles:
        if isinstance(table.options.get(role.keyword), str):
            was_obeyed = role.keyword in table.obeyed
            optional(table, role)
            if not was_obeyed:  # Setting it aside is not yet using it.
                table.obeyed.discard(role.keyword)
