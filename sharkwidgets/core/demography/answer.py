"""How much fishing is advised, with what stands in the way of saying so."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import pandas as pd

from ..errors import Problem, Remedy
from ..notes import Effect, Note, caution, ranked
from ..results import Result, display, result
from ..text import chance
from .implied import implied, unusual
from .life_history import LifeHistory
from .per_recruit import HIGHEST_F
from .questions import INTERVIEW
from .reference_points import ReferencePoints, check_risk
from .what_if import F_MSY_of, WhatIf, what_if

Status = Literal["waiting", "conflict", "provisional", "ready"]


@result
class Answer(Result):
    """`status` is "waiting" for an input, "conflict" if the inputs cannot all be true, "provisional" while a
    question is open, and otherwise "ready". There is an `advised_F` only in the last two.
    """

    points: ReferencePoints | None
    risk: float
    """The chance of fishing above F_MSY that the advice accepts."""
    level: float = 0.95
    waits_for: str = ""
    """What is missing, in words."""
    find_what_if: Callable[[], WhatIf] | None = None
    life_after: Callable[[Remedy], LifeHistory | None] | None = None

    @property
    def life(self) -> LifeHistory | None:
        return self.points.life if self.points else None

    @property
    def status(self) -> Status:
        kinds = {note.kind for note in self.said}
        if self.waits_for or (self.life is not None and self.life.examples):  # No verdict rests on an example.
            return "waiting"
        if "conflict" in kinds or self.points is None:
            return "conflict"
        return "provisional" if "question" in kinds else "ready"

    @cached_property
    def advised_F(self) -> float | None:
        """The F per year that has a chance of `risk` of being above F_MSY."""
        return (
            self.points.advised_F(self.risk) if self.points and self.status in ("provisional", "ready") else None
        )

    @property
    def advised_share(self) -> float | None:
        """The same, as the share that is caught each year of the animals of the sizes that are fished."""
        if self.points is None or self.advised_F is None:
            return None
        return self.points.share_caught(min(self.advised_F, HIGHEST_F))

    @property
    def share_set_aside(self) -> float | None:
        """The share of draws in which the species could not exist."""
        return self.points.share_set_aside if self.points else None

    @property
    def barely_persists(self) -> bool:
        """Whether so many draws were set aside that the advised rate should not be acted on."""
        return bool(barely_persisting(self.share_set_aside or 0))

    @property
    def present_F(self) -> float | None:
        """None if it is not known."""
        life = self.life
        return life.F if life is not None and (life.F > 0 or life.Z is not None) else None

    @property
    def chance_of_overfishing(self) -> float | None:
        """That the present F is above F_MSY. There is none to give while M is taken as exact."""
        points = self.points
        if points is None or self.advised_F is None or self.present_F is None or "M" in points.exact:
            return None
        return points.chance_F_exceeds("F_MSY")

    @cached_property
    def implied(self) -> pd.DataFrame | None:
        """What the inputs imply, beside what is usual for sharks and rays."""
        return implied(self.life, self.points["steepness"]) if self.points and self.life else None

    @cached_property
    def what_if(self) -> WhatIf | None:
        """F_MSY under each of the other reasonable choices."""
        return self.find_what_if() if self.find_what_if else None

    def _with_effect(self, note: Note) -> Note:
        if note.code not in INTERVIEW or self.life is None or self.life_after is None:
            return note
        lives: list[LifeHistory | None] = [self.life]
        for remedy in note.remedies:
            try:
                lives.append(self.life_after(remedy))
            except Problem:
                lives.append(None)
        now, *after = F_MSY_of(lives).tolist()
        return note.changed(effect=Effect(now, tuple(after)))

    @cached_property
    def notes(self) -> list[Note]:
        """Everything that is said beside the answer, by kind and then by its effect on F_MSY."""
        return ranked(map(self._with_effect, self.said))

    @property
    def questions(self) -> list[Note]:
        return [note for note in self.notes if note.kind == "question"]

    @property
    def conflicts(self) -> list[Note]:
        return [note for note in self.said if note.kind == "conflict"]

    @property
    def headline(self) -> str:
        """The answer in a few sentences, without its caveats."""
        return display().answer_headline(self)

    @property
    def table(self) -> pd.DataFrame:
        """The advised F, and the reference points that it lies among."""
        if self.points is None or self.advised_F is None:
            return pd.DataFrame(columns=["estimate", "lower", "upper"]).rename_axis("quantity")
        names = ["F_MSY", "F_crash", *(["F"] if self.present_F is not None else [])]
        table = pd.DataFrame(self.points.interval(self.level)).loc[names]
        advised = pd.DataFrame({"estimate": [self.advised_F]}, ["advised_F"])
        table.attrs = {}
        return pd.concat([advised, table]).rename_axis("quantity")


def barely_persisting(share_set_aside: float) -> list[Note]:
    """Setting aside the worse draws lifts the rest, which near the edge can lift the advice above the estimate."""
    if share_set_aside < 1 / 3:
        return []
    brief = "On these inputs the species barely persists, so do not act on this rate."
    words = (
        f"{brief} It rests on the {chance(1 - share_set_aside)} of draws that do persist, and may be above "
        "F_MSY as estimated. The rates may be those of a crowded population, or the maximum age too low."
    )
    return [caution("barely_persists", words, brief)]


def answer_of(points: ReferencePoints, said: list[Note], risk: float, level: float = 0.95) -> Answer:
    """For a life history that stands alone. Its remedies are keywords for `life.replace`."""
    life = points.life
    assert life is not None
    # The steepness of a species that cannot exist is no news.
    odd = (
        []
        if points.conflicts
        else [*barely_persisting(points.share_set_aside), *unusual(implied(life, points["steepness"]))]
    )
    return Answer(
        points=points,
        risk=check_risk(risk),
        level=level,
        said=(*said, *odd),
        find_what_if=lambda: what_if(life),
        life_after=lambda remedy: life.replace(**remedy),
    )
