"""Everything about a species that its population growth depends on."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..arrays import Values
from ..calls import Call, call_of, recorded, remember
from ..errors import Doubt, Spellchecked, check_choice, doubts_among
from ..frozen import Frozen
from ..results import Shown, display
from . import links
from .checks import checked, plausibility
from .inputs import RIVALS, LifeInputs


@dataclass(frozen=True, kw_only=True, repr=False)
class LifeHistory(LifeInputs, Shown, Spellchecked):
    """The females of one population. Ages are in years, rates per year, and lengths in `length_unit`.

    It is the model of Booth et al. (2011): survival at age is e^(−M − selectivity × F), and a female bears
    female_fraction × litter / breeding_cycle daughters a year once mature.

    Args:
        max_age: Nobody outlives it, unless `plus_group` is set.
        name: A name for the population.
        growth: The parameters of `growth_model` by name, such as {"Linf": 171, "k": 0.11, "t0": -2.4}.
        growth_model: A model that `fit_growth` takes.
        length_unit: "mm", "cm", "m", "in" or "ft". A growth curve needs it.
        length_measure: Such as "Total length", so that a fit to another kind of length is refused.
        age_at_maturity: Where half are mature. Give this or `length_at_maturity`.
        length_at_maturity: Where half are mature.
        maturity_width: The scale of the logistic ogive. Zero is a knife edge.
        litter_size: Pups of both sexes. Give this or `litter_slope`.
        litter_slope: With it, a litter is max(0, litter_slope × length + litter_intercept).
        litter_intercept: See `litter_slope`.
        breeding_cycle: The years between litters.
        gestation_delay: The years from maturity to the first litter.
        female_fraction: The share of pups that are female.
        M: Natural mortality: a number, a list by age from 0 whose last value continues, or an estimator's name.
        first_year_survival: Takes the place of e^(−M) in the first year.
        temperature: In °C, for Pauly's estimator.
        weight_a: Grams = weight_a × cm^weight_b, for Lorenzen's estimator.
        weight_b: See `weight_a`.
        F: Fishing mortality. It takes every age, unless an age or length at capture is given.
        age_at_capture: Where half are exposed to fishing.
        length_at_capture: The same, by length.
        max_age_at_capture: The upper end of a slot limit.
        max_length_at_capture: The same, by length.
        selectivity_width: The scale of the logistic selectivity. Zero is a knife edge.
        plus_group: Whether the last class stays open.
        census: "before" or "after" breeding. λ is the same.
        uncertainty: A distribution by input's name; "length" is each animal's length at age. A `Correlated` or
            `Empirical` covers several inputs under any key.
        notes: Where the inputs came from.

    Example:
        >>> life = sw.LifeHistory(age_at_maturity=12, max_age=30, litter_size=8, breeding_cycle=2, M=0.15)
        >>> round(sw.analyse_population(life).growth_rate, 2)
        1.05
    """

    def __post_init__(self) -> None:
        for name, value in checked(self.as_dict()).items():
            object.__setattr__(self, name, Frozen(value) if isinstance(value, dict) else value)
        object.__setattr__(self, "_warnings", tuple(plausibility(self)))

    def as_dict(self) -> Values:
        return {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}

    @property
    def warnings(self) -> list[str]:
        from_table = [note for key, note in self.notes.items() if key.startswith("table ")]
        return [*from_table, *self.__dict__["_warnings"]]

    @property
    def doubts(self) -> list[Doubt]:
        return doubts_among(self.warnings)

    def replace(self, **changes: Any) -> "LifeHistory":
        """A copy with some inputs changed. Growth parameters can be named directly: `life.replace(k=0.12)`.

        Giving maturity, litter size or selectivity in one way clears the other way of giving it.
        """
        fields, current = self.as_dict(), dict(self.growth or {})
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
            origin, now = earlier.subject, life.as_dict()
            different = {name: now[name] for name, value in origin.as_dict().items() if now[name] != value}
            if origin.replace(**different) == life:
                return remember(life, Call("replace", origin, different, method=True))
        return remember(life, Call("replace", self, changes, method=True))

    @recorded
    def with_growth(self, source: links.Source, group: str | None = None) -> "LifeHistory":
        """Take the curve from a growth fit, converted to this life history's units.

        A bootstrap or a posterior also brings its draws, which replace any earlier uncertainty in growth.
        """
        return self.replace(**links.growth(self, source, group or ""))

    @recorded
    def with_maturity(self, source: links.Source, group: str | None = None) -> "LifeHistory":
        """Take the ogive from a maturity fit, or from its bootstrap or posterior."""
        return self.replace(**links.maturity(self, source, group or ""))

    @recorded
    def with_fishing(self, source: links.Source) -> "LifeHistory":
        """Take F from a tag-recovery fit, or from its bootstrap or posterior."""
        return self.replace(**links.fishing(self, source))

    @property
    def table(self) -> pd.DataFrame:
        """The inputs that are set, with their units and uncertainty."""
        return display().life_inputs(self)


_DEFAULTS = {f.name: f.default for f in dataclasses.fields(LifeHistory)}
