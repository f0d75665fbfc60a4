"""The fit that a tagging step's settings give, and its profile."""

from dataclasses import dataclass
from typing import Any

from ...api.increments import IncrementOptions, fit_increments
from ...api.recoveries import RecoveryOptions, fit_recoveries
from ...core.errors import DataError
from ...core.inference.fit import Fit
from ...core.inference.profile import Profile
from ...core.tagging.fit import RecoveryFit
from ..step import Memo
from .settings import TaggingSettings

RECOVERY_SETTINGS = ("reporting_rate", "shedding", "shed_reporting_rate", "overdispersion")


@dataclass(frozen=True, eq=False)
class TaggingResults:
    profile: Profile[Fit]
    memo: Memo

    @property
    def fit(self) -> Fit:
        """Profiling may have come upon a better optimum, which is then the result."""
        return self.profile.fit


def recovery_fit(settings: TaggingSettings, **changes: Any) -> RecoveryFit:
    chosen = {name: getattr(settings, name) for name in RECOVERY_SETTINGS}
    options = {
        **chosen,
        "fixed": dict(settings.fixed) or None,
        **settings.table_options(RecoveryOptions),
        **changes,
    }
    return fit_recoveries(settings.table, **options)


def _fit(settings: TaggingSettings) -> Fit:
    if isinstance(settings.data, Fit):
        return settings.data
    if settings.holds_recoveries:
        return recovery_fit(settings)
    options = settings.table_options(IncrementOptions)
    return fit_increments(settings.table, settings.model, terms=list(settings.terms), **options)


def run(settings: TaggingSettings, memo: Memo) -> TaggingResults:
    fit = _fit(settings)
    if not fit.estimated:
        raise DataError("Every parameter of this fit is fixed, so there is nothing to profile.")
    name = fit.estimated[0] if settings.parameter is None else settings.parameter
    return TaggingResults(fit.profile(name, settings.level), memo)


def second_quantity(settings: TaggingSettings, results: TaggingResults) -> str:
    """The surface's other axis: the one chosen, or else the one that the profiled quantity usually trades with."""
    fit, first = results.fit, results.profile.name
    usual = {"F": "reporting_rate", "Linf": "k" if "k" in fit else "mean_k", "k": "Linf"}.get(first)
    candidates = [settings.second, usual, *fit.estimated, *fit.likelihood.names]
    return next(name for name in candidates if name is not None and name in fit and name != first)
