"""The ElasticityInspector's traits and controls."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as w
import traitlets as t

from ...api.demography import read_life_history
from ...core.demography.harvest import age_at_capture
from ...core.demography.life_history import LifeHistory
from ...core.demography.population import check_life
from ...core.errors import DataError
from ...data.datasets import load_life_history
from ...export import saved
from ..parts.analysis import State
from ..parts.controls import reach
from ..parts.workbench import EXPORT, Workbench, result_input, view_option
from .analysis import PopulationAnalysis
from .editor import Editor

INPUTS_TAB = "Inputs"
FIELDS = [field.name for field in dataclasses.fields(LifeHistory) if field.name != "notes"]


def _plain(value: Any) -> Any:
    return dict(value) if isinstance(value, Mapping) else value


# One trait for each input of a life history. They are saved as part of `life`, not on their own.
_Fields: Any = type("_Fields", (t.HasTraits,), {name: t.Any().tag(role="field") for name in FIELDS})


class ElasticityInspector(Workbench, _Fields):
    """See how a population grows, what that depends on, and how much fishing it can take.

    Opens on the gully shark.

    Every input of a `LifeHistory` is a trait (`inspector.F = 0.1`), and `life` is the whole of it. `result` is
    its analysis, and `simulation` the Monte Carlo draws if any input is uncertain.
    """

    simulation = t.Any(None, read_only=True)

    life = result_input(t.Any())
    n_draws = result_input(t.Int(2000))
    seed = result_input(t.Int(1))
    pinned = result_input(t.Any(None))

    level = view_option(t.Float(0.95))
    years = view_option(t.Int(50))
    slot = view_option(t.Any(None))

    _stem = "population"
    _set_first = ("life",)
    _clickable = ("Fishing", "Mortality")
    _plain_tabs = (INPUTS_TAB, EXPORT)

    def __init__(self, life: Any = None, **settings: Any) -> None:
        self._edits: dict[str, Any] = {}
        super().__init__(life=load_life_history("gully_shark") if life is None else life, **settings)

    @t.validate("life")
    def _check_life(self, proposal: Any) -> LifeHistory:
        life = proposal["value"]
        if (isinstance(life, str) and life.lower().endswith(".json")) or (
            hasattr(life, "suffix") and life.suffix == ".json"
        ):
            return saved.open_life_history(life)
        return check_life(
            read_life_history(life)
            if hasattr(life, "columns") or hasattr(life, "suffix") or isinstance(life, str)
            else life
        )

    def _analysis_class(self) -> type[PopulationAnalysis]:
        return PopulationAnalysis

    def _state(self) -> State:
        return State(**vars(super()._state()), edits=dict(self._edits))

    def _saved(self, state: State) -> dict[str, Any]:
        return {**super()._saved(state), "life": state.life.replace(**state.edits)}

    def _react(self, name: str) -> None:
        if name == "life":
            self._edits = {}
            self._show_life(self.life, rescale=True)
        elif name in FIELDS:
            self._edits[name] = getattr(self, name)
            self._version += 1

    def _show_life(self, life: LifeHistory, rescale: bool = False) -> None:
        with self._quietly():
            self.life = life
            for name in FIELDS:
                setattr(self, name, _plain(getattr(life, name)))
        self._rescale |= rescale

    def _edit(self, change: Any) -> None:
        """Apply `change(life)` to the life history as the controls have it."""
        self.life = change(self.life.replace(**self._edits) if self._edits else self.life)

    def _main_controls(self) -> Sequence[w.Widget]:
        c, self._rescale = self._controls, True
        self._mortality = c.slider(
            "M",
            "Natural mortality M",
            "Deaths per year from all but fishing. Moving this sets one M for all ages",
            0,
            0.6,
            0.001,
            3,
            shown=lambda M: M if isinstance(M, int | float) else None,
        )
        self._capture = w.FloatSlider(
            tooltip="Where half of the animals are exposed to fishing", layout={"width": "390px"}
        )
        return [
            self._mortality,
            c.slider(
                "F",
                "Fishing mortality F",
                "Deaths per year from fishing, on the sizes that are caught",
                0,
                0.5,
                0.001,
                3,
            ),
            c.watch(self._capture, lambda value: setattr(self, self._capture_field, value)),
        ]

    @property
    def _capture_field(self) -> str:
        by_age = self.age_at_capture is not None or self.max_age_at_capture is not None or not self.growth
        return "age_at_capture" if by_age else "length_at_capture"

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        c = self._controls
        match view:
            case "Uncertainty":
                return [
                    c.choice(
                        "n_draws",
                        "Draws",
                        "More draws give steadier intervals",
                        (2000, 10_000, 100_000, 1_000_000),
                    ),
                    c.level(),
                    c.seed(),
                ]
            case "Fishing":
                return [
                    c.number(
                        "slot",
                        "Slot limit: years exposed",
                        "Fishing stops this many years after it starts",
                        "no slot",
                    )
                ]
            case "Projection":
                return [c.choice("years", "Years ahead", "How far to project", (10, 25, 50, 100, 200))]
            case "Compare":
                return [
                    c.button("Pin this scenario", "Keep the present inputs to compare with", self.pin),
                    c.button("Unpin", "Forget the pinned scenario", lambda: setattr(self, "pinned", None)),
                ]
            case "Inputs":
                self._editor = Editor(self)
                return [self._upload_button("a life history"), self._editor]
        return ()

    def pin(self) -> None:
        """Keep the present scenario, to compare others with."""
        self.pinned = self._current().analysis.result.life

    def _adopt(self, analysis: PopulationAnalysis) -> None:
        life, table, slider = analysis.life, analysis.result.life_table, self._capture
        self._edits = {}
        self._show_life(life)
        by_length = self._capture_field == "length_at_capture"
        label = f"Size at capture ({life.length_unit})" if by_length else "Age at capture (years)"
        value = (life.length_at_capture or 0.0) if by_length else age_at_capture(life)
        with self._controls.pushing(), slider.hold_sync():
            if self._rescale or slider.description != label or value > slider.max:
                top = max(float(f"{1.05 * table['length'].max():.2g}") if by_length else life.max_age, value)
                reach(slider, 0, top)
                slider.step = (1.0 if top > 100 else 0.1 if top > 10 else 0.01) if by_length else 0.5
                slider.description, slider.readout_format, self._rescale = (
                    label,
                    ".0f" if top > 100 and by_length else ".1f" if top > 10 else ".2f",
                    False,
                )
            self._controls.put(slider, value)
            self._controls.put(
                self._mortality, life.M if isinstance(life.M, float) else float(table["M"].iloc[-1])
            )
        if INPUTS_TAB in self._side.pool:
            self._editor.follow(life)

    def _picked(self, event: str, what: Any) -> None:
        if event == "cell" and self.view == "Fishing":
            analysis: Any = self._current().analysis
            self._apply(analysis.isopleth(self._state()).fishery(*what))
        elif event == "click":
            self.M = what

    def _uploaded(self, content: bytes) -> None:
        self.life = read_life_history(content)

    def _restore(self, kind: str, settings: Mapping[str, Any]) -> None:
        if not isinstance(settings.get("life"), LifeHistory):
            raise DataError(
                f"That file holds no life history: it is a saved {kind}. Open it with sw.open_analysis."
            )
        super()._restore(type(self).__name__, settings)
