"""The GrowthExplorer's views of tag increments."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...api.increments import (
    compare_francis_terms,
    compare_k_distributions,
    fit_increments,
    sample_increments,
)
from ...core.charts import GREEN, Chart, Series, colour
from ...core.errors import DataError, check_number
from ...core.growth.fit import GrowthFit
from ...core.growth.increment_fit import TAGS_AND_AGES
from ...core.inference.compare import likelihood_ratio
from ...core.units import YEARS_PER, length_factor
from ...data import roles
from ...data.loading import open_table
from ...data.samples.increments import increment_sample
from ..parts.analysis import State, attempt
from ..parts.blocks import Block, Table, Text
from .analysis import NO_GROUPS, GrowthAnalysis

MODELS = {
    "Francis": "francis",
    "Fabens": "fabens",
    "Random k, gamma": "gamma",
    "Random k, Weibull": "weibull",
    "Random k, log-normal": "lognormal",
}
TERMS = {
    "Growth variability ν": "nu",
    "Measurement SD s": "s",
    "Measurement bias m": "m",
    "Outliers p": "p",
    "Season": "season",
}
KEYWORDS = {
    "release_length": "Release length",
    "recapture_length": "Recapture length",
    "days": "Days at liberty",
    "years": "Years at liberty",
    "release_time": "Release date",
    "recapture_time": "Recapture date",
}
DAY_ORDER = ("Dates", {"Automatic": None, "Day first": True, "Month first": False})


def holds_increments(columns: list[str]) -> bool:
    return bool(roles.RECAPTURE_LENGTH.candidates(columns) and roles.RELEASE_LENGTH.candidates(columns))


class IncrementAnalysis(GrowthAnalysis):
    title = "Growth from tag increments"
    views: ClassVar = {
        "Curve": "curve",
        "Spread": "spread",
        "Models": "models",
        "Groups": "groups",
        "Uncertainty": "uncertainty",
        "By eye": "by_eye",
        "Beside ages": "beside_ages",
        "Priors": "priors",
    }
    keywords = KEYWORDS
    fit_function, sample_function = staticmethod(fit_increments), staticmethod(sample_increments)

    def table_options(self, grouped: bool = True) -> dict[str, Any]:
        return super().table_options(grouped) | ({"no_growth": "drop"} if self.inputs.drop_no_growth else {})

    def options(self) -> dict[str, Any]:
        s = self.inputs
        return {
            "fixed": s.fixed or None,
            "alpha": s.alpha,
            "beta": s.beta,
            "terms": s.terms,
            **self.table_options(),
        }

    def positions(self, options: dict[str, Any]) -> tuple[pd.Series, pd.Series]:
        rows = increment_sample(open_table(self.inputs.data, options)).frame
        return rows["release_length"], (rows["recapture_length"] - rows["release_length"]) / rows["years"]

    def curve(self, state: State) -> list[Block]:
        series, problems = self.overlaid(state)
        return [self.chart(state, *series), self.estimates(state), *problems]

    def spread(self, state: State) -> list[Block]:
        fit = self.fit
        blocks: list[Block] = [
            fit._residual_chart(),
            fit._spread_chart(check_number("The interval", state.years, 0, 80, strict=True), state.level),
        ]
        if self.inputs.model == "francis" and "p" in self.inputs.terms:
            likeliest = fit.data.assign(outlier_probability=fit.outlier_probability).nlargest(
                8, "outlier_probability"
            )
            blocks.append(Table("The likeliest outliers", likeliest.rename_axis("row"), wide=True))
        return blocks

    def models(self, state: State) -> list[Block]:
        s, options = self.inputs, self.table_options()
        return [
            *attempt(
                lambda: [
                    Table(
                        "Francis: which terms?",
                        compare_francis_terms(s.data, alpha=s.alpha, beta=s.beta, **options),
                        wide=True,
                    )
                ]
            ),
            *attempt(
                lambda: [
                    Table("Random k: which distribution?", compare_k_distributions(s.data, **options), wide=True)
                ]
            ),
        ]

    def groups(self, state: State) -> list[Block]:
        s = self.inputs
        if not s.group:
            return [Text(NO_GROUPS), self.chart(state)]
        separate = self.without_priors if s.bayesian else self.fit
        if separate is None:
            raise DataError(
                "Without the priors these groups cannot be fitted, so there is no likelihood-ratio test."
            )
        names = separate._model.pooled.names
        test = likelihood_ratio(fit_increments(s.data, s.model, shared=names, **self.options()), separate)
        return [
            Text(
                test.summary.replace("The fuller model", "A curve for each group").replace(
                    "the simpler one", "one for all"
                )
            ),
            self.chart(state),
            Table("One curve against one for each group", test.table),
        ]

    def beside_ages(self, state: State) -> list[Block]:
        fit, other = self.fit, state.beside
        if other is not None and not (isinstance(other, GrowthFit) and not other.groups):
            raise DataError("beside must be a fit_growth result without groups.")
        chart, factor, year = (
            Chart("Length at age implied by the tags", "Age (years)", fit.units.length_label, []),
            1.0,
            1.0,
        )
        if other is not None:
            if other.units.length != fit.units.length:
                if None in (other.units.length, fit.units.length):
                    raise DataError("One fit has a length unit and the other none. Give both a length_unit.")
                factor = length_factor(str(fit.units.length), str(other.units.length))
            if "Length" not in (measures := {fit.units.measure, other.units.measure}) and len(measures) > 1:
                raise DataError(
                    f"The tags are in {fit.units.measure.lower()} and the ages in "
                    f"{other.units.measure.lower()}. Convert one."
                )
            chart, year = (
                replace(other._charts()[0], title="Growth from tags, beside growth from ages"),
                YEARS_PER[other.units.age],
            )
            chart = replace(chart, series=[replace(series, keys=None, colour=GREEN) for series in chart.series])
        birth = state.birth_length or (
            other.predict(0) / factor if other else float(fit.data["release_length"].min())
        )
        ages = np.linspace(0, other.data["age"].max() if other else 30, 60)
        lines = [
            Series(
                "line",
                ages,
                factor * fit.length_at_age(ages * year, birth, label),
                f"Tags {label}".strip(),
                colour(i),
                dashed=True,
            )
            for i, label in enumerate(fit.groups or [""])
        ]
        hint = "" if other else " To add a curve from ages, set explorer.beside = sw.fit_growth(your_ages)."
        anchor = f"Tags carry no ages, so their curve is started from {birth:.4g}{fit.units.suffix} at age 0. "
        return [
            Text(anchor + TAGS_AND_AGES + hint),
            replace(chart, series=[*chart.series, *lines], y_range=(0, None)),
        ]
