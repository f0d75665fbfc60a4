"""A long, regular text file, with the bulk of its cells parsed by pandas.

Its two ends are laid out with the usual care. If anything there, or in between, would be passed over or is in
doubt, this gives up, and the whole file is read with care.
"""

import re
import warnings
from dataclasses import replace
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core import limits
from ...core.arrays import Array
from ...core.errors import DataError
from ..cells import clean, decimal_evidence, is_missing, is_word, looks_numeric, rough_number
from ..dates import to_date
from ..formats.text import Text, split_text
from .summaries import LONGEST_TAIL, is_label, may_end_in_summaries
from .table import Layout, find_table

FEWEST_LINES = 5200
_HEAD = 320
_EMPTY = ["", "NA", "N/A", "NaN", "nan", "-"]
# Such as T0042. They can be neither numbers nor marks for a missing value.
_IDENTITIES = re.compile(r"(?:[A-Za-z][A-Za-z_-]*+\d[\w-]*+\n)*+", re.ASCII)


class Bulk(NamedTuple):
    """For a column that is `ready`, the layout has only the cells of the file's two ends."""

    layout: Layout
    ready: dict[str, pd.Series]


def _ends(content: bytes) -> str:
    head = 0
    for _ in range(_HEAD):
        head = content.index(b"\n", head) + 1
    tail = len(content)
    for _ in range(LONGEST_TAIL + 1):
        tail = content.rindex(b"\n", 0, tail)
    return (content[:head] + content[tail + 1 :]).decode()


def _sample(content: bytes, text: Text, header_line: int | None) -> Layout | None:
    """The layout of the two ends, if every line under the header is a whole row."""
    sheet = split_text(_ends(content), text.delimiter, text.notes)
    layout = find_table(sheet, header_line, None, of_animals=False)
    if layout.notes != text.notes or layout.lines != list(range(layout.lines[0], _HEAD + LONGEST_TAIL + 1)):
        return None
    widths = {len(row) for line, row in sheet.grid if line >= layout.lines[0] - 1}
    has_names = not any(re.fullmatch(r"column \d+", name) for name in layout.columns)
    return layout if widths == {len(layout.columns)} and has_names and layout.lines[0] < 20 else None


def _parsed(content: bytes, text: Text, sample: Layout, **options: Any) -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        start = 0
        for _ in range(sample.lines[0] - 1):
            start = content.index(b"\n", start) + 1
        (stream := BytesIO(content)).seek(start)
        names = list(sample.columns)
        return pd.read_csv(
            stream, sep=text.delimiter, names=names, keep_default_na=False, skipinitialspace=True, **options
        )


def _with_numbers(content: bytes, text: Text, sample: Layout, decimal: str | None) -> pd.DataFrame:
    """Each column as numbers if there is no doubt about them, and otherwise as it was typed."""
    typed = {
        name: [clean(cell) for cell in cells if not is_missing(cell)] for name, cells in sample.columns.items()
    }
    numeric = [name for name, cells in typed.items() if all(map(looks_numeric, cells))]
    signs = {name: decimal_evidence(typed[name]) for name in numeric}
    shared = set().union(*signs.values())
    sign = decimal or (min(shared) if len(shared) == 1 else ".")
    is_long = any(len(cell) > 15 or "e" in cell.lower() for name in numeric for cell in typed[name])
    frame = _parsed(
        content,
        text,
        sample,
        dtype={name: object for name in typed if name not in numeric},
        na_values=dict.fromkeys(numeric, _EMPTY),
        decimal=sign,
        float_precision="round_trip" if is_long else None,
    )
    is_settled = decimal is not None or shared == {sign} or sign.encode() not in content

    def is_sure(name: str) -> bool:
        values = frame[name].to_numpy()
        if values.dtype.kind not in "if" or (np.abs(values) >= 2**53).any():
            return False
        return values.dtype.kind == "i" or is_settled or signs[name] == {sign}

    if unsure := [name for name in numeric if not is_sure(name)]:
        frame[unsure] = _parsed(content, text, sample, usecols=unsure, dtype=object, na_filter=False)[unsure]
    return frame


def _are_identities(cells: Array) -> bool:
    if to_date(cells[0], True) or not _IDENTITIES.fullmatch(f"{cells[0]}\n"):
        return False
    return _IDENTITIES.fullmatch("\n".join(cells.tolist()) + "\n") is not None


def _has_odd_rows(frame: pd.DataFrame, ready: dict[str, pd.Series], sample: Layout) -> bool:
    """Rows that may be empty, comments, repeated headers or subtotals."""
    is_empty, has_short_label, has_stray_word, before_numbers = np.ones(len(frame), bool), False, False, True
    for place, name in enumerate(frame):
        if name in ready:
            gaps = ready[name].isna().to_numpy() if ready[name].dtype.kind == "f" else np.False_
            is_empty &= gaps
            before_numbers &= bool(gaps.any()) or ready[name].dtype.kind not in "if"
            continue
        codes, distinct = pd.factorize(frame[name].to_numpy())
        is_empty &= np.array([is_missing(cell) for cell in distinct])[codes] if is_empty.any() else False
        words = [clean(cell) for cell in distinct if is_word(cell)]
        labels = [word for word in words if is_label(word)] if before_numbers else []
        is_header = place == 0 and any(
            word.startswith("#") or word.lower() in (name.lower(), name.lower().partition(" (")[0])
            for word in words
        )
        if is_header or any(len(label) > 3 for label in labels):
            return True
        has_short_label |= bool(labels)
        has_stray_word |= bool(words) and 2 * sum(map(is_word, sample.columns[name])) < len(sample.lines)
    return bool(is_empty.any() or (has_short_label and has_stray_word))


def _numbers(column: pd.Series) -> Array:
    if column.dtype.kind not in "if":
        column = column.map({cell: rough_number(cell) for cell in column.unique()})
    return column.dropna().to_numpy(float)


def read_bulk(text: Text, content: bytes, header_line: int | None, decimal: str | None) -> Bulk | None:
    content = content if len(content) == len(text.text) and content.isascii() else text.text.encode()
    count = content.count(b"\n") + (not content.endswith(b"\n"))
    has_lone_return = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    if (
        not FEWEST_LINES <= count <= limits.ROWS
        or text.delimiter not in ",;\t|"
        or has_lone_return
        or b"\0" in content
    ):
        return None
    try:
        if (sample := _sample(content if content.endswith(b"\n") else content + b"\n", text, header_line)) is None:
            return None
        frame = _with_numbers(content, text, sample, decimal)
    except (DataError, ValueError):  # Reading with care will say what is wrong.
        return None
    lines = range(sample.lines[0], count + 1)
    if len(frame) != len(lines):
        return None
    ready = {}
    for name, column in frame.items():
        if column.dtype.kind in "if":
            values = column.to_numpy()
            is_whole = values.dtype.kind == "i" or (values[0] % 1 == 0 and (values == np.floor(values)).all())
            ready[str(name)] = column.astype("int64") if is_whole else column
        elif _are_identities(column.to_numpy()):
            ready[str(name)] = column.astype("str")
    rows = list(zip(*sample.columns.values(), strict=True))
    if _has_odd_rows(frame, ready, sample) or may_end_in_summaries(
        rows[:-LONGEST_TAIL], rows[-LONGEST_TAIL:], lambda i: _numbers(frame.iloc[:, i])
    ):
        return None
    columns = {name: cells if name in ready else frame[name].to_numpy() for name, cells in sample.columns.items()}
    return Bulk(replace(sample, columns=columns, lines=lines, labels=range(len(lines))), ready)
