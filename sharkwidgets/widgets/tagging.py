"""The TaggingProfiler's controls."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as w
import traitlets as t

from ..core.inference.draws import Draws
from ..core.inference.fit import Fit
from ..data.loading import Data
from ..study.step import taking
from ..study.tagging.results import second_quantity
from ..study.tagging.settings import TaggingSettings
from ..study.tagging.step import TaggingStep
from .parts import increments
from .parts.tables import TableWorkbench
from .parts.traits import traits_of

_Traits: Any = traits_of(TaggingSettings)
_RECOVERY_COLUMNS = {
    "year": "Year",
    "tag_type": "Tag type",
    "released": "Released",
    "recaptured": "Recaptured",
    "shed": "Shed",
    "effort": "Effort",
}


@taking(TaggingSettings)
class TaggingProfiler(TableWorkbench, _Traits):
    """Explore the likelihood of tag recoveries (`fit_recoveries`), tag increments (`fit_increments`), or any fit.

    It opens on the dusky sharks of Govender & Birnie. `result` is the fit, and `profile` the profile of
    `parameter`. Each setting is a trait, except those kept in `columns`.

    Args:

    Example:
        >>> profiler = sw.TaggingProfiler(reporting_rate=0.5)
        >>> round(profiler.result["F"], 3)
        0.418
    """

    profile = t.Any(None, read_only=True)

    _step: TaggingStep
    _step_type = TaggingStep
    _clickable = ("Surface",)

    def __init__(self, data: Data | Fit | Draws[Fit] | TaggingStep | None = None, **settings: Any) -> None:
        super().__init__(data, settings)

    def _column_labels(self) -> Mapping[str, str]:
        if self._step.settings.holds_recoveries:
            return _RECOVERY_COLUMNS
        return increments.COLUMNS if self._step.settings.holds_increments else {}

    def _main_controls(self) -> Sequence[w.Widget]:
        controls = self._controls
        rate = "The share of recovered tags that are reported: an assumption, not an estimate"
        shedding = {"By tag type": "by_tag_type", "Shared": "shared"}
        return [
            controls.slider("reporting_rate", "Reporting rate", rate, 0.1, 1.0, 0.01),
            controls.choice("parameter", "Profile", "The quantity whose likelihood is profiled"),
            controls.level(),
            controls.choice("shedding", "Shedding", "Whether each tag type has its own shedding rate", shedding),
            controls.switch(
                "overdispersion",
                "Allow for overdispersion",
                "Widen intervals and tests by ĉ, the excess scatter of the counts",
            ),
            controls.choice(
                "model", "Model", "The model of growth between release and recapture", increments.MODELS
            ),
            increments.terms_control(controls),
            *self._row_controls(),
        ]

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        controls = self._controls
        match view:
            case "Surface":
                return [controls.choice("second", "Against", "The quantity on the vertical axis")]
            case "Estimates":
                return [
                    controls.number(
                        "M", "Natural mortality M", "An estimate of M per year, to set F against", "unknown"
                    )
                ]
            case "Reporting rate":
                tip = "If it differs from that of recaptures"
                return [controls.number("shed_reporting_rate", "Reporting rate of shed tags", tip, "the same")]
            case "Data":
                kinds = {"Tag recoveries": "recoveries", "Tag increments": "increments"}
                upload, table = super()._view_controls(view)
                return [
                    upload,
                    controls.choice("kind", "The table holds", "What kind of tagging data these are", kinds),
                    table,
                ]
        return ()

    def _follow_settings(self) -> None:
        super()._follow_settings()
        controls, settings = self._controls, self._step.settings
        controls.show_only(settings.holds_recoveries, "reporting_rate", "shedding", "overdispersion", "M")
        controls.show_only(settings.holds_increments, "model")
        controls.show_only(settings.holds_increments and settings.model == "francis", "terms")

    def _follow_results(self) -> None:
        controls, results = self._controls, self._step.results
        fit, first = results.fit, results.profile.name
        controls.offer(controls["parameter"], fit.estimated, first)
        if "second" in controls:
            names = [name for name in dict.fromkeys([*fit.estimated, *fit.likelihood.names]) if name != first]
            controls.offer(controls["second"], names, second_quantity(self._step.settings, results))

    def _picked(self, event: str, what: Any) -> None:
        if event == "cell":
            self.update(place=what)
        elif event == "hover" and self._step.use is not None:
            self._say(self._step.describe_row(what))
