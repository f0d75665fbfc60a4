"""The GrowthExplorer's traits and controls."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as w
import traitlets as t

from ...core import limits
from ...core.distributions import LogNormal, Normal, Uniform
from ...core.errors import DataError
from ...core.growth.curves import CURVES
from ...core.text import cell, plural
from ...core.units import CM_PER, WEIGHT_UNITS, YEARS_PER
from ...data import roles
from ...data.categories import labels
from ...data.datasets import load_dataset
from ...data.table import Table
from ..parts.controls import parse_number
from ..parts.status import show
from ..parts.tables import TableWorkbench
from ..parts.workbench import result_input, view_option
from . import increments
from .ages import AgeAnalysis
from .analysis import GrowthAnalysis
from .increments import IncrementAnalysis
from .sliders import ParameterSliders

_PRIORS = {"Normal (mean, SD)": Normal, "Log-normal (median, log-SD)": LogNormal, "Uniform (low, high)": Uniform}


class GrowthExplorer(TableWorkbench):
    """Fit and compare growth curves, from lengths at age or from tag increments. Opens on the gully shark.

    `result` is the fit, or the posterior if `bayesian`; `draws` is its bootstrap, or the posterior. Any trait can
    be given as a keyword: `GrowthExplorer(data, model="gompertz", group="sex")`.
    """

    draws = t.Any(None, read_only=True)

    kind = result_input(t.Enum(("ages", "increments"), "ages"))
    model = result_input(t.Unicode("von_bertalanffy"))
    fixed = result_input(t.Dict())
    error_model = result_input(t.Unicode("normal"))
    form = result_input(t.Unicode("t0"))
    group = result_input(t.Any(None))
    unsexed = result_input(t.Unicode("drop"))
    where = result_input(t.Dict())
    terms = result_input(t.List(default_value=["nu", "s"]))
    alpha = result_input(t.Any(None))
    beta = result_input(t.Any(None))
    drop_no_growth = result_input(t.Bool(False))
    refits = result_input(t.Int(1000))
    bootstrap_kind = result_input(t.Unicode("cases"))
    seed = result_input(t.Int(1))
    bayesian = result_input(t.Bool(False))
    max_length = result_input(t.Any(None))
    birth_length = result_input(t.Any(None))
    priors = result_input(t.Dict())

    level = view_option(t.Float(0.95))
    overlay = view_option(t.List())
    prediction_band = view_option(t.Bool(False))
    guess = view_option(t.Dict())
    length = view_option(t.Any(None))
    years = view_option(t.Any(1.0))
    beside = view_option(t.Any(None))
    prior_shown = view_option(t.Unicode("Linf"))

    _stem = "growth"
    _set_first = ("data", "kind", "model", "form", "group", "terms")
    _set_last = ("guess",)
    _clickable = ("Curve", "Residuals", "Spread", "Models", "Groups", "By eye")

    def __init__(self, data: Any = None, **settings: Any) -> None:
        super().__init__(data=load_dataset("gully_age_length_key") if data is None else data, **settings)

    def _analysis_class(self) -> type[GrowthAnalysis]:
        return AgeAnalysis if self.kind == "ages" else IncrementAnalysis

    def _column_keywords(self) -> Mapping[str, str]:
        return self._analysis_class().keywords

    def _source_choices(self) -> Mapping[str, tuple[str, Mapping[str, Any]]]:
        def units(names: Any) -> dict[str, Any]:
            return {"From the header": None, **{name: name for name in names}}

        second = (
            {"age_unit": ("Age unit", units(YEARS_PER))}
            if self.kind == "ages"
            else {"dayfirst": increments.DAY_ORDER}
        )
        return {"length_unit": ("Length unit", units([*CM_PER, *WEIGHT_UNITS])), **second}

    def _models(self) -> dict[str, str]:
        if self.kind == "increments":
            return increments.MODELS
        return {
            c.title if c.title.startswith("von") else c.title[0].upper() + c.title[1:]: name
            for name, c in CURVES.items()
        }

    def _new_data(self) -> None:
        tagged = increments.holds_increments(self._headers) and not roles.AGE.candidates(self._headers)
        self.kind = "increments" if tagged else "ages"
        self.group, self.where, self.fixed, self.priors, self.bayesian = None, {}, {}, {}, False
        self.alpha = self.beta = self.max_length = self.birth_length = self.length = None

    def _react(self, name: str) -> None:
        super()._react(name)
        if name == "kind":
            self.model, self.overlay, self.columns, self.bootstrap_kind = (
                next(iter(self._models().values())),
                [],
                {},
                "cases",
            )
        if name in ("model", "group", "form", "terms"):
            self.fixed = {
                key: value
                for key, value in self.fixed.items()
                if key == "L0" and name != "form" and self.model != "schnute" and self.kind == "ages"
            }
        if self.trait_metadata(name, "role") == "input":
            self.guess = {}
        if name in ("data", "kind", "model", "group", "excluded", "where"):
            self._sync_controls()

    def _main_controls(self) -> Sequence[w.Widget]:
        c = self._controls
        self._subset = c.watch(
            c.dropdown("Only", "Use only the rows with this value"),
            lambda pair: setattr(self, "where", dict(pair)),
        )
        self._restore_rows = c.button(
            "", "Put back every row that was left out", lambda: setattr(self, "excluded", [])
        )
        return [
            c.choice("model", "Model", "The growth curve to fit"),
            c.choice(
                "error_model",
                "Scatter",
                "Normal: the same at every size. Log-normal: wider for larger animals",
                {"Normal": "normal", "Log-normal": "lognormal"},
            ),
            c.choice("group", "Groups", "Fit a curve for each value of this column"),
            c.choice(
                "unsexed",
                "Unknown group",
                "What to do with animals whose sex or group is unknown",
                {"Leave out": "drop", "Own group": "separate"},
            ),
            self._subset,
            c.switch(
                "drop_no_growth",
                "Leave out animals that did not grow",
                "A random-k model cannot hold them. Leaving them out biases growth upward",
            ),
            self._restore_rows,
        ]

    def _sync_controls(self) -> None:
        c, frame, ages = self._controls, self._frame, self.kind == "ages"
        few = [
            name
            for name in frame.columns[:80]
            if (frame[[name]].shape[1] == 1 and frame[name].dtype.kind in "Ob") or roles.SEX.candidates([name])
        ]
        few = [name for name in few if 1 < frame[name].astype(str).nunique() <= min(limits.GROUPS, 12)]
        subsets: dict[str, Any] = {"All rows": ()}
        for name in few:
            try:
                subsets |= {
                    f"{name} = {value}": ((name, value),)
                    for value in sorted(labels(Table(frame, {}), name).dropna().unique())
                }
            except DataError:  # It is reported if the column is used.
                continue
        chosen = tuple(
            (name, tuple(value) if isinstance(value, list) else value) for name, value in self.where.items()
        )
        if chosen not in subsets.values():
            subsets[", ".join(f"{name} = {cell(value)}" for name, value in chosen)] = chosen
        c.offer(self._subset, subsets, chosen)
        c.offer(c["model"], self._models(), self.model)
        c.offer(c["group"], {"None": None, **{name: name for name in few}}, self.group)
        self._restore_rows.description = f"Put back {plural(len(self.excluded), 'row')}"
        visible = {
            "error_model": ages,
            "group": few or self.group,
            "unsexed": self.group,
            "drop_no_growth": not ages,
            "form": ages,
            "prediction_band": ages,
        }
        visible |= dict.fromkeys(("terms", "alpha", "beta"), self.model == "francis")
        for name, wanted in visible.items():
            if name in c.by_name:
                show(c[name], bool(wanted))
        show(self._subset, len(subsets) > 1)
        show(self._restore_rows, bool(self.excluded))

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        c = self._controls
        made: Sequence[w.Widget]
        match view:
            case "Curve":
                self._overlay_one = c.watch(
                    c.dropdown("Overlay", "Draw another model on the same data"),
                    lambda models: setattr(self, "overlay", list(models)),
                )
                made = [
                    self._overlay_one,
                    c.level(),
                    c.switch(
                        "prediction_band",
                        "Show where individuals fall",
                        "The prediction band: the curve's uncertainty plus the scatter",
                    ),
                    c.several("terms", "Terms", "The parts of Francis's model to include", increments.TERMS),
                    c.number("alpha", "α", "The smaller reference length", "automatic"),
                    c.number("beta", "β", "The larger reference length", "automatic"),
                ]
            case "Uncertainty":
                kinds = {"Resample animals": "cases", "Simulate from the fit": "parametric"}
                made = [
                    c.choice("bootstrap_kind", "Bootstrap", "How each replicate sample is made", kinds),
                    c.choice("refits", "Refits", "More refits give steadier intervals", (200, 1000, 5000, 20000)),
                    c.seed(),
                ]
            case "By eye":
                self._sliders = ParameterSliders(self)
                reset = c.button(
                    "Back to the best fit",
                    "Unpin everything and reset the sliders",
                    lambda: self._apply({"fixed": {}, "guess": {}}),
                )
                made = [
                    self._sliders,
                    c.choice(
                        "form", "Anchor", "The curve's third parameter", {"Age t0": "t0", "Size at birth L0": "L0"}
                    ),
                    reset,
                ]
            case "Age at length":
                made = [
                    c.number(
                        "length", "Length", "Type a length, such as that at maturity, and press Enter", "median"
                    )
                ]
            case "Spread":
                made = [c.number("years", "Years of growth", "The interval over which increments are shown")]
            case "Beside ages":
                made = [c.number("birth_length", "Size at birth", "Where the tagging curve starts", "automatic")]
            case "Priors":
                made = self._prior_controls()
            case "Data":
                kinds = {"Lengths at age": "ages", "Tag increments": "increments"}
                made = [
                    c.choice("kind", "The table holds", "What kind of growth data these are", kinds),
                    *super()._view_controls(view),
                ]
            case _:
                made = ()
        self._sync_controls()
        return made

    def _prior_controls(self) -> list[w.Widget]:
        c = self._controls
        self._prior_kind = c.dropdown("Prior", "The shape of your own prior on the quantity shown", _PRIORS)
        self._prior_values = [
            c.box(label, "The prior's two numbers, in the order that its name gives")
            for label in ("First number", "Second")
        ]
        return [
            c.number(
                "max_length",
                "Maximum size",
                "The largest size known for the species, in the data's unit",
                "unknown",
            ),
            c.number(
                "birth_length", "Size at birth", "In the data's unit; not used with tag increments", "unknown"
            ),
            c.switch("bayesian", "Use priors", "Sample the posterior in place of the maximum-likelihood fit"),
            w.Box(
                [
                    c.choice("prior_shown", "Quantity", "The quantity whose prior is shown and edited"),
                    self._prior_kind,
                    *self._prior_values,
                    c.button(
                        "Set prior",
                        "Use this prior; with both numbers blank, go back to the default",
                        self._set_prior,
                    ),
                ],
                layout={"width": "100%"},
            ).add_class("sw-row"),
        ]

    def _set_prior(self) -> None:
        numbers = [parse_number("A prior's number", box.value) for box in self._prior_values]
        others = {name: prior for name, prior in self.priors.items() if name != self.prior_shown}
        self.priors = (
            others if numbers == [None, None] else {**others, self.prior_shown: self._prior_kind.value(*numbers)}
        )

    def _adopt(self, analysis: GrowthAnalysis) -> None:
        c = self._controls
        if "By eye" in self._side.pool:
            self._sliders.follow(analysis.fit)
        if "Priors" in self._side.pool:
            c.offer(c["prior_shown"], analysis.fit._values, self.prior_shown)
        if "Curve" in self._side.pool:
            models = self._models()
            options = {
                "None": (),
                **{title: (name,) for title, name in models.items()},
                "All": tuple(list(models.values())[:5]),
            }
            c.offer(self._overlay_one, options, tuple(self.overlay))

    def _picked(self, event: str, what: Any) -> None:
        if event == "click":
            self._toggle_row(what)
        if event in ("click", "hover"):
            self._say(self._describe_row(what) + (" (left out)" if what in self.excluded else ""))
