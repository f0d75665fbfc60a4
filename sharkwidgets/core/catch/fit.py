"""How hard a stock is fished, from the lengths in its catch: the fit, what it says, and each year's own."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..calls import recorded
from ..errors import DataError, Problem, Remedy, check_choice, check_number
from ..inference.estimate import find_optimum
from ..notes import Note, caution, doubt, record
from ..progress import checkpoint
from ..results import noted, result
from ..sample import Sample
from ..text import number, plural
from . import reasons
from .biology import Known
from .classes import Classes, classes_of
from .estimate import CatchEstimate
from .gear import KnownGear, gear_question, is_dome
from .length_converted import LengthConverted, length_converted
from .model import CatchLengths, first_born
from .refits import Refits, simulate

ASSUMPTIONS = caution(
    "catch_length_assumptions",
    "This assumes steady fishing and recruitment for a lifetime, and a random sample of a catch from the whole "
    "stock. Adults that live elsewhere look like adults that have died.",
)
SAMPLING_ONLY = caution(
    "sampling_error_only",
    "Standard errors, profiles and bootstraps take the biology as exact, and so are far too narrow.",
    in_python="use fit.interval(), which draws the biology too.",
)


@result
class CatchLengthFit(CatchEstimate):
    """By name: `SPR`, `F_over_M`, `SL50`, `SL95`, and if k is known, `F`. They are NaN if the lengths
    `cannot_tell`. `interval()` and `status` allow for the uncertainty of the biology.
    """

    @recorded
    def simulate(self, n: int = 1000, seed: int | None = 1) -> Refits:
        """Refit `n` times, each with a draw of the biology and a resample of the animals."""
        return simulate(self, n, seed)

    @cached_property
    def refits(self) -> Refits | None:
        """The usual 1,000, or None if the lengths cannot tell."""
        return None if self.cannot_tell else self.simulate()

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Each estimate, with an interval that carries the uncertainty of the biology and of sampling."""
        if self.refits is None:
            return pd.DataFrame(np.nan, self.table.index, ["estimate", "lower", "upper"])
        return self.refits.interval(level)

    @property
    def status(self) -> str | None:
        """That of its `refits`, such as "overfished"; or "cannot tell"."""
        return "cannot tell" if self.refits is None else self.refits.status

    def length_converted(self, first: float | None = None, last: float | None = None) -> LengthConverted:
        """The length-converted catch curve, through the classes whose midpoints are from `first` to `last`."""
        return length_converted(self, first, last)

    # Years.

    @cached_property
    def years(self) -> list[int]:
        rows = self.observations.frame
        return sorted(map(int, rows.loc[rows["count"] > 0, "year"].dropna().unique())) if "year" in rows else []

    def of_year(self, year: int) -> "CatchLengthFit":
        """The same fit to one year's lengths."""
        check_choice("The year", year, self.years)
        rows = self.observations.frame
        sample = replace(self.observations, frame=rows[rows["year"] == year])
        classes = self.likelihood.classes
        return _fitted(sample, classes, self.known, self.gear, self.known_gear, self.reference_SPR, self.fixed)

    def by_year(self, n: int = 300, seed: int | None = 1, level: float = 0.95) -> pd.DataFrame:
        """SPR from each year's lengths alone, with its interval from `n` refits, and the population's limits."""
        if not self.years:
            raise DataError("The table has no years. Add a column of years or dates, or give each year a column.")
        rows: dict[int, dict[str, object]] = {}
        for place, year in enumerate(self.years):
            checkpoint(place / len(self.years))
            try:
                fit = self.of_year(year)
                refits = None if fit.cannot_tell else fit.simulate(n, seed)
            except Problem as problem:
                rows[year] = {"status": "cannot tell", "note": problem.cause}
                continue
            rows[year] = {
                "n": fit.n,
                "status": refits.status if refits else "cannot tell",
                "note": fit.cannot_tell,
            }
            if refits is not None:
                _, lower, upper = refits.interval(level).loc["SPR"]
                rows[year] |= refits.estimates | {"lower": lower, "upper": upper}
        limits = ["SPR_MSY", "SPR_crash"] if self.known.best.population else []
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("year")
        words = "Each year is read as if fishing had long been steady, so SPR lags behind a change by many years."
        columns = ["n", "SPR", "lower", "upper", "F_over_M", *limits, "status", "note"]
        return noted(table.reindex(columns=columns), [caution("years_lag", words)])

    def _of_years(self) -> list[Note]:
        """Years are pooled, which hides a change."""
        if len(self.years) < 2:
            return []
        rows, latest = self.observations.frame, self.years[-min(3, len(self.years) // 2) :]
        means, variance = [], 0.0
        for part in (rows[rows["year"] < latest[0]], rows[rows["year"] >= latest[0]]):
            means.append(np.average(part["length"], weights=part["count"]))
            variance += np.average((part["length"] - means[-1]) ** 2, weights=part["count"]) / part["count"].sum()
        pooled = f"The years {self.years[0]} to {self.years[-1]} are pooled"
        if abs(means[1] - means[0]) < max(3 * np.sqrt(variance), 0.03 * means[0]):
            return [record("years_pooled", f"{pooled}.")]
        words = f"{pooled}, though the mean length has gone from {number(means[0], 3)} to {number(means[1], 3)}."
        remedy = Remedy(f"Use only the lengths from {latest[0]} on", years=latest)
        return [doubt("lengths_have_changed", words, "Years with unlike lengths are pooled.", [remedy])]

    # What it says.

    def search_warnings(self) -> list[Note]:
        """A fit that is on a bound, or flat, cannot tell."""
        return []

    @property
    def likelihood_cautions(self) -> list[Note]:
        return [SAMPLING_ONLY]

    def bootstrap_cautions(self, kind: str) -> list[Note]:
        return [SAMPLING_ONLY]

    def _model_doubts(self) -> list[Note]:
        doubts = [note for note in (*self.known.notes, *self._of_years()) if note.is_doubt]
        if self.cannot_tell:
            return [doubt("cannot_tell", f"These lengths cannot tell: {self.cannot_tell}."), *doubts]
        if self.known_gear is not None:
            asked = self.known_gear.questions
        else:
            asked = [gear_question()] if self.gear is None else []
        return [*asked, *self._misfit(), *doubts]

    def _misfit(self) -> list[Note]:
        table = self.expected.dropna()
        misplaced = (table["observed"] - table["fitted"]).abs().sum() / 2 / self.n
        if self.inflation < 3 or misplaced < 0.15:
            return []
        brief = "The model fits the catch lengths poorly."
        words = f"{brief} It puts {misplaced:.0%} of the animals in other classes. Look for mixed gears or places."
        return [doubt("catch_fits_poorly", words, brief)]

    def _cautions(self) -> list[Note]:
        model, said = self.likelihood, [*self.known.notes, *self._of_years()]
        if unborn := round(self.counts[: model.first].sum()):
            words = f"{plural(unborn, 'animal')} in classes that start under the length at birth are not fitted."
            said.append(record("under_birth_length", words))
        if model.classes.width > self.biology.Linf.item() / 9:
            said.append(caution("wide_classes", "The classes are wide for this animal, so the fit is rough."))
        if self.cannot_tell:
            return said
        if self.inflation > 1.5:
            words = f"The counts scatter widely (ĉ = {self.inflation:.1f}), and every interval allows for that."
            said.append(record("lengths_overdispersed", words))
        if self.known_gear is not None and self.known_gear.fit is None:
            words = f"The selectivity is {self.known_gear.origin}, and is taken as exact. SPR rests heavily on it."
            said.append(caution("selectivity_taken_as_exact", words))
        if self.known_gear is None and self.selectivity_at(self.point)(model.midpoints[0]) > 0.9:
            said.append(record("fished_from_birth", "The gear takes every size from birth, so SL50 means little."))
        return [ASSUMPTIONS, SAMPLING_ONLY, *said]


def _in_own_names(fixed: Mapping[str, float]) -> dict[str, float]:
    """SL95 is fitted as its distance from SL50."""
    fixed = dict(fixed)
    if "SL95" in fixed:
        if "SL50" not in fixed:
            raise DataError("SL95 can be fixed only together with SL50.")
        SL50 = check_number("The fixed SL50", fixed["SL50"], 0)
        fixed["SL_width"] = check_number("The fixed SL95", fixed.pop("SL95"), SL50, strict=True) - SL50
    return fixed


def _fitted(
    sample: Sample,
    classes: Classes,
    known: Known,
    gear: str | None,
    known_gear: KnownGear | None,
    reference_SPR: float | None,
    fixed: Mapping[str, float],
) -> CatchLengthFit:
    counts, biology = classes.count(sample.frame), known.best.biology
    if (occupied := np.count_nonzero(counts)) < 3:
        raise DataError(
            f"The lengths fall in only {occupied} {'class' if occupied == 1 else 'classes'}, which cannot show "
            "how numbers fall with size. Give the lengths as they were measured, or in narrower classes."
        )
    if not counts[first_born(classes, biology.L0) :].any():
        raise DataError(f"No class with animals starts at or over the length at birth, {number(biology.L0)}.")
    model = CatchLengths(classes, counts, biology, known.has_k, fixed)
    if known_gear is not None:
        model = model.with_selectivity(np.maximum(known_gear.at(model.midpoints), 1e-9)[None])
    fit = CatchLengthFit(
        likelihood=model,
        observations=sample,
        optimum=find_optimum(model, fixed),
        known=known,
        counts=counts,
        gear=gear,
        known_gear=known_gear,
        reference_SPR=reference_SPR,
    )
    fit = replace(fit, likelihood=model.with_data(c_hat=float(np.fmax(fit.c_hat, 1))))
    if "F_over_M" in fixed:  # Nothing is asked of the lengths.
        return fit
    if reason := reasons.of_the_catch(fit) or reasons.on_a_bound(fit):
        return replace(fit, reason=reason)
    profile = fit.profile("F_over_M", points=0)
    return replace(profile.fit, reason=reasons.on_a_bound(profile.fit) or reasons.flat(profile))


def estimate_catch_lengths(
    sample: Sample,
    known: Known,
    gear: str | None,
    known_gear: KnownGear | None,
    reference_SPR: float | None,
    class_width: float | None,
    fixed: Mapping[str, float] | None,
) -> CatchLengthFit:
    if not is_dome(gear) and gear and known_gear is not None and known_gear.shares[-1] < 0.5:
        raise DataError(
            "The gear is said to catch the largest animals, but the selectivity is a dome.",
            [
                Remedy("It is a gillnet", gear="gillnet"),
                Remedy("Fit the selectivity", selectivity=None, mesh=None),
            ],
        )
    if reference_SPR is not None:
        reference_SPR = check_number(
            "The reference SPR (a fraction, such as 0.6)", reference_SPR, 0, 1, strict=True
        )
    classes = classes_of(sample.frame, class_width, known.best.biology.L0)
    return _fitted(sample, classes, known, gear, known_gear, reference_SPR, _in_own_names(fixed or {}))
