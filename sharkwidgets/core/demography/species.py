"""Many species side by side, each from its own published values."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..arrays import Array, Values, generator, quantiles
from ..calls import call_of, plain_copy, remember
from ..errors import DataError, check_choice, check_level
from ..notes import Note, ranked
from ..results import Result, result
from ..text import listing
from .answer import Status, barely_persisting
from .conflicts import cannot_persist
from .life_history import LifeHistory
from .monte_carlo import possible_draws
from .mortality import error_of
from .per_recruit import PerRecruit
from .r_max import as_pardo, with_own_M
from .reference_points import check_risk
from .vitals import Vitals

RATES = ("r_max", "r_max_own_M", "growth_rate", "generation_time", "steepness", "F_MSY")


@dataclass(frozen=True)
class Row:
    """One species or study. With no `figures` it has a gap, or inputs that are impossible together."""

    label: Hashable
    species: str
    study: str
    inputs: dict[str, dict[str, object]]
    """As a `Study` takes them."""
    lacks: list[str]
    filled: list[str]
    notes: list[Note]
    figures: dict[str, float] = field(default_factory=dict)
    drawn_F_MSY: Array | None = field(default=None, compare=False, repr=False)
    """The draws that persist; or the estimate, if nothing is uncertain. None if no F can be advised."""

    def advised_F(self, risk: float) -> float:
        if self.drawn_F_MSY is None or self.status == "conflict":
            return np.nan
        return quantiles(self.drawn_F_MSY[:, None], [risk]).item()

    @property
    def status(self) -> Status:
        kinds = {note.kind for note in self.notes}
        if "conflict" in kinds:
            return "conflict"
        return "waiting" if self.lacks else "provisional" if "question" in kinds else "ready"

    @property
    def flags(self) -> str:
        """What is amiss with it, in brief."""
        return " ".join(dict.fromkeys(note.brief for note in ranked(self.notes) if note.brief))


def _unfished_growth(recruit: PerRecruit) -> tuple[Array, Array]:
    """r and the generation time T, where Σ e^(−ra) l_a m_a = 1. Newton's step is the log of that over T."""
    ages = np.arange(len(recruit.births))
    output = recruit.unfished[:-1] * recruit.births
    r = np.zeros(recruit.count)
    for _ in range(100):
        terms = output * np.exp(np.outer(-ages, r))
        total = terms.sum(0)
        T = ages @ terms / total
        step = np.log(total) / T
        r = r + step
        if not (np.abs(step) > 1e-7).any():
            break
    return r, T


@np.errstate(all="ignore")
def _rates(vitals: Vitals, error_of_M: Callable[[int], Array]) -> Values:
    """With no fishing."""
    recruit = PerRecruit.of(vitals)
    r, generation_time = _unfished_growth(recruit)
    return {
        "r_max": as_pardo(vitals, error_of_M(recruit.count)),
        "r_max_own_M": with_own_M(vitals),
        "growth_rate": np.exp(r),
        "generation_time": generation_time,
        "steepness": recruit.alpha / (4 + recruit.alpha),
        "F_MSY": recruit.F_MSY(r),
        "alpha_hat": recruit.alpha,
    }


def with_figures(row: Row, life: LifeHistory, level: float, n: int, seed: int | None) -> Row:
    """Each rate with its interval. As in a study, F_MSY's is from the draws that persist."""
    found = {name: np.asarray(value).item() for name, value in _rates(Vitals(life), np.ones).items()}
    alpha, figures = found.pop("alpha_hat"), dict[str, float]()
    if not life.spreads or n == 0:
        said = cannot_persist(life, alpha, None)
        F_MSY = None if said or life.spreads else np.array([found["F_MSY"]])
        return replace(row, figures=found, drawn_F_MSY=F_MSY, notes=[*row.notes, *said])
    rng, tail = generator(seed, 16), (1 - check_level(level)) / 2
    draws, _, said = possible_draws(
        life, n, seed, lambda vitals: _rates(vitals, lambda count: rng.lognormal(0, error_of("pardo")[0], count))
    )
    columns = dict(zip(draws, draws.to_numpy().T, strict=True))
    drawn_alpha = columns.pop("alpha_hat")
    conflicts = cannot_persist(life, alpha, drawn_alpha)
    said += conflicts or barely_persisting(float(np.mean(drawn_alpha <= 1)))
    if not conflicts:
        columns["F_MSY"] = np.where(drawn_alpha > 1, columns["F_MSY"], np.nan)
    lower, upper = quantiles(np.column_stack(list(columns.values())), [tail, 1 - tail]).tolist()
    for place, name in enumerate(columns):
        figures |= {name: found[name], f"{name}_lower": lower[place], f"{name}_upper": upper[place]}
    F_MSY = None if conflicts else columns["F_MSY"]
    return replace(row, figures=figures, drawn_F_MSY=F_MSY, notes=[*row.notes, *said])


@result
class SpeciesComparison(Result):
    """`table` has a row for each of the user's, in its order. `r_max` is with the M of Pardo et al. (2016),
    and the rest are with `M`, or with a row's own if it has one.
    """

    rows: Sequence[Row]
    M: str
    lives_longer: bool = False
    level: float
    risk: float
    seed: int | None

    @property
    def table(self) -> pd.DataFrame:
        figures = [f"{name}{end}" for name in RATES for end in ("", "_lower", "_upper")]
        records = [
            {"species": row.species, "study": row.study, "status": row.status, **row.figures}
            | {"advised_F": row.advised_F(self.risk)}
            | {"lacks": listing(row.lacks), "filled": listing(row.filled), "flags": row.flags}
            for row in self.rows
        ]
        columns = ["species", "study", "status", *figures, "advised_F", "lacks", "filled", "flags"]
        return pd.DataFrame(records, [row.label for row in self.rows], columns)

    def at_risk(self, risk: float) -> "SpeciesComparison":
        """The same draws, with the F that each row would be advised at another risk."""
        if (risk := check_risk(risk)) == self.risk:
            return self
        other, call = replace(self, risk=risk), call_of(self)
        return other if call is None else remember(other, replace(call, keywords={**call.keywords, "risk": risk}))

    def by_species(self, by: str = "r_max") -> list[list[Row]]:
        """Each species' rows that have figures, from most to least vulnerable by their median."""
        check_choice("What to rank by", by, RATES)
        by_species: dict[str, list[Row]] = {}
        for row in sorted((row for row in self.rows if row.figures), key=lambda row: row.figures[by]):
            by_species.setdefault(" ".join(row.species.lower().split()), []).append(row)
        groups = sorted(by_species.values(), key=lambda rows: float(np.median([row.figures[by] for row in rows])))
        return groups[::-1] if by == "generation_time" else groups

    def ranked(self, by: str = "r_max") -> list[Row]:
        return [row for rows in self.by_species(by) for row in rows]

    def for_a_study(self, row: Hashable) -> Values:
        """The keywords for `Study.from_values` that open one row: by its label in `table`, or by its species."""
        found = [one for one in self.rows if one.label == row] or [one for one in self.rows if one.species == row]
        if len(found) != 1:
            labels = f" Its rows are {listing((one.label for one in found), 20)}." if found else ""
            raise DataError(f"No single row is {row!r}. Give a label from the table's index.{labels}")
        return {
            "values": plain_copy(found[0].inputs),
            "name": found[0].species,
            "risk": self.risk,
            "seed": self.seed,
        }
