"""A last age that stands for all the older ones too, such as "16+". On every age, a plus means a part-year."""

import re

import pandas as pd

from ...core.errors import Remedy
from ...core.text import plural
from ..cells.headers import parse
from ..columns.finding import glance
from ..table import Table

_AND_OVER = r"plus|(?:and|or|&|y|o|e|ou|et) (?:over|more|older|up|above|m[aá]s|mais|plus)|ke ?atas|\+ ?gp"
_OR_MORE = re.compile(rf"(?i)(?:>=|≥|\+) ?(\d+)|(\d+)[ _]?(?:{_AND_OVER})|> ?(\d+)")


def with_plus_sign(text: str) -> str:
    """Write "10 and over", ≥10 and >9 as 10+."""
    found = _OR_MORE.fullmatch(text.strip())
    return f"{found[1] or found[2] or int(found[3]) + 1}+" if found else text


def with_plus_signs(table: Table, name: str) -> None:
    """ICES writes +gp, with no number, under the last plain age."""

    def written(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        is_bare = re.fullmatch(r"(?i)\+ ?gp|plus( group)?", cell.strip())
        return f"{glance(table, name)[0].max() + 1:g}+" if is_bare else with_plus_sign(cell)

    if table.frame[name].dtype.kind == "O":
        table.frame = table.frame.assign(**{name: table.frame[name].map(written)})


def labelled_plus(table: Table, name: str, ages: pd.Series) -> pd.Index:
    """The rows that are marked as a plus group: in their age, or in a column for that, as a survey has."""
    ages = ages.reindex(table.frame.index)
    flags = [column for column in table.frame if parse(column).words == "plus group"]
    marked = [column for column in (name, *flags) if table.frame[column].dtype.kind == "O"]
    if not marked:
        return ages.index[:0]
    has_plus = pd.Series(False, ages.index)
    for column in marked:
        has_plus |= table.cells(column, lambda cell: str(cell).endswith("+")).eq(True)
    # The young of the year are often written 0+ among plain ages.
    plus, plain = ages[has_plus & (ages > 1)], ages[~has_plus]
    is_at_the_top = plus.nunique() <= 3 and plus.max() >= ages.max() and (plain < plus.min()).sum() > 1
    is_only_there = is_at_the_top and (plus.nunique() == 1 or plus.min() > plain.median())
    return plus.index if is_only_there or (flags and len(plus)) else plus.index[:0]


def is_piled_up(numbers_at_age: pd.Series, times: float) -> bool:
    """Whether the last age has so many `times` the animals of any of the three before it. The rule is ours."""
    numbers = numbers_at_age.sort_index()
    return len(numbers) > 5 and numbers.iloc[-1] >= max(10, times * numbers.iloc[-4:-1].max())


def notice_plus_group(table: Table, name: str, ages: pd.Series, counts: pd.Series) -> None:
    """Its animals are older than their label, so at that age they are too long, and L∞ comes out too high."""
    ages, counts = ages.reindex(table.frame.index), counts.reindex(table.frame.index)
    if len(rows := labelled_plus(table, name, ages)):
        seen = f"{ages[rows].min():g}+ in {name!r} is a plus group"
    elif is_piled_up(counts.groupby(ages).sum(), 4):
        rows, seen = ages.index[ages == ages.max()], f"The last age, {ages.max():g}, looks like a plus group"
    else:
        return
    animals = plural(int(counts[rows].sum()), "animal")
    table.doubt(
        "plus_group_in_growth",
        f"{seen} of {animals}, which may be any older. They are fitted as of that age, which makes L∞ too high.",
        "The last age is a plus group, so L∞ is too high.",
        [Remedy("Leave out the plus group", **table.without(rows))],
    )
