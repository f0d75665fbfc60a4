"""What can be chosen about a likelihood, and about how it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

from ...api.increments import IncrementOptions
from ...api.recoveries import RecoveryOptions
from ...core.frozen import Frozen
from ...core.inference.fit import Fit
from ...data.inspection import holds_increments
from ...data.table import Table
from ..settings import Argument, Changes, setting
from ..tables import TableSettings


@dataclass(frozen=True, kw_only=True, eq=False)
class TaggingSettings(TableSettings):
    kind: Literal["recoveries", "increments"] = setting(
        "recoveries", "What the table holds. By default its columns decide."
    )
    parameter: str | None = setting(None, "The quantity that is profiled. By default the first.")
    level: float = setting(0.95, "The level of intervals.")
    reporting_rate: float | None = setting(0.75, "The share of recovered tags that are reported. None frees it.")
    shed_reporting_rate: float | None = setting(None, "A rate of their own for shed tags.")
    shedding: str = setting("by_tag_type", '"by_tag_type" or "shared".')
    overdispersion: bool = setting(False, "Whether errors, intervals and tests are scaled by ĉ.")
    fixed: Mapping[str, float] = setting(Frozen(), "Parameters of the recovery model to hold.")
    model: str = setting("francis", "For increments, a model of `fit_increments`.")
    terms: tuple[str, ...] = setting(("nu", "s"), "The parts of Francis's model.")

    second: str | None = setting(None, "The quantity on the surface's vertical axis.", "view")
    place: Sequence[float] | None = setting(None, "The place on the surface whose fit is shown.", "view")
    M: float | None = setting(None, "Natural mortality per year, to set F against.", "view")

    options_types: ClassVar = (IncrementOptions, RecoveryOptions)

    @classmethod
    def column_keywords(cls) -> dict[str, Argument]:
        return {name: own for name, own in super().column_keywords().items() if name not in ("group", "unsexed")}

    @property
    def holds_recoveries(self) -> bool:
        return self.kind == "recoveries" and not isinstance(self.data, Fit)

    @property
    def holds_increments(self) -> bool:
        return self.kind == "increments" and not isinstance(self.data, Fit)

    def resets_after(self, old: Self, given: Changes) -> Changes:
        resets, kind = super().resets_after(old, given), self.kind
        if self.has_new_columns(old):
            resets["fixed"] = {}
        if "kind" not in given and self.data is not old.data and (self.has_new_columns(old) or old.data is None):
            tagged = not self.frame.empty and holds_increments(Table(self.frame, self.columns))
            kind = resets["kind"] = "increments" if tagged else "recoveries"
        if kind != old.kind:
            resets["columns"] = {}
        # Shedding and total loss are named after the tag types only while each has its own.
        renamed = self.shedding != old.shedding and (self.parameter or "").startswith(("K", "Z"))
        if renamed or kind != old.kind or self.differs(old, "data", "model", "terms"):
            resets |= {"parameter": None, "second": None}
        if self.second != old.second or not self.gives_same_result(old):
            resets["place"] = None
        return resets
