"""Numbers, lists and tables as people read them."""

from collections.abc import Callable, Iterable
from html import escape
from math import floor, isfinite, isinf, isnan, log10
from numbers import Integral, Real
from typing import Any

import pandas as pd


def number(value: float, digits: int = 4) -> str:
    """`digits` significant figures, keeping every digit before the point."""
    if isnan(value):
        return "–"
    if isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{min(digits - 1, 2)}e}"
    return f"{value:.{max(0, digits - 1 - floor(log10(abs(value))))}f}"


def between(lower: float, upper: float, *, digits: int = 3) -> str:
    return f"{number(lower, digits)} to {number(upper, digits)}"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(items: Iterable[Any], most: int = 8) -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def cell(value: Any) -> str:
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        value = float(value)
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e9 else number(value)
    return "–" if value is None or value is pd.NA or value is pd.NaT else str(value)


# Columns that are read by their differences, or on a fixed scale, rather than by significant figures.
DECIMALS = {"weight": 3, "p": 4, "kl": 4, "rhat": 3, "share": 3} | dict.fromkeys(
    ["aic", "aicc", "delta", "nll", "chi2"], 2
)
DECIMALS |= dict.fromkeys(["percent_agreement", "within_1", "within_2"], 1)


def readable(table: pd.DataFrame, decimals: int | None = None, verbatim: bool = False) -> pd.DataFrame:
    """A table's cells as text. `verbatim` is for users' own numbers, which keep their digits."""

    def column(values: pd.Series) -> pd.Series:
        places = None if verbatim else DECIMALS.get(str(values.name), decimals)
        if values.dtype.kind == "f" and str(values.name) not in DECIMALS and values.abs().max() > 100:
            places = None
        if values.dtype.kind != "f" or (places is None and not verbatim):
            return values.astype(object).map(cell)
        if verbatim or (str(values.name) not in DECIMALS and (values.dropna() % 1 == 0).all()):
            return values.map(lambda value: "–" if isnan(value) else f"{value:.10g}")
        return values.map(
            lambda value: (
                cell(value)
                if not isfinite(value) or (values.name == "p" and value < 1e-4)
                else f"{value:.{places}f}"
            )
        )

    cells = {i: column(table.iloc[:, i]).to_numpy() for i in range(table.shape[1])}
    return pd.DataFrame(cells, table.index).set_axis(table.columns, axis=1)


def chance(probability: float) -> str:
    return "under 1%" if probability < 0.005 else "over 99%" if probability > 0.995 else f"{probability:.0%}"


def table_html(
    table: pd.DataFrame, most: int = 200, heading: Callable[[Any], Any] = lambda name: name, **how: Any
) -> str:
    """An HTML table in which every label and cell is escaped."""
    shown = readable(table.head(most), **how)
    sides = ["right" if kind.kind in "iuf" else "left" for kind in table.dtypes]

    def row(label: Any, values: Iterable[Any], tag: str) -> str:
        cells = "".join(
            f'<{tag} style="text-align:{side}{";white-space:nowrap" * (len(text) < 16)}">{escape(text)}</{tag}>'
            for text, side in zip(map(cell, values), sides, strict=True)
        )
        return f'<tr><th style="text-align:left">{escape(cell(label))}</th>{cells}</tr>'

    head = row(heading(shown.index.name or ""), map(heading, shown.columns), "th")
    body = "".join(row(label, values, "td") for label, *values in shown.itertuples(name=None))
    more = f"<p>The first {most} of {len(table):,} rows.</p>" if len(table) > most else ""
    return f'<table class="sw-table"><thead>{head}</thead><tbody>{body}</tbody></table>{more}'


def bullets_html(sentences: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences)
    return f'<ul class="sw-warnings">{items}</ul>' if items else ""
