"""What the TaggingProfiler shows."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from ...api.increments import fit_increments
from ...api.recoveries import fit_recoveries
from ...core.charts import PINK, Series
from ...core.errors import DataError
from ...core.inference.compare import likelihood_ratio
from ...core.inference.fit import Fit
from ...core.results import noted
from ...core.tagging.fit import RecoveryFit
from ...core.text import percent
from ...export.code import to_code
from ..growth import increments
from ..parts.analysis import Analysis, State, attempt, describe_fit
from ..parts.blocks import Block, Table, Text
from ..parts.tables import named_columns

KEYWORDS = {
    "year": "Year",
    "tag_type": "Tag type",
    "released": "Released",
    "recaptured": "Recaptured",
    "shed": "Shed",
    "effort": "Effort",
}


class ProfileAnalysis(Analysis):
    """The likelihood of any fit."""

    title = "Profile likelihood"
    views: ClassVar = {
        "Profile": "overview",
        "Along the profile": "along",
        "Surface": "surface",
        "Estimates": "estimates",
    }

    def __init__(self, inputs: State, memo: dict[str, tuple[Any, Any]]) -> None:
        super().__init__(inputs, memo)
        fit = self.make_fit()
        names = fit._estimated
        if not names:
            raise DataError("Every parameter of this fit is fixed, so there is nothing to profile.")
        self.name = names[0] if inputs.parameter is None else inputs.parameter
        self.profile = fit.profile(self.name, inputs.level)
        # Profiling may have come upon a better optimum, which is then the result.
        self.result: Any = self.profile.fit

    def options(self, keywords: dict[str, str]) -> dict[str, Any]:
        s = self.inputs
        return {**named_columns(s.columns, keywords), **({"exclude": s.excluded} if s.excluded else {})}

    def make_fit(self) -> Fit:
        s = self.inputs
        if isinstance(s.data, Fit):
            return s.data
        return fit_increments(s.data, s.model, terms=s.terms, **self.options(increments.KEYWORDS))

    @property
    def extras(self) -> dict[str, Any]:
        return {"profile": self.profile}

    @cached_property
    def code(self) -> str:
        adopted = self.profile.__dict__["_call"].subject is not self.result
        return (
            to_code(self.profile) + "profile, result = result, result.fit\n"
            if adopted
            else to_code(self.result, profile=self.profile)
        )

    @property
    def warnings(self) -> list[str]:
        return [*self.profile.warnings, *self.result.warnings]

    def data_summary(self) -> list[str]:
        return describe_fit(self.result)

    def headline(self, state: State) -> str:
        return f"{self.result._model.described[self.name].label}: {self.profile.summary}"

    def overview(self, state: State) -> list[Block]:
        return [*self.result._charts(), *self.profile._charts()]

    def along(self, state: State) -> list[Block]:
        return [
            *self.profile._path_charts(),
            Table(
                f"The profile of {self.name}",
                self.profile.table.set_index(self.name).rename(columns={"delta": "rise"}),
                wide=True,
            ),
        ]

    def estimates(self, state: State) -> list[Block]:
        fit, level = self.result, self.inputs.level
        ends = fit.intervals(level, fit._estimated)
        table = fit.table.join(ends[["lower", "upper"]])[
            ["estimate", "lower", "upper", "se", "unit", "meaning", "note"]
        ]
        return [
            Table(
                f"Estimates, with {percent(level)} profile intervals",
                noted(table, ends.attrs["warnings"]),
                wide=True,
            )
        ]

    def second(self, state: State) -> str:
        usual = {"F": "reporting_rate", "Linf": "k" if "k" in self.result else "mean_k", "k": "Linf"}.get(
            self.name
        )
        candidates = [state.second, usual, *self.result._estimated, *self.result._model.names]
        return next(name for name in candidates if name in self.result and name != self.name)

    def surface(self, state: State) -> list[Block]:
        fit, second = self.result, self.second(state)
        surface = self.remembered("surface", (fit, self.name, second), lambda: fit.surface(self.name, second))
        chart = replace(
            surface._charts()[0], note=" ".join(["Click a place to see the fit there.", *surface.warnings])
        )
        if state.place is None:
            return [chart, *fit._charts()]

        def there() -> list[Block]:
            z, rise = surface._nearest(*state.place)
            values = pd.DataFrame(
                {"there": surface.at(*state.place).drop("delta"), "best fit": fit.table["estimate"]}
            )
            drawn = [replace(c, title=f"The fit there: -log L is {rise:.2f} higher") for c in fit._fit_charts(z)]
            return [*drawn, Table("At the chosen place", values.loc[fit.table.index].T, wide=True)]

        marker = Series("points", [state.place[0]], [state.place[1]], "Chosen place", PINK, size=2.5)
        return [replace(chart, series=[*chart.series, marker]), *attempt(there)]


class RecoveryAnalysis(ProfileAnalysis):
    title = "Mortality from tag recoveries"
    views: ClassVar = {**ProfileAnalysis.views, "Reporting rate": "reporting", "Checks": "checks"}

    def make_fit(self, **changes: Any) -> RecoveryFit:
        s = self.inputs
        settings = {
            name: getattr(s, name)
            for name in ("reporting_rate", "shedding", "shed_reporting_rate", "overdispersion")
        }
        return fit_recoveries(s.data, **{**settings, **changes}, fixed=s.fixed or None, **self.options(KEYWORDS))

    def headline(self, state: State) -> str:
        if self.inputs.reporting_rate is None:
            return self.result.summary
        return (
            f"If {percent(self.result['reporting_rate'])} of recovered tags are reported, {self.profile.summary}"
        )

    def estimates(self, state: State) -> list[Block]:
        fit, level = self.result, self.inputs.level
        blocks = [*super().estimates(state), Table("Share lost in a year", fit.annual_rates(level))]
        if state.M is not None:
            blocks += attempt(
                lambda: [Table(f"Against M = {state.M}", fit.against_natural_mortality(state.M, level))]
            )
        return blocks

    def reporting(self, state: State) -> list[Block]:
        s = self.inputs
        # The curve is the same whichever rate is assumed, so dragging the slider only moves the point.
        key = (s.source_version, s.shedding, s.shed_reporting_rate, s.overdispersion, s.level, s.fixed)
        table = self.remembered(
            "reporting", key, lambda: self.make_fit(reporting_rate=0.75).by_reporting_rate(level=s.level)
        )
        return [self.result._reporting_chart(table, s.level), Table("F at each assumed reporting rate", table)]

    def checks(self, state: State) -> list[Block]:
        fit = self.result
        spread = pd.DataFrame({"chi2": fit.pearson_chi2, "df": fit.df, "ĉ": fit.c_hat}, index=["Pearson"])
        blocks: list[Block] = [
            fit._residual_chart(),
            Table("Observed and expected", fit.expected.set_index("year"), decimals=2),
            Table("Overdispersion", spread),
        ]
        if len(fit._model.types) > 1 and fit._model.shedding and not self.inputs.fixed:
            test = likelihood_ratio(self.make_fit(shedding="shared"), self.make_fit(shedding="by_tag_type"))
            verdict = (
                "Shedding differs between tag types"
                if test.p < 0.05
                else "No clear difference in shedding between tag types"
            )
            blocks.append(Table(verdict, noted(test.table, test.warnings)))
        else:
            blocks.append(Text("There is no test of shedding between tag types for this fit.", wide=False))
        return blocks
