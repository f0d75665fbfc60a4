"""The views of growth from ages."""

from typing import cast

import numpy as np
import pandas as pd

from ...api.growth import compare_growth_groups, compare_growth_models
from ...core.errors import check_number
from ...core.growth.comparison import USUAL_MODELS
from ...core.growth.fit import GrowthFit
from ...core.text import between, number, percent
from ...display.blocks import Block, Table, Text
from ...display.charts import GREY, PINK, Chart, Series, colour, histogram
from ...display.growth import ages_drawn, residual_chart
from ..fits import estimates_table
from . import views
from .results import GrowthResults, table_options
from .settings import GrowthSettings


def _fit(results: GrowthResults) -> GrowthFit:
    return cast(GrowthFit, results.fit)


def _prediction_lines(settings: GrowthSettings, results: GrowthResults) -> list[Series]:
    fit, lines = _fit(results), list[Series]()
    if results.draws is None or not settings.prediction_band:
        return lines
    for i, group in enumerate(fit.groups or [""]):
        band = results.draws.band(ages_drawn(fit, group), "individual", settings.level, group).clip(lower=0)
        label = "" if i else f"{percent(settings.level)} of animals"
        lines += [
            Series("line", band.index, band[end], label, colour(i), dashed=True) for end in ("lower", "upper")
        ]
    return lines


def curve(settings: GrowthSettings, results: GrowthResults) -> list[Block]:
    others, failures = views.overlaid(settings, settings.overlay)
    chart = views.chart(settings, results, *others, *_prediction_lines(settings, results))
    return [chart, estimates_table(results.fit, results.draws, settings.level), *failures]


def residuals(settings: GrowthSettings, results: GrowthResults) -> list[Block]:
    fit = _fit(results)
    each_animal = fit.residuals.repeat(fit.data["count"].astype(int).clip(upper=10_000))
    chart = residual_chart(fit)
    return [chart, Chart("Their spread", chart.y_label, "Density", [histogram(each_animal, bins=15)])]


def models(settings: GrowthSettings, results: GrowthResults) -> list[Block]:
    birth = {name: value for name, value in settings.fixed.items() if name == "L0"}
    names = list(dict.fromkeys([*USUAL_MODELS, settings.model, *settings.overlay]))
    if birth:
        names.remove("schnute")  # It has no size at birth to pin.
    others, _ = views.overlaid(settings, names)
    table = compare_growth_models(
        settings.table, names, error=settings.error_model, fixed=birth, **table_options(settings)
    )
    title = "Models, best first, all with L0 pinned" if birth else "Models, best first"
    return [views.chart(settings, results, *others), Table(title, table.drop(columns=["n", "nll"]))]


def groups(settings: GrowthSettings, results: GrowthResults) -> list[Block]:
    chart = views.chart(settings, results)
    if not settings.group:
        return [Text(views.NO_GROUPS), chart]
    tests = compare_growth_groups(
        settings.table,
        model=settings.model,
        error=settings.error_model,
        fixed=settings.fixed,
        **table_options(settings),
    )
    differ = tests.loc["all", "p"] < 0.05
    verdict = "The groups grow differently" if differ else "No clear difference between the groups"
    return [chart, Table(f"{verdict}: Kimura's tests", tests)]


def _with_interval(settings: GrowthSettings, results: GrowthResults, x: float, of: str, group: str) -> pd.Series:
    if results.draws is None:
        return pd.Series({"estimate": results.fit.at(x, of, group), "lower": np.nan, "upper": np.nan})
    return results.draws.band([x], of, settings.level, group).iloc[0]


def age_at_length(settings: GrowthSettings, results: GrowthResults) -> list[Block]:
    fit, units = _fit(results), results.fit.units
    if settings.length is None:
        length = float(f"{fit.data['length'].median():.3g}")
    else:
        length = check_number("The length", settings.length, 0, strict=True)
    rows, said, series = {}, [], [Series("hline", y=length, colour=GREY, dashed=True)]
    for group in fit.groups or [""]:
        age, who = _with_interval(settings, results, length, "age", group), f" ({group})" if group else ""
        rows[f"Age{who}, {units.age}"] = age
        if not np.isfinite(age["estimate"]):
            said.append(f"no age{who}, for the curve never gets there")
            continue
        rate = _with_interval(settings, results, age["estimate"], "rate", group)
        rows[f"Growth rate then{who}, {units.of('speed')}"] = rate
        interval = f" ({between(age['lower'], age['upper'])})" if results.draws else ""
        said.append(f"{number(age['estimate'], 3)} {units.age}{who}{interval}")
        ends = np.clip([age["lower"], age["upper"]], 0, 2 * fit.data["age"].max())
        series.append(Series("line", ends, [length, length], "", PINK))
        series.append(Series("points", [age["estimate"]], [length], "Age at this length", PINK, size=2))
    sentence = f"The curve reaches {length:g}{units.suffix} at {'; '.join(said)}."
    sentence += " Individuals vary more than this interval."
    return [
        Text(sentence),
        views.chart(settings, results, *series),
        Table("Age at a length", pd.DataFrame(rows).T),
    ]


VIEWS = {
    "Curve": curve,
    "Residuals": residuals,
    "Models": models,
    "Groups": groups,
    "Uncertainty": views.uncertainty,
    "By eye": views.by_eye,
    "Age at length": age_at_length,
    "Priors": views.priors,
}
