"""Delimited text, in any encoding and with any separator."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable
from io import BytesIO, TextIOWrapper
from typing import Any, NamedTuple

from ....core import limits
from ....core.errors import DataError, Remedy
from ....core.notes import Note, record
from ....core.progress import paced
from ...cells.headers import are_years
from .sheet import SAVE_AGAIN, Grid, Sheet, check_cells, check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SEPARATORS = {"Commas": ",", "Semicolons": ";", "Tabs": "\t", "Bars": "|", "Spaces": " "}


def guess_encoding(content: bytes) -> tuple[str, bool]:
    """The encoding, and whether it is certain."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name, True
    head = content[:4000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", True
    try:
        _ = content.isascii() or content.decode("utf-8")
        return "utf-8", True
    except UnicodeDecodeError as error:
        salvaged = content.decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", salvaged)) > 3 * salvaged.count("\ufffd"):
            line = content.count(b"\n", 0, error.start) + 1
            raise DataError(
                f"The file is UTF-8, but line {line} has a damaged letter. Retype it.",
                [Remedy("Read it as Western European text, which garbles accents", encoding="latin-1")],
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


def _decode(content: bytes, encoding: str | None) -> tuple[str, list[Note]]:
    if content.startswith((b"\x89PNG", b"\xff\xd8\xff")):
        raise DataError(f"This file is a picture, not a plain table. {SAVE_AGAIN}")
    if content.startswith((b"7z\xbc\xaf", b"Rar!\x1a", b"\x1f\x8b")):
        raise DataError("This kind of archive cannot be read. Unpack it first.")
    name, certain = (encoding, True) if encoding else guess_encoding(content)
    try:
        text = content.decode(name, "strict" if certain else "replace").lstrip("\ufeff").rstrip("\x1a\x00")
    except (UnicodeDecodeError, LookupError):
        remedies = [Remedy("Detect the encoding", encoding=None), Remedy("Read it as Latin-1", encoding="latin-1")]
        raise DataError(f"The file is not {name} text. Save it as UTF-8.", remedies) from None
    if re.search(r"[\x00-\x08]", text[:10_000]) or text[:10_000].lstrip().startswith(("%PDF", "{\\rtf")):
        raise DataError(f"This file holds markup or control characters, not a plain table. {SAVE_AGAIN}")
    if certain:
        return text, []
    guess = f"The file was read as {name} text. Check its accented letters."
    return text, [record("encoding_guessed", guess, in_python="encoding= chooses.")]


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
        named = named or (len(rows[0]) >= width - 1 and are_years(rows[0]))
        score = favour * (count + widths.total()) / 2 / len(rows) * (1 if named else 0.3)
        if score > max(best_score, 0.25 if delimiter == " " else 0.05):
            best, best_score = delimiter, score
    return best if best_score else "\x1f"


def _swallowed_rows(row: list[str], lines: list[str], delimiter: str) -> bool:
    """A quoted cell may hold line breaks, but one that holds whole rows began with a stray quotation mark."""
    list(_split(lines, delimiter, strict=True))
    return len(row) > 2 and all(line.count(delimiter) >= len(row) - 1 for line in lines)


class Text(NamedTuple):
    text: str
    delimiter: str
    notes: list[Note]


def _count_cells(text: str, delimiter: str) -> int:
    """At most this many. It is exact if that matters, but for separators within quotation marks."""
    if (most := text.count(delimiter) + max(text.count("\n"), text.count("\r"))) <= limits.CELLS:
        return most
    lines = (line[0].rstrip(delimiter) for line in re.finditer(r"[^\r\n]+", text))
    return sum(len(line.split()) if delimiter == " " else line.count(delimiter) + 1 for line in lines)


def decoded(content: bytes, encoding: str | None, delimiter: str | None) -> Text:
    text, notes = _decode(content, encoding)
    if len(text) > 2 * limits.ROWS:
        check_size((text.count("\n") or text.count("\r")) // 2)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    delimiter = delimiter or _guess_delimiter(text)
    if len(delimiter) != 1:
        raise DataError(
            f"The separator must be one character, not {delimiter!r}.", [Remedy("Detect it", delimiter=None)]
        )
    if len(text) > limits.CELLS:
        check_cells(_count_cells(text, delimiter))
    return Text(text, delimiter, notes)


def split_text(text: str, delimiter: str, notes: list[Note]) -> Sheet:
    lines = list(TextIOWrapper(BytesIO(text.encode()), "utf-8"))
    reader, line = _split(paced(lines), delimiter), 1
    grid: Grid = []
    seen: dict[str, str] = {}  # Cells that are alike share their memory.
    try:
        for row in reader:
            if reader.line_num > line and _swallowed_rows(row, lines[line - 1 : reader.line_num], delimiter):
                raise csv.Error
            if any(row):
                grid.append((line, [seen.setdefault(cell, cell) for cell in row]))
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(
            f"Line {line} opens a quotation mark that is not closed. Remove it, or close it."
        ) from None
    check_size(len(grid))
    check_size(0, max((len(row) for _, row in grid[:50]), default=0) // 20)
    return Sheet(grid, notes=notes, delimiter=delimiter)
