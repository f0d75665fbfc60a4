"""Reading a table as a biologist saved it."""

import os
from datetime import date
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from ..core import limits
from ..core.errors import DataError, check_choice
from .cells import clean, decimal_signs, is_missing, to_number
from .dates import day_order, to_date
from .grids import decode, is_workbook, text_grid, workbook_grid
from .layout import find_table
from .origin import mark

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]


def read_bytes(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                content = file.read(limits.FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "that is not a file name"
            raise DataError(
                f"Cannot open {os.fspath(source)[:200]!r}: {cause}. Check the name and the folder."
            ) from None
    elif isinstance(source, bytes | bytearray | memoryview):
        content = bytes(source)
    elif hasattr(source, "read"):
        content = source.read(limits.FILE_BYTES + 1)
        content = content.encode() if isinstance(content, str) else content
    else:
        raise DataError(f"Expected a DataFrame, a path or a file's bytes, not a {type(source).__name__}.")
    if len(content) > limits.FILE_BYTES:
        raise DataError(
            f"The file is over the limit of {limits.FILE_BYTES // 10**6} MB. Keep only the columns you need."
        )
    return content


def _convert(distinct: list[Any], decimal: str, dayfirst: bool | None) -> pd.Series:
    """A column's distinct cells as numbers or dates if they are, and otherwise as they were typed."""
    values = [np.nan if is_missing(cell) else cell for cell in distinct]
    known = [cell for cell in values if cell is not np.nan]
    numbers = [n if isinstance(c, str) and (n := to_number(c, decimal)) is not None else c for c in values]
    numeric = sum(isinstance(cell, int | float) and cell is not np.nan for cell in numbers)
    if numeric == len(known):
        column = pd.Series(numbers, dtype=float)
        return column.astype("int64") if (column % 1 == 0).all() and (column.abs() < 2**53).all() else column
    if dayfirst is not None and all(to_date(cell, dayfirst) for cell in known):
        return pd.Series([to_date(cell, dayfirst) for cell in values], dtype="datetime64[us]")
    if numeric >= len(known) / 2 or not all(isinstance(cell, str) for cell in known):
        # The numbers stay numbers, so that an error can point at the one cell that is not.
        return pd.Series([int(c) if isinstance(c, float) and c.is_integer() else c for c in numbers], dtype=object)
    return pd.Series(values, dtype="str")


def read_table(
    source: Source,
    sheet: str | int | None = None,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    header_line: int | None = None,
) -> pd.DataFrame:
    """A CSV, TSV, xlsx, xls or ods file, from its path or its bytes, as a DataFrame.

    The format, encoding, separator, decimal sign and header line are detected, and each option settles one of them
    where the file leaves it open. Dates that could be read either way round stay text until `dayfirst` is given.
    Anything passed over is listed in `.attrs["notes"]`.
    """
    options = {
        "sheet": sheet,
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "dayfirst": dayfirst,
        "header_line": header_line,
    }
    check_choice("decimal", decimal, (None, ".", ","))
    content = read_bytes(source)
    if is_workbook(content):
        (grid, notes), separator = workbook_grid(content, sheet), ","
    else:
        text, notes = decode(content, encoding)
        grid, separator = text_grid(text, delimiter)
    cells, lines, passed_over = find_table(grid, header_line)

    codes, distinct = {}, {}
    for name, column in cells.items():
        codes[name], found = pd.factorize(np.array(column, dtype=object))
        distinct[name] = [
            clean(cell) if isinstance(cell, str | int | float | date) else str(cell) for cell in found
        ]
    texts = {
        name: [c for c in column if isinstance(c, str) and not is_missing(c)] for name, column in distinct.items()
    }
    signs = dict.fromkeys(texts, decimal) if decimal else decimal_signs(texts, separator)
    dated = {
        name: own for name, own in texts.items() if own and all(to_date(c, True) or to_date(c, False) for c in own)
    }
    order, unsure = (
        (dayfirst, None) if dayfirst is not None else day_order(c for own in dated.values() for c in own)
    )
    if unsure:
        notes.append(
            f"Dates such as {unsure!r} could have the day or the month first, so they stay text. Give dayfirst=."
        )
    orders = {name: day_order(dated.get(name, ()))[0] if order is None else order for name in cells}
    frame = pd.DataFrame(
        {
            name: _convert(distinct[name], signs[name], orders[name]).take(codes[name]).reset_index(drop=True)
            for name in cells
        }
    )
    frame.attrs["notes"] = [*notes, *passed_over]
    if not isinstance(source, str | os.PathLike):
        return mark(frame, lines)
    keywords = {name: value for name, value in options.items() if value is not None}
    return mark(
        frame, lines, call="read_table", subject=str(Path(source).expanduser().absolute()), keywords=keywords
    )
