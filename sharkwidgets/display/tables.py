"""Tables and lists as people read them, in text and in HTML. Users' text is always escaped."""

from collections.abc import Callable, Hashable, Iterable
from html import escape
from math import isfinite, isnan
from typing import Any

import numpy as np
import pandas as pd

from ..core.text import cell

# Columns that are read by their differences, or on a fixed scale, rather than by significant figures.
DECIMALS = {"weight": 3, "p": 4, "p_holm": 4, "kl": 4, "rhat": 3, "share": 3} | dict.fromkeys(
    ["aic", "aicc", "qaicc", "delta", "nll", "chi2"], 2
)
DECIMALS |= dict.fromkeys(["percent_agreement", "within_1", "within_2"], 1)


def _in_plain_digits(value: Any) -> str:
    """A small number is written out, and one that is only rounding error is 0."""
    if not isinstance(value, float) or not 0 < abs(value) < 1e-4:
        return cell(value)
    return "0" if abs(value) < 1e-10 else np.format_float_positional(value, 3, fractional=False, trim="-")


def _with_places(value: float, places: int, name: str) -> str:
    if name in ("p", "p_holm") and value < 1e-4:
        return "< 0.0001"
    return f"{value:z.{places}f}" if isfinite(value) else cell(value)


def _as_typed(value: float) -> str:
    return "–" if isnan(value) else f"{value:.10g}"


def _column(values: pd.Series, decimals: int | None, verbatim: bool) -> pd.Series:
    name = str(values.name)
    if values.dtype.kind != "f":
        return values.astype(object).map(cell if verbatim else _in_plain_digits)
    if verbatim:
        return values.map(_as_typed)
    if name in DECIMALS:
        return values.map(lambda value: _with_places(value, DECIMALS[name], name))
    if decimals is None or values.abs().max() > 100:
        return values.astype(object).map(_in_plain_digits)
    if (values.dropna() % 1 == 0).all():
        return values.map(_as_typed)
    return values.map(lambda value: _with_places(value, decimals, name))


def readable(table: pd.DataFrame, decimals: int | None = None, verbatim: bool = False) -> pd.DataFrame:
    """A table's cells as text. `verbatim` is for users' own numbers, which keep their digits."""
    cells = {i: _column(table.iloc[:, i], decimals, verbatim).to_numpy() for i in range(table.shape[1])}
    return pd.DataFrame(cells, table.index).set_axis(table.columns, axis=1)


def table_html(
    table: pd.DataFrame,
    most: int = 200,
    heading: Callable[[Hashable], Hashable] = lambda name: name,
    decimals: int | None = None,
    verbatim: bool = False,
) -> str:
    shown = readable(table.head(most), decimals, verbatim)
    sides = ["right" if kind.kind in "iuf" else "left" for kind in table.dtypes]

    def row(label: object, values: Iterable[object], tag: str) -> str:
        cells = ""
        for text, side in zip(map(cell, values), sides, strict=True):
            wrapping = ";white-space:nowrap" if len(text) < 16 else ""
            cells += f'<{tag} style="text-align:{side}{wrapping}">{escape(text)}</{tag}>'
        return f'<tr><th style="text-align:left">{escape(cell(label))}</th>{cells}</tr>'

    head = row(heading(shown.index.name or ""), map(heading, shown.columns), "th")
    body = "".join(row(label, values, "td") for label, *values in shown.itertuples(name=None))
    more = f"<p>The first {most} of {len(table):,} rows.</p>" if len(table) > most else ""
    return f'<table class="sw-table"><thead>{head}</thead><tbody>{body}</tbody></table>{more}'


def bullets_html(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f'<ul class="sw-warnings">{items}</ul>' if items else ""
