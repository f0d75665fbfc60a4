"""Which columns hold the radii of bands: by their names, or else what is offered by their values."""

import re
from collections.abc import Collection

from ...core.errors import DataError, Remedy
from ...core.text import listing
from ..animals.identities import carry_down
from ..cells.headers import has_word, parse
from ..columns import roles
from ..columns.finding import candidates, glance
from ..table import Table

_NUMBER = re.compile(r"\d+")


def band_columns(names: Collection[str]) -> dict[int, str]:
    """Columns such as radius_3, by the number of their band."""
    found = ((roles.BAND_RADIUS.fullmatch(parse(name).words), name) for name in names)
    return dict(sorted((int(match[1] or match[2]), name) for match, name in found if match))


def _is_within(table: Table, inner: str, outer: str) -> bool:
    margin = (glance(table, outer)[0] - glance(table, inner)[0]).dropna()
    return len(margin) > 0 and (margin >= 0).mean() > 0.9


def birth_marks(table: Table, first_band: str) -> list[str]:
    """The columns that are named for birth, and lie within the first band."""
    named = [name for name in table.frame if has_word(name, "birth|natal|bm|bb|br") and name not in table.roles]
    return [name for name in named if not has_word(name, roles.SIZE) and _is_within(table, name, first_band)]


def _numbered_sets(table: Table) -> list[dict[int, str]]:
    """Columns of numbers whose names differ only in a count, such as B1, B2 and B3."""
    sets: dict[str, dict[int, str]] = {}
    for name in table.frame:
        numbers, filled = glance(table, name)
        if (count := _NUMBER.search(name)) and 2 * len(numbers) >= filled:
            sets.setdefault(_NUMBER.sub("", name, 1), {})[int(count[0])] = name
    in_order = (dict(sorted(names.items())) for names in sets.values() if len(names) > 1)
    return [names for names in in_order if min(names) <= 1 and max(names) - min(names) == len(names) - 1]


def _rising_run(table: Table, spare: list[str]) -> list[str]:
    """The longest run of neighbouring columns in which each lies beyond the last."""
    runs: list[list[str]] = []
    for name in spare:
        if runs and _is_within(table, runs[-1][-1], name):
            runs[-1].append(name)
        else:
            runs.append([name])
    return max(runs, key=len, default=[])


def _side_by_side(table: Table, spare: list[str]) -> list[Remedy]:
    remedies = []
    for names in _numbered_sets(table):
        birth = {"birth_mark": names.pop(0)} if 0 in names else {}
        bands = list(names.values())
        remedies.append(Remedy(f"The bands are {bands[0]} to {bands[-1]}", bands=bands, **birth))
    if not remedies and len(run := _rising_run(table, spare)) > 1:
        remedies.append(Remedy(f"The bands are {run[0]} to {run[-1]}", bands=run))
        if len(run) > 2:
            words = f"{run[0]} is the birth mark, and the bands are {run[1]} to {run[-1]}"
            remedies.append(Remedy(words, bands=run[1:], birth_mark=run[0]))
    return remedies


def _one_in_each_row(table: Table, spare: list[str]) -> list[Remedy]:
    """An animal's rows all have its length, and each has a radius of its own."""

    def is_identity(name: str) -> bool:
        rows = table.frame.groupby(table.frame[name].astype(str))
        return 1 < rows.ngroups <= len(table.frame) / 1.5 and (rows[lengths].nunique() <= 1).all(axis=None)

    if not (lengths := candidates(table, roles.LENGTH)[:1]):
        return []
    others = (name for name in table.frame if name not in (*lengths, *candidates(table, roles.RADIUS)))
    identities = [name for name in others if is_identity(name)]
    animal = next((name for name in roles.ANIMAL.candidates(identities)), next(iter(identities), None))
    if animal is None:
        return []
    varying = [name for name in spare if table.frame.groupby(animal)[name].nunique().max() > 1]
    # A band's number is whole, and its radius seldom is.
    numbering = [
        name for name in varying if (glance(table, name)[0] % 1 == 0).all() and glance(table, name)[0].min() <= 1
    ]
    named = {} if roles.ANIMAL.candidates([animal]) else {"animal": animal}
    if len(numbering) == 1 and not roles.RING.candidates(numbering):
        named["ring"] = numbering[0]
    radii = [name for name in varying if name not in numbering]
    return [Remedy(f"Each row is a band, and its radius is {name}", bands=[name], **named) for name in radii]


def no_bands(table: Table) -> DataError:
    carry_down(table)
    edges = candidates(table, roles.RADIUS)[:1]
    numbers = [name for name in table.frame if name not in (*edges, *table.roles) and len(glance(table, name)[0])]
    numbers = [name for name in numbers if not has_word(name, roles.BOOKKEEPING)]
    spare = [name for name in numbers if not edges or _is_within(table, name, edges[0])]
    return DataError(
        "No columns are named like band radii, such as radius_1 and radius_2. The columns are "
        f"{listing(map(repr, table.frame.columns), 30)}. If each row is a band, each needs its animal's identity.",
        _one_in_each_row(table, numbers) or _side_by_side(table, spare),
    )
