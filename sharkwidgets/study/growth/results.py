"""The fit that a growth step's settings give, with its bootstrap or its posterior."""

from dataclasses import dataclass
from typing import Any

from ...api.growth import AgeOptions, fit_growth, sample_growth
from ...api.increments import IncrementOptions, fit_increments, sample_increments
from ...core.errors import FitError, Problem
from ...core.growth.fit import GrowthFit
from ...core.growth.increment_fit import IncrementFit
from ...core.inference.draws import Draws
from ...core.inference.posterior import Posterior
from ..settings import Changes, thawed
from .settings import GrowthSettings

CurveFit = GrowthFit | IncrementFit


@dataclass(frozen=True, eq=False)
class GrowthResults:
    """`draws` is the bootstrap or the posterior. `notes` say why there is none, if that was not chosen."""

    fit: CurveFit
    draws: Draws[CurveFit] | None
    notes: tuple[str, ...] = ()


def grouping(settings: GrowthSettings) -> Changes:
    return {"group": thawed(settings.group), "unsexed": settings.unsexed} if settings.group else {}


def table_options(settings: GrowthSettings) -> Changes:
    """The keywords that choose rows, columns and groups."""
    if settings.kind == "ages":
        return {**settings.table_options(AgeOptions), **grouping(settings)}
    no_growth = {"no_growth": "drop"} if settings.drop_no_growth else {}
    return {**settings.table_options(IncrementOptions), **grouping(settings), **no_growth}


def _options(settings: GrowthSettings) -> Changes:
    own: Changes = {"error": settings.error_model, "form": settings.form}
    if settings.kind == "increments":
        own = {"alpha": settings.alpha, "beta": settings.beta, "terms": list(settings.terms)}
    return {"model": settings.model, "fixed": dict(settings.fixed) or None, **own, **table_options(settings)}


def best_fit(settings: GrowthSettings, **changes: Any) -> CurveFit:
    """The maximum-likelihood fit, with any of its function's keywords changed."""
    fit = fit_growth if settings.kind == "ages" else fit_increments
    return fit(settings.table, **{**_options(settings), **changes})


def fit_if_any(settings: GrowthSettings) -> CurveFit | None:
    """What the data say without the priors."""
    try:
        return best_fit(settings)
    except Problem:
        return None


def _posterior(settings: GrowthSettings) -> Posterior[CurveFit]:
    priors: Changes = {
        "max_length": settings.max_length,
        "priors": dict(settings.priors) or None,
        "seed": settings.seed,
    }
    if settings.kind == "ages":
        return sample_growth(settings.table, birth_length=settings.birth_length, **_options(settings), **priors)
    return sample_increments(settings.table, **_options(settings), **priors)


def run(settings: GrowthSettings) -> GrowthResults:
    if settings.bayesian:
        posterior = _posterior(settings)
        return GrowthResults(posterior.fit, posterior)
    fit = best_fit(settings)
    if not settings.refits:
        return GrowthResults(fit, None)
    # Several sizes of one animal cannot be simulated as if they were independent.
    kind = "cases" if "animal" in fit.data else settings.bootstrap_kind
    try:
        return GrowthResults(fit, fit.bootstrap(settings.refits, settings.seed, kind))
    except FitError as error:
        return GrowthResults(fit, None, (f"There are no intervals. {error}",))
