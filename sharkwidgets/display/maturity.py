"""Maturity ogives."""

import numpy as np

from ..core.arrays import Array
from ..core.demography.maturity import MaturityFit
from ..core.inference.draws import Draws
from ..core.inference.fit import Fit
from ..core.text import number, plural
from .charts import Chart, Series, colour, thin
from .draws import band_label


def _ogive(fit: MaturityFit, group: str) -> str:
    x50, x95, plateau = (fit.group_value(name, group) for name in ("x50", "x95", "plateau"))
    who, middle = f"{group}, " if group else "", f"{number(x50)} {fit.units.of(fit.by)}".strip()
    if np.isnan(plateau):
        return f"{who}half are mature at {middle} and 95% at {number(x95)}"
    return f"{who}it levels off at {plateau:.0%}, with half of that at {middle} and 95% at {number(x95)}"


def sentence(fit: MaturityFit) -> str:
    ogives = "; ".join(_ogive(fit, group) for group in fit.groups or [""])
    return f"From {plural(int(fit.data['count'].sum()), 'animal')}: {ogives}."


def methods(fit: MaturityFit) -> str:
    return "Maturity was described by a logistic ogive, fitted to the state of each animal by maximum likelihood."


def ogive_chart(fit: MaturityFit, point: Array, draws: Draws[Fit] | None = None, level: float = 0.95) -> Chart:
    series, note = [], ""
    for i, (group, rows) in enumerate(fit.observations.groups().items()):
        x = np.linspace(rows["x"].min(), rows["x"].max(), 100)
        if draws is not None:
            band = draws.band(x, None, level, group)
            series.append(Series("band", x, [band["lower"], band["upper"]], band_label(draws, level), colour(i)))
        shown, note = thin(len(rows), 1000)
        animals = rows.iloc[shown]
        series.append(Series("line", x, fit.curve(point[None], x, None, group)[0], "", colour(i)))
        series.append(Series("points", animals["x"], animals["mature"], group or "Animals", colour(i)))
    x_label = fit.units.age_label if fit.by == "age" else fit.units.length_label
    return Chart("Maturity ogive", x_label, "Share mature", series, note=note)
