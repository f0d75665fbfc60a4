"""Columns that sort animals into kinds: choosing among them, grouping by them, and noticing when they are
pooled.
"""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..core import limits
from ..core.errors import DataError, Question, Remedy, check_choice, did_you_mean
from ..core.text import cell, listing, plural
from . import roles
from .cells import looks_numeric
from .columns import required, suggested
from .headers import has_word, parse
from .table import Table, as_list, as_typed

UNSEXED = ("drop", "separate", "both")
_SEXES = {
    "F": "f|fem|females?|♀|hembra|femelle|femea|fêmea|hona|w|weiblich",
    "M": "m|males?|♂|macho|mâle|männlich|hane",
    "U": "u|uk|unk|unknown|unsexed|undetermined|undet|indeterminate|ind|i|x|j|juv|juvenile|immature",
}
_BINOMIAL = re.compile(
    r"[A-Z](\.|[a-z]+(us|is|on|na|ma|ia|ra|as|ja|os|do|la))[ _][a-z]{2,}(us|is|i|a|um|as|ae|er|es)"
)


def _sex(label: Any) -> str | None:
    word = str(label).strip().lower().rstrip(".")
    return next((sex for sex, words in _SEXES.items() if re.fullmatch(words, word)), None)


def is_sex(name: str) -> bool:
    return bool(roles.SEX.candidates([name]))


def _code_remedies(first: Any, second: Any) -> list[Remedy]:
    return [
        Remedy(f"{female} is female and {male} is male", sex_codes={"F": as_typed(female), "M": as_typed(male)})
        for female, male in ((first, second), (second, first))
    ]


def _by_codes(table: Table, name: str, typed: pd.Series) -> pd.Series:
    codes = table.options["sex_codes"]
    if not isinstance(codes, Mapping) or not all(_sex(sex) for sex in codes):
        raise DataError(
            "The sex codes must say what stands for F and for M.", [Remedy("Read them as typed", sex_codes=None)]
        )
    meaning = {cell(code).casefold(): _sex(sex) for sex, own in codes.items() for code in as_list(own)}
    sexes = typed.map(lambda label: meaning.get(label.casefold()), na_action="ignore")
    if len(others := typed[sexes.isna()].dropna().unique()):
        table.notes.append(f"In {name!r}, {listing(others)} was taken as an unknown sex.")
    return sexes.fillna("U")


def _by_words(table: Table, name: str, typed: pd.Series, sexes: pd.Series) -> pd.Series:
    strange = sexes.isna() & typed.notna()
    lacking = [sex for sex in "FM" if not (sexes == sex).any()]
    if lacking and typed[strange].nunique() == 1 and strange.sum() > 2:
        code, known = typed[strange].iloc[0], typed[sexes.isin(["F", "M"])].iloc[0]
        remedies = _code_remedies(*((code, known) if lacking == ["F"] else (known, code)))
        if not table.drops_bad_cells:
            raise Question(f"Column {name!r} has {known!r} and {code!r}. Which sex is {code!r}?", remedies)
    table.reject(name, strange, "which is not a sex", "Use F, M, or U for unknown.")
    return sexes.fillna("U")


def labels(table: Table, name: str) -> pd.Series:
    """A column of categories. Sexes become F, M and U, and spellings that differ only in case are merged."""
    typed = table.cells(name, _as_label)
    if is_sex(name):
        if "sex_codes" in table.options:
            return _by_codes(table, name, typed)
        sexes = typed.map({label: _sex(label) for label in typed.dropna().unique()})
        if sexes.isin(["F", "M"]).any():
            return _by_words(table, name, typed, sexes)
    spellings = {label.casefold(): label for label in typed.value_counts().index[::-1]}
    return typed.map(lambda label: spellings[label.casefold()], na_action="ignore")


def _as_label(value: Any) -> str:
    """Long numbers, such as those of tags, keep every digit."""
    is_long = isinstance(value, float) and (value >= 1e9 or (value >= 100 and not value.is_integer()))
    return f"{value:.15g}" if is_long else cell(value)


def _chosen(table: Table, name: str, found: pd.Series, wanted: Any) -> list[str]:
    """The labels that a value of `where` stands for."""
    known = {label.casefold(): label for label in found.dropna().unique()}
    chosen = []
    for value in as_list(wanted) if wanted is not None else [None]:
        spellings = [_sex(value) if is_sex(name) else None, _as_label(value)]
        if label := next((known[s.casefold()] for s in spellings if s and s.casefold() in known), None):
            chosen.append(label)
            continue
        common = found.value_counts().index
        if is_sex(name) and _sex(value) in ("F", "M") and len(common) > 1 and "sex_codes" not in table.options:
            cause = f"Column {name!r} has the codes {listing(sorted(common))}. Which is female, and which male?"
            raise Question(cause, _code_remedies(*sorted(common[:2])))
        raise DataError(
            f"Column {name!r} has no {value!r} to keep. It has {listing(map(repr, sorted(common)), 50)}."
            f"{did_you_mean(value, common[:500])}",
            [table.only(f"Only {name} {label}", name, label) for label in common[:12]],
        )
    return sorted(chosen) if isinstance(wanted, set | frozenset) else chosen


def keep_wanted(table: Table) -> None:
    """Apply `where`."""
    where = table.options.get("where", {})
    if not isinstance(where, Mapping):
        raise DataError("The rows to keep must be given as columns and values.", [Remedy("Keep all", where=None)])
    for given, wanted in where.items():
        name = _category(table, given, "where")
        found = labels(table, name)
        chosen = _chosen(table, name, found, wanted)
        table.leave_out(~found.isin(chosen), f"{name} is not {' or '.join(chosen)}")
    if table.frame.empty:
        raise DataError(
            "Every row has been left out. Put some back.", [Remedy("Put back every row", exclude=[], where=None)]
        )


def _category(table: Table, given: Any, keyword: str) -> str:
    if given == "sex" and "sex" not in table.frame and suggested(table, roles.SEX):
        return required(table, roles.SEX)
    return table.named(given, keyword)


def _group_labels(table: Table, name: str) -> tuple[pd.Series, str]:
    """One grouping column's labels, and the label of those that are unknown."""
    unknown = "U" if is_sex(name) else "unknown"
    found = labels(table, name).fillna(unknown).astype(str)
    rows, unsexed = found == unknown, table.options.get("unsexed")
    if rows.any() and unsexed is None:
        table.check()
        raise Question(
            f"Column {name!r} is unknown for {plural(int(rows.sum()), 'row')} "
            f"({table.row_names.say(found.index[rows])}). What should become of them?",
            _unsexed_remedies(),
        )
    if unsexed == "drop":
        table.leave_out(rows, f"{name} unknown")
    codes = found[~rows].value_counts().index
    if is_sex(name) and len(codes) > 2 and all(map(looks_numeric, codes)):
        table.doubt(
            f"Column {name!r} has the codes {listing(sorted(codes))}, each fitted as a sex. One probably means "
            "unknown.",
            f"{name} has {len(codes)} codes.",
            _code_remedies(*sorted(codes[:2])),
        )
    return found, unknown


def _unsexed_remedies() -> list[Remedy]:
    return [
        Remedy("Leave out the unknown ones", unsexed="drop"),
        Remedy("Add the unknown ones to every group, as for unsexed young", unsexed="both"),
        Remedy("Make the unknown ones a group", unsexed="separate"),
    ]


def _joins(parts: pd.DataFrame, unknown: list[str]) -> dict[str, list[str]]:
    """For each group with an unknown part, the fully known groups that it could belong to."""
    kinds = list(parts.drop_duplicates().itertuples(index=False))
    known = [kind for kind in kinds if not any(part == mark for part, mark in zip(kind, unknown, strict=True))]
    joins = {
        " ".join(kind): [
            " ".join(other)
            for other in known
            if all(part in (mark, theirs) for part, mark, theirs in zip(kind, unknown, other, strict=True))
        ]
        for kind in kinds
        if kind not in known
    }
    return {label: groups for label, groups in joins.items() if groups}


def _ways_round(
    table: Table, parts: pd.DataFrame, joined: pd.Series, has_unknown: bool
) -> dict[str, list[Remedy]]:
    """What may be done if a group cannot be fitted."""
    shared = [r for r in _unsexed_remedies() if has_unknown and r["unsexed"] != table.options.get("unsexed")]
    ways = {}
    for label, rows in parts.groupby(joined):
        name = parts.columns[-1]
        others = sorted(set(parts[name]) - {rows[name].iloc[0]})
        if parts.shape[1] == 1:
            ways[label] = [*shared, table.only(f"Leave out {name} {label}", name, others)]
        else:
            ways[label] = [*shared, Remedy(f"Leave out group {label}", **table.without(rows.index))]
    return ways


def groups(table: Table) -> tuple[dict[str, pd.Series], dict[str, Any]]:
    """The "group" column of a sample, if groups are wanted, and the sample's fields that describe them."""
    check_choice("What to do with an unknown group", table.options.get("unsexed"), (None, *UNSEXED), "unsexed")
    names = [_category(table, given, "group") for given in as_list(table.options.get("group") or None)]
    found = {name: _group_labels(table, name) for name in names}
    table.roles |= dict.fromkeys(names, "group")
    notice_pooling(table, names)
    if not names or table.frame.empty:
        return {}, {}
    parts = pd.DataFrame({name: own for name, (own, _) in found.items()}).loc[table.frame.index]
    joined = parts[names[0]].str.cat(parts.iloc[:, 1:], sep=" ") if parts.shape[1] > 1 else parts[names[0]]
    if (count := joined.nunique()) > limits.GROUPS:
        raise DataError(
            f"Grouping by {listing(map(repr, names))} gives {count:,} groups, over the limit of {limits.GROUPS}. "
            "Choose another column.",
            [Remedy("Fit all the groups as one", group=None)],
        )
    joins = _joins(parts, [mark for _, mark in found.values()]) if table.options.get("unsexed") == "both" else {}
    if joins:
        table.notes.append(
            f"The {plural(int(joined.isin(list(joins)).sum()), 'row')} of unknown {listing(names)} are part of "
            "every group's fit. They count more than once in n, so standard errors and tests between groups are "
            "approximate."
        )
    has_unknown = any((own == mark).any() for own, mark in found.values())
    return {"group": joined}, {"joins": joins, "without_group": _ways_round(table, parts, joined, has_unknown)}


def _texts(table: Table, name: str) -> list[str]:
    return list(table.frame[name].head(2000).dropna().astype(str).unique()[:30])


def species_columns(table: Table) -> list[str]:
    """By name, or else by holding Latin binomials."""
    frame = table.frame.loc[:, ~table.frame.columns.duplicated()]
    named = [name for name in roles.SPECIES.candidates(frame.columns) if not has_word(name, roles.SIZE)]
    texts = (name for name, kind in frame.dtypes.items() if kind.kind == "O" and name not in table.roles)
    return named or [name for name in texts if (own := _texts(table, name)) and all(map(_BINOMIAL.match, own))]


def _measure_columns(table: Table) -> list[str]:
    """Columns that say which length was taken of each animal, such as FL or TL."""

    def names_measures(name: str) -> bool:
        words = (
            "Total length" if text.lower() == "total" else parse(text).measure for text in _texts(table, name)
        )
        return all(word.endswith(("length", "width")) for word in words)

    texts = (name for name, kind in table.frame.dtypes.items() if kind.kind == "O" and name not in table.roles)
    return [
        name for name in texts if has_word(name, f"{roles.SIZE}|type|measure|measurement") and names_measures(name)
    ]


def notice_pooling(table: Table, grouped_by: list[str] | None = None) -> None:
    """Say so if the rows in use are of several species, or of several kinds of length.

    `grouped_by` is None for an analysis that has no groups to offer.
    """
    settled = {
        *(grouped_by or ()),
        *(_category(table, given, "where") for given in table.options.get("where", {})),
    }
    species = species_columns(table)
    columns = {} if settled & set(species) and len(species) > 1 else dict.fromkeys(species[:1], "species")
    if any("length" in role for role in table.roles.values()):
        columns |= dict.fromkeys(_measure_columns(table), "kinds of length")
    for name, what in columns.items():
        found = labels(table, name)
        counts = found.value_counts().sort_index()
        # Grouping by a code keeps species apart as well as grouping by their names does.
        apart = (
            grouped_by and found.groupby([table.cells(g, cell).fillna("") for g in grouped_by]).nunique().max() < 2
        )
        if len(counts) < 2 or apart:
            continue
        remedies = [table.only(f"Only {label}", name, label) for label in counts.index[:30]]
        if grouped_by is not None and len(counts) <= limits.GROUPS:
            group = [name, *grouped_by] if grouped_by else name
            unknown = {"unsexed": "drop"} if found.isna().any() and "unsexed" not in table.options else {}
            remedies.insert(0, Remedy(f"Fit each of the {what} apart", group=group, **unknown))
        table.doubt(
            f"Column {name!r} has {len(counts)} {what}: {listing(f'{k} ({n:,})' for k, n in counts.items())}. "
            "They are pooled here, so the answer may be true of none of them.",
            f"This pools {len(counts)} {what} (column {name}).",
            remedies,
        )
