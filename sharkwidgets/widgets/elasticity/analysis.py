"""What the ElasticityInspector shows."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...core.charts import BLUE, GREY, ORANGE, PINK, RED, Chart, Series
from ...core.demography.harvest import Isopleth, age_at_capture, harvest_isopleth
from ...core.demography.life_history import LifeHistory
from ...core.demography.matrix import trend
from ...core.demography.monte_carlo import Simulation, simulate_population, sources_chart, uncertainty_sources
from ...core.demography.population import Population, analyse_population, check_life
from ...core.distributions import Distribution
from ...core.results import noted
from ...core.text import between, chance, listing, number, percent
from ...data.datasets import load_dataset
from ..parts.analysis import Analysis, State, attempt
from ..parts.blocks import Block, Table, Text


def _headlines(result: Population, simulation: Simulation | None, level: float) -> dict[str, float]:
    row = {name: getattr(result, name) for name in ("growth_rate", "r", "generation_time", "R0", "critical_F")}
    if simulation is not None:
        _, row["λ, lower"], row["λ, upper"] = simulation.interval(level).loc["growth_rate"]
        row["chance of decline"] = simulation.probability_of_decline
    return row | {f"{stage} elasticity": share for stage, share in result.elasticity_by_stage.items()}


class PopulationAnalysis(Analysis):
    title = "Population growth and sustainable fishing"
    views: ClassVar = {
        "Elasticity": "elasticity",
        "What matters": "by_input",
        "Life table": "life_table",
        "Structure": "structure",
        "Uncertainty": "uncertainty",
        "Fishing": "fishing",
        "Projection": "projection",
        "Mortality": "mortality",
        "Compare": "compare",
    }

    def __init__(self, inputs: State, memo: dict[str, tuple[Any, Any]]) -> None:
        super().__init__(inputs, memo)
        self.life = check_life(inputs.life).replace(**inputs.edits) if inputs.edits else check_life(inputs.life)
        self.result: Population = analyse_population(self.life)
        self.simulation = self.simulate(self.life)

    def simulate(self, life: LifeHistory) -> Simulation | None:
        return simulate_population(life, self.inputs.n_draws, self.inputs.seed) if life.uncertainty else None

    @property
    def extras(self) -> dict[str, Any]:
        return {"simulation": self.simulation}

    @property
    def warnings(self) -> list[str]:
        linked = [note for key, note in self.life.notes.items() if key != "source"]
        return [*(self.simulation or self.result).warnings, *linked]

    @property
    def methods(self) -> str:
        drawn = (
            f" Intervals are percentiles of {self.inputs.n_draws:,} Monte Carlo "
            f"draws of {listing(self.life.uncertainty)}."
        )
        return self.result._methods + drawn * bool(self.simulation)

    def data_summary(self) -> list[str]:
        return [
            f"Life history: {self.life.name or 'unnamed'}. Its inputs are tabulated below.",
            *self.life.notes.values(),
        ]

    def headline(self, state: State) -> str:
        result, simulation, F = self.result, self.simulation, self.result.critical_F
        sure, reach = " No uncertainty was given, so there is no interval.", ""
        growth = f"λ = {result.growth_rate:.4f}"
        if simulation is not None:
            ends = simulation.interval(state.level)
            growth += (
                f", {percent(state.level)} interval {ends.loc['growth_rate', 'lower']:.3f} "
                f"to {ends.loc['growth_rate', 'upper']:.3f}"
            )
            sure = f" The chance of decline is {chance(simulation.probability_of_decline)}."
            reach = f" ({between(*ends.loc['critical_F', ['lower', 'upper']], digits=2)})"
        if F == 0:
            fishing = "It declines even unfished, so it can take no fishing"
        else:
            fishing = (
                "No F on these sizes makes it decline"
                if np.isinf(F)
                else f"It can take F up to {number(F, 2)} per year{reach}"
            )
        return f"{self.life.name or 'The population'} is {trend(result.growth_rate)} ({growth}).{sure} {fishing}."

    def elasticity(self, state: State) -> list[Block]:
        result = self.result
        row = {
            "λ": f"{result.growth_rate:.4f}",
            "r": f"{result.r:.4f}",
            "generation time, years": f"{result.generation_time:.2f}",
            "R0": f"{result.R0:.3f}",
        }
        row |= {f"{stage} elasticity": f"{share:.1%}" for stage, share in result.elasticity_by_stage.items()}
        return [
            result._age_chart(),
            result._stage_chart(),
            Table("At a glance", pd.DataFrame(row, index=[""]), wide=True),
        ]

    def by_input(self, state: State) -> list[Block]:
        result = self.result
        ratios = Table("Elasticity ratios", result.elasticity_ratios.to_frame())
        return [
            result._input_chart(),
            result._matrix_chart(),
            Table("Elasticity to each input", result.elasticity_by_input.to_frame()),
            ratios,
        ]

    def life_table(self, state: State) -> list[Block]:
        table = pd.concat(
            [
                self.result.life_table,
                self.result.elasticity_by_age.drop(columns="total").add_suffix(" elasticity"),
            ],
            axis=1,
        )
        return [
            *self.result._vital_charts(),
            Table("Life table", table, wide=True, decimals=4),
            Table("Inputs", self.life.table),
            Table("Results", self.result.table),
        ]

    def structure(self, state: State) -> list[Block]:
        return list(self.result._structure_charts())

    def uncertainty(self, state: State) -> list[Block]:
        if self.simulation is None:
            return [Text("No input has any uncertainty yet. Give some under Inputs, or link a GrowthExplorer.")]
        sources = uncertainty_sources(self.life, self.inputs.n_draws, self.inputs.seed)
        growth, *others = self.simulation._charts(state.level)
        intervals = Table(f"Medians and {percent(state.level)} intervals", self.simulation.interval(state.level))
        return [
            growth,
            sources_chart(sources),
            intervals,
            Table("Sources of uncertainty", sources),
            *self._two_readings(state),
            *others,
        ]

    def _two_readings(self, state: State) -> list[Block]:
        """Errors in M that are independent between ages average out; one error shared by all ages does not."""
        spread = self.life.uncertainty.get("M")
        if not isinstance(spread, Distribution):
            return []
        rows = {}
        for label, per_age in (("M drawn for each age", True), ("One M for all ages", False)):
            life = self.life.replace(uncertainty={**self.life.uncertainty, "M": replace(spread, per_age=per_age)})
            simulation: Any = self.simulation if per_age == spread.per_age else self.simulate(life)
            rows[label + " (in use)" * (per_age == spread.per_age)] = simulation.interval(state.level).loc[
                "growth_rate"
            ]
        return [Table("λ under two readings of the uncertainty in M", pd.DataFrame(rows).T, decimals=3)]

    def isopleth(self, state: State) -> Isopleth:
        life = self.life
        top = max(0.5, float(np.ceil(2.1 * life.F) / 2))
        start = "length_at_capture" if life.length_at_capture is not None else "age_at_capture"
        plain = life.replace(F=0.0, uncertainty={}, **{start: 0.0})
        F, ages = np.linspace(0, top, 26), np.linspace(0, int(life.max_age), min(int(life.max_age), 40) + 1)
        return self.remembered(
            "isopleth", (plain, top, state.slot), lambda: harvest_isopleth(plain, F, ages, state.slot)
        )

    def fishing(self, state: State) -> list[Block]:
        isopleth, life = self.isopleth(state), self.life
        chart = isopleth._charts()[0]
        now = Series(
            "points", [life.F], [np.clip(age_at_capture(life), 0, life.max_age)], "This fishery", PINK, size=2.5
        )
        critical = isopleth.critical_F
        limit = Chart(
            "The most fishing it can take",
            chart.y_label,
            "Critical F (per year)",
            [
                Series("line", critical.index, critical, "", RED),
                Series("points", now.y, [self.result.critical_F], "This fishery", PINK, size=2.5),
            ],
            y_range=(0, float(isopleth.F[-1]) if critical.max() > isopleth.F[-1] else None),
            note="Where the line is missing, the population bears any F on this scale.",
        )
        return [replace(chart, series=[*chart.series, now], note="Click a place to set the fishery."), limit]

    @cached_property
    def _pinned(self) -> tuple[Population, Simulation | None] | None:
        life = self.inputs.pinned
        if life is None:
            return None
        return self.remembered(
            "pinned",
            (life, self.inputs.n_draws, self.inputs.seed),
            lambda: (analyse_population(life), self.simulate(life)),
        )

    def _trajectories(self, state: State) -> Chart:
        series = [Series("hline", y=100, colour=GREY, dashed=True)]
        scenarios = [
            ("Now", BLUE, self.result, self.simulation),
            *([("Pinned", ORANGE, *self._pinned)] if self._pinned else []),
        ]
        for label, shade, result, simulation in scenarios:
            if simulation is not None:
                band = 100 * simulation.projection(state.years, state.level)
                series.append(
                    Series(
                        "band",
                        band.index,
                        [band["lower"], band["upper"]],
                        f"{percent(state.level)} interval" * (label == "Now"),
                        shade,
                    )
                )
            total = result.project(state.years, 100)["total"]
            series.append(Series("line", total.index, total, label, shade))
        top = max(250.0, 1.6 * max(float(np.max(s.y)) for s in series if s.kind == "line"))
        return Chart(
            "Females through time, from the stable age structure",
            "Years from now",
            "% of today's numbers",
            series,
            y_range=(0, min(top, 1e12)),
        )

    def projection(self, state: State) -> list[Block]:
        return [self._trajectories(state)]

    def mortality(self, state: State) -> list[Block]:
        table, now = self.result.natural_mortality, float(self.result.life_table["M"].iloc[-1])
        shown = table[::-1]
        series = [
            Series("vline", x=now, label="In use for adults", colour=RED, dashed=True),
            Series(
                "points", shown["M"], np.arange(len(shown)), "Estimate", BLUE, size=2.5, keys=list(shown.index)
            ),
        ]
        chart = Chart(
            "Estimators of natural mortality",
            "M (per year)",
            "",
            series,
            y_ticks=[s.split(" of ")[0] for s in shown["source"]],
            note="Click a point to use that estimator.",
        )
        return [
            chart,
            Table("Natural mortality", noted(table[["M", "survival", "log_sd"]], table.attrs["warnings"])),
        ]

    def compare(self, state: State) -> list[Block]:
        printed = (
            load_dataset("triakid_demography")
            .set_index("species")
            .rename(
                columns=lambda name: name.replace("_percent", " %").replace("growth_rate", "λ").replace("_", " ")
            )
        )
        context = Table(
            "Triakid sharks, as printed in Booth et al. (2011, Table 5)", printed, wide=True, verbatim=True
        )
        return [*attempt(self._against_pinned, state), context]

    def _against_pinned(self, state: State) -> list[Block]:
        if self._pinned is None:
            return [Text("Press Pin this scenario, then change something to see the two side by side.")]
        pair = {"pinned": self._pinned, "now": (self.result, self.simulation)}
        table = pd.DataFrame({name: _headlines(*scenario, state.level) for name, scenario in pair.items()})
        before, after = (life.table["value"] for life in (self.inputs.pinned, self.life))
        changed = pd.DataFrame({"pinned": before, "now": after}).fillna("–").query("pinned != now")
        blocks: list[Block] = [
            self._trajectories(state),
            Table("Side by side", table.assign(change=table["now"] - table["pinned"])),
        ]
        return [*blocks, Table("Inputs that differ", changed)] if len(changed) else blocks
