"""A table with a row for each read, turned into one with a row for each animal."""

import pandas as pd

from ...core import limits
from ...core.errors import DataError
from ...core.text import listing
from ..animals.categories import labels
from ..animals.identities import confirm, fixed_traits, given_once, identity_columns, repeated_identity
from ..columns import roles
from ..columns.finding import candidates, optional, required, reserve, suggested, take
from ..columns.values import at_most, numbers, watch_for_codes
from ..table import Table, as_list
from .radii import has_row_for_each_band
from .read_columns import has_reads_side_by_side

MOST_READS = 100


def band_counts(table: Table, name: str) -> pd.Series:
    counts = at_most(table, name, numbers(table, name, ages=True), limits.AGE, f"which is over {limits.AGE} years")
    watch_for_codes(table, name, counts)
    return counts


def is_long(table: Table) -> bool:
    options = table.options
    if options.get("animal") is False:
        return False
    if options.get("reader") or options.get("read"):
        return True
    named = [
        *as_list(options.get("reads")),
        *(name for reads in options.get("readers", {}).values() for name in reads),
    ]
    if named and {str(name).lower() for name in named} <= set(table.frame.columns.str.lower()):
        return False
    if suggested(table, roles.RING) and has_row_for_each_band(table) and not suggested(table, roles.READER):
        return False
    marked = any(suggested(table, role) for role in (roles.READER, roles.READ_NUMBER, roles.READ))
    has_identity = options.get("animal") or (marked and (repeated_identity(table) or given_once(table)))
    return bool(has_identity) and (bool(suggested(table, roles.READER)) or not has_reads_side_by_side(table))


def _count_column(table: Table, numbering: list[str], keys: list[str]) -> str:
    if "read" not in table.options and numbering and not suggested(table, roles.READ):
        # "Read" may hold the count itself, but not if it merely runs 1, 2, 3 for every animal.
        turns = table.frame.groupby(keys, dropna=False)[numbering[-1]]
        if turns.nunique().sum() != len(table.frame) or turns.agg(frozenset).nunique() != 1:
            return take(table, roles.READ, numbering[-1])
    table.roles |= dict.fromkeys(set(numbering) - {table.options.get("read")}, roles.READ_NUMBER.meaning)
    return required(table, roles.READ)


def _read_names(who: pd.Series, turn: pd.Series, by_reader_alone: bool) -> pd.Series:
    """Such as A1 and A2, or reader1_1 where a reader's name ends in a digit."""
    return who if by_reader_alone else who + who.str.contains(r"\d$").map({True: "_", False: ""}) + turn


def widen(table: Table) -> pd.DataFrame:
    """The same reads side by side, labelled by animal. `attrs["readers"]` says whose each is."""
    reserve(table, roles.READ, roles.READER)
    identities, reader = identity_columns(table), optional(table, roles.READER)
    numbering = suggested(table, roles.READ_NUMBER)
    read = _count_column(table, numbering, [*identities, *filter(None, [reader])])
    score, order = optional(table, roles.READABILITY), next((name for name in numbering if name != read), None)
    turns = [name for name in (reader, order) if name]
    fixed = [*fixed_traits(table), *candidates(table, roles.LENGTH)[:1]]
    animal = confirm(table, identities, fixed, turns if order else [])
    keys = {identities[-1]: animal, **{name: labels(table, name) for name in turns}}
    counts = band_counts(table, read)
    scores = numbers(table, score) if score else None
    for name, values in keys.items():
        table.reject(name, values.isna() & counts.notna(), "where a value is needed", "Fill it in on every row.")
        table.leave_out(values.isna(), f"no {name}")

    who = keys[reader] if reader else pd.Series("read", table.frame.index)
    long = pd.DataFrame({"animal": animal, "who": who, "count": counts, "score": scores}).loc[table.frame.index]
    long["turn"] = keys[order] if order else (long.groupby(["animal", "who"]).cumcount() + 1).astype(str)
    repeated = long.duplicated(["animal", "who", "turn"])
    if repeated.any():
        table.fail(
            order or identities[-1], repeated, "a read that this animal already has", "Number each read once."
        )
    long["name"] = _read_names(long["who"], long["turn"], bool(reader) and long["turn"].nunique() == 1)
    ordered = long.assign(place=pd.to_numeric(long["turn"], errors="coerce")).sort_values(["who", "place", "turn"])
    if len(names := ordered["name"].unique()) > MOST_READS:
        raise DataError(
            f"The table has {len(names):,} different reads of an animal, over the limit of {MOST_READS}. Check "
            f"that {listing(map(repr, identities))} identifies an animal."
        )
    notes = table.account()
    others = table.frame.drop(columns=[*identities[-1:], *turns, read, *filter(None, [score])])
    parts = [others.groupby(long["animal"], sort=False).first()]
    parts.append(long.pivot(index="animal", columns="name", values="count")[names])
    if score:
        parts.append(long.pivot(index="animal", columns="name", values="score")[names].add_suffix(" readability"))
    wide = pd.concat(parts, axis=1).rename_axis(index="animal", columns=None)
    readers = ordered.groupby("who")["name"].unique().map(list).to_dict()
    wide.attrs = {**table.attrs, "readers": readers, "identity": identities[-1], "notes": notes}
    return wide
