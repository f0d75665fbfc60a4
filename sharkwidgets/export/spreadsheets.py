"""Tables as CSV or xlsx, in which text can never turn into a formula."""

import csv
import math
import re
from collections.abc import Iterator, Mapping
from io import BytesIO, StringIO
from numbers import Real
from typing import Any

import pandas as pd


def _rows(table: pd.DataFrame) -> Iterator[list[Any]]:
    """The header and rows, as finite numbers and text."""

    def plain(value: Any) -> Any:
        if pd.isna(value) is True:
            return ""
        return (
            value
            if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
            else str(value)
        )

    yield [str(table.index.name or ""), *map(str, table.columns)]
    for row in table.itertuples(name=None):
        yield [plain(value) for value in row]


def csv_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """One table as it is, or several under their titles. Text that starts like a formula gains an apostrophe."""
    buffer = StringIO()
    writer = csv.writer(buffer)
    for title, table in tables.items():
        rows = [[title], *_rows(table), []] if len(tables) > 1 else _rows(table)
        writer.writerows(
            [
                f"'{c}" if isinstance(c, str) and c != "-inf" and re.match(r"\s*[-=+@]|[\t\r]", c) else c
                for c in row
            ]
            for row in rows
        )
    return buffer.getvalue().encode("utf-8-sig")


def xlsx_bytes(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table."""
    import xlsxwriter

    buffer, taken = BytesIO(), set()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for position, (title, table) in enumerate(tables.items(), 1):
            name = re.sub(r"[\[\]:*?/\\']", " ", title)[:27].strip() or "Table"
            name = f"{name} {position}" if name.lower() in taken else name
            taken.add(name.lower())
            sheet = book.add_worksheet(name)
            sheet.set_column(0, table.shape[1], 16)
            for i, row in enumerate(_rows(table)):
                for j, value in enumerate(row):
                    if not isinstance(value, str):
                        sheet.write_number(i, j, value)
                    elif value:
                        sheet.write_string(i, j, value, None if i else bold)
    return buffer.getvalue()
