"""The TaggingProfiler's traits and controls."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as w
import traitlets as t

from ...core.calls import call_of
from ...core.inference.draws import Draws
from ...core.inference.fit import Fit
from ...data.datasets import load_dataset
from ..growth import increments
from ..parts.analysis import State
from ..parts.status import show
from ..parts.tables import TableWorkbench
from ..parts.workbench import result_input, view_option
from .analysis import KEYWORDS, ProfileAnalysis, RecoveryAnalysis

_RECOVERY_SETTINGS = ("reporting_rate", "shedding", "shed_reporting_rate", "overdispersion", "fixed")


class TaggingProfiler(TableWorkbench):
    """Explore the likelihood of tag recoveries, tag increments, or any fit. Opens on the dusky shark.

    `result` is the fit and `profile` is the profile of `parameter`. Any trait can be given as a keyword.
    """

    profile = t.Any(None, read_only=True)

    kind = result_input(t.Enum(("recoveries", "increments"), "recoveries"))
    parameter = result_input(t.Unicode(None, allow_none=True))
    level = result_input(t.Float(0.95))
    reporting_rate = result_input(t.Float(0.75, allow_none=True))
    shed_reporting_rate = result_input(t.Float(None, allow_none=True))
    shedding = result_input(t.Unicode("by_tag_type"))
    overdispersion = result_input(t.Bool(False))
    fixed = result_input(t.Dict())
    model = result_input(t.Unicode("francis"))
    terms = result_input(t.List(default_value=["nu", "s"]))

    second = view_option(t.Unicode(None, allow_none=True))
    place = view_option(t.Any(None))
    M = view_option(t.Any(None))

    _stem = "profile"
    _set_first = ("data", "kind")
    _set_last = ("parameter", "second", "place")
    _clickable = ("Surface",)
    _source_version = 0

    def __init__(self, data: Any = None, **settings: Any) -> None:
        data = data.fit if isinstance(data, Draws) else data
        if (call := call_of(data)) and call.name == "fit_recoveries" and "where" not in call.keywords:
            # Going back to the table keeps the reporting-rate slider working.
            given = {
                name: value
                for name, value in call.keywords.items()
                if value is not None or name == "reporting_rate"
            }
            own = {name: given.pop(name) for name in _RECOVERY_SETTINGS if name in given}
            data, settings = (
                call.subject,
                {"excluded": given.pop("exclude", []), "columns": given, **own, **settings},
            )
        super().__init__(data=load_dataset("dusky_recoveries") if data is None else data, **settings)

    @property
    def _recoveries(self) -> bool:
        return self.kind == "recoveries" and not isinstance(self.data, Fit)

    def _analysis_class(self) -> type[ProfileAnalysis]:
        return RecoveryAnalysis if self._recoveries else ProfileAnalysis

    def _state(self) -> State:
        return State(**vars(super()._state()), source_version=self._source_version)

    def _column_keywords(self) -> Mapping[str, str]:
        return {} if isinstance(self.data, Fit) else KEYWORDS if self._recoveries else increments.KEYWORDS

    def _source_choices(self) -> Mapping[str, tuple[str, Mapping[str, Any]]]:
        return {} if self._recoveries or isinstance(self.data, Fit) else {"dayfirst": increments.DAY_ORDER}

    def _new_data(self) -> None:
        self.kind, self.fixed = "increments" if increments.holds_increments(self._headers) else "recoveries", {}

    def _react(self, name: str) -> None:
        super()._react(name)
        self._source_version += name in ("data", "columns", "excluded")
        if name == "kind":
            self.columns = {}
        if name in ("data", "kind", "model", "terms") or (
            name == "shedding" and (self.parameter or "F")[0] in "KZ"
        ):
            self.parameter = self.second = None
        if name == "second" or self.trait_metadata(name, "role") == "input":
            self.place = None
        c, tagged = self._controls, not self._recoveries and not isinstance(self.data, Fit)
        for control in ("reporting_rate", "shedding", "overdispersion", "M"):
            if control in c.by_name:
                show(c[control], self._recoveries)
        show(c["model"], tagged)
        show(c["terms"], tagged and self.model == "francis")

    def _main_controls(self) -> Sequence[w.Widget]:
        c = self._controls
        return [
            c.slider(
                "reporting_rate",
                "Reporting rate",
                "The share of recovered tags that are reported: an assumption, not an estimate",
                0.1,
                1.0,
                0.01,
            ),
            c.choice("parameter", "Profile", "The quantity whose likelihood is profiled"),
            c.level(),
            c.choice(
                "shedding",
                "Shedding",
                "Whether each tag type has its own shedding rate",
                {"By tag type": "by_tag_type", "Shared": "shared"},
            ),
            c.switch(
                "overdispersion",
                "Allow for overdispersion",
                "Widen intervals and tests by ĉ, the excess scatter of the counts",
            ),
            c.choice("model", "Model", "The model of growth between release and recapture", increments.MODELS),
            c.several("terms", "Terms", "The parts of Francis's model to include", increments.TERMS),
        ]

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        c = self._controls
        match view:
            case "Surface":
                return [c.choice("second", "Against", "The quantity on the vertical axis")]
            case "Estimates":
                natural = c.number(
                    "M", "Natural mortality M", "An estimate of M per year, to set F against", "unknown"
                )
                show(natural, self._recoveries)
                return [natural]
            case "Reporting rate":
                return [
                    c.number(
                        "shed_reporting_rate",
                        "Reporting rate of shed tags",
                        "If it differs from that of recaptures",
                        "the same",
                    )
                ]
            case "Data":
                kinds = {"Tag recoveries": "recoveries", "Tag increments": "increments"}
                return [
                    c.choice("kind", "The table holds", "What kind of tagging data these are", kinds),
                    *super()._view_controls(view),
                ]
        return ()

    def _adopt(self, analysis: ProfileAnalysis) -> None:
        c, fit = self._controls, analysis.result
        c.offer(c["parameter"], fit._estimated, analysis.name)
        if "second" in c.by_name:
            names = [name for name in dict.fromkeys([*fit._estimated, *fit._model.names]) if name != analysis.name]
            c.offer(c["second"], names, analysis.second(self._state()))

    def _picked(self, event: str, what: Any) -> None:
        if event == "cell":
            self.place = list(what)
        elif event == "hover" and not isinstance(self.data, Fit):
            self._say(self._describe_row(what))
