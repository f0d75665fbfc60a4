"""A model's log posterior, with priors on the natural scale whatever scale is sampled."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from ..distributions import Distribution
from ..errors import DataError, check_choice
from .estimate import Estimate
from .grouped import base_name
from .model import jacobian
from .solver import nll_of


def resolve(fit: Estimate, priors: Mapping[str, Distribution]) -> dict[str, Distribution]:
    """Priors by full name. A bare name applies to that quantity in every group."""
    model, resolved = fit.likelihood, {}
    for name, prior in priors.items():
        check_choice("A quantity with a prior", name, dict.fromkeys([*fit.values, *map(base_name, fit.values)]))
        if not isinstance(prior, Distribution) or prior.centre is None:
            raise DataError(
                f"The prior on {name} must be Normal(mean, sd), LogNormal(median, sd) or Uniform(low, high)."
            )
        resolved.update({full: prior for full in fit.values if name in (full, base_name(full))})
    free = set(np.array(model.names)[fit.free])
    for name in sorted(resolved, key=lambda name: name not in model.names):
        place = name if name in model.names else model.described[name].replaces
        if place not in free:
            raise DataError(
                f"{name} cannot have a prior: it is fixed, or follows from quantities that are fixed or have "
                "priors already. Remove one of them."
            )
        free.remove(place)
    return resolved


class LogPosterior:
    """A function of the free parameters: the log of those fitted in logs, the rest as they are."""

    def __init__(self, fit: Estimate, priors: Mapping[str, Distribution]) -> None:
        self.fit, self.model, self.priors = fit, fit.likelihood, priors
        self.free, self.point, self.overdispersion = fit.free, fit.point, fit.overdispersion_allowed
        transforms = np.array([p.transform for p in self.model.parameters])[fit.free]
        self.logged, self.squared = transforms == "log", transforms == "square"
        self.low, self.high = self.from_point(self.model.box)
        names = np.array(self.model.names)[fit.free].tolist()
        swaps = {self.model.described[name].replaces: name for name in priors if name not in names}
        # The quantities in which the prior is a product of independent densities.
        self.natural = [swaps.get(name, name) for name in names]
        self.swapped = bool(swaps)

    def from_point(self, z: Array) -> Array:
        y = z[..., self.free]
        return np.where(self.squared, np.sqrt(np.abs(y)), y)

    def to_point(self, y: Array) -> Array:
        z = np.empty((*y.shape[:-1], len(self.point)))
        z[...] = self.point
        z[..., self.free] = np.where(self.squared, y**2, y)
        return z

    def _natural(self, y: Array) -> Array:
        values = self.model.quantities(self.to_point(y))
        return np.stack([values[name] for name in self.natural], axis=-1)

    @np.errstate(all="ignore")
    def __call__(self, y: Array) -> Array:
        z = self.to_point(y)
        if self.swapped:
            natural, slopes = jacobian(self._natural, y)
            values = dict(zip(self.natural, natural.T, strict=True))
            density = np.linalg.slogdet(np.where(np.isfinite(slopes), slopes, 0))[1]
        else:
            values, density = self.model.values(z), y[:, self.logged].sum(1)
        for name, prior in self.priors.items():
            density += prior.log_density(values[name])
        density -= nll_of(self.model, z) / self.overdispersion
        inside = ((y >= self.low) & (y <= self.high)).all(1)
        return np.where(inside & np.isfinite(density), density, -np.inf)
