"""Which rows are of one animal. An identity that is shared by unlike animals is not one."""

from itertools import combinations

import pandas as pd

from ...core.errors import Question, Remedy
from ..cells.headers import has_word
from ..columns import roles
from ..columns.finding import candidates, required, take
from ..table import Table
from .categories import labels
from .pooling import species_columns
from .sexes import is_sex

_READING = "reader|reading|read|ager"


def identity_of(table: Table, names: list[str]) -> pd.Series:
    """One label for each row from the columns `names`, or NaN where one of them is empty."""
    parts = [labels(table, name) for name in names]
    known = pd.concat(parts, axis=1).notna().all(axis=1)
    texts = [part.astype(str) for part in parts]
    return (texts[0].str.cat(texts[1:], sep=" ") if len(texts) > 1 else texts[0]).where(known)


def identity_columns(table: Table) -> list[str]:
    """The column named by `animal`, or the several that it lists, or else the one that is named like an
    identity.
    """
    given = table.options.get("animal")
    if isinstance(given, list | tuple):
        names = [table.named(name, "animal") for name in given]
        table.roles |= dict.fromkeys(names, roles.ANIMAL.meaning)
        return names
    found = candidates(table, roles.ANIMAL) if given is None else []
    # Several numbers for the same animals leave nothing to ask.
    if len(found) > 1 and (table.frame[found].nunique() == len(table.frame[found].drop_duplicates())).all():
        return [take(table, roles.ANIMAL, found[0])]
    return [required(table, roles.ANIMAL)]


def repeated_identity(table: Table) -> str | None:
    """A column that is named like an identity and has most of its values in more than one row."""
    if table.options.get("animal") is False:
        return None
    for name in candidates(table, roles.ANIMAL):
        column = table.frame[[name]].iloc[:, 0].dropna()
        if len(column) and column.astype(str).duplicated(keep=False).mean() >= 0.5:
            return name
    return None


def given_once(table: Table) -> str | None:
    """A column of identities that are typed only on the first of each animal's rows.

    The rows under one are taken as the same animal's only if they give it no other length or sex.
    """
    if (given := table.options.get("animal")) is False or isinstance(given, list | tuple):
        return None
    for name in [table.named(given, "animal")] if given else roles.ANIMAL.candidates(table.frame.columns):
        is_first = table.frame[name].notna()
        if not (is_first.iloc[0] and 1 < is_first.sum() <= len(is_first) / 1.5):
            continue
        fixed = [*fixed_traits(table), *candidates(table, roles.LENGTH)[:1]]
        if table.frame[name][is_first].is_unique and is_identity(table, is_first.cumsum(), fixed):
            return name
    return None


def carry_down(table: Table) -> None:
    """Repeat in each of an animal's rows whatever was typed only in its first."""
    if (identity := given_once(table)) is None:
        return
    is_first = table.frame[identity].notna()
    once = [name for name in table.frame if table.frame[name][~is_first].isna().all()]
    carried = table.frame[once].groupby(is_first.cumsum()).transform("first")
    table.frame = table.frame.assign(**{name: carried[name] for name in once})
    table.caution("identity_carried_down", f"A row with no {identity!r} is taken to be of the animal above it.")


def fixed_traits(table: Table) -> list[str]:
    """The columns whose value an animal keeps for life."""
    return [name for name in dict.fromkeys(table.frame.columns) if is_sex(name)][:1] + species_columns(table)[:1]


def _varying(table: Table, identity: pd.Series, fixed: list[str]) -> str | None:
    """A column that should be the same in all of an animal's rows, but often is not."""
    for name in fixed:
        values = table.cells(name, lambda cell: str(cell).casefold())
        values = values.where(~values.isin(["u", "unknown"]))
        if (values.groupby(identity).nunique() > 1).mean() > 0.2:
            return name
    return None


def is_identity(table: Table, identity: pd.Series, fixed: list[str]) -> bool:
    return _varying(table, identity, fixed) is None


def confirm(table: Table, names: list[str], fixed: list[str], turns: list[str]) -> pd.Series:
    """Each row's animal. The `fixed` columns must be the same in all its rows, and the `turns` together different.

    Numbers often restart with each vessel, site or year, so a column that makes them whole is offered.
    """

    def fault(columns: list[str]) -> str | None:
        identity = identity_of(table, columns)
        if varying := _varying(table, identity, fixed):
            return f"differ in {varying!r}"
        keys = pd.concat([identity, *(table.cells(name, str) for name in turns)], axis=1).dropna()
        repeats = len(turns) > 0 and len(keys) > 0 and keys.duplicated().mean() > 0.2
        return f"repeat {' and '.join(map(repr, turns))}" if repeats else None

    if "animal" in table.options or (why := fault(names)) is None:
        return identity_of(table, names)
    others = [
        name
        for name in table.frame.columns
        if name not in (*names, *turns, *table.roles) and 1 < table.frame[name].nunique() <= len(table.frame) / 2
    ][:12]
    wholes = [[other, *names] for other in others if fault([other, *names]) is None] or [
        [*pair, *names] for pair in combinations(others[:6], 2) if fault([*pair, *names]) is None
    ]
    # Two readings of one animal are not two animals.
    readings = [whole[0] for whole in wholes if len(whole) == len(names) + 1 and has_word(whole[0], _READING)]
    table.check()
    raise Question(
        f"Column {names[0]!r} does not identify one animal: rows that share it {why}. What does?",
        [
            *(
                table.only(f"Only {name} {label}", name, label)
                for name in readings
                for label in labels(table, name).dropna().unique()[:6]
            ),
            *(Remedy(f"An animal is known by {' and '.join(whole)} together", animal=whole) for whole in wholes),
            Remedy(f"{names[0]} does identify an animal", animal=names[0]),
        ],
    )
