"""Everything about a species that its population growth depends on."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Values
from ..calls import Call, call_of, recorded, remember
from ..distributions import Correlated, Distribution, Empirical
from ..errors import Doubt, check_choice, doubts_among
from ..frozen import Frozen
from ..inference.draws import Draws
from ..inference.fit import Fit
from ..text import bullets_html, cell, table_html
from . import links
from .inputs import INPUTS, RIVALS, checked, plausibility


@dataclass(frozen=True, kw_only=True, repr=False)
class LifeHistory:
    """The females of one population. Ages are in years, rates per year, and lengths in `length_unit`.

    `LifeHistory(age_at_maturity=12, max_age=30, litter_size=8, breeding_cycle=2)` is enough for an answer.

    - `growth`: the parameters of `growth_model` by name, such as {"Linf": 171, "k": 0.11, "t0": -2.4}.
    - Maturity is logistic in age or in length, with `maturity_width` as its scale; zero is a knife edge.
    - A litter has `litter_size` pups of both sexes, or max(0, `litter_slope` × length + `litter_intercept`). One
      is born every `breeding_cycle` years, from `gestation_delay` years after maturity.
    - `M` is a number, a list by age from 0 (the last value continues), or an estimator's name.
    - Fishing takes `F` from the age or length at capture, up to the maximum at capture if there is a slot limit.
      With neither, it takes every age.
    - Nobody outlives `max_age`, unless `plus_group` keeps the last class open.
    - `uncertainty` maps an input's name to a distribution; "length" is each animal's length at age. A `Correlated`
      or `Empirical` covers several inputs under any key.
    """

    max_age: float
    name: str = ""
    growth: Mapping[str, float] | None = None
    growth_model: str = "von_bertalanffy"
    length_unit: str | None = None
    length_measure: str | None = None
    age_at_maturity: float | None = None
    length_at_maturity: float | None = None
    maturity_width: float = 0.0
    litter_size: float | None = None
    litter_slope: float | None = None
    litter_intercept: float = 0.0
    breeding_cycle: float = 1.0
    gestation_delay: float = 0.0
    female_fraction: float = 0.5
    M: float | Sequence[float] | str = "dureuil"
    first_year_survival: float | None = None
    temperature: float | None = None
    weight_a: float | None = None
    weight_b: float = 3.0
    F: float = 0.0
    age_at_capture: float | None = None
    length_at_capture: float | None = None
    max_age_at_capture: float | None = None
    max_length_at_capture: float | None = None
    selectivity_width: float = 0.0
    plus_group: bool = False
    census: str = "before"
    uncertainty: Mapping[str, Distribution | Correlated | Empirical] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, value in checked(self._fields()).items():
            object.__setattr__(self, name, Frozen(value) if isinstance(value, dict) else value)
        object.__setattr__(self, "_warnings", tuple(plausibility(self)))

    def _fields(self) -> Values:
        return {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}

    @cached_property
    def _numbers(self) -> Values:
        """Every numeric input, with the growth parameters among them."""
        own = {name: getattr(self, name) for name in INPUTS if isinstance(getattr(self, name), Real)}
        return {**own, **(self.growth or {})}

    @property
    def warnings(self) -> list[str]:
        from_table = [note for key, note in self.notes.items() if key.startswith("table ")]
        return [*from_table, *self.__dict__["_warnings"]]

    @property
    def doubts(self) -> list[Doubt]:
        return doubts_among(self.warnings)

    def _other_notes(self) -> list[str]:
        return [note for note in self.notes.values() if note not in self.warnings]

    def replace(self, **changes: Any) -> "LifeHistory":
        """A copy with some inputs changed. Growth parameters can be named directly: `life.replace(k=0.12)`.

        Giving maturity, litter size or selectivity in one way clears the other way of giving it.
        """
        fields, current = self._fields(), dict(self.growth or {})
        updates = {name: value for name, value in changes.items() if name in fields}
        shape = {name: value for name, value in changes.items() if name not in fields}
        swap = {"L0": "t0", "t0": "L0"}
        for name in shape:
            check_choice(
                "A life-history input", name, [*fields, *current, *(swap[n] for n in current if n in swap)]
            )
        if shape:
            kept = updates.get("growth") or current
            updates["growth"] = {**{n: v for n, v in kept.items() if swap.get(n) not in shape}, **shape}
        for name, rivals in RIVALS.items():
            if updates.get(name) is not None and fields[rivals[0]] is not None:
                updates = {**{rival: _DEFAULTS[rival] for rival in rivals}, **updates}
        if "uncertainty" not in updates:
            gone = {name for name, value in updates.items() if value is None}
            gone |= current.keys() - dict(updates.get("growth", current) or {}).keys()
            gone |= {"length"} if "growth" in gone else set()
            updates["uncertainty"] = links.without(self.uncertainty, gone)
        life = LifeHistory(**{**fields, **updates})
        earlier = call_of(self)
        if earlier is None:
            return life
        # Successive plain edits read as one, so code made from a dragged slider stays a single line.
        if earlier.name == "replace" and not shape and earlier.keywords.keys() <= fields.keys():
            origin, now = earlier.subject, life._fields()
            different = {name: now[name] for name, value in origin._fields().items() if now[name] != value}
            if origin.replace(**different) == life:
                return remember(life, Call("replace", origin, different, method=True))
        return remember(life, Call("replace", self, changes, method=True))

    @recorded
    def with_growth(self, source: Fit | Draws, group: str | None = None) -> "LifeHistory":
        """Take the curve from a growth fit, converted to this life history's units.

        A bootstrap or a posterior also brings its draws, which replace any earlier uncertainty in growth.
        """
        return self.replace(**links.growth(self, source, group or ""))

    @recorded
    def with_maturity(self, source: Fit | Draws, group: str | None = None) -> "LifeHistory":
        """Take the ogive from a maturity fit, or from its bootstrap or posterior."""
        return self.replace(**links.maturity(self, source, group or ""))

    @recorded
    def with_fishing(self, source: Fit | Draws) -> "LifeHistory":
        """Take F from a tag-recovery fit, or from its bootstrap or posterior."""
        return self.replace(**links.fishing(self, source))

    @property
    def table(self) -> pd.DataFrame:
        """The inputs that are set, with their units and uncertainty."""
        spread = {n: str(d) for key, d in self.uncertainty.items() for n in getattr(d, "names", [key])}
        spread |= {key: f"{d}, per age" for key, d in self.uncertainty.items() if getattr(d, "per_age", False)}
        shown = {
            **self._numbers,
            "M": self.M if isinstance(self.M, str) else ", ".join(map(cell, np.ravel(self.M))),
        }
        shown |= {name: "by age" for name in ("length", "litter_size") if name in spread and name not in shown}
        idle = {"litter_intercept": "litter_slope", "weight_b": "weight_a"}
        rows = {
            name: (cell(value), self._unit(name), spread.get(name, ""))
            for name, value in shown.items()
            if name not in idle or idle[name] in shown
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["value", "unit", "uncertainty"]).rename_axis(
            "input"
        )

    def _unit(self, name: str) -> str:
        dimension = INPUTS[name].unit if name in INPUTS else links.growth_dimensions(self).get(name, "length")
        if name.endswith("_width"):
            by_length = (
                self.length_at_maturity
                if name == "maturity_width"
                else self.length_at_capture or self.max_length_at_capture
            )
            dimension = "age" if by_length is None else "length"
        return links.units_of(self).of(dimension)

    def __repr__(self) -> str:
        said = [*self._other_notes(), *(f"! {warning}" for warning in self.warnings)]
        return "\n".join([f"Life history: {self.name or 'unnamed'}", self.table.to_string(), *said])

    def _repr_html_(self) -> str:
        said = bullets_html([*self.warnings, *self._other_notes()])
        return f"<p>Life history: {escape(self.name or 'unnamed')}</p>{table_html(self.table)}{said}"


_DEFAULTS = {f.name: f.default for f in dataclasses.fields(LifeHistory)}
