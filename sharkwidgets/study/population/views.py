"""The views of a population."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...api.datasets import load_dataset
from ...api.population import analyse_population, harvest_isopleth, simulate_population, uncertainty_sources
from ...core.demography.harvest import Isopleth, age_at_capture
from ...core.demography.life_history import LifeHistory
from ...core.demography.monte_carlo import Simulation, exact_cautions
from ...core.demography.population import Population
from ...core.distributions import Distribution
from ...core.results import noted
from ...core.text import cell, percent
from ...display import population as shown
from ...display import scenarios
from ...display.blocks import Block, Table, Text
from ...display.charts import PINK, Series
from ...display.scenarios import Scenario
from ..step import Memo, attempt
from .settings import PopulationSettings


@dataclass(frozen=True, eq=False)
class PopulationResults:
    """There is a `simulation` if any input is uncertain."""

    population: Population
    simulation: Simulation | None
    memo: Memo

    @property
    def life(self) -> LifeHistory:
        return self.population.life


def scenario(settings: PopulationSettings, life: LifeHistory) -> Scenario:
    population = analyse_population(life)
    return population, simulate_population(life, settings.n_draws, settings.seed) if life.spreads else None


def elasticity(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    population = results.population
    row = {
        "λ": f"{population.growth_rate:.4f}",
        "r": f"{population.r:.4f}",
        "generation time, years": f"{population.generation_time:.2f}",
        "R0": f"{population.R0:.3f}",
        **{f"{stage} elasticity": f"{share:.1%}" for stage, share in population.elasticity_by_stage.items()},
    }
    glance = Table("At a glance", pd.DataFrame(row, index=[""]), wide=True)
    return [shown.age_chart(population), shown.stage_chart(population), glance]


def by_input(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    population = results.population
    return [
        shown.input_chart(population),
        shown.element_chart(population),
        Table("Elasticity to each input", population.elasticity_by_input.to_frame()),
        Table("Elasticity ratios", population.elasticity_ratios.to_frame()),
    ]


def sources(life: LifeHistory) -> Table:
    table = life.sources
    return Table(
        "Where each input came from", table.assign(value=table["value"].map(cell)), wide=True, verbatim=True
    )


def life_table(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    population = results.population
    elasticities = population.elasticity_by_age.drop(columns="total").add_suffix(" elasticity")
    return [
        *shown.vital_charts(population),
        Table("Life table", pd.concat([population.life_table, elasticities], axis=1), wide=True, decimals=4),
        Table("Inputs", results.life.table),
        Table("Results", population.table),
        sources(results.life),
    ]


def structure(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    return [*shown.structure_charts(results.population)]


def _two_readings(settings: PopulationSettings, simulation: Simulation) -> list[Block]:
    """Errors in M that are independent between ages average out; one error shared by all ages does not."""
    life, rows = simulation.life, {}
    if not isinstance(spread := life.spreads.get("M"), Distribution):
        return []
    for label, per_age in (("M drawn for each age", True), ("One M for all ages", False)):
        if per_age == spread.per_age:
            rows[f"{label} (in use)"] = simulation.interval(settings.level).loc["growth_rate"]
        else:
            other = life.replace(uncertainty={**life.uncertainty, "M": replace(spread, per_age=per_age)})
            draws = simulate_population(other, settings.n_draws, settings.seed)
            rows[label] = draws.interval(settings.level).loc["growth_rate"]
    return [Table("λ under two readings of the uncertainty in M", pd.DataFrame(rows).T, decimals=3)]


def uncertainty(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    simulation, level = results.simulation, settings.level
    if simulation is None:
        return [Text("No input has any uncertainty yet. Give some under Inputs, or link a GrowthExplorer.")]
    if not simulation.varies:
        return [Text("Nothing that is uncertain bears on λ. Give M an uncertainty under Inputs.")]
    shares = uncertainty_sources(results.life, settings.n_draws, settings.seed)
    growth, *others = scenarios.simulation_charts(simulation, level)
    return [
        growth,
        scenarios.sources_chart(shares),
        Table(f"Medians and {percent(level)} intervals", simulation.interval(level)),
        Table("Sources of uncertainty", shares),
        *_two_readings(settings, simulation),
        *others,
    ]


def isopleth(settings: PopulationSettings, results: PopulationResults) -> Isopleth:
    """It is the same wherever the present fishery lies, so dragging those sliders only moves the point."""
    life = results.life
    most_F = max(0.5, float(np.ceil(2.1 * life.F) / 2))
    start = "age_at_capture" if life.length_at_capture is None else "length_at_capture"
    unfished = life.replace(F=0.0, uncertainty={}, **{start: 0.0})
    F, ages = np.linspace(0, most_F, 26), np.linspace(0, int(life.max_age), min(int(life.max_age), 40) + 1)
    key = [unfished, most_F, settings.slot]
    return results.memo.recall("isopleth", key, lambda: harvest_isopleth(unfished, F, ages, settings.slot))


def fishing(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    found, life = isopleth(settings, results), results.life
    age = np.clip(age_at_capture(life), 0, life.max_age)
    rates, limit = scenarios.isopleth_chart(found), scenarios.limit_chart(found)
    on_rates = Series("points", [life.F], [age], "This fishery", PINK, size=2.5)
    on_limit = Series("points", [age], [results.population.critical_F], "This fishery", PINK, size=2.5)
    return [
        replace(rates, series=[*rates.series, on_rates], note="Click a place to set the fishery."),
        replace(limit, series=[*limit.series, on_limit]),
    ]


def _scenarios(settings: PopulationSettings, results: PopulationResults) -> dict[str, Scenario]:
    found, pinned = {"Now": (results.population, results.simulation)}, settings.pinned
    if pinned is not None:
        key = [pinned, settings.n_draws, settings.seed]
        found["Pinned"] = results.memo.recall("pinned", key, lambda: scenario(settings, pinned))
    return found


def projection(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    return [scenarios.projection_chart(_scenarios(settings, results), settings.years, settings.level)]


def mortality(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    table = results.population.natural_mortality
    chart = shown.mortality_chart(table, float(results.population.life_table["M"].iloc[-1]))
    return [
        replace(chart, note="Click a point to use that estimator."),
        Table("Natural mortality", noted(table[["M", "survival", "log_sd"]], table.attrs["warnings"])),
    ]


def _headlines(population: Population, simulation: Simulation | None, level: float) -> dict[str, float]:
    row = {name: getattr(population, name) for name in ("growth_rate", "r", "generation_time", "R0", "critical_F")}
    if simulation is not None and simulation.varies:
        _, row["λ, lower"], row["λ, upper"] = simulation.interval(level).loc["growth_rate"]
        if "M" not in simulation.exact:
            row["chance of decline"] = simulation.probability_of_decline
    return row | {f"{stage} elasticity": share for stage, share in population.elasticity_by_stage.items()}


def _against_pinned(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    if settings.pinned is None:
        return [Text("Press Pin this scenario, then change something to see the two side by side.")]
    both = _scenarios(settings, results)
    table = pd.DataFrame({name.lower(): _headlines(*both[name], settings.level) for name in ("Pinned", "Now")})
    inputs = pd.DataFrame({"pinned": settings.pinned.table["value"], "now": results.life.table["value"]})
    changed = inputs.fillna("–").query("pinned != now")
    blocks = [
        *projection(settings, results),
        Table("Side by side", table.assign(change=table["now"] - table["pinned"])),
    ]
    blocks += [
        Text(f"{name}: {' '.join(exact_cautions(simulation.exact))}")
        for name, (_, simulation) in both.items()
        if simulation is not None and simulation.exact
    ]
    return [*blocks, Table("Inputs that differ", changed)] if len(changed) else blocks


def compare(settings: PopulationSettings, results: PopulationResults) -> list[Block]:
    def heading(name: str) -> str:
        return name.replace("_percent", " %").replace("growth_rate", "λ").replace("_", " ")

    printed = load_dataset("triakid_demography").set_index("species").rename(columns=heading)
    context = Table(
        "Triakid sharks, as printed in Booth et al. (2011, Table 5)", printed, wide=True, verbatim=True
    )
    return [*attempt(lambda: _against_pinned(settings, results)), context]


VIEWS = {
    "Elasticity": elasticity,
    "What matters": by_input,
    "Life table": life_table,
    "Structure": structure,
    "Uncertainty": uncertainty,
    "Fishing": fishing,
    "Projection": projection,
    "Mortality": mortality,
    "Compare": compare,
}
