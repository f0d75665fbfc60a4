"""Whether a table's values bear out an analysis that its names suggest. A study runs only those that they do.

Each function gives the reason to doubt it, or "" if there is none. The rules are ours.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.special import bdtr, fdtrc

from ..core.errors import DataError
from ..core.text import listing
from .animals.identities import fixed_traits, is_identity
from .animals.pooling import species_columns
from .animals.sexes import sexes_meant
from .cells.codes import as_label
from .cells.headers import has_word
from .columns import roles
from .columns.date_parts import rough_dates
from .columns.finding import candidates, glance, rank_correlation, suggested, suspicion
from .columns.times import as_years
from .samples.increments import holds_captures
from .samples.radii import has_row_for_each_band
from .samples.read_columns import AGE_WORDS, READ_WORDS, agree_as_reads
from .samples.tag_records import record_sample
from .table import Table

FEW = 8
# Two counts or sizes of these agree, and rise with length, just as reads do.
_NOT_AGED = "clasp|claspers?|uterus|ovary|ova|eggs?|embryos?|pups?|testis|gonad|tooth|teeth"
_NOT_SEX = (
    f"{roles.BOOKKEEPING.replace('|sex|', '|')}|study|region|season|quarter|country|survey|cruise|vessel|"
    "ship|gear|method|source|unit|units|reader|readability|quality|edge|mature|maturity|maternal|pregnant|sheet|"
    "yyyy|mm|dd|yr|mo|mon"
)


def _lengths(table: Table) -> list[str]:
    return [name for name in candidates(table, roles.BODY_LENGTH) if len(glance(table, name)[0])]


def _tracks_length(table: Table, name: str) -> bool | None:
    """None if too few animals have both to tell."""
    rows = glance(table, name)[0].index
    lengths = [length for length in _lengths(table) if rows.isin(glance(table, length)[0].index).sum() >= FEW]
    return any(rank_correlation(table, name, length) > 0.3 for length in lengths) if lengths else None


def _whole_among(counts: dict[str, pd.Series]) -> list[str]:
    """A band that is forming may count as a half; and an animal's part of a year may be added to all its reads."""
    cells = pd.DataFrame(counts).to_numpy(float, na_value=np.nan).T

    def differs_by_bands(place: int) -> bool:
        gaps = (cells[place] - cells).round(3)
        whole, known = (gaps == np.rint(gaps)).sum(axis=1), np.isfinite(gaps).sum(axis=1)
        return bool(np.nan_to_num(gaps[whole > 0.9 * known]).any())

    return [
        name
        for place, (name, column) in enumerate(counts.items())
        if column.median() <= 100 and ((column.to_numpy() % 0.5 == 0).mean() > 0.9 or differs_by_bands(place))
    ]


def against_reads(table: Table, names: list[str]) -> str:
    """Reads are whole-number ages that agree, and rise with length."""
    if "readers" in table.attrs:
        return ""
    if sum(not has_word(table.heading(name), _NOT_AGED) for name in names) < 2:
        return "they are of a part that has no bands"
    counts = {name: glance(table, name)[0] for name in names}
    ages = _whole_among(counts)
    if len(ages) < 2 and suggested(table, roles.RADIUS):
        return "they look like the radii of bands, from which lengths can be back-calculated"
    if len(ages) < 2:
        return "they are not small whole numbers"
    tracking = [_tracks_length(table, name) for name in ages]
    if False in tracking and True not in tracking:
        return "they do not rise with length"
    are_named_reads = sum(has_word(table.heading(name), READ_WORDS) for name in ages) > 1
    if are_named_reads and True in tracking:
        return ""
    if not (agreeing := agree_as_reads(table, ages)):
        return "they do not agree as reads do"
    if are_named_reads:
        return ""
    is_named = any(has_word(table.heading(name), AGE_WORDS.removesuffix("|count")) for name in agreeing)
    if not is_named and all(has_word(name, "left|right") for name in agreeing):
        return "they may count embryos or eggs on each side"
    pair = pd.concat([counts[name] for name in agreeing[:2]], axis=1).dropna().to_numpy()
    are_often_equal = len(pair) >= FEW and (pair[:, 0] == pair[:, 1]).mean() >= 0.25
    return "" if True in tracking or is_named or are_often_equal else "no lengths show that they are ages"


def _sorts_by_length(table: Table, name: str) -> bool | None:
    """Whether the ranks of the lengths differ between a column's labels, by an F test at 1%."""
    chances = []
    for length in _lengths(table):
        stages = table.cells(name, as_label).dropna()
        ranks = glance(table, length)[0].reindex(stages.index).dropna().rank()
        kinds = stages[ranks.index].nunique()
        if len(ranks) >= max(3 * FEW, 2 * kinds) and kinds > 1 and ranks.var() > 0:
            between = min(ranks.groupby(stages).transform("mean").var() / ranks.var(), 0.999)
            F = between / (kinds - 1) / ((1 - between) / (len(ranks) - kinds))
            chances.append(fdtrc(kinds - 1, len(ranks) - kinds, F))
    return bool(min(chances) < 0.01) if chances else None


def against_column(table: Table, role: roles.Role, name: str) -> str:
    """A plain name, such as Age or Maturity, is evidence enough. A vague one needs values that go with length."""
    if (why := suspicion(table, role, name)) not in ("", "is mostly text"):
        return f"it {why}"
    if role.holds == "ages" and roles.RING.candidates([name]) and has_row_for_each_band(table):
        return "it numbers each animal's bands, from which lengths can be back-calculated"
    if role.holds == "ages" and not has_word(table.heading(name), "age|ages"):
        return "it does not rise with length" if _tracks_length(table, name) is False else ""
    if role.keyword == "weight":
        return "it does not rise with length" if _tracks_length(table, name) is False else ""
    if role.holds == "states" and not has_word(table.heading(name), "mature|maturity|mat"):
        return "it is unrelated to length" if _sorts_by_length(table, name) is False else ""
    return ""


def _years(table: Table, name: str) -> pd.Series:
    dates = rough_dates(table, name)[0]
    return as_years(dates).dropna() if dates.notna().any() else glance(table, name)[0]


def _against_identity(table: Table, name: str) -> str:
    """Specimens are often numbered afresh each year or cruise, so a number that recurs is not yet an animal."""
    dates, sizes = candidates(table, roles.DATE), _lengths(table)
    if not (dates and sizes):
        return "no date and length go with it"
    identity = table.cells(name, as_label)
    rows = pd.DataFrame({"animal": identity, "when": _years(table, dates[0]), "size": glance(table, sizes[0])[0]})
    captures = rows.dropna().sort_values("when", kind="stable").groupby("animal")
    first, last = captures.first(), captures.last()
    growth = (last["size"] / first["size"])[last["when"] > first["when"]]
    if growth.empty:
        return f"no {name!r} has a length at two dates"
    if not is_identity(table, identity, fixed_traits(table)):
        return f"rows with the same {name!r} differ in sex or species"
    if (shrank := int((growth < 0.85).sum())) > 0.15 * len(growth):
        return f"{shrank} of the {len(growth)} with the same {name!r} are much shorter the second time"
    numbers = glance(table, name)[0]
    starts_again = (numbers.groupby(rows["when"]).min() <= 1).sum() > 1 and not has_word(name, "tag|pit")
    # Were they different animals, half would be shorter. This is the chance of so few.
    by_chance = bdtr(int((growth < 1).sum()), int((growth != 1).sum()), 0.5)
    return f"{name!r} starts again from 1 at each date" if starts_again and not by_chance < 0.01 else ""


def own_lengths(table: Table) -> list[str]:
    """Any columns of lengths besides those that are named like a release's or a recapture's."""
    of_tags = [name for role in (roles.RELEASE_LENGTH, roles.RECAPTURE_LENGTH) for name in suggested(table, role)]
    others = [name for name in _lengths(table) if name not in of_tags and not suspicion(table, roles.LENGTH, name)]
    return [name for name in others if not has_word(name, f"{roles.RELEASE}|{roles.RECAPTURE}")]


def _grows_with_time(table: Table, first: str, last: str) -> bool:
    growth = glance(table, last)[0] - glance(table, first)[0]
    times = [glance(table, name)[0] for name in suggested(table, roles.LIBERTY)]
    return any(pd.concat([growth, time], axis=1).dropna().rank().corr().iloc[0, 1] > 0.3 for time in times)


def against_increments(table: Table) -> str:
    """Growth from tags needs an animal that was measured, and seen again later."""
    if holds_captures(table):
        reasons = [_against_identity(table, name) for name in candidates(table, roles.ANIMAL)]
        return reasons[0] if all(reasons) else ""
    first, last = (candidates(table, role) for role in (roles.RELEASE_LENGTH, roles.RECAPTURE_LENGTH))
    if not (table.frame[first].notna().any(axis=1) & table.frame[last].notna().any(axis=1)).any():
        return "no animal has both lengths"
    is_named = any(has_word(table.heading(name), roles.CAME_BACK) for name in last)
    if is_named or suggested(table, roles.RECAPTURE_TIME):
        return ""
    if suggested(table, roles.LIBERTY):
        if (lengths := own_lengths(table)) and not _grows_with_time(table, first[0], last[0]):
            return f"{first[0]!r} and {last[0]!r} do not part with time, and {lengths[0]!r} is the animal's length"
        return ""
    return f"nothing shows that time passed between {listing(map(repr, [first[0], last[0]]))}"


def against_records(frame: pd.DataFrame) -> str:
    """Mortality from tags needs one that came back later, as a haul's start and end do not show."""
    try:
        years = record_sample(Table(frame, {})).frame["years"]
    except DataError:  # The step will ask.
        return ""
    return "" if np.any(years >= 2 / 365) else "no tag came back on a later day"


def could_be_sex(table: Table, in_use: Collection[str]) -> dict[str, list[str]]:
    """The columns with two or three labels and no other plain meaning. Any with the sexes' words come first."""
    found: dict[str, list[str]] = {}
    for name in table.frame.columns.difference([*in_use, *species_columns(table)], sort=False):
        if table.frame[name].dtype.kind in "Mmb" or table.frame[name].astype(str).nunique() > 12:
            continue
        cells = table.cells(name, as_label).dropna()
        labels = sorted(cells.unique())
        are_sexes = {"F", "M"} <= set(sexes_meant(name, labels).values())
        is_coded = glance(table, name)[0].isin(range(10)).all() and len(cells) >= max(FEW, len(table.frame) / 2)
        is_other = has_word(name, _NOT_SEX) or roles.COUNT.candidates([name]) or roles.LENGTH.candidates([name])
        if are_sexes or (len({label.casefold() for label in labels}) in (2, 3) and is_coded and not is_other):
            found = {name: labels, **found} if are_sexes else {**found, name: labels}
    return found
