"""Growth averaged over several curves by their Akaike weights (Burnham & Anderson 2002)."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import overload

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..arrays import Array, Numeric, Values, as_floats, like_input
from ..calls import recorded
from ..errors import DataError, Problem, check_level
from ..inference.bootstrap import Bootstrap
from ..inference.compare import model_table
from ..inference.grouped import base_name
from ..inference.model import jacobian
from ..notes import doubt
from ..results import Result, result
from ..text import listing
from .curves import CURVES, Asymptotic
from .fit import GrowthFit

AVERAGED_MODELS = ("von_bertalanffy", "gompertz", "logistic")
_RICHARDS = ("Linf", "k", "t0", "beta")


def _variance_factor(fit: GrowthFit) -> float:
    """n / (n − p), as R's `nls` has it."""
    return fit.n / (fit.n - fit.n_parameters + 1)


def _with_slopes(fit: GrowthFit, age: float | Iterable[float], group: str | None) -> tuple[Array, Array]:
    return jacobian(lambda z: fit.curve(z[:, 0], age, "length", group)[:, None], fit.point[None])


@result
class ModelAverage(Result):
    """`Linf` and `L0` by name, with `se`; and length at age by `predict` and `band`. k means something else in
    each curve, so it has no average. `fits` has each model's fit.
    """

    fits: dict[str, GrowthFit]
    comparison: pd.DataFrame
    bootstraps: dict[str, Bootstrap[GrowthFit]] | None = None

    @property
    def weights(self) -> pd.Series:
        return self.comparison["weight"][list(self.fits)]

    @property
    def best(self) -> GrowthFit:
        return self.fits[self.weights.idxmax()]

    def _averaged(self, estimates: Array, errors: Array) -> tuple[Array, Array]:
        """θ̄ = Σ w θ, and se = Σ w √(se² + (θ − θ̄)²), over the first axis."""
        weights, factors = self.weights.to_numpy(), np.array([_variance_factor(fit) for fit in self.fits.values()])
        mean = weights @ estimates
        return mean, weights @ np.sqrt(factors[:, None] * errors**2 + (estimates - mean) ** 2)

    @cached_property
    def table(self) -> pd.DataFrame:
        best = self.best
        names = list(
            dict.fromkeys(best.full_name(name, group) for group in best.groups or [""] for name in ("Linf", "L0"))
        )
        estimates, errors = (
            np.array([[getattr(fit, part).get(name, np.nan) for name in names] for fit in self.fits.values()])
            for part in ("values", "standard_errors")
        )
        with np.errstate(invalid="ignore"):
            mean, se = self._averaged(estimates, errors)
        half = 1.959964 * se
        columns = {"estimate": mean, "se": se, "lower": mean - half, "upper": mean + half}
        return pd.DataFrame(columns, pd.Index(names, name="parameter"))

    @property
    def se(self) -> pd.Series:
        return self.table["se"].rename_axis(None)

    def __getitem__(self, name: str) -> float:
        if name not in self.table.index:
            why = (
                " k means something else in each curve, so it is never averaged." if base_name(name) == "k" else ""
            )
            raise KeyError(f"This average has no {name!r}. It has {listing(self.table.index)}.{why}")
        return float(self.table.loc[name, "estimate"])

    def _at(self, age: float | Iterable[float], group: str | None) -> tuple[Array, Array]:
        sizes, errors = [], []
        for fit in self.fits.values():
            size, slopes = _with_slopes(fit, age, group)
            sizes.append(size[0])
            errors.append(np.sqrt(np.abs(np.einsum("ix,ij,jx->x", slopes[0], fit.curvature.working, slopes[0]))))
        return self._averaged(np.array(sizes), np.array(errors))

    @overload
    def predict(self, age: float, group: str | None = None) -> float: ...
    @overload
    def predict(self, age: Iterable[float], group: str | None = None) -> Array: ...
    def predict(self, age: float | Iterable[float], group: str | None = None) -> Numeric:
        """The averaged size at each age."""
        return like_input(self._at(age, group)[0], age)

    def band(self, age: float | Iterable[float], level: float = 0.95, group: str | None = None) -> pd.DataFrame:
        """The averaged size at each age, with an interval that allows for not knowing which curve is right."""
        (size, se), z = self._at(age, group), ndtri((1 + check_level(level)) / 2)
        columns = {"estimate": size, "se": se, "lower": size - z * se, "upper": size + z * se}
        return pd.DataFrame(columns, pd.Index(as_floats("age", age).ravel(), name="age"))

    @recorded
    def bootstrap(self, n: int = 1000, seed: int | None = 1) -> "ModelAverage":
        """The same average with about `n` refits, shared among the models by weight, for `life.with_growth`."""
        shares = (self.weights * n).round().astype(int)
        drawn = {name: self.fits[name].bootstrap(count, seed) for name, count in shares.items() if count > 1}
        return replace(self, bootstraps=drawn)

    def _as_richards(self, fit: GrowthFit, values: Mapping[str, Numeric], group: str) -> Values:
        curve = CURVES[fit.model]
        if fit.model not in (*AVERAGED_MODELS, "richards") or not isinstance(curve, Asymptotic):
            raise DataError(
                f"An average with the {curve.title} curve cannot feed a life history. Leave that curve out."
            )
        shape = {name: values[full] for name in _RICHARDS if (full := fit.full_name(name, group)) in fit}
        return {"beta": curve.shapes[0] + 0 * shape["k"], **shape}

    def richards_curve(self, group: str) -> tuple[dict[str, float], Values | None]:
        """The average as one Richards curve, and any refits as such curves too. Each model is exactly one of
        those.
        """
        from scipy.optimize import least_squares  # It is slow to import.

        ages = np.linspace(0, 1.5 * self.best.data["age"].max(), 60)
        size, start = self.predict(ages, group), self._as_richards(self.best, self.best.values, group)

        # It keeps the averaged L∞, which is the one that is shown.
        Linf, others = self[self.best.full_name("Linf", group)], _RICHARDS[1:]

        def misses(x: Array) -> Array:
            return (CURVES["richards"].length(ages, Linf=Linf, **dict(zip(others, x, strict=True))) - size) / Linf

        # The position t0 is steadier in the search if β does not start exactly at a special case.
        found = least_squares(misses, [start[name] - 1e-3 * (name == "beta") for name in others], x_scale="jac").x
        curve = {"Linf": Linf, **dict(zip(others, found.tolist(), strict=True))}
        if not self.bootstraps:
            return curve, None
        parts = [self._as_richards(refits.fit, refits.as_refitted, group) for refits in self.bootstraps.values()]
        return curve, {name: np.concatenate([part[name] for part in parts]) for name in _RICHARDS}


def average(candidates: Mapping[str, Callable[[], GrowthFit]]) -> ModelAverage:
    """`candidates` has a function that fits each model."""
    fits, failures = dict[str, GrowthFit](), dict[str, Problem]()

    def kept(name: str) -> GrowthFit:
        try:
            fits[name] = candidates[name]()
        except Problem as problem:
            failures[name] = problem
            raise
        return fits[name]

    table = model_table({name: partial(kept, name) for name in candidates})
    said = [
        doubt(
            "curve_not_averaged",
            f"The {name} curve is not in the average. {failure.cause}",
            f"It leaves out the {name} curve, which failed.",
            in_python=failure.advice,
        )
        for name, failure in failures.items()
    ]
    found = ModelAverage(fits=fits, comparison=table)
    others = [
        note.headed(name) for name, fit in fits.items() for note in fit.search_warnings() if fit is not found.best
    ]
    best = found.best
    of_best = [
        note if note in (*best.doubts, *best.observations.notes) else note.headed(best.likelihood.title)
        for note in best.warnings
    ]
    return replace(found, said=(*said, *of_best, *others))
