"""Sizes at age with scatter proportional to size, and with true age as a random effect (Cope & Punt 2007)."""

from collections.abc import Collection
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import digamma, gammaln

from ..arrays import Array, Values, case_weights
from ..inference.parameters import Parameter
from ..inference.scored import Scored, log_sum, mean_over
from ..sample import Sample
from .curves import GrowthCurve
from .length_at_age import LengthAtAge, OnACurve, rough_curves
from .scaling import in_units

HALF_LOG_2PI = 0.5 * np.log(2 * np.pi)
CV_LENGTH = Parameter(
    "cv_length", "Scatter about the curve, as a share of size", transform="log", search=(1e-6, 10)
)
OF_READS = (
    Parameter("cv_age", "Scatter of reads, as a share of the true age", transform="log", search=(1e-3, 2)),
    Parameter("age_shape", "Shape of the gamma distribution of true ages", transform="log", search=(0.05, 1e3)),
    Parameter("age_scale", "Scale of that distribution", "age", transform="log", search=(1e-4, 1e2)),
)
# A count of whole bands is out by up to half a year even if it is right, which is this variance.
ROUNDING = 1 / 12


def reads_of(rows: pd.DataFrame) -> Array:
    names = [name for name in rows.columns.tolist() if name.startswith("read:")]
    return rows[names].to_numpy(float) if names else np.empty((len(rows), 0))


def has_latent_age(reads: Array) -> Array:
    """An animal that is read as 0 throughout is taken to be of known age."""
    return np.nan_to_num(reads).max(axis=1, initial=0) > 0


def rounding_variance(reads: Array) -> float:
    made = reads[has_latent_age(reads)]
    made = made[~np.isnan(made)]
    # Whole counts may all have had the same part of a year added.
    return ROUNDING if len(np.unique(np.round(made % 1, 6))) == 1 or (made == 0).any() else 0.0


def cv_between_reads(reads: Array) -> float:
    """A rough CV from the reads alone; NaN if no animal has two."""
    repeated = reads[has_latent_age(reads) & ((~np.isnan(reads)).sum(1) > 1)]
    if not len(repeated):
        return np.nan
    return float(np.sqrt(np.nanvar(repeated, axis=1, ddof=1).sum() / (np.nanmean(repeated, axis=1) ** 2).sum()))


class ProportionalScatter(OnACurve, Scored):
    """Size ~ N(L(a), (cv_length L(a))²). An animal with reads r_j has the likelihood

        ∫ N(size; L(a), (cv_length L(a))²) Π_j N(r_j; a, (cv_age a)² + rounding) g(a) da,

    where g is gamma. The animals of known age come first in every array.
    """

    batched = ("weights", "lengths", "mean_read", "read_squares")

    def __init__(
        self,
        growth: GrowthCurve,
        rows: pd.DataFrame,
        whole: Sample,
        given: Collection[str],
        references: Values,
        cv_age: float,
        fineness: int,
    ) -> None:
        """`cv_age` is a rough value, which sets the grid that ages are summed over."""
        self.plain = LengthAtAge(growth, rows, whole, False, given, references)
        self.growth, self.references, self.of_curve, self.span = (
            growth,
            references,
            self.plain.of_curve,
            self.plain.span,
        )
        has_reads = reads_of(whole.frame).size > 0
        self.title = growth.title
        extra = in_units((CV_LENGTH, *(OF_READS if has_reads else ())), whole.units, 1.0, self.span)
        self.parameters, self.derived = (*self.plain.parameters[:-1], *extra), self.plain.derived

        rows = rows.iloc[np.repeat(np.arange(len(rows)), rows["count"].astype(int))]
        is_latent = has_latent_age(reads_of(rows))
        rows = rows.iloc[np.lexsort((rows["length"], rows["age"], is_latent))]
        self.n, self.known = len(rows), int((~is_latent).sum())
        self.ages, self.lengths = rows["age"].to_numpy(float)[: self.known], rows["length"].to_numpy(float)[None]
        self.weights = np.ones((1, self.n))
        self.animal = pd.factorize(rows["animal"])[0] if "animal" in rows else np.arange(self.n)
        self.resampling = ("cases",) if "animal" in rows else self.resampling

        reads = reads_of(rows)[self.known :]
        self.reads, self.rounding = (
            (~np.isnan(reads)).sum(1),
            rounding_variance(reads_of(whole.frame)) if has_reads else 0.0,
        )
        self.rough_cv, self.nodes = cv_age, 20 * 2**fineness + 1
        self.reach = min(7.0 * 1.2**fineness, 12)
        self.mean_read, self.read_squares = self._summarised(reads[None])
        self.size = 10 * (self.known + self.nodes * len(reads))

    @staticmethod
    def _summarised(reads: Array) -> tuple[Array, Array]:
        """Their mean and their sum of squares about it say all that the reads do."""
        mean = np.nansum(reads, -1) / np.maximum((~np.isnan(reads)).sum(-1), 1)
        return mean, np.nansum((reads - mean[..., None]) ** 2, -1)

    def _grid(self) -> tuple[Array, Array]:
        """Ages about each animal's mean read, and the log of their weights, as [replicate, animal, node].

        They are even in u, where a = bend × sinh u. That is even in ln a, except where rounding matters.
        """
        if (kept := vars(self).get("_kept")) and kept[0] is self.mean_read:
            return kept[1]
        bend, half = (
            max(np.sqrt(self.rounding) / self.rough_cv, 1e-9),
            self.reach * self.rough_cv / np.sqrt(self.reads),
        )
        centre = np.arcsinh(self.mean_read / bend)
        low, high = np.maximum(centre - half, 0), centre + np.minimum(1.3 * half, 3)
        step = ((high - low) / self.nodes)[..., None]
        u = low[..., None] + step * (np.arange(self.nodes) + 0.5)
        self._kept = (self.mean_read, (bend * np.sinh(u), np.log(bend * np.cosh(u) * step)))
        return self._kept[1]

    def scattered(self, size: Array, values: Values, scores: Array) -> Array:
        return size * (1 + values["cv_length"] * scores)

    def _sizes(self, z: Array, ages: Array, with_slopes: bool) -> tuple[Array, list[Array]]:
        """The curve at ages whose last axes are beyond the batch's, and its derivative in each of its
        parameters.
        """

        def size(at: Array) -> Array:
            return self.growth.length(
                ages, **self.shape(self.values(at.reshape(len(at), *[1] * (ages.ndim - 1), -1)))
            )

        here, steps = size(z), 1e-5 * np.eye(z.shape[1])[: len(self.of_curve) if with_slopes else 0]
        return here, [(size(z + step) - size(z - step)) / 2e-5 for step in steps]

    def _of_known_ages(self, z: Array, with_scores: bool) -> tuple[Array, Array]:
        cv, (size, slopes) = self.columns(z)["cv_length"], self._sizes(z, self.ages[None], with_scores)
        ratio = self.lengths[:, : self.known] / size
        score = (ratio - 1) / cv
        scores = np.zeros((len(z), len(self.parameters), self.known))
        for i, slope in enumerate(slopes):
            scores[:, i] = (1 - score * ratio / cv) / size * slope
        scores[:, len(self.of_curve)] = 1 - score**2
        return np.log(cv * size) + score**2 / 2 + HALF_LOG_2PI, scores

    def _of_latent_ages(self, z: Array, with_scores: bool) -> tuple[Array, Array]:
        p, (age, log_weight) = self.values(z[:, None, None, :]), self._grid()
        (size, slopes), reads = self._sizes(z, age, with_scores), self.reads[:, None]
        size = np.maximum(
            size, 1e-9 * self.parameters[0].scale
        )  # No animal is of an age at which the curve is below 0.
        ratio = self.lengths[:, self.known :, None] / size
        score, log_age = (ratio - 1) / p["cv_length"], np.log(age)
        by_cv = (p["cv_age"] * age) ** 2
        variance = by_cv + self.rounding
        misses = (self.read_squares[..., None] + reads * (self.mean_read[..., None] - age) ** 2) / variance
        of_length = np.log(p["cv_length"] * size) + score**2 / 2
        of_reads = (reads * np.log(variance) + misses) / 2
        of_age = (p["age_shape"] - 1) * log_age - age / p["age_scale"]
        log_total, shares = log_sum(log_weight + of_age - of_length - of_reads)
        shape, scale = p["age_shape"][..., 0], p["age_scale"][..., 0]
        nll = gammaln(shape) + shape * np.log(scale) + (1 + self.reads) * HALF_LOG_2PI - log_total
        if not with_scores:
            return nll, np.empty(0)
        by_size = shares * (1 - score * ratio / p["cv_length"]) / size
        scores = [mean_over(by_size, slope) for slope in slopes]
        scores.append(1 - mean_over(shares, score**2))
        scores.append(mean_over(shares, (reads - misses) * by_cv / variance))
        scores.append(shape * (digamma(shape) + np.log(scale) - mean_over(shares, log_age)))
        scores.append(shape - mean_over(shares, age) / scale)
        return nll, np.stack(scores, axis=1)

    def by_animal(self, z: Array, with_scores: bool) -> tuple[Array, Array | None]:
        parts = [self._of_known_ages(z, with_scores)]
        if self.known < self.n:
            parts.append(self._of_latent_ages(z, with_scores))
        nll, scores = zip(*parts, strict=True)
        return np.concatenate(nll, axis=-1), np.concatenate(scores, axis=-1) if with_scores else None

    def starts(self, fixed: Array) -> Array:
        values = rough_curves(self.plain, self.values(fixed))
        ages = self.mean_read[0] if self.known < self.n else np.array([1.0, 2.0])
        scale = max(ages.var(), 0.01 * ages.mean() ** 2) / ages.mean()
        others = {"cv_age": self.rough_cv, "age_shape": ages.mean() / scale, "age_scale": scale}
        return self.points({**values, **others, "cv_length": values["sigma"] / self.lengths.mean()}, fixed)

    def resample(self, z: Array, rng: np.random.Generator, size: int, kind: str) -> Self:
        if kind == "cases":
            # Newborns and aged animals were collected apart, so each keeps its number.
            strata = (
                [self.animal]
                if self.known in (0, self.n)
                else [np.arange(self.known), np.arange(self.n - self.known)]
            )
            counts = [
                case_weights(rng, size, np.unique(animals), animals.max() + 1)[:, animals] for animals in strata
            ]
            return self.roughly().with_data(weights=np.hstack(counts))
        p, latent = self.values(z), self.n - self.known
        ages, arrays = np.tile(self.ages, (size, 1)), {}
        if latent:
            true = rng.gamma(p["age_shape"], p["age_scale"], (size, latent, 1))
            errors = rng.standard_normal((size, latent, self.reads.max()))
            reads = np.abs(true + np.sqrt((p["cv_age"] * true) ** 2 + self.rounding) * errors)
            mean, squares = self._summarised(
                np.where(np.arange(reads.shape[-1]) < self.reads[:, None], reads, np.nan)
            )
            ages, arrays = np.hstack([ages, true[..., 0]]), {"mean_read": mean, "read_squares": squares}
        lengths = self.scattered(self.growth.length(ages, **self.shape(p)), p, rng.standard_normal(ages.shape))
        return self.roughly().with_data(lengths=lengths, **arrays)
