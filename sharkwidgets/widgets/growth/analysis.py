"""What the GrowthExplorer shows for both kinds of growth data."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...core.charts import GREY, ORANGE, RED, Chart, Series, colour
from ...core.errors import DataError, FitError
from ...core.inference.draws import Draws
from ...core.inference.grouped import base_name
from ...core.inference.posterior import Posterior
from ...core.results import noted
from ...core.text import between, listing, number, percent
from ..parts.analysis import Analysis, State, describe_fit
from ..parts.blocks import Block, Table, Text
from ..parts.tables import named_columns

NO_GROUPS = (
    "To draw a curve for each group and test whether they differ, choose a column under Groups above. That "
    "control appears when the table has a column such as sex or region."
)


class GrowthAnalysis(Analysis):
    keywords: ClassVar[Mapping[str, str]]
    interactive_only = ("By eye",)
    fit: Any
    fit_function: Callable[..., Any]
    sample_function: Callable[..., Posterior]

    def __init__(self, inputs: State, memo: dict[str, tuple[Any, Any]]) -> None:
        super().__init__(inputs, memo)
        self.draws: Draws | None = None
        self.notes: list[str] = []
        if inputs.bayesian:
            self.result = self.draws = self.sample_function(
                inputs.data, inputs.model, **self.options(), **self.prior_options()
            )
            self.fit = self.result.fit
            return
        self.result = self.fit = self.fit_function(inputs.data, inputs.model, **self.options())
        kind = "cases" if "animal" in self.fit.data else inputs.bootstrap_kind
        if inputs.refits:
            try:
                self.draws = self.fit.bootstrap(inputs.refits, inputs.seed, kind)
            except FitError as error:
                self.notes.append(f"There are no intervals. {error}")

    def table_options(self, grouped: bool = True) -> dict[str, Any]:
        """The keywords that choose rows and columns."""
        s = self.inputs
        options = {**named_columns(s.columns, self.keywords), "exclude": s.excluded, "where": s.where}
        options |= {"group": s.group, "unsexed": s.unsexed} if s.group and grouped else {}
        return {name: value for name, value in options.items() if value or value is False}

    @abstractmethod
    def options(self) -> dict[str, Any]: ...

    def prior_options(self) -> dict[str, Any]:
        s = self.inputs
        return {"max_length": s.max_length, "priors": s.priors or None, "seed": s.seed}

    @abstractmethod
    def positions(self, options: dict[str, Any]) -> tuple[pd.Series, pd.Series]:
        """The x and y of each row that these table options select."""

    def left_out_points(self) -> Series:
        """The rows that the user left out, where they would have been drawn."""
        options = {name: value for name, value in self.table_options(grouped=False).items() if name != "exclude"}
        try:
            x, y = self.positions(options)
        except DataError:  # They were left out because they cannot be read.
            return Series("points")
        rows = x.index.isin(self.inputs.excluded)
        return Series(
            "points", x[rows], y[rows], "Left out", RED, hollow=True, size=2, keys=x.index[rows].tolist()
        )

    @property
    def extras(self) -> dict[str, Any]:
        return {"draws": self.draws}

    @property
    def warnings(self) -> list[str]:
        if self.inputs.bayesian:
            flat = (
                []
                if self.result.priors
                else ["No priors are set, so all are flat. Give a maximum size under Priors."]
            )
            return [*flat, *self.result.warnings]
        return [*self.fit.warnings, *self.notes, *(self.draws.warnings if self.draws else ())]

    @property
    def methods(self) -> str:
        if self.inputs.bayesian:
            priors = listing((f"{name} ({prior})" for name, prior in self.result.priors.items()), 30) or "none"
            return (
                self.fit._methods.replace("by maximum likelihood", "by Bayesian sampling (emcee)")
                + f" Priors were flat except: {priors}. Estimates are posterior medians, "
                "with equal-tailed credible intervals."
            )
        resampled = (
            f" Intervals are percentiles of {self.inputs.refits:,} bootstrap "
            f"refits ({getattr(self.draws, 'kind', '')})."
        )
        return self.fit._methods + resampled * bool(self.draws)

    def data_summary(self) -> list[str]:
        return describe_fit(self.fit)

    def headline(self, state: State) -> str:
        draws, fit = self.draws, self.fit
        if draws is None or (fit.groups and not self.inputs.bayesian):
            return fit.summary
        table, unit = draws.interval(state.level), fit.units.suffix
        sizes = [
            f"{name.replace('Linf', 'L∞')} is {number(row.estimate)}{unit} ({percent(state.level)} "
            f"interval {between(row.lower, row.upper, digits=4)})"
            for name, row in table.iterrows()
            if base_name(str(name)) == "Linf" and np.isfinite(row.estimate) and row.lower < row.upper
        ]
        if self.inputs.bayesian:
            return f"With the priors, {listing(sizes)}." if sizes else draws.summary
        return fit.summary + (
            f" The {percent(state.level)} interval of L∞ is "
            f"{between(*table.loc['Linf', ['lower', 'upper']], digits=4)}{unit}."
            if sizes
            else ""
        )

    def estimates(self, state: State) -> Table:
        table = self.fit.table
        if self.draws is None:
            return Table("Estimates", table[["estimate", "se", "unit", "note"]])
        shown = self.draws.interval(state.level).join(table[["unit"] if self.inputs.bayesian else ["se", "unit"]])
        shown["note"] = table["note"].where(
            table["note"] == "fixed" if self.inputs.bayesian else table["note"] != "derived", ""
        )
        kind = "credible" if self.inputs.bayesian else "bootstrap"
        return Table(f"Estimates, with {percent(state.level)} {kind} intervals", shown)

    def chart(self, state: State, *added: Series) -> Chart:
        z = self.draws._centre if self.draws else self.fit._z
        chart = self.fit._fit_charts(z, self.draws, state.level)[0]
        note = f"Hover over a point to see its row; click to leave it out or put it back. {chart.note}"
        return replace(
            chart,
            series=[*chart.series, *added, *([self.left_out_points()] if self.inputs.excluded else [])],
            note=note,
        )

    def lines(self, fit: Any, z: Any, name: str, shade: str | None = None) -> list[Series]:
        """Another curve for each group, dashed, under one name."""
        return [
            fit._line(z, label, "" if i else name, shade or colour(i), dashed=True)
            for i, label in enumerate(fit.groups or [""])
        ]

    def overlaid(self, state: State) -> tuple[list[Series], list[Block]]:
        series, problems = [], list[Block]()
        for i, model in enumerate(name for name in state.overlay if name != self.inputs.model):
            try:
                other = self.fit_function(self.inputs.data, model, **{**self.options(), "fixed": None})
            except (FitError, DataError) as error:
                problems.append(Text(f"{model} is not drawn. {error}", problem=True))
            else:
                series += self.lines(other, other._z, other._model.title, colour(i + max(len(other.groups), 1)))
        return series, problems

    def uncertainty(self, state: State) -> list[Block]:
        if self.draws is None:
            raise DataError("There are no draws. Set the number of refits above zero.")
        fit, names = self.fit, self.fit._model.names
        pair = next((p for p in (("Linf", "k"), ("Linf", "mean_k")) if p[1] in map(base_name, fit._values)), None)
        if pair is None or not np.isfinite([fit[name] for name in fit._values if base_name(name) == "Linf"]).all():
            pair = (base_name(names[0]), base_name(names[1]))
        clouds = [
            self.draws._cloud(
                [fit._full_name(name, label) for name in pair],
                colour(i),
                label or "Draws",
            )
            for i, label in enumerate(fit.groups or [""])
        ]
        cloud = replace(clouds[0], series=[series for chart in clouds for series in chart.series])
        if self.inputs.bayesian:
            return [cloud, Table("Posterior", self.draws.table)]
        profiles = fit.intervals(state.level, fit._estimated if len(fit._estimated) < 9 else None)
        ends = noted(profiles[["estimate", "lower", "upper"]], profiles.attrs["warnings"])
        return [
            cloud,
            Table(f"{percent(state.level)} profile-likelihood intervals", ends),
            Table("Correlations", fit.correlation, decimals=2),
        ]

    def by_eye(self, state: State) -> list[Block]:
        fit = self.fit
        guess = {name: value for name, value in state.guess.items() if name in fit._model.names}
        rise = fit.nll_at(guess) - fit.nll
        verdict = "as good as the best fit" if rise < 0.01 else "plausible" if rise < 4 else "clearly worse"
        verdict = "better, because it frees what is pinned" if rise < -0.01 else verdict
        scores = pd.DataFrame({"nll": [fit.nll + rise, fit.nll, rise]}, ["Your curve", "Best fit", "Difference"])
        chart = self.chart(
            state, *self.lines(fit, fit._point(guess), "Your curve", None if fit.groups else ORANGE)
        )
        return [chart, Table(f"Your curve is {verdict}", scores)]

    @cached_property
    def without_priors(self) -> Any:
        try:
            return self.fit_function(self.inputs.data, self.inputs.model, **self.options())
        except (FitError, DataError):
            return None

    def priors(self, state: State) -> list[Block]:
        if not self.inputs.bayesian:
            return [
                Text(
                    "With few old or large animals the data say little about L∞. Give the largest size "
                    "known for the species, then tick Use priors. L∞ gets a log-normal prior about that "
                    "size (log-SD 0.1), the size at birth the same if you give it, "
                    "and k a uniform one from 0 to 3 a year."
                )
            ]
        plain, posterior = self.without_priors, self.result
        lines = self.lines(plain, plain._z, "Data alone", None if plain.groups else GREY) if plain else []
        names = [*posterior.priors] or self.fit._model.names[:1]
        name = next((n for n in names if n == state.prior_shown), names[0])
        return [
            self.chart(state, *lines),
            posterior._update_chart(name),
            Table("Posterior", posterior.table, wide=True),
        ]
