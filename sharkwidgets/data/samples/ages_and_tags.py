"""Tag increments, made fit to stand beside a table of ages: the same animals' rows, unit and kind of length."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ...core.errors import DataError, Remedy
from ...core.notes import Note, caution, doubt
from ...core.sample import Sample
from ...core.units import CM_PER, YEARS_PER, length_factor
from ..animals.sexes import is_sex
from ..animals.sheets import column_named
from ..columns.units import stated_unit
from ..loading import open_table
from ..options import Keywords
from ..table import Table, as_list
from .increments import increment_sample

_LENGTHS = ["release_length", "recapture_length"]


def _counterpart(tags: pd.DataFrame, name: str) -> str | None:
    return column_named(tags, name) or next(
        (column for column in map(str, tags) if is_sex(name) and is_sex(column)), None
    )


def _carried_over(tags: pd.DataFrame, options: Keywords) -> tuple[Keywords, list[Note]]:
    """The options for the ages that apply to the tags too."""
    carried: dict[str, Any] = {"where": {}, **{name: options.get(name) for name in ("sex_codes", "unsexed")}}
    said: list[Note] = []
    for name, wanted in (options.get("where") or {}).items():
        if column := _counterpart(tags, name):
            carried["where"][column] = wanted
        else:
            words = f"The tags have no column {name!r}, so all of them are used."
            said.append(doubt("tags_not_divided", words, f"The tags are not divided by {name}."))
    names = as_list(options.get("group"))
    carried["group"] = [_counterpart(tags, name) for name in names]
    if None in carried["group"]:
        raise DataError(
            f"The tags have no column {names[carried['group'].index(None)]!r} to group by.",
            [Remedy("Fit without groups", group=None)],
        )
    table = Table(tags.head(1), {})
    if not any(stated_unit(table, name) in CM_PER for name in table.frame):
        carried["length_unit"] = options.get("length_unit")
    return carried, said


def _in_units_of(ages: Sample, tags: Sample, tag_options: Keywords) -> Sample:
    ours, theirs, frame, said = ages.units, tags.units, tags.frame.copy(), list[Note]()
    if "Length" not in (ours.measure, theirs.measure) and ours.measure != theirs.measure:
        raise DataError(
            f"The tags are in {theirs.measure.lower()} and the ages in {ours.measure.lower()}. Choose or convert "
            f"to the tags' kind of length for the ages.",
            in_python="give length= or convert=.",
        )
    if ours.length != theirs.length and ours.length in CM_PER and theirs.length in CM_PER:
        frame[_LENGTHS] *= length_factor(str(theirs.length), str(ours.length))
    elif ours.length != theirs.length:
        words = f"One table's lengths have no unit, and are taken to be in {ours.length or theirs.length} too."
        said.append(caution("unit_assumed", words))
    if not 1 / 3 < frame["recapture_length"].max() / ages.frame["length"].max() < 2.2:
        raise DataError(
            f"The largest tagged animal is {frame['recapture_length'].max():g} and the largest aged one "
            f"{ages.frame['length'].max():g}, so their units seem to differ. Put the unit in each column's name.",
            [
                Remedy(f"The tags are in {unit}", tag_options={**tag_options, "length_unit": unit})
                for unit in CM_PER
                if ours.length
            ],
        )
    frame["years"] /= YEARS_PER[ours.age]
    if (longest := frame["years"].max()) > 1.5 * (oldest := ages.frame["age"].max()) + 2:
        words = (
            f"A tagged animal was at liberty for {longest:.3g} {ours.age}, but the oldest that was aged is "
            f"{oldest:.3g}."
        )
        said.append(doubt("liberty_beyond_oldest_age", f"{words} Check the unit of the time at liberty.", words))
    return replace(tags, frame=frame, units=ours, notes=(*tags.notes, *said))


def tags_beside(ages: Sample, tags: pd.DataFrame, options: Keywords, tag_options: Keywords) -> Sample:
    carried, said = _carried_over(tags, options)
    try:
        sample = increment_sample(open_table(tags, {**carried, **tag_options}))
    except DataError as error:
        raise of_the_tags(error, tag_options) from None
    notes = [
        note.with_remedies(_nested(note.remedies, tag_options)) if note.is_doubt else note for note in sample.notes
    ]
    return _in_units_of(
        ages, replace(sample, notes=(*notes, *([] if "where" in tag_options else said))), tag_options
    )


def _nested(remedies: list[Remedy], tag_options: Keywords) -> list[Remedy]:
    return [Remedy(remedy.words, tag_options={**tag_options, **remedy}) for remedy in remedies]


def of_the_tags(error: DataError, tag_options: Keywords) -> DataError:
    return type(error)(f"In the tags: {error.cause}", _nested(error.remedies, tag_options), error.in_python)
