"""Shark and ray life history, from band counts and tag returns to sustainable fishing."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._version import __version__
from .api.ageing import ageing_bias, ageing_precision, assess_ageing, consensus_ages
from .api.demography import analyse_matrix, read_life_history
from .api.growth import age_length_key, compare_growth_groups, compare_growth_models, fit_growth, sample_growth
from .api.hard_parts import (
    back_calculate,
    band_periodicity,
    correct_worn_spines,
    edge_analysis,
    fit_length_conversion,
)
from .api.increments import compare_francis_terms, compare_k_distributions, fit_increments, sample_increments
from .api.maturity import fit_maturity
from .api.recoveries import fit_recoveries
from .api.tables import inspect_table, read_table
from .core.ageing.conversion import LengthConversion
from .core.demography.harvest import harvest_isopleth
from .core.demography.life_history import LifeHistory
from .core.demography.monte_carlo import simulate_population, uncertainty_sources
from .core.demography.mortality import mortality_at_size, natural_mortality
from .core.demography.population import analyse_population, critical_fishing_mortality, r_max
from .core.distributions import Correlated, Empirical, LogNormal, Normal, Uniform
from .core.errors import DataError, DataWarning, FitError
from .core.growth.curves import GrowthCurve
from .core.inference.compare import likelihood_ratio
from .core.inference.parameters import Parameter
from .data.datasets import list_datasets, load_dataset, load_life_history
from .export.code import to_code
from .export.saved import open_life_history, save_life_history

if _TYPE_CHECKING:
    from .widgets.ageing.inspector import AgeingInspector
    from .widgets.dashboard import Dashboard
    from .widgets.elasticity.inspector import ElasticityInspector
    from .widgets.growth.explorer import GrowthExplorer
    from .widgets.linking import link
    from .widgets.reopening import open_analysis
    from .widgets.tagging.profiler import TaggingProfiler

# These load ipywidgets and bqplot, so they are imported on first use.
_WIDGETS = {
    "AgeingInspector": "ageing.inspector",
    "Dashboard": "dashboard",
    "ElasticityInspector": "elasticity.inspector",
    "GrowthExplorer": "growth.explorer",
    "TaggingProfiler": "tagging.profiler",
    "link": "linking",
    "open_analysis": "reopening",
}

__all__ = [
    "AgeingInspector",
    "Correlated",
    "Dashboard",
    "DataError",
    "DataWarning",
    "ElasticityInspector",
    "Empirical",
    "FitError",
    "GrowthCurve",
    "GrowthExplorer",
    "LengthConversion",
    "LifeHistory",
    "LogNormal",
    "Normal",
    "Parameter",
    "TaggingProfiler",
    "Uniform",
    "__version__",
    "age_length_key",
    "ageing_bias",
    "ageing_precision",
    "analyse_matrix",
    "analyse_population",
    "assess_ageing",
    "back_calculate",
    "band_periodicity",
    "compare_francis_terms",
    "compare_growth_groups",
    "compare_growth_models",
    "compare_k_distributions",
    "consensus_ages",
    "correct_worn_spines",
    "critical_fishing_mortality",
    "edge_analysis",
    "fit_growth",
    "fit_increments",
    "fit_length_conversion",
    "fit_maturity",
    "fit_recoveries",
    "harvest_isopleth",
    "inspect_table",
    "likelihood_ratio",
    "link",
    "list_datasets",
    "load_dataset",
    "load_life_history",
    "mortality_at_size",
    "natural_mortality",
    "open_analysis",
    "open_life_history",
    "r_max",
    "read_life_history",
    "read_table",
    "sample_growth",
    "sample_increments",
    "save_life_history",
    "simulate_population",
    "to_code",
    "uncertainty_sources",
]


def __getattr__(name: str) -> object:
    if name not in _WIDGETS:
        raise AttributeError(f"module 'sharkwidgets' has no attribute {name!r}")
    return getattr(_import_module(f".widgets.{_WIDGETS[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
