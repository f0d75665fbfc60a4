"""From a file's bytes to rows of cells, each with the line it stood on."""

import codecs
import csv
import re
import zipfile
from collections import Counter
from collections.abc import Iterable
from io import BytesIO, StringIO
from typing import Any

from ..core import limits
from ..core.errors import DataError
from ..core.text import listing

Grid = list[tuple[int, list[Any]]]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_A_TABLE = "Save the table as CSV, TSV, xlsx, xls or ods."


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _check_size(rows: int, columns: int) -> None:
    if rows > limits.ROWS + 50 or columns > limits.COLUMNS:
        raise DataError(
            f"The table is larger than the limit of {limits.ROWS:,} rows and {limits.COLUMNS:,} columns. "
            "Keep only the rows and columns that you need."
        )


def _guess_encoding(content: bytes) -> tuple[str, bool]:
    """The encoding, and whether it is certain."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name, True
    head = content[:4000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", True
    try:
        content.decode("utf-8")
        return "utf-8", True
    except UnicodeDecodeError as error:
        salvaged = content.decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", salvaged)) > 3 * salvaged.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise DataError(
                f"The file is UTF-8, but line {line} has a damaged letter. Retype it, or give encoding=."
            ) from None
    # Western text has lone accented letters; other scripts have runs of them, which can be recognised.
    if not re.search(rb"[\x80-\xff]{3}", content):
        western = not re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) and not re.search(
            rb"[a-z][\x80-\x90][a-z]", content
        )
        return "cp1252" if western else "mac_roman", False
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(re.findall(rb"[^\r\n,;\t]*[\x80-\xff][^\r\n,;\t]*", content[:200_000]))).best()
    return (best.encoding if best and not best.encoding.startswith("utf") else "latin-1"), False


def decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    if content.startswith((b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise DataError(f"This file is a picture or an archive, not a plain table. {_NOT_A_TABLE}")
    name, certain = (encoding, True) if encoding else _guess_encoding(content)
    try:
        text = content.decode(name, "strict" if certain else "replace").lstrip("\ufeff").rstrip("\x1a\x00")
    except (UnicodeDecodeError, LookupError):
        raise DataError(f"The file is not {name} text. Give the right encoding=, or save it as UTF-8.") from None
    if re.search(r"[\x00-\x08]", text[:10_000]) or text.lstrip().startswith(
        ("%PDF", "<!", "<?xml", "<html", "<table", "{\\rtf")
    ):
        raise DataError(f"This file holds markup or control characters, not a plain table. {_NOT_A_TABLE}")
    return text, [] if certain else [
        f"The file was read as {name} text. If its letters look wrong, give encoding=."
    ]


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Any:
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _guess_delimiter(text: str) -> str:
    """The separator that gives most lines one width, the header's included."""
    lines = [line for line in text[:60_000].splitlines()[:200] if line.strip() and not line.startswith("#")]
    best, best_score = ",", 0.0
    # Decimal commas also split rows evenly, so a comma wins only if it is clearly better.
    for delimiter, favour in (("\t", 1.0), (";", 1.0), ("|", 0.9), (",", 0.7), (" ", 0.3)):
        try:
            rows = list(_split(lines, delimiter))
        except csv.Error:
            continue
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        named = any(
            len(row) >= max(width - 1, 2) and sum(bool(re.search(r"[^\W\d]", c)) for c in row) >= 2
            for row in rows[:30]
        )
        score = favour * (count + widths.total()) / 2 / len(rows) * (1 if named else 0.3)
        if score > max(best_score, 0.25 if delimiter == " " else 0.05):
            best, best_score = delimiter, score
    return best if best_score else "\x1f"


def _swallowed_rows(row: list[str], lines: list[str], delimiter: str) -> bool:
    """A quoted cell may hold line breaks, but one that holds whole rows began with a stray quotation mark."""
    list(_split(lines, delimiter, strict=True))
    return len(row) > 2 and all(line.count(delimiter) >= len(row) - 1 for line in lines)


def text_grid(text: str, delimiter: str | None) -> tuple[Grid, str]:
    _check_size(max(text.count("\n"), text.count("\r")) // 2, 0)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    delimiter = delimiter or _guess_delimiter(text)
    if len(delimiter) != 1:
        raise DataError(f"delimiter must be one character, not {delimiter!r}.")
    lines = list(StringIO(text, newline=None))
    reader, line = _split(lines, delimiter), 1
    grid: Grid = []
    try:
        for row in reader:
            if reader.line_num > line and _swallowed_rows(row, lines[line - 1 : reader.line_num], delimiter):
                raise csv.Error
            if any(row):
                grid.append((line, row))
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(
            f"Line {line} opens a quotation mark that is not closed. Remove it, or close it."
        ) from None
    _check_size(len(grid), max((len(row) for _, row in grid[:50]), default=0) // 20)
    return grid, delimiter


def _looks_like_table(rows: list[list[Any]]) -> bool:
    filled = [[cell for cell in row if cell != ""] for row in rows]
    wide = [row for row in filled if len(row) > 1]
    return len(wide) > 1 and any(re.fullmatch(r"[-\d.,\s]+", str(cell)) for row in wide[1:] for cell in row)


class SheetError(DataError):
    """The workbook has several tables. `sheets` names them."""

    def __init__(self, message: str, sheets: list[str]) -> None:
        super().__init__(message)
        self.sheets = sheets


def workbook_grid(content: bytes, sheet: str | int | None) -> tuple[Grid, list[str]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if (
            content.startswith(b"PK")
            and sum(i.file_size for i in zipfile.ZipFile(BytesIO(content)).infolist()) > 5 * limits.FILE_BYTES
        ):
            raise DataError("The workbook is too large once unpacked. Save just the sheet that you need, as CSV.")
        book = CalamineWorkbook.from_filelike(BytesIO(content))
        names = book.sheet_names
        if sheet is None:
            tables = [
                name for name in names if _looks_like_table(book.get_sheet_by_name(name).to_python(nrows=60))
            ]
            if len(tables) > 1:
                raise SheetError(
                    f"The workbook has several tables: {listing(map(repr, tables), 20)}. Choose one with sheet=.",
                    tables,
                )
            chosen = (tables or names)[0]
        elif sheet in names or (isinstance(sheet, int) and 0 <= sheet < len(names)):
            chosen = names[sheet] if isinstance(sheet, int) else sheet
        else:
            raise SheetError(
                f"The workbook has no sheet {sheet!r}. Give sheet= one of {listing(map(repr, names), 20)}.", names
            )
        page = book.get_sheet_by_name(chosen)
        _check_size(page.height, page.width)
        rows, first = page.to_python(), page.start[0] + 1 if page.start else 1
    except (CalamineError, zipfile.BadZipFile, OSError):
        raise DataError(
            f"The workbook cannot be opened: it is damaged or has a password. {_NOT_A_TABLE}"
        ) from None
    notes = [f"Read the sheet {chosen!r}, the only one with a table."] if sheet is None and len(names) > 1 else []
    return [(first + i, row) for i, row in enumerate(rows) if any(cell != "" for cell in row)], notes
