"""Finding the table within a sheet: past titles, above footnotes, and without its empty rows and columns."""

import re
from collections import Counter
from typing import Any

from ..core import limits
from ..core.errors import DataError
from ..core.text import listing
from .cells import clean, is_missing, looks_numeric
from .grids import Grid
from .headers import unit_word

_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?|mean:?|average:?|summe|gesamt", re.IGNORECASE)


def _filled(row: list[Any]) -> list[Any]:
    return [cell for cell in row if clean(cell) != ""]


def _words(row: list[Any]) -> int:
    return sum(isinstance(cell, str) and not looks_numeric(cell) and not is_missing(cell) for cell in row)


def _header_position(grid: Grid) -> int:
    """The last full row of words above the first full row with numbers."""
    head = [_filled(row) for _, row in grid[:200]]
    usual = Counter(map(len, head[-max(len(head) // 2, 1) :])).most_common(1)[0][0]
    best = None
    for position, row in enumerate(head[:50]):
        comment = str(row[0]).startswith("#") and len(row) < usual
        wordy = _words(row) == len(row) or (_words(row) > len(row) / 2 and best is None and usual > 3)
        units_only = best is not None and all(unit_word(str(cell)) or is_missing(cell) for cell in row)
        if wordy and not comment and not units_only and len(row) >= max(usual - 1, min(usual, 2)):
            # A row of data may be all words too, so an equally full one takes over only just above the numbers.
            gaps = any(map(is_missing, grid[position][1]))
            above_numbers = any(
                looks_numeric(cell) for below in head[position + 1 : position + 3] for cell in below
            )
            if best is not None and len(row) <= len(head[best]) and (gaps or not above_numbers):
                break
            best = position
        elif best is not None and not units_only and len(row) >= min(usual, 2):
            break
    if best is None:
        best = next((i for i, row in enumerate(head[:50]) if len(row) >= usual and _words(row)), None)
        if best is None or (best > 0 and any(len(row) >= usual for row in head[:best])):
            raise DataError(
                "The table has no header. Put a row of column names, such as age and length, above the numbers."
            )
    return best


def _names(header: list[Any], width: int) -> list[str]:
    names, seen = [], Counter[str]()
    for i in range(width):
        cell = header[i] if i < len(header) else ""
        name = " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else clean(cell)).split())
        seen[name] += 1
        names.append(name if not name or seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def find_table(grid: Grid, header_line: int | None) -> tuple[dict[str, list[Any]], list[int], list[str]]:
    """The cells of each column, the line of each row, and notes on what was passed over."""
    grid = [(line, row) for line, row in grid if any(clean(cell) != "" for cell in row)]
    if not grid:
        raise DataError("The file is empty. It needs a row of column names, and rows of data beneath.")
    starts = [line for line, _ in grid]
    if header_line is not None and header_line not in starts:
        raise DataError(f"header_line is {header_line}, but that line is empty or past the end of the file.")
    position = _header_position(grid) if header_line is None else starts.index(header_line)
    header, body, notes = grid[position][1], grid[position + 1 :], []
    if body and all(unit_word(str(cell)) or is_missing(cell) for cell in body[0][1]) and _words(body[0][1]):
        units = [unit_word(str(cell)) for cell in body.pop(0)[1]]
        header = [
            f"{clean(name)} ({unit})" if unit else name
            for name, unit in zip(header, units + [None] * len(header), strict=False)
        ]

    skipped, columns_named = [], len(_filled(header))
    while body:
        line, row = body[-1]
        cells = _filled(row)
        apart = len(body) > 1 and line > body[-2][0] + 1
        footnote = (
            columns_named > 1
            and len(cells) == _words(cells) == 1
            and (apart or " " in cells[0].strip() or cells[0][0] in "#*`")
        )
        if not (footnote or _SUMMARY.fullmatch(str(clean(cells[0])))):
            break
        skipped.append(body.pop()[0])
    skipped += [
        line
        for line, row in body
        if row == header or all(map(is_missing, row)) or (isinstance(row[0], str) and row[0].startswith("# "))
    ]
    if skipped:
        gone = set(skipped)
        body = [(line, row) for line, row in body if line not in gone]
        notes.append(
            "Passed over as totals, notes, blanks or repeated headers: "
            f"line{'s' * (len(gone) > 1)} {listing(sorted(gone))}."
        )
    if len(body) > limits.ROWS or columns_named > limits.COLUMNS:
        raise DataError(
            f"The table is over the limit of {limits.ROWS:,} rows and {limits.COLUMNS:,} columns. Split it."
        )

    # R's write.table names every column but the first, which holds the row names.
    if (
        body
        and all(len(row) == len(header) + 1 and row[-1] != "" for _, row in body)
        and _row_names([row[0] for _, row in body])
    ):
        header = ["", *header]
    for line, row in body:
        if len(row) > len(header) and _filled(row[len(header) :]):
            raise DataError(
                f"Line {line} has {len(row)} cells but the header has {len(header)}. A decimal comma or a stray "
                "separator has probably split a value: put it in quotes, or give delimiter=."
            )
    columns: dict[str, list[Any]] = {}
    for i, name in enumerate(_names(header, len(header))):
        cells = [row[i] if i < len(row) else "" for _, row in body]
        if name or (_filled(cells) and not (not columns and _row_names(cells))):
            columns[name or f"column {i + 1}"] = cells
    return columns, [line for line, _ in body], notes


def _row_names(cells: list[Any]) -> bool:
    return all(re.fullmatch(r"\d+(\.0)?", str(cell).strip()) for cell in cells) and len(set(cells)) == len(cells)
