"""The population step, and its words."""

from collections.abc import Callable, Mapping
from typing import Any

from ...api.datasets import load_life_history
from ...core.demography.life_history import LifeHistory
from ...core.demography.monte_carlo import exact_cautions
from ...core.demography.origins import example_inputs, is_mixed
from ...core.demography.population import Population
from ...core.results import Result
from ...core.text import listing
from ...data.loading import Data
from ...display.blocks import Block
from ...display.population import methods
from ...display.scenarios import verdict
from ..step import Memo, Step, taking
from .settings import PopulationSettings
from .views import VIEWS, PopulationResults, scenario


@taking(PopulationSettings)
class PopulationStep(Step[PopulationSettings, PopulationResults]):
    """The ElasticityInspector's analysis, with no widget: `analyse_population` and `simulate_population`.

    Args:

    Example:
        >>> round(sw.PopulationStep(F=0.1).result.growth_rate, 4)
        0.9645
    """

    settings_type = PopulationSettings
    saved_as, file_stem = "ElasticityInspector", "population"

    def __init__(self, life: LifeHistory | Data | None = None, **settings: Any) -> None:
        example = load_life_history("gully_shark")
        super().__init__(
            PopulationSettings(life=example).changed(life=example if life is None else life, **settings)
        )

    def _run(self, memo: Memo) -> PopulationResults:
        return PopulationResults(*scenario(self.settings, self.settings.edited_life()), memo)

    @property
    def result(self) -> Population:
        return self.results.population

    @property
    def extras(self) -> Mapping[str, Result | None]:
        return {"simulation": self.results.simulation}

    @property
    def views(self) -> Mapping[str, Callable[[PopulationSettings, PopulationResults], list[Block]]]:
        return VIEWS

    @property
    def title(self) -> str:
        return "Population growth and sustainable fishing"

    @property
    def source(self) -> str:
        file, life = self.settings.file, self.settings.life
        if file is not None:
            return file.name or "Your file"
        name = life.title or "Your life history"
        if is_mixed(life):
            return "Your inputs, with some from a bundled example"
        return f"{name} (from a bundled example)" if example_inputs(life) else name

    def _answer(self) -> str:
        return verdict(self.result, self.results.simulation, self.settings.level)

    @property
    def warnings(self) -> list[str]:
        linked = [note for key, note in self.results.life.notes.items() if key != "source"]
        return list(dict.fromkeys([*(self.results.simulation or self.result).warnings, *linked]))

    @property
    def methods(self) -> str:
        if self.results.simulation is None:
            return methods(self.result)
        drawn = f"{self.settings.n_draws:,} Monte Carlo draws of {listing(self.results.life.spreads)}"
        exact = " ".join(exact_cautions(self.results.simulation.exact))
        return f"{methods(self.result)} Intervals are percentiles of {drawn}. {exact}".strip()

    @property
    def data_summary(self) -> list[str]:
        life = self.results.life
        return [f"Life history: {life.title or 'unnamed'}. Its inputs are tabulated below.", *life.notes.values()]
