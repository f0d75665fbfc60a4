"""A slider and a pin for each parameter, to fit by eye."""

from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as w
import numpy as np

from ..parts.controls import reach, row

if TYPE_CHECKING:
    from .explorer import GrowthExplorer


class ParameterSliders(w.Box):
    def __init__(self, explorer: "GrowthExplorer") -> None:
        super().__init__()
        self.add_class("sw-row")
        self._explorer, self.pool = explorer, dict[str, w.Box]()

    def _move(self, name: str, value: float) -> None:
        explorer = self._explorer
        if name in explorer.fixed:
            explorer.fixed = {**explorer.fixed, name: value}
        else:
            explorer.guess = {**explorer.guess, name: value}

    def _pin(self, name: str, pinned: bool) -> None:
        others = {
            key: value for key, value in self._explorer.fixed.items() if key not in (name, name.partition("[")[0])
        }
        self._explorer.fixed = {**others, name: self.pool[name].children[0].value} if pinned else others

    def follow(self, fit: Any) -> None:
        """Show the fit's parameters. A slider keeps its range while its value stays inside it."""
        explorer, controls, table = self._explorer, self._explorer._controls, fit.table
        for p in fit._model.parameters:
            if p.name not in self.pool:
                slider = w.FloatSlider(
                    description=p.name,
                    tooltip=p.label,
                    readout_format=".4g",
                    min=0,
                    max=0,
                    layout={"width": "300px"},
                )
                pin = w.Checkbox(
                    description="Pin", indent=False, tooltip="Hold this parameter here and refit the rest"
                )
                self.pool[p.name] = row(
                    controls.watch(slider, partial(self._move, p.name)),
                    controls.watch(pin, partial(self._pin, p.name)),
                )
            slider, pin = self.pool[p.name].children
            value, pinned = explorer.guess.get(p.name, fit[p.name]), table.loc[p.name, "note"] == "fixed"
            with controls.pushing(), slider.hold_sync():
                if not slider.min < value < slider.max and not (
                    pinned and slider.min < slider.max and slider.min <= value <= slider.max
                ):
                    half = (
                        np.fmin(np.fmax(5 * table.loc[p.name, "se"], 0.4 * abs(value)), 2 * abs(value) + p.scale)
                        or p.scale
                    )
                    low = max(value - half, p.lower, 0.05 * value if p.transform == "log" else -np.inf)
                    if p.name not in explorer.guess or not slider.min <= value <= slider.max:
                        reach(slider, float(low), float(min(value + half, p.upper)))
                        slider.step = (slider.max - slider.min) / 400
                controls.put(slider, value)
                pin.value = bool(pinned)
        self.children = [self.pool[name] for name in fit._model.names]
