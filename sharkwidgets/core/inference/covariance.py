"""Standard errors from the curvature of the likelihood, and what that curvature cannot determine."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .model import Model, jacobian


class Curvature(NamedTuple):
    working: Array
    """The covariance in solver coordinates, zero for whatever is fixed, on a bound or undetermined."""
    natural: Array
    """The covariance of all quantities, fitted then derived; NaN for those without one."""
    on_bound: Array
    undetermined: Array


@np.errstate(all="ignore")
def curvature(model: Model, z: Array, free: Array) -> Curvature:
    low, high = model.box
    on_bound = free & ((z <= low + 1e-9) | (z >= high - 1e-9) | (model.ran_off(z) != 0))
    information = np.nan_to_num(model.information(z), posinf=0, neginf=0)
    undetermined = free & ~on_bound & (np.diag(information) < 1e-6)
    inner = np.flatnonzero(free & ~on_bound & ~undetermined)
    scale = 1 / np.sqrt(np.diag(information)[inner])
    values, vectors = np.linalg.eigh(information[np.ix_(inner, inner)] * np.outer(scale, scale))
    flat = values < (1e-11 if model.definite else 1e-7)
    undetermined[inner] = (vectors[:, flat] ** 2).sum(1) > 1e-4
    working = np.zeros_like(information)
    working[np.ix_(inner, inner)] = (
        (vectors[:, ~flat] / values[~flat]) @ vectors[:, ~flat].T * np.outer(scale, scale)
    )

    slopes = jacobian(lambda at: np.stack(list(model.quantities(at).values()), axis=-1), z[None])[1][0]
    lost = (np.abs(slopes[undetermined]) > 1e-9).any(0) | ~np.isfinite(slopes).all(0)
    lost[: len(z)] |= on_bound
    slopes = np.nan_to_num(slopes, posinf=0, neginf=0)
    natural = slopes.T @ working @ slopes
    natural[lost, :] = natural[:, lost] = np.nan
    return Curvature(working, natural, on_bound, undetermined)
