"""The GrowthExplorer's views of length at age."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...api.growth import compare_growth_groups, compare_growth_models, fit_growth, sample_growth
from ...core.charts import GREY, PINK, Chart, Series, colour, histogram
from ...core.errors import check_number
from ...core.growth.comparison import USUAL_MODELS
from ...core.text import between, number, percent
from ...data.loading import open_table
from ...data.samples.growth import growth_sample
from ..parts.analysis import State
from ..parts.blocks import Block, Table, Text
from .analysis import NO_GROUPS, GrowthAnalysis


class AgeAnalysis(GrowthAnalysis):
    title = "Growth from length at age"
    views: ClassVar = {
        "Curve": "curve",
        "Residuals": "residuals",
        "Models": "models",
        "Groups": "groups",
        "Uncertainty": "uncertainty",
        "By eye": "by_eye",
        "Age at length": "age_at_length",
        "Priors": "priors",
    }
    keywords: ClassVar = {"age": "Age", "length": "Length", "count": "Count", "animal": "Animal"}
    fit_function, sample_function = staticmethod(fit_growth), staticmethod(sample_growth)

    def options(self) -> dict[str, Any]:
        s = self.inputs
        return {"fixed": s.fixed or None, "error": s.error_model, "form": s.form, **self.table_options()}

    def prior_options(self) -> dict[str, Any]:
        return {**super().prior_options(), "birth_length": self.inputs.birth_length}

    def positions(self, options: dict[str, Any]) -> tuple[pd.Series, pd.Series]:
        rows = growth_sample(open_table(self.inputs.data, options)).frame
        return rows["age"], rows["length"]

    def curve(self, state: State) -> list[Block]:
        series, problems = self.overlaid(state)
        if state.prediction_band and self.draws is not None:
            for i, label in enumerate(self.fit.groups or [""]):
                band = self.draws.band(self.fit._ages(label), "individual", state.level, label).clip(lower=0)
                name = "" if i else f"{percent(state.level)} of animals"
                series += [
                    Series("line", band.index, band[end], name, colour(i), dashed=True)
                    for end in ("lower", "upper")
                ]
        return [self.chart(state, *series), self.estimates(state), *problems]

    def residuals(self, state: State) -> list[Block]:
        residuals = self.fit.residuals.repeat(self.fit.data["count"].astype(int).clip(upper=10_000))
        chart = self.fit._residual_chart()
        return [chart, Chart("Their spread", chart.y_label, "Density", [histogram(residuals, bins=15)])]

    def models(self, state: State) -> list[Block]:
        s = self.inputs
        birth = {name: value for name, value in s.fixed.items() if name == "L0"}
        models = [
            m for m in dict.fromkeys([*USUAL_MODELS, s.model, *state.overlay]) if not (birth and m == "schnute")
        ]
        series, _ = self.overlaid(State(overlay=models))
        table = compare_growth_models(s.data, models, error=s.error_model, fixed=birth, **self.table_options())
        shown = table.drop(columns=["n", "nll"])
        return [
            self.chart(state, *series),
            Table("Models, best first" + ", all with L0 pinned" * bool(birth), shown),
        ]

    def groups(self, state: State) -> list[Block]:
        s = self.inputs
        if not s.group:
            return [Text(NO_GROUPS), self.chart(state)]
        table = compare_growth_groups(
            s.data, model=s.model, error=s.error_model, fixed=s.fixed, **self.table_options()
        )
        verdict = (
            "The groups grow differently"
            if table.loc["all", "p"] < 0.05
            else "No clear difference between the groups"
        )
        return [self.chart(state), Table(f"{verdict}: Kimura's tests", table)]

    def age_at_length(self, state: State) -> list[Block]:
        fit, units = self.fit, self.fit.units
        length = (
            float(f"{fit.data['length'].median():.3g}")
            if state.length is None
            else check_number("The length", state.length, 0, strict=True)
        )
        rows, said, series = {}, [], [Series("hline", y=length, colour=GREY, dashed=True)]
        for label in fit.groups or [""]:

            def at(x: float, of: str, label: str = label) -> pd.Series:
                if self.draws is not None:
                    return self.draws.band([x], of, state.level, label).iloc[0]
                return pd.Series({"estimate": fit._at(x, of, label), "lower": np.nan, "upper": np.nan})

            age, who = at(length, "age"), f" ({label})" if label else ""
            rows[f"Age{who}, {units.age}"] = age
            if np.isfinite(age["estimate"]):
                rows[f"Growth rate then{who}, {units.of('speed')}"] = at(age["estimate"], "rate")
                said.append(
                    f"{number(age['estimate'], 3)} {units.age}{who}"
                    + f" ({between(age['lower'], age['upper'])})" * bool(self.draws)
                )
                ends = np.clip([age["lower"], age["upper"]], 0, 2 * fit.data["age"].max())
                series += [
                    Series("line", ends, [length] * 2, "", PINK),
                    Series("points", [age["estimate"]], [length], "Age at this length", PINK, size=2),
                ]
            else:
                said.append(f"no age{who}, for the curve never gets there")
        sentence = (
            f"The curve reaches {length:g}{units.suffix} at {'; '.join(said)}. "
            "Individuals vary more than this interval."
        )
        return [Text(sentence), self.chart(state, *series), Table("Age at a length", pd.DataFrame(rows).T)]
