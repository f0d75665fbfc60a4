"""Refitting with chosen quantities held at given values, for profiles and surfaces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..arrays import Array
from .model import Derivatives, Model, jacobian
from .solver import minimise

if TYPE_CHECKING:
    from .fit import Fit


def coordinates(model: Model, names: Sequence[str], z: Array) -> Array:
    """The named quantities in their solver coordinates, on the last axis."""
    values = model.quantities(z)
    return np.stack([model.described[name].encode(values[name]) for name in names], axis=-1)


@dataclass
class _Tethered:
    """A model plus a quadratic penalty that pulls derived quantities to their `aims`."""

    model: Model
    names: Sequence[str]
    aims: Array
    stiffness: Array
    box: Array
    size: int
    definite: bool

    def derivatives(self, z: Array) -> Derivatives:
        f, g, h = self.model.derivatives(z)
        value, slopes = jacobian(lambda at: coordinates(self.model, self.names, at), z)
        miss, slopes = (value - self.aims) * self.stiffness, slopes * self.stiffness[:, None, :]
        pull = np.einsum("biq,bq->bi", slopes, miss)
        return f + 0.5 * (miss**2).sum(1), g + pull, h + slopes @ slopes.transpose(0, 2, 1)

    def valid(self, z: Array) -> Array:
        return self.model.valid(z)

    def take(self, rows: Any) -> Self:
        return replace(self, aims=self.aims[rows], stiffness=self.stiffness[rows])


class Constraint:
    """Holds `names` of a fit. `centre`, `spread` and all targets are in solver coordinates."""

    @np.errstate(all="ignore")
    def __init__(self, fit: "Fit", names: Sequence[str]) -> None:
        self.fit, self.model, self.names = fit, fit._model, list(names)
        value, slopes = jacobian(lambda at: coordinates(self.model, names, at), fit._z[None])
        self.centre, slopes = value[0], np.nan_to_num(slopes[0], posinf=0, neginf=0)
        shared = fit._curvature.working @ slopes
        self.se = np.sqrt(np.abs(np.diag(slopes.T @ shared)))
        self.spread = np.where(self.se > 0, np.minimum(self.se, 0.5), 0.1)
        self.direction = (shared @ np.linalg.pinv(slopes.T @ shared)).T

    def reach(self, which: int) -> Array:
        """How far a quantity may be taken each way."""
        p, centre = self.model.described[self.names[which]], self.centre[which]
        far = 12.0 if p.transform == "log" else 1e3
        limits = p.encode((p.lower, p.upper)) + np.array([2e-3, 0]) * (p.transform == "log")
        low, high = max(p.box[0], limits[0], centre - far), min(p.box[1], limits[1], centre + far)
        return np.array([min(low, centre), max(high, centre)])

    def guess(self, targets: Array) -> Array:
        """Where the optimum would be if the likelihood were quadratic."""
        return self.fit._z + (targets - self.centre) @ self.direction

    @np.errstate(all="ignore")
    def solve(self, targets: Array, *starts: Array) -> tuple[Array, Array]:
        """The best point for each row of `targets` over all `starts`, and its nll: NaN where none was found."""
        model, free = self.model, self.fit._free.copy()
        z = np.concatenate([np.broadcast_to(start, (len(targets), len(free))) for start in starts])
        z[:, ~free] = self.fit._z[~free]
        wanted = np.tile(targets, (len(starts), 1))
        own = np.array([name in model.names for name in self.names])
        places = [model.names.index(name) for name in self.names if name in model.names]
        z[:, places], free[places] = wanted[:, own], False
        if own.all():
            z, nll, found = minimise(model, z, free)
        else:
            z, nll, found = self._tether(z, free, wanted, ~own)
        nll = np.where(found & model.valid(z), nll, np.inf).reshape(len(starts), -1)
        best, rows = nll.argmin(0), np.arange(len(targets))
        lowest = nll[best, rows]
        return z.reshape(len(starts), len(targets), -1)[best, rows], np.where(np.isfinite(lowest), lowest, np.nan)

    def _tether(self, z: Array, free: Array, wanted: Array, which: Array) -> tuple[Array, Array, Array]:
        """The method of multipliers: each round moves the aim by what the last one missed."""
        model, names = self.model, np.array(self.names)[which].tolist()
        width = np.maximum(self.spread, np.minimum(np.abs(wanted - self.centre), 3))[:, which]
        wanted = wanted[:, which]
        tethered = _Tethered(model, names, wanted.copy(), 30 / width, model.box, model.size, model.definite)
        found, rows = np.zeros(len(z), bool), np.arange(len(z))
        for _ in range(8):
            z[rows], _, converged = minimise(tethered.take(rows), z[rows], free, iterations=80)
            miss = coordinates(model, names, z[rows]) - wanted[rows]
            error = np.abs(miss / width[rows]).max(1)
            found[rows] = converged & (error < 1e-3)
            tethered.aims[rows] -= np.nan_to_num(miss, posinf=0, neginf=0)
            if not len(rows := rows[error > 1e-5]):
                break
        return z, np.concatenate([model.nll(row[None]) for row in z]) if model.size > 1e5 else model.nll(z), found
