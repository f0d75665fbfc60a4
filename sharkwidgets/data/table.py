"""A user's table on its way to a model: columns found, cells checked, and every row accounted for."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import wraps
from numbers import Real
from typing import Any, Concatenate, NoReturn, ParamSpec, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from ..core import limits
from ..core.ageing.back_calculation import BackCalculation
from ..core.ageing.consensus import Consensus
from ..core.calls import recorded
from ..core.errors import DataError, check_choice
from ..core.sample import Sample
from ..core.text import cell, listing, plural
from ..core.units import CM_PER, WEIGHT_UNITS, YEARS_PER, Units
from .cells import clean, decimal_signs, is_missing, to_number
from .headers import SEX, Role, parse, unit_word
from .origin import origin_of, row_name
from .reading import Source, read_table

Data: TypeAlias = pd.DataFrame | Source | Consensus | BackCalculation
Where = Mapping[str, Any] | None
P = ParamSpec("P")
R = TypeVar("R")

_CONNECTIVES = {"left": "", "no": "with "}
UNSEXED = ("drop", "separate")
_SEXES = {
    "F": "f|fem|females?|♀|hembra|femelle|femea|w|weiblich",
    "M": "m|males?|♂|macho|mâle|männlich",
    "U": "u|unk|unknown|unsexed|undetermined|undet|indeterminate|ind|i|x|j|juv|juvenile",
}


class ColumnError(DataError):
    """A column could not be chosen. `keyword` is the argument that would name it."""

    def __init__(self, message: str, keyword: str) -> None:
        super().__init__(message)
        self.keyword = keyword


def loaded(data: Any) -> Any:
    """A file is read at once, so that a result holds its data rather than a path that may change."""
    if isinstance(data, Mapping):
        try:
            return pd.DataFrame(data)
        except ValueError:
            raise DataError("A dict of columns must hold lists that are equally long.") from None
    return data if isinstance(data, pd.DataFrame | Consensus | BackCalculation) else read_table(data)


def frame_of(data: Data) -> pd.DataFrame:
    data = loaded(data)
    return (
        data.data if isinstance(data, Consensus) else data.lengths if isinstance(data, BackCalculation) else data
    )


def takes_table(function: Callable[Concatenate[Data, P], R]) -> Callable[Concatenate[Data, P], R]:
    """Let a public function take a path, and make its result remember the call."""
    remembering = recorded(function)

    @wraps(function)
    def wrapper(data: Data, *args: P.args, **kwargs: P.kwargs) -> R:
        return remembering(loaded(data), *args, **kwargs)

    return wrapper


def tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """With text for column names, and row labels that can name a row."""
    frame = frame.copy(deep=False)
    frame.attrs = {}
    frame.columns = [str(name) for name in frame.columns]
    plain = frame.index.is_unique and frame.index.inferred_type in ("integer", "string", "empty")
    return frame if plain else frame.reset_index(drop=True)


class Table:
    """`exclude` lists row labels to leave out, and `where` keeps only rows with the given values."""

    def __init__(self, data: Data, exclude: Collection[Any] = (), where: Where = None) -> None:
        data = loaded(data)
        self.original = frame_of(data)
        self.attrs, self.frame = self.original.attrs, tidy(self.original)
        self.total, self.notes = len(self.frame), list(self.attrs.get("notes", ()))
        self.reasons: list[pd.Series] = []
        if self.frame.empty:
            raise DataError("The table is empty. It needs named columns and at least one row of data.")
        if self.total > limits.ROWS:
            raise DataError(
                f"The table has {self.total:,} rows, over the limit of {limits.ROWS:,}. Use a part of it."
            )
        if not self.frame.index.equals(self.original.index):
            self.notes.append("The row labels repeat or are not plain, so rows are named by position, from 0.")
        if self.attrs.get("simulated"):
            self.notes.append("These data are simulated.")
        exclude = [exclude] if isinstance(exclude, str | int) else list(exclude)
        if unknown := [label for label in exclude if label not in self.frame.index]:
            raise DataError(
                f"There is no row {listing(map(repr, unknown))} to leave out. Use the table's own row labels."
            )
        self.leave_out(self.frame.index.isin(exclude), "left out by choice")
        for name, wanted in (where or {}).items():
            name = self.named(name, "where")
            labels = self.labels(name)
            values = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
            chosen = [_sex(value) or cell(value) if SEX.candidates([name]) else cell(value) for value in values]
            for value in chosen:
                check_choice(
                    f"In where=, {name}",
                    value,
                    sorted(labels.dropna().unique())[:50] if value not in labels.array else [value],
                )
            self.leave_out(~labels.isin(chosen), f"{name} is not {' or '.join(chosen)}")
        if self.frame.empty:
            raise DataError("Every row has been left out. Put some back.")
        if isinstance(data, Consensus):
            self.leave_out(self.frame.index.isin(data.rejected.index), "no agreed age")

    def leave_out(self, rows: Any, reason: str) -> None:
        mask = (
            rows.reindex(self.frame.index, fill_value=False).to_numpy(bool)
            if isinstance(rows, pd.Series)
            else rows
        )
        if mask.any():
            self.reasons.append(pd.Series(reason, self.frame.index[mask]))
            self.frame = self.frame[~mask]

    def named(self, name: Any, keyword: str) -> str:
        """A column that the caller named, forgiving case and stray spaces."""
        columns = list(self.frame.columns)
        found = [c for c in columns if c == str(name)] or [
            c for c in columns if clean(c).lower() == clean(str(name)).lower()
        ]
        if len(found) > 1:
            raise ColumnError(f"Several columns are called {name!r}. Rename all but one.", keyword)
        if not found:
            raise ColumnError(
                f"There is no column {name!r} for {keyword}=. The columns are {listing(map(repr, columns), 30)}.",
                keyword,
            )
        return found[0]

    def optional(self, role: Role, given: Any = None) -> str | None:
        """The column for a role, or None if there is none or `given` is False. Two candidates are an error."""
        if given is not None:
            return None if given is False else self.named(given, role.keyword)
        found = role.candidates(self.frame.columns)
        if len(found) > 1:
            found = [name for name in dict.fromkeys(found) if self.frame[[name]].notna().any(axis=None)] or found
        if len(found) > 1:
            raise ColumnError(
                f"The {role.meaning} could be {' or '.join(map(repr, found))}. "
                f"Choose one, as in {role.keyword}={found[0]!r}.",
                role.keyword,
            )
        return self.named(found[0], role.keyword) if found else None

    def column(self, role: Role, given: Any = None) -> str:
        if (name := self.optional(role, given)) is None:
            raise ColumnError(
                f"No column looks like the {role.meaning}. Name it with {role.keyword}=. The columns are "
                f"{listing(map(repr, self.frame.columns), 30)}.",
                role.keyword,
            )
        return name

    def fail(self, name: str, rows: pd.Series, problem: str, remedy: str) -> NoReturn:
        labels = rows.index[rows]
        value = self.frame[name][labels[0]]
        shown = (
            repr(value)
            if isinstance(value, str)
            else f"{value:g}"
            if isinstance(value, Real)
            else str(value).removesuffix(" 00:00:00")
        )
        shown = "an empty cell" if pd.isna(value) is True else shown
        others = (
            f" So do rows {listing(labels[1:], 5)}."
            if len(labels) > 2
            else f" So does row {labels[1]}."
            if len(labels) > 1
            else ""
        )
        where = row_name(origin_of(self.original), labels[0])
        raise DataError(f"Column {name!r} has {shown} in {where}, {problem}.{others} {remedy}")

    def require(self, name: str, bad: Any, problem: str, remedy: str) -> None:
        """`bad` is a mask of the remaining rows, or a Series of booleans by row label."""
        if np.asarray(bad).any():
            self.fail(
                name, bad if isinstance(bad, pd.Series) else pd.Series(bad, self.frame.index), problem, remedy
            )

    def cells(self, name: str, convert: Callable[[Any], Any]) -> pd.Series:
        """`convert` applied once to each distinct cell that is not missing."""
        codes, distinct = pd.factorize(self.frame[name].astype(object))
        values = [np.nan if is_missing(value) else convert(clean(value)) for value in distinct]
        return pd.Series(np.array([*values, np.nan], dtype=object)[codes], self.frame.index)

    def _from_text(self, name: str, ages: bool) -> pd.Series:
        texts = [clean(value) for value in self.frame[name].dropna().unique() if isinstance(value, str)]
        decimal, unit = decimal_signs({name: texts})[name], self.unit(name)

        def convert(value: Any) -> float:
            if isinstance(value, str):
                if (
                    unit
                    and (suffixed := re.fullmatch(r"(.*\d)\s*([A-Za-z]+)", value))
                    and unit_word(suffixed[2]) == unit
                ):
                    value = suffixed[1]
                value = to_number(value.removesuffix("+").strip() if ages else value, decimal)
            return float(value) if isinstance(value, Real) or hasattr(value, "as_integer_ratio") else np.inf

        numbers = self.cells(name, convert).astype(float)
        if ages and (plus := [text for text in texts if text.endswith("+")]):
            self.notes.append(f"Ages such as {plus[0]!r} in {name!r} were read as whole years, without the plus.")
        return numbers

    def numbers(self, name: str, *, positive: bool = False, whole: bool = False, ages: bool = False) -> pd.Series:
        """A column of numbers that are not negative, with NaN where a cell is missing."""
        column = self.frame[name]
        numbers = column.astype(float) if column.dtype.kind in "iuf" else self._from_text(name, ages)
        values = numbers.to_numpy()
        problems = {
            "which is not a number": np.isinf(values),
            "which is negative": values < 0,
            "which is beyond any real measurement": (values > 1e12) | (values > 0) & (values < 1e-12),
            "but it must be above zero": positive & (values == 0),
            "which is not a whole number": whole & (values > np.floor(values)),
        }
        for problem, rows in problems.items():
            self.require(name, rows, problem, "Correct it, or leave the cell empty if it is unknown.")
        return numbers

    def labels(self, name: str) -> pd.Series:
        """A column of categories. Sexes become F, M and U, and spellings that differ only in case are merged."""
        labels = self.cells(name, cell)
        if SEX.candidates([name]) and (sexes := labels.map(_sex, na_action="ignore")).isin(["F", "M"]).any():
            self.require(name, sexes.isna() & labels.notna(), "which is not a sex", "Use F, M, or U for unknown.")
            return sexes.fillna("U")
        spellings = {label.casefold(): label for label in labels.value_counts().index[::-1]}
        return labels.map(lambda label: spellings[label.casefold()], na_action="ignore")

    def groups(self, group: str | Collection[str] | None, unsexed: str | None) -> dict[str, pd.Series]:
        """The "group" column of a sample, if groups are wanted."""
        check_choice("unsexed", unsexed, (None, *UNSEXED))
        if not group:
            return {}
        parts = []
        for given in [group] if isinstance(group, str) else group:
            name = self.column(SEX) if given == "sex" and "sex" not in self.frame else self.named(given, "group")
            labels = self.labels(name).fillna("U" if SEX.candidates([name]) else "unknown")
            unknown = labels.isin(["U"] if SEX.candidates([name]) else ["unknown"])
            if unknown.any() and unsexed is None:
                raise DataError(
                    f"Column {name!r} is unknown for {plural(int(unknown.sum()), 'row')} "
                    f"({listing(labels.index[unknown])}). "
                    'Choose unsexed="drop" to leave them out, or unsexed="separate" to make them a group.'
                )
            if unsexed == "drop":
                self.leave_out(unknown, f"{name} unknown")
            parts.append(labels.astype(str))
        joined = (
            parts[0].str.cat([part.reindex(parts[0].index) for part in parts[1:]], sep=" ")
            if parts[1:]
            else parts[0]
        )
        if (count := joined[self.frame.index].nunique()) > limits.GROUPS:
            raise DataError(
                f"Grouping by {group!r} gives {count:,} groups, "
                f"over the limit of {limits.GROUPS}. Choose another column."
            )
        return {"group": joined}

    def unit(self, name: str) -> str | None:
        """From the header, else from the table's attrs, else from cells such as "120 cm"."""
        stated = self.attrs.get("units")
        unit = parse(name).unit or (stated.get(name) if isinstance(stated, Mapping) else None)
        if unit is None and self.frame[name].dtype.kind == "O":
            suffixes = (
                re.fullmatch(r"[\d.,]+\s*([A-Za-z]+)", clean(str(value))) for value in self.frame[name].head(50)
            )
            units = [unit_word(found[1]) if found else None for found in suffixes]
            unit = units[0] if units and len(set(units)) == 1 else None
        return unit

    def units(
        self, length: str | None, length_unit: str | None, age: str | None = None, age_unit: str | None = None
    ) -> Units:
        """Units from the headers. One that is given as well must agree."""
        chosen = []
        for name, given, keyword, known in (
            (length, length_unit, "length_unit", [*CM_PER, *WEIGHT_UNITS]),
            (age, age_unit, "age_unit", list(YEARS_PER)),
        ):
            given = given and (unit_word(str(given)) or given)
            check_choice(keyword, given, [None, *known])
            found = self.unit(name) if name else None
            found = found if found in known else None
            if given and found and given != found:
                raise DataError(
                    f"Column {name!r} is in {found}, but {keyword} is {given!r}. "
                    "It states the unit, and does not convert."
                )
            chosen.append(given or found)
        measure = parse(length).measure if length else "Length"
        measure = (
            self.attrs.get("measure", "Weight" if chosen[0] in WEIGHT_UNITS else measure)
            if measure == "Length"
            else measure
        )
        return Units(chosen[0], chosen[1] or "years", measure)

    def sample(
        self,
        columns: Mapping[str, Any],
        needed: Mapping[str, str],
        units: Units | None = None,
        duplicates: bool = True,
    ) -> Sample:
        """The rows that remain and have all the `needed` columns, which map to the names the user knows."""
        for key, name in needed.items():
            self.leave_out(columns[key].isna(), f"no {name}")
        reasons = pd.concat(self.reasons) if self.reasons else pd.Series([], dtype="str")
        why = "; ".join(
            f"{len(rows):,} "
            f"{_CONNECTIVES.get(reason.split()[0], 'where ')}{reason} "
            f"(row{'s' * (len(rows) > 1)} {listing(rows.index, 6)})"
            for reason, rows in (reasons.groupby(reasons, sort=False) if self.reasons else ())
        )
        if self.frame.empty:
            raise DataError(f"No row is left to use: {why}.")
        notes = [f"Used {len(self.frame):,} of {self.total:,} rows. Not used: {why}."] if why else []
        if duplicates and len(again := self.frame.index[_repeats(self.frame)]):
            notes.append(
                f"Duplicate rows, identical to an earlier one, are kept: {listing(again, 6)}. "
                "Leave out any that were entered twice."
            )
        frame = pd.DataFrame(
            {key: v.reindex(self.frame.index) if isinstance(v, pd.Series) else v for key, v in columns.items()},
            self.frame.index,
        )
        left_out = reasons.rename("reason").rename_axis("row").to_frame()
        return Sample(
            frame,
            units or Units(),
            tuple(dict.fromkeys([*notes, *self.notes])),
            left_out,
            str(self.attrs.get("source", "")),
        )


def _repeats(frame: pd.DataFrame) -> Any:
    try:
        # One column of distinct values, such as an identity, settles it at once.
        return np.zeros(len(frame), bool) if frame.iloc[:, 0].is_unique else frame.duplicated().to_numpy()
    except TypeError:  # cells that cannot be hashed, such as lists
        return frame.astype(str).duplicated().to_numpy()


def _sex(label: Any) -> str | None:
    return next(
        (sex for sex, words in _SEXES.items() if re.fullmatch(words, str(label).strip().lower().rstrip("."))), None
    )
