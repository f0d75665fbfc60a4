"""Fits, and their draws, turned into life-history inputs, with units checked and converted on the way."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from ..arrays import Values
from ..distributions import Correlated, Distribution, Empirical
from ..errors import IN_PYTHON, DataError
from ..growth.fit import GrowthFit
from ..growth.increment_fit import IncrementFit
from ..inference.draws import Draws
from ..inference.fit import Fit
from ..inference.grouped import part_of
from ..inference.posterior import Posterior
from ..tagging.fit import RecoveryFit
from ..text import listing
from ..units import CM_PER, YEARS_PER, Units, length_factor
from .inputs import LifeInputs, growth_dimensions
from .maturity import MaturityFit

Kind = TypeVar("Kind", bound=Fit)
Source = Fit | Draws[Fit]


def without(uncertainty: Mapping[str, Any], names: Collection[str]) -> Values:
    """The uncertainty that is left when these inputs no longer have any. Joint draws keep their other inputs."""
    kept: Values = {}
    for key, spread in uncertainty.items():
        covered = [key] if isinstance(spread, Distribution) else spread.names
        left = [name for name in covered if name not in names]
        if left == covered:
            kept[key] = spread
        elif left and isinstance(spread, Empirical):
            kept[key] = Empirical({n: spread.draws[n] for n in left}, {n: spread.estimates[n] for n in left})
        elif left:
            places = [covered.index(name) for name in left]
            matrix = [[spread.correlation[i][j] for j in places] for i in places]
            kept[key] = Correlated({name: spread.sd[name] for name in left}, matrix)
    return kept


def _fit_of(source: Source, kind: type[Kind], maker: str) -> Kind:
    fit = source.fit if isinstance(source, Draws) else source
    if not isinstance(fit, kind):
        hint = ""
        if isinstance(fit, IncrementFit):
            hint = (
                " Tag increments carry no ages: give their Linf and k, with a size at birth, as the growth curve."
            )
        raise DataError(f"This link needs the result of {maker}, or its bootstrap or posterior.{hint}")
    if not (source.converged if isinstance(source, Posterior) else fit.converged):
        raise DataError(f"That {maker} result did not converge, so it cannot be used. See its warnings.")
    return fit


def _length_changes(life: LifeInputs, units: Units) -> tuple[float, Values]:
    """The factor from a fit's lengths to the life history's, which takes the fit's unit if it has none."""
    if units.length not in CM_PER:
        raise DataError(
            f"The fit's sizes are {f'in {units.length}' if units.length else 'of unknown unit'}, "
            "and a life history "
            "needs lengths. Choose the unit on the Data tab, or put it in the column name."
            f'{IN_PYTHON}give length_unit="cm".'
        )
    measure = None if units.measure == "Length" else units.measure
    if measure and life.length_measure and measure.lower() != life.length_measure.lower():
        raise DataError(
            f"The fit is in {measure.lower()} but the life history is in {life.length_measure.lower()}. "
            f"Convert the lengths first.{IN_PYTHON}use sw.LengthConversion."
        )
    unit = life.length_unit or str(units.length)
    return length_factor(str(units.length), unit), {
        "length_unit": unit,
        "length_measure": life.length_measure or measure,
    }


def _carry(
    life: LifeInputs,
    source: Source,
    key: str,
    names: Mapping[str, tuple[str, float]],
    replaced: Collection[str],
) -> tuple[Values, Values]:
    """Estimates under their life-history names, and the uncertainty and notes that go with them."""
    estimates = {target: source[name] * factor for target, (name, factor) in names.items()}
    uncertainty = without(life.uncertainty, {*replaced, *names})
    fit = source.fit if isinstance(source, Draws) else source
    said = [
        f"The {key} comes from a fit to {fit.n:,} observations, "
        "without its uncertainty: link a bootstrap for that."
    ]
    if isinstance(source, Draws):
        draws = {target: source.draws[name] * factor for target, (name, factor) in names.items()}
        uncertainty[key if key not in uncertainty else f"{key} fit"] = Empirical(draws, estimates)
        said = [f"The {key} and its uncertainty come from {len(source.draws):,} draws of a fit.", *source.warnings]
    if "length" in replaced and "length" in life.uncertainty:
        said.append("They replace the earlier scatter in length at age.")
    said += [] if isinstance(source, Posterior) else fit.search_warnings()
    said += [doubt.brief for doubt in fit.doubts if doubt.brief]
    return estimates, {"uncertainty": uncertainty, "notes": {**life.notes, key: " ".join(said)}}


def _full_name(fit: Fit, name: str, group: str) -> str:
    part_of(fit.likelihood, fit.point, group)
    return fit.full_name(name, group)


def growth(life: LifeInputs, source: Source, group: str) -> Values:
    fit = _fit_of(source, GrowthFit, "fit_growth")
    (length, changes), year = _length_changes(life, fit.units), YEARS_PER[fit.units.age]
    factors = {"length": length, "age": year, "rate": 1 / year, "speed": length / year}
    dimensions = growth_dimensions(fit.model)
    names = {
        name: (_full_name(fit, name, group), factors.get(dimensions[name], 1.0))
        for name in fit.shape(group)
        if name not in fit.references
    }
    replaced = list(life.growth or ())
    if isinstance(source, Draws):
        replaced.append("length")
    estimates, carried = _carry(life, source, "growth", names, replaced)
    estimates |= {name: age * year for name, age in fit.references.items()}
    return {**changes, **carried, "growth": estimates, "growth_model": fit.model}


def maturity(life: LifeInputs, source: Source, group: str) -> Values:
    fit = _fit_of(source, MaturityFit, "fit_maturity")
    factor, changes = (YEARS_PER[fit.units.age], {}) if fit.by == "age" else _length_changes(life, fit.units)
    targets = {f"{fit.by}_at_maturity": "x50", "maturity_width": "width"}
    names = {target: (_full_name(fit, name, group), factor) for target, name in targets.items()}
    if (cycle := _full_name(fit, "breeding_cycle", group)) in fit:
        names["breeding_cycle"] = (cycle, 1.0)
    estimates, carried = _carry(life, source, "maturity", names, ["age_at_maturity", "length_at_maturity"])
    if "breeding_cycle" in names:
        carried["notes"]["maturity"] += " The breeding cycle is one over the ogive's plateau."
    return {**changes, **carried, **estimates}


def fishing(life: LifeInputs, source: Source) -> Values:
    fit = _fit_of(source, RecoveryFit, "fit_recoveries")
    estimates, carried = _carry(life, source, "fishing", {"F": ("F", 1.0)}, [])
    assumed = listing(f"{name} = {value:g}" for name, value in fit.fixed.items())
    carried["notes"]["fishing"] += f" It assumes {assumed}, and applies to the sizes that were tagged."
    return {**carried, **estimates}
