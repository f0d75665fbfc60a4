"""A bounded Levenberg-Marquardt minimiser that moves many points at once.

Starting values, bootstrap replicates and the points of a profile are all rows of one batch. Each row has its own
damping and its own test of convergence, and leaves the batch when it is done.
"""

from typing import NamedTuple, Protocol, Self

import numpy as np

from ..arrays import Array
from ..progress import checkpoint
from .model import Derivatives, Model

BATCH_NUMBERS = 250_000
UNDAMPED = 1e-12
LONGEST_STEP = 2.0


class Objective(Protocol):
    size: int
    definite: bool
    rough: bool

    @property
    def box(self) -> Array: ...

    def derivatives(self, z: Array) -> Derivatives: ...

    def valid(self, z: Array) -> Array: ...

    def take(self, rows: Array | slice) -> Self: ...


class Solution(NamedTuple):
    z: Array
    nll: Array
    converged: Array


def evaluate(objective: Objective, z: Array) -> Derivatives:
    """Derivatives in cache-sized pieces, with an infinite nll wherever they are not all finite."""
    rows = max(1, BATCH_NUMBERS // objective.size)
    if len(z) <= rows:
        f, g, h = objective.derivatives(z)
    else:
        cuts = [slice(i, i + rows) for i in range(0, len(z), rows)]
        pieces = [objective.take(cut).derivatives(z[cut]) for cut in cuts]
        f, g, h = (np.concatenate(part) for part in zip(*pieces, strict=True))
    if not np.isfinite(f.sum() + g.sum() + h.sum()):
        bad = ~np.isfinite(f + g.sum(1) + h.sum((1, 2)))
        f[bad], g[bad], h[bad] = np.inf, 0, 0
    return f, g, h


def nll_of(model: Model, z: Array) -> Array:
    """The nll of many points on the observed data, a few at a time if the sample is large."""
    rows = max(1, 8 * BATCH_NUMBERS // model.size)
    return np.concatenate([model.nll(z[i : i + rows]) for i in range(0, len(z), rows)])


def _solved(matrices: Array, sides: Array) -> Array:
    """x from A x = b, for each of a batch of positive definite A.

    LAPACK takes them one by one. Many small ones are quicker to eliminate together, a column at a time.
    """
    batch, count = sides.shape
    if batch < 30 * count or count > 6:
        return np.linalg.solve(matrices, sides[..., None])[..., 0]
    rows = np.empty((count, count + 1, batch))
    rows[:, :-1], rows[:, -1] = matrices.transpose(1, 2, 0), sides.T
    for i in range(count):
        pivot = rows[i, i + 1 :] / rows[i, i]
        rows[:, i + 1 :] -= rows[:, i, None] * pivot
        rows[i, i + 1 :] = pivot
    return rows[:, -1].T


def _step(g: Array, h: Array, moving: Array, damping: Array, definite: bool) -> tuple[Array, Array]:
    """The damped Newton step, and the gradient in units of each parameter's own standard error."""
    scale = moving / np.sqrt(np.abs(h.diagonal(0, 1, 2)) + 1e-8)
    scaled = h * np.einsum("bi,bj->bij", scale, scale)
    if not definite:
        values, vectors = np.linalg.eigh(scaled)
        scaled = (vectors * np.abs(values)[:, None, :]) @ vectors.transpose(0, 2, 1)
    diagonal = np.einsum("bii->bi", scaled)
    diagonal += damping[:, None] + ~moving
    slope = g * scale
    return -_solved(scaled, slope) * scale, slope


def _within(z: Array, step: Array, low: Array, high: Array) -> Array:
    """The point reached by a step that is shortened, not bent, where it meets a bound."""
    longest = LONGEST_STEP * (1 + np.abs(z))
    step = np.minimum(np.maximum(step, -longest), longest)
    trial = z + step
    clipped = np.minimum(np.maximum(trial, low), high)
    crossed = clipped != trial
    if not crossed.any():
        return trial
    room = np.where(crossed & (clipped != z), (clipped - z) / step, 1.0)
    share = room.min(axis=1, keepdims=True)
    return np.where(crossed & (room <= share), clipped, np.clip(z + share * step, low, high))


def _learned(h: Array, step: Array, change: Array) -> Array:
    """The curvature, corrected by how the gradient did `change` over a step (BFGS, with Powell's damping)."""
    expected = np.einsum("bij,bj->bi", h, step)
    before, seen = (np.einsum("bi,bi->b", step, vector)[:, None] for vector in (expected, change))
    share = np.where(seen < 0.2 * before, 0.8 * before / (before - seen), 1.0)
    change, seen = share * change + (1 - share) * expected, share * seen + (1 - share) * before
    new = (
        h
        + change[:, :, None] * (change / seen)[:, None, :]
        - expected[:, :, None] * (expected / before)[:, None, :]
    )
    return np.where(np.isfinite(new).all((1, 2), keepdims=True), new, h)


@np.errstate(all="ignore")
def minimise(
    objective: Objective,
    starts: Array,
    free: Array,
    iterations: int = 200,
    tolerance: float = 1e-8,
    race: bool = False,
) -> Solution:
    """Minimise from each row of `starts`, moving only the `free` parameters, which may differ by row.

    A row is done when a full Newton step would gain less than `tolerance` / 2 in the nll, or when no step helps.
    In a `race` among starts, a row also drops out if it is still far behind after a fair run.
    """
    free = np.broadcast_to(free, starts.shape)
    low, high = np.where(free, objective.box[0], -np.inf), np.where(free, objective.box[1], np.inf)
    z = np.clip(starts, low, high)
    f, g, h = evaluate(objective, z)
    result = Solution(z.copy(), f.copy(), np.zeros(len(z), bool))
    rows, damping, refused = np.arange(len(z)), np.full(len(z), UNDAMPED), np.zeros(len(z), bool)
    for iteration in range(iterations + 1):
        checkpoint()
        at_low, at_high = z <= low, z >= high
        is_on_a_bound = (at_low | at_high).any()
        moving = free & ~(at_low & (g > 0) | at_high & (g < 0)) if is_on_a_bound else free
        step, slope = _step(g, h, moving, damping, objective.definite)
        if is_on_a_bound and (outward := at_low & (step < 0) | at_high & (step > 0)).any():
            step, _ = _step(g, h, moving & ~outward, damping, objective.definite)
        gain = -np.einsum("bi,bi->b", g, step)
        done = ~(gain >= tolerance + 1e-14 * np.abs(f)) & ((damping < 1e-9) | refused) | (damping > 1e9)
        done |= refused & (gain < 1e-9)
        if iteration % 8 == 7:
            done |= ~objective.valid(z)
        if race and iteration >= 12 and result.converged.any():
            valid = result.converged & objective.valid(result.z)
            done |= f - 10 * gain > result.nll[valid].min(initial=np.inf) + 20
        leaving = done | (iteration == iterations)
        if leaving.any():
            level = np.einsum("bi,bi->b", slope, slope) < max(1e-4, 100 * tolerance)
            result.z[rows], result.nll[rows] = z, f
            result.converged[rows] = (done | (gain < 1e-9)) & level & np.isfinite(f)
            if leaving.all():
                break
            keep = np.flatnonzero(~leaving)
            rows, z, f, g, h, step, gain, damping = (a[keep] for a in (rows, z, f, g, h, step, gain, damping))
            objective, free, low, high = objective.take(keep), free[keep], low[keep], high[keep]
        trial = _within(z, step, low, high)
        new = evaluate(objective, trial)
        refused = ~(new[0] < f)
        expected = -np.einsum("bi,bi->b", g, trial - z)
        poor = refused | (f - new[0] < 0.1 * expected)
        damping = np.where(poor, np.maximum(damping * 6, 1e-7), np.maximum(damping / 5, UNDAMPED))
        damping[refused & (damping < 1e-3)] *= 6
        if objective.rough:
            h = np.where(np.isfinite(new[0])[:, None, None], _learned(h, trial - z, new[1] - g), h)
            new = (new[0], new[1], h)
        if refused.any():
            for now, before in zip((trial, *new), (z, f, g, h), strict=True):
                now[refused] = before[refused]
        z, (f, g, h) = trial, new
    return result


def ranked(model: Model, solution: Solution) -> Array:
    """Row numbers from best to worst, with artefacts of the likelihood last."""
    return np.lexsort((solution.nll, ~(model.valid(solution.z) & np.isfinite(solution.nll))))


def finish(model: Model, z: Array, free: Array, iterations: int, tolerance: float) -> Solution:
    """Carry slow rows on to the end, by the model's detour if it has one."""
    with np.errstate(all="ignore"):
        detour = model.detour(z, free)
    if detour is None:
        return minimise(model, z, free, iterations, tolerance)
    other, start, back = detour
    there = minimise(other, start, free=np.ones(start.shape[1], bool), iterations=iterations, tolerance=tolerance)
    with np.errstate(all="ignore"):
        returned = np.clip(back(there.z), *model.box)
        returned = np.where(np.isfinite(model.nll(returned))[:, None], returned, z)
    here = minimise(model, returned, free, iterations // 10, tolerance)
    # Where the detour's optimum lies beyond this model's range, the answer is the edge of that range.
    beyond = there.converged & ~here.converged & model.ran_off(returned).any(1) & np.isfinite(here.nll)
    arrived = here.converged | beyond | there.converged & (here.nll < there.nll + 1e-6)
    return Solution(
        np.where(beyond[:, None] & ~model.ran_off(here.z).any(1, keepdims=True), returned, here.z),
        here.nll,
        arrived,
    )


def search(model: Model, fixed: Array, starts: Array | None = None) -> Solution:
    """The careful solver: a short run from every start, then a long one from the best few. Best row first."""
    free = np.isnan(fixed)
    sketch = model.sketch()
    with np.errstate(all="ignore"):
        starts = sketch.starts(fixed) if starts is None else starts
    rough = minimise(sketch, starts, free, iterations=40, tolerance=1e-6, race=True)
    order = ranked(sketch, rough)
    _, distinct = np.unique(np.round(rough.nll[order], 4), return_index=True)
    best = order[np.sort(distinct)[:4]]
    # A start that has stopped moving far above the best cannot overtake it.
    best = best[rough.nll[best] <= rough.nll[best[0]] + np.where(rough.converged[best], 1, 10)]
    fine = minimise(model, rough.z[best], free, iterations=40, tolerance=1e-13)
    if not fine.converged.all():
        fine = finish(model, fine.z, free, 1000, 1e-13)
    order = ranked(model, fine)
    return Solution(model.canonical(fine.z[order]), fine.nll[order], fine.converged[order])
