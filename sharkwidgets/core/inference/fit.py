"""A maximum-likelihood fit of any model, and the way from it to every kind of interval."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..arrays import Array, as_floats, like_input
from ..calls import recorded
from ..charts import Chart
from ..distributions import Distribution
from ..errors import DataError, Doubt, FitError, Remedy, check_choice, check_number, doubts_among
from ..results import Result, noted
from ..sample import Sample
from ..text import listing, number
from ..units import Units
from .bootstrap import Bootstrap, bootstrap
from .covariance import Curvature, curvature
from .draws import Draws
from .grouped import base_name, in_group
from .model import Model
from .posterior import Posterior, sample_posterior
from .profile import Profile, profiles
from .solver import search
from .surface import Surface, surface


def fixed_point(model: Model, fixed: Mapping[str, float]) -> Array:
    """The fixed values in solver coordinates, NaN elsewhere. A bare name fixes a parameter in every group."""
    point = np.full(len(model.parameters), np.nan)
    for name, value in fixed.items():
        check_choice("A fixed parameter", name, dict.fromkeys([*model.names, *map(base_name, model.names)]))
        for i, p in enumerate(model.parameters):
            if name in (p.name, base_name(p.name)):
                checked = check_number(f"The fixed {name}", value, p.lower, p.upper, strict=p.transform == "log")
                point[i] = p.encode(checked)
    return point


class Fit(Result):
    """Estimates by name (`fit["k"]`), with standard errors, information criteria and warnings.

    `nll` keeps every constant and sigma counts as a parameter, as in R. `params`, `se` and `cov` cover the
    model's own parameters, where a fixed one has an error of zero; `table` adds the derived quantities.
    """

    _model: Model
    _sample: Sample
    _fixed: dict[str, float]
    _z: Array
    _free: Array
    _inflation = 1.0
    _curves: tuple[str, ...] = ()
    _methods = ""
    nll: float
    converged: bool

    @classmethod
    def _estimate(
        cls,
        model: Model,
        sample: Sample,
        /,
        fixed: Mapping[str, float] | None = None,
        starts: Array | None = None,
        **fields: Any,
    ) -> Self:
        fixed = dict(fixed or {})
        point = fixed_point(model, fixed)
        best = search(model, point, starts)
        if not np.isfinite(best.nll[0]):
            remedy = "Free them, or check their units." if fixed else "Try another model."
            remedies = [Remedy("Free every parameter", fixed=None)] if fixed else []
            cause = " with these fixed values" if fixed else ""
            raise FitError(f"The {model.title} model cannot produce these data{cause}. {remedy}", remedies)
        state = {"_model": model, "_sample": sample, "_fixed": fixed, "_free": np.isnan(point), "_z": best.z[0]}
        return cls(
            **{"converged": bool(best.converged[0]), **fields}, **state, nll=float(best.nll[0]), _fields=fields
        )

    def _refit(self, fixed: Mapping[str, float], starts: Array | None = None) -> Self:
        return self._estimate(self._model, self._sample, fixed, starts, **self.__dict__["_fields"])

    @cached_property
    def _values(self) -> dict[str, float]:
        values = {name: float(value) for name, value in self._model.quantities(self._z).items()}
        # Fixed values are given back exactly, not after a trip through their logarithms.
        for name in np.array(self._model.names)[~self._free]:
            values[name] = float(self._fixed.get(name, self._fixed.get(base_name(name), values[name])))
        return values

    @cached_property
    def _curvature(self) -> Curvature:
        return self._measure_curvature()

    def _measure_curvature(self) -> Curvature:
        found = curvature(self._model, self._z, self._free)
        return found._replace(working=found.working * self._inflation, natural=found.natural * self._inflation)

    @cached_property
    def _errors(self) -> dict[str, float]:
        return dict(zip(self._values, np.sqrt(np.abs(np.diag(self._curvature.natural))), strict=True))

    @cached_property
    def _estimated(self) -> list[str]:
        """The quantities that the data bear on: free parameters, and what is derived from them."""
        count = len(self._free)
        return [
            name
            for i, (name, value) in enumerate(self._values.items())
            if (self._free[i] if i < count else np.isfinite(value) and self._errors[name] != 0)
        ]

    def __getitem__(self, name: str) -> float:
        if name not in self._values:
            raise KeyError(f"This fit has no {name!r}. It has {listing(self._values, 40)}.")
        return self._values[name]

    def _full_name(self, name: str, group: str) -> str:
        """What a group calls a quantity: its own name if that is split, and the bare one if it is shared."""
        return in_group(name, group) if in_group(name, group) in self._values else name

    def _group_value(self, name: str, group: str) -> float:
        return self._values.get(self._full_name(name, group), np.nan)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    @property
    def n(self) -> int:
        return self._model.n

    @property
    def n_parameters(self) -> int:
        return int(self._free.sum())

    @property
    def aic(self) -> float:
        return 2 * (self.nll + self.n_parameters)

    @property
    def aicc(self) -> float:
        k = self.n_parameters
        return self.aic + 2 * k * (k + 1) / (self.n - k - 1) if self.n > k + 1 else np.inf

    @property
    def params(self) -> pd.Series:
        return pd.Series({name: self._values[name] for name in self._model.names}, name="estimate")

    @property
    def cov(self) -> pd.DataFrame:
        names = self._model.names
        return pd.DataFrame(self._curvature.natural[: len(names), : len(names)], names, names, copy=True)

    @property
    def se(self) -> pd.Series:
        return self.table["se"].iloc[: len(self._free)].rename_axis(None)

    @property
    def correlation(self) -> pd.DataFrame:
        se = self.se[self._free]
        return self.cov.loc[se.index, se.index] / np.outer(se, se)

    @property
    def data(self) -> pd.DataFrame:
        """The rows that were used, under their own labels."""
        return self._sample.frame

    @property
    def left_out(self) -> pd.DataFrame:
        """Each row that was not used, with the reason."""
        return self._sample.left_out

    @property
    def units(self) -> Units:
        return self._sample.units

    @cached_property
    def groups(self) -> list[str]:
        return [label for label in self._sample.groups() if label]

    @cached_property
    def table(self) -> pd.DataFrame:
        found, described = self._curvature, self._model.described
        notes = np.select(
            [~self._free, found.on_bound, found.undetermined], ["fixed", "on a bound", "not estimable"], ""
        )
        columns = {
            "estimate": list(self._values.values()),
            "se": list(self._errors.values()),
            "unit": [described[name].unit for name in self._values],
            "meaning": [described[name].label for name in self._values],
            "note": [*notes.tolist(), *["derived"] * len(self._model.derived)],
        }
        return pd.DataFrame(columns, index=pd.Index(list(self._values), name="parameter"))

    def _cautions(self) -> list[str]:
        """What a reviewer would raise about this kind of fit."""
        return []

    def _search_warnings(self) -> list[str]:
        names, found = np.array(self._model.names), self._curvature
        said = [
            f"{name} is on a bound ({number(self[name])}), so it has no standard error. "
            "Use its profile, or fix it and refit."
            for name in names[found.on_bound]
        ]
        if found.undetermined.any():
            said.append(
                f"These data cannot determine {listing(names[found.undetermined])}: other values fit equally "
                "well. Fix a parameter, or choose a simpler model."
            )
        if not self.converged:
            said.append(
                "The search did not settle on a best fit, so do not use these estimates. Try a simpler model."
            )
        return said

    def _own_doubts(self) -> list[Doubt]:
        """Signs that this is the wrong model for these data."""
        return []

    @cached_property
    def doubts(self) -> list[Doubt]:
        return [*self._own_doubts(), *doubts_among(self._sample.notes)]

    @cached_property
    def warnings(self) -> list[str]:
        return list(
            dict.fromkeys([*self.doubts, *self._search_warnings(), *self._cautions(), *self._sample.notes])
        )

    def _curve(self, z: Array, x: Any, of: str | None, group: str | None) -> Array:
        if not self._curves:
            raise DataError(f"The {self._model.title} model has no curve to put a band on. Use .interval().")
        of = of or self._curves[0]
        check_choice("of=", of, self._curves)
        with np.errstate(all="ignore"):
            return self._model.curve(z, as_floats("x", x).ravel(), of, group or "")

    def _at(self, x: Any, of: str, group: str | None) -> Any:
        return like_input(self._curve(self._z[None], x, of, group), x)

    def _fit_charts(self, z: Array, draws: Draws | None = None, level: float = 0.95) -> list[Chart]:
        """The data with the model at `z`, and bands from `draws`."""
        raise NotImplementedError

    def _charts(self) -> list[Chart]:
        return self._fit_charts(self._z)

    def _point(self, values: Mapping[str, float]) -> Array:
        given = fixed_point(self._model, values)
        return np.where(np.isnan(given), self._z, given)

    def nll_at(self, values: Mapping[str, float]) -> float:
        """The nll with these parameters moved, and the rest left at their estimates."""
        with np.errstate(all="ignore"):
            return float(np.nan_to_num(self._model.nll(self._point(values)[None])[0], nan=np.inf, posinf=np.inf))

    @recorded
    def profile(self, name: str, level: float = 0.95, points: int = 40) -> Profile:
        """The profile likelihood of a fitted or derived quantity, with its interval."""
        return profiles(self, [name], level, points)[name]

    def profiles(
        self, names: Sequence[str] | None = None, level: float = 0.95, points: int = 40
    ) -> dict[str, Profile]:
        """The profiles of `names`, by default of every free parameter. This is faster than one at a time."""
        own = [name for name in self._estimated if name in self._model.names]
        return profiles(self, own if names is None else names, level, points)

    def intervals(self, level: float = 0.95, names: Sequence[str] | None = None) -> pd.DataFrame:
        """Profile intervals of `names`, by default of every free parameter."""
        found = self.profiles(names, level, points=0)
        rows = [(p.estimate, p.lower, p.upper, p.lower_open, p.upper_open) for p in found.values()]
        columns = ["estimate", "lower", "upper", "lower_open", "upper_open"]
        table = pd.DataFrame(rows, pd.Index(list(found), name="parameter"), columns)
        return noted(table, (warning for p in found.values() for warning in p.warnings))

    @recorded
    def surface(self, x: str, y: str, points: int = 25) -> Surface:
        """The likelihood over two quantities, with the other parameters refitted at each place."""
        return surface(self, x, y, points)

    @recorded
    def bootstrap(self, n: int = 1000, seed: int | None = 1, kind: str = "cases") -> Bootstrap:
        """Refit `n` times: to resampled animals ("cases") or to data simulated from the fit ("parametric")."""
        return bootstrap(self, n, seed, kind)

    @recorded
    def sample(
        self, priors: Mapping[str, Distribution] | None = None, n: int = 4000, seed: int | None = 1
    ) -> Posterior:
        """`n` draws from the posterior. Parameters without a prior get one that is flat on their natural scale."""
        return sample_posterior(self, priors or {}, n, seed)
