"""The population, draws and answer that a population step's settings give."""

from dataclasses import dataclass
from functools import partial

from ...api.population import analyse_population, simulate_population
from ...api.reference_points import reference_points
from ...core.calls import Call, remember
from ...core.demography.answer import Answer, answer_of
from ...core.demography.inputs import label_of
from ...core.demography.life_history import LifeHistory
from ...core.demography.monte_carlo import Simulation
from ...core.demography.population import Population
from ...core.demography.reference_points import ReferencePoints, of_life_history
from ...core.demography.uncertainty import exact_inputs
from ...core.notes import Note, caution
from ...core.old_notes import as_note
from ...core.text import listing
from ..step import Memo
from .settings import PopulationSettings

# Reference points are slower to solve than λ, and more draws than this would not show in their digits.
MOST_REFERENCE_DRAWS = 20_000


@dataclass(frozen=True, eq=False)
class PopulationResults:
    """There is a `simulation` if any input is uncertain."""

    population: Population
    simulation: Simulation | None
    points: ReferencePoints
    answer: Answer
    memo: Memo

    @property
    def life(self) -> LifeHistory:
        return self.population.life


def _reference_points(life: LifeHistory, n: int, seed: int | None, memo: Memo) -> ReferencePoints:
    """F_MSY and its kin do not depend on the present F, so they are kept while its slider moves."""
    solve = partial(reference_points, life, n, seed, persistent=True)
    if not exact_inputs(life, ["F"]):
        return solve()
    earlier = memo.recall("points", [life.replace(F=0.0), n, seed], solve)
    if earlier.life is life:
        return earlier
    keywords = {"n": n} | ({} if seed == 1 else {"seed": seed}) | {"persistent": True}
    points = of_life_history(life, n, seed, persistent=True, known=earlier.every_draw)
    return remember(points, Call("reference_points", life, keywords))


def population_of(life: LifeHistory, memo: Memo) -> Population:
    return memo.recall("without draws", [life], lambda: analyse_population(life))


def run(settings: PopulationSettings, life: LifeHistory, memo: Memo) -> PopulationResults:
    population = population_of(life, memo)
    simulation = simulate_population(life, settings.n_draws, settings.seed) if life.spreads else None
    points = _reference_points(life, min(settings.n_draws, MOST_REFERENCE_DRAWS), settings.seed, memo)
    answer = answer_of(points, _notes(population, simulation, points), settings.risk)
    return PopulationResults(population, simulation, points, answer, memo)


def _notes(population: Population, simulation: Simulation | None, points: ReferencePoints) -> list[Note]:
    linked = [
        as_note(words)
        for key, words in population.life.notes.items()
        if key != "source" and not key.endswith(" citation")
    ]
    linked = [note for note in linked if note.code != "linked_with_draws"]  # Nothing is amiss.
    # The simulation names those that bear on λ, which are nearly the same.
    of_points = [note for note in points.warnings if note.code != "inputs_taken_as_exact"]
    if simulation is not None and (more := [name for name in points.exact if name not in simulation.exact]):
        words = f"The reference points also take as exact: {listing(map(label_of, more), 30)}."
        of_points.append(caution("inputs_to_yield_taken_as_exact", words))
    return list(dict.fromkeys([*(simulation or population).warnings, *of_points, *linked]))
