"""One widget's result, with its uncertainty, feeding the next."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..api.growth import fit_growth
from ..api.maturity import fit_maturity
from ..api.signatures import spelt_out
from ..core.ageing.back_calculation import BackCalculation
from ..core.ageing.consensus import Consensus
from ..core.calls import call_of
from ..core.demography.life_history import LifeHistory
from ..core.demography.links import remedies_for_females
from ..core.demography.maturity import MaturityFit
from ..core.errors import DataError, Problem, Remedy, without_code
from ..core.growth.fit import GrowthFit
from ..core.inference.draws import Draws
from ..core.inference.fit import Fit
from ..core.tagging.fit import RecoveryFit
from ..core.warning import silently
from .ageing import AgeingInspector
from .elasticity.inspector import ElasticityInspector
from .growth.explorer import GrowthExplorer
from .parts.workbench import Workbench
from .tagging import TaggingProfiler

_FITTERS: dict[str, Callable[..., Any]] = {"fit_growth": fit_growth, "fit_maturity": fit_maturity}


def _to_explorer(given: Any, explorer: GrowthExplorer, group: str | None) -> None:
    if isinstance(given, Consensus | BackCalculation):
        explorer.data = given
    elif isinstance(fit := given.fit if isinstance(given, Draws) else given, GrowthFit):
        explorer.beside = fit
    else:
        raise DataError(
            "A GrowthExplorer can follow agreed ages, back-calculated lengths, "
            "or another explorer's curve from ages."
        )


def _to_inspector(given: Any, inspector: ElasticityInspector, group: str | None) -> None:
    fit = given.fit if isinstance(given, Draws) else given
    if isinstance(fit, RecoveryFit | MaturityFit) and fit.converged and not isinstance(given, Draws):
        given = fit.bootstrap(seed=inspector.seed, kind="parametric" if isinstance(fit, RecoveryFit) else "cases")
    if isinstance(fit, RecoveryFit):
        inspector.edit(lambda life: life.with_fishing(given))
        return
    groups = fit.groups if isinstance(fit, Fit) else []
    # The model is of females, so theirs is the curve to take from a fit by sex.
    if group is None and "F" in groups:
        group = "F"
    take = LifeHistory.with_maturity if isinstance(fit, MaturityFit) else LifeHistory.with_growth
    inspector.edit(lambda life: take(life, given, group if groups else None))


def _refitted(fit: Fit, remedy: Remedy) -> Fit:
    call = call_of(fit)
    if call is None or call.name not in _FITTERS:
        raise DataError("That fit cannot be made again from here. Fit the females, and link that.")
    with silently():
        return _FITTERS[call.name](call.subject, **{**call.keywords, **remedy})


class Link:
    """Keeps a target up to date with a source until `unlink()` is called or either is closed."""

    def __init__(
        self, source: Any, target: Workbench, feed: Callable[[Any, Any, str | None], None], group: str | None
    ) -> None:
        self._source, self._target, self._feed, self._group = source, target, feed, group
        self._ends = [end for end in (source, target) if isinstance(end, Workbench)]
        self._given: Any = None
        self._offered = set[str]()
        self._pass_on()
        if isinstance(source, Workbench):
            source.observe(self._follow, ["result", "error"])
        for end in self._ends:
            end.when_closed.append(self.unlink)

    def _pass_on(self) -> None:
        source = self._source
        if isinstance(source, Workbench):
            extras = source.step.extras
            source = extras.get("consensus") or extras.get("draws") or source.step.result
        if source is not self._given:
            self._offer_females(source)
            self._feed(source, self._target, self._group)
            self._given = source

    def _offer_females(self, source: Any) -> None:
        """The target's button for a fit that is not of females has its effect here, at the source."""
        fit = source.fit if isinstance(source, Draws) else source
        if isinstance(fit, GrowthFit | MaturityFit):
            what = "growth" if isinstance(fit, GrowthFit) else "maturity"
            for remedy in remedies_for_females(fit, what):
                self._target.linked_remedies[remedy.words] = partial(self._take_females, remedy)
                self._offered.add(remedy.words)

    def _take_females(self, remedy: Remedy) -> None:
        source = self._source
        if "group" in remedy:
            self._group, self._given = remedy["group"], None
        elif isinstance(source, Workbench):
            source.update(**remedy)
            return
        elif isinstance(source, Draws):
            self._source = _refitted(source.fit, remedy).bootstrap(seed=source.seed)
        else:
            self._source = _refitted(source, remedy)
        self._pass_on()

    def _follow(self, _: Any) -> None:
        name = type(self._source).__name__
        try:
            if self._source.error and self._source.stale:
                raise DataError("It has no result for its present controls; see its message.")
            self._pass_on()
        except Problem as error:
            self._target.report_link(self, f"The link from the {name} is not up to date. {without_code(error)}")
        else:
            self._target.report_link(self, "")

    def unlink(self) -> None:
        while self._offered:
            self._target.linked_remedies.pop(self._offered.pop(), None)
        for end in self._ends:
            end.when_closed.remove(self.unlink)
        if self._ends and isinstance(self._source, Workbench):
            self._source.unobserve(self._follow, ["result", "error"])
            self._target.report_link(self, "")
        self._ends = []

    def __repr__(self) -> str:
        return f"Link({type(self._source).__name__} → {type(self._target).__name__})"


@spelt_out
def link(source: Any, target: Workbench, group: str | None = None) -> Link:
    """Feed `source` to `target`, now and whenever it changes. Units are checked and converted.

    - An AgeingInspector gives its agreed ages to a GrowthExplorer.
    - A GrowthExplorer gives its curve and draws to an ElasticityInspector; from a fit by group, that of `group`,
      by default the females'. It can also give its curve to a GrowthExplorer of tag increments, to be drawn
      beside.
    - A TaggingProfiler gives F, and a maturity fit its ogive, to an ElasticityInspector, each with 1,000 bootstrap
      draws.

    Inputs of an inspector that are still a bundled example's are named, and there is no verdict until each is
    replaced or accepted.

    Args:
        source: A widget, or a fit.
        target: The widget that follows it.
        group: The group whose curve is taken from a fit by group.

    Example:
        >>> explorer, inspector = sw.GrowthExplorer(), sw.ElasticityInspector()
        >>> sw.link(explorer, inspector)
        Link(GrowthExplorer → ElasticityInspector)
        >>> round(inspector.growth["Linf"])
        1707
    """
    if (
        isinstance(target, GrowthExplorer)
        and not isinstance(source, TaggingProfiler | ElasticityInspector)
        and source is not target
    ):
        return Link(source, target, _to_explorer, group)
    if isinstance(target, ElasticityInspector) and not isinstance(source, AgeingInspector | ElasticityInspector):
        return Link(source, target, _to_inspector, group)
    raise DataError(
        f"A {type(source).__name__} cannot feed a {type(target).__name__}. The chain runs from an "
        "AgeingInspector to a GrowthExplorer, and from that, "
        "a TaggingProfiler or a maturity fit to an ElasticityInspector."
    )
