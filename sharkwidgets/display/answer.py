"""The answer in words, and what would change it."""

from math import isinf

import numpy as np
import pandas as pd

from ..core.demography.answer import Answer
from ..core.demography.measures import mixed_lengths
from ..core.demography.what_if import WhatIf
from ..core.text import number, percent, plural
from . import reference_points
from .blocks import Table
from .charts import BLUE, GREEN, RED, Chart, Series


def share_in_words(answer: Answer) -> str:
    """Such as "4.2% of the population each year"."""
    assert answer.points is not None and answer.advised_share is not None
    is_all = np.min(answer.points.per_recruit.selectivity) > 0.99
    whose = "the population" if is_all else "the animals at fished sizes"
    return f"{number(100 * answer.advised_share, 2)}% of {whose} each year"


def _advice(answer: Answer) -> str:
    assert answer.points is not None and answer.advised_F is not None
    if isinf(answer.advised_F):
        return "No rate can be advised for these sizes."
    rate = f"The advised rate is F = {number(answer.advised_F, 2)}, which takes about {share_in_words(answer)}"
    if answer.barely_persists:
        return f"{rate}, but it is not safe to act on."
    if "M" in answer.points.exact:
        return f"{rate}. M is taken as exact, so the risk is more than the {percent(answer.risk)} that was set."
    return f"{rate}, with a {percent(answer.risk)} risk of being above F_MSY."


def headline(answer: Answer) -> str:
    life, points = answer.life, answer.points
    if answer.waits_for:
        return f"There is no verdict yet. {answer.waits_for}"
    if life is not None and (life.examples or mixed_lengths(life)):
        return f"There is no verdict until each is replaced{' or accepted' if life.examples else ''}."
    name = f"{life.title}. " if life is not None and life.title else ""
    if answer.status == "conflict" or points is None:
        return name + reference_points.CONFLICT
    sentences = [
        reference_points.present_F(points) if answer.present_F is not None else "",
        reference_points.best(points, answer.level),
        _advice(answer),
        reference_points.collapse(points, answer.level),
    ]
    if asked := sum(note.kind == "question" for note in answer.warnings):
        sentences.append(f"This is provisional, with {plural(asked, 'question')} open.")
    return name + " ".join(filter(None, sentences))


def sentence(answer: Answer) -> str:
    points = answer.points
    if points is None or answer.advised_F is None:
        return headline(answer)
    return " ".join(filter(None, [headline(answer), reference_points.failing_draws(points)]))


def charts(answer: Answer) -> list[Chart]:
    if answer.points is None or answer.what_if is None:
        return []
    return [reference_points.fishing_charts(answer.points, answer.level)[0], what_if_chart(answer.what_if)]


def implied_table(implied: pd.DataFrame) -> Table:
    values = [f"{number(row.value, 2 if row.value < 10 else 3)} {row.unit}" for row in implied.itertuples()]
    columns = {
        "value": values,
        "usual": [f"{row.usual_from:g} to {row.usual_to:g}" for row in implied.itertuples()],
        "": np.where(implied["unusual"], "unusual", ""),
        "source of the range": implied["source"].tolist(),
    }
    return Table("What the inputs imply", pd.DataFrame(columns, implied.index), wide=True, verbatim=True)


def what_if_sentence(what_if: WhatIf) -> str:
    rates, now = what_if.F_MSY, "there is a conflict" if what_if.now == 0 else f"it is {number(what_if.now, 2)}"
    failing = f" With {int((rates == 0).sum())} of them the inputs would conflict." if (rates == 0).any() else ""
    return (
        f"Under {plural(len(rates), 'other choice')}, F_MSY runs from {number(rates.min(), 2)} to "
        f"{number(rates.max(), 2)} per year; at present {now}.{failing}"
    )


def what_if_table(what_if: WhatIf) -> Table:
    table = what_if.table
    shown = pd.DataFrame(
        {"F_MSY": [number(rate, 2) if rate else "a conflict" for rate in table["F_MSY"]]}, table.index
    )
    if 0 < what_if.now < np.inf:
        shown["change"] = [
            f"{change / what_if.now:+z.0%}" if np.isfinite(change) else "" for change in table["change"]
        ]
    return Table("F_MSY under other choices, the largest effect first", shown, verbatim=True)


def what_if_chart(what_if: WhatIf) -> Chart:
    """A line for each topic, with the one that matters most at the top."""
    table = what_if.table[np.isfinite(what_if.F_MSY)]
    topics = list(dict.fromkeys(table["topic"]))[::-1]
    heights = table["topic"].map(topics.index).to_numpy(float)
    now = [what_if.now] if np.isfinite(what_if.now) else []
    x, y = list[float](), list[float]()
    for height, topic in enumerate(topics):
        rates = [*table.loc[table["topic"] == topic, "F_MSY"], *now]
        x, y = [*x, min(rates), max(rates), np.nan], [*y, height, height, np.nan]
    series = [Series("line", x, y, colour=BLUE, size=1.5)]
    series += [Series("vline", x=rate, label="As it stands", colour=GREEN, dashed=True) for rate in now if rate]
    for label, shade, rows in (
        ("Another choice", BLUE, table["F_MSY"] > 0),
        ("A conflict", RED, table["F_MSY"] == 0),
    ):
        if rows.any():
            words = list(table.index[rows])
            series.append(Series("points", table["F_MSY"][rows], heights[rows], label, shade, size=2, keys=words))
    return Chart(
        "What would change the answer",
        "F_MSY (per year)",
        "",
        series,
        y_ticks=topics,
        y_range=(-0.6, len(topics) - 0.4),
    )
