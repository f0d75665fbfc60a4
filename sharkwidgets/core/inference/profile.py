"""Profile likelihood: the interval is where the nll, refitted, stays within χ²(1)/2 of its minimum."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from scipy.special import chdtri

from .. import limits
from ..arrays import Array
from ..errors import DataError, check_choice, check_level, check_whole
from ..results import Result, result
from ..text import number
from .constrained import Constraint, Request, solve
from .estimate import F, F_co

T = TypeVar("T")
# Each step of a profile yields the refits it needs and is sent their answers, so that several profiles
# can share batches.
Steps = Generator[Request, tuple[Array, Array], T]
RUNGS = np.arange(1.0, 7.0)
# Enough to bracket the ends of an interval, where the likelihood is well behaved and no curve is wanted.
FEW_RUNGS = np.array([4.0, 6.0, 8.5])


@result
class Profile(Result, Generic[F_co]):
    """`lower` and `upper` of one quantity. An end that the data leave open is its limit, and is flagged.

    `table` has the curve: the nll and its rise `delta`, the Wald parabola, the other parameters, and the rise in
    each data stream. `fit` is the fit that was profiled, or a better one if profiling came upon it.
    """

    fit: F_co
    name: str
    level: float
    cutoff: float
    estimate: float
    lower: float
    upper: float
    lower_open: bool
    upper_open: bool
    trace: "_Trace"

    @cached_property
    def table(self) -> pd.DataFrame:
        fit, (u, z, delta) = self.fit, self.trace
        model = fit.likelihood
        value = model.described[self.name].decode(u)
        with np.errstate(all="ignore"):
            wald = 0.5 * ((value - self.estimate) / fit.standard_errors[self.name]) ** 2
            at_best, along = model.streams(fit.point[None]), model.streams(z)
        columns = {self.name: value, "nll": fit.nll + delta * fit.inflation, "delta": delta, "wald": wald}
        quantities = model.quantities(z)
        columns |= {name: quantities[name] for name in fit.estimated if name != self.name}
        columns |= {f"delta[{name}]": (along[name] - at_best[name]) / fit.inflation for name in along}
        return pd.DataFrame(columns)


class _Trace(NamedTuple):
    """Points along a profile: the held coordinate, the refitted parameters, and the rise in the nll."""

    u: Array
    z: Array
    delta: Array

    def rows(self, which: Array | slice) -> "_Trace":
        return _Trace(self.u[which], self.z[which], self.delta[which])

    def plus(self, other: "_Trace") -> "_Trace":
        return _Trace(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))

    def ordered(self) -> "_Trace":
        return self.rows(np.unique(self.u, return_index=True)[1])

    def interpolate(self, u: Array) -> Array:
        return np.column_stack([np.interp(u, self.u, column) for column in self.z.T])


def _solve(held: Constraint, u: Array, *starts: Array) -> Steps[_Trace]:
    z, nll = yield Request(held, u[:, None], starts)
    return _Trace(u, z, np.round((nll - held.fit.nll) / held.fit.inflation, 10) + 0.0)


def _climb(held: Constraint, top: float, rungs: Array) -> Steps[list[_Trace]]:
    """Walk down and up from the estimate in growing steps, until the nll has risen by `top` or the way ends."""
    sides = [_Trace(held.centre, held.fit.point[None], np.zeros(1))] * 2
    reach, steps = held.reach(0), np.array([-0.4, 0.4]) * held.spread[0] * np.sqrt(top / 3.8)
    slopes, stumbles, steps_taken = [held.direction[0]] * 2, [0, 0], 0
    going = [side for side in (0, 1) if abs(reach[side] - held.centre[0]) > 1e-9]
    while going:
        u = np.clip([sides[s].u[-1] + steps[s] * rungs for s in going], *reach)
        last = np.repeat([sides[s].z[-1] for s in going], len(rungs), axis=0)
        ahead = np.vstack([np.outer(u[i] - sides[s].u[-1], slopes[s]) for i, s in enumerate(going)])
        # Near the estimate of a well-behaved model, a straight line is start enough.
        wary = not held.model.definite or any(stumbles) or steps_taken > 1
        steps_taken += 1
        starts = [last + ahead, last] if wary else [last + ahead]
        wave = yield from _solve(held, u.ravel(), *starts)
        for i, side in enumerate(list(going)):
            new = wave.rows(slice(i * len(rungs), (i + 1) * len(rungs)))
            ends = np.isnan(new.delta) | (new.delta > top) | (new.u == reach[side])
            stop = int(ends.argmax()) if ends.any() else len(rungs) - 1
            failed = bool(np.isnan(new.delta[stop]))
            path = sides[side] = sides[side].plus(new.rows(slice(stop if failed else stop + 1)))
            if len(path.u) > 1:
                slopes[side] = (path.z[-1] - path.z[-2]) / (path.u[-1] - path.u[-2])
            if failed:
                stumbles[side] += 1
                steps[side] *= 0.2
            else:
                steps[side] *= 1.3 if steps_taken == 1 else 2.5
            if stumbles[side] > 3 or (ends.any() and not failed):
                going.remove(side)
    return sides


def _crossings(held: Constraint, sides: list[_Trace], heights: Array, rounds: int) -> Steps[list[float | None]]:
    """Where each side first rises to its height: false position on the root of the rise, which is
    nearly straight.
    """
    found: list[float | None] = [None] * len(sides)
    brackets, close = {}, set[int]()
    for i, side in enumerate(sides):
        if (above := side.delta > heights[i]).any():
            brackets[i] = side.rows(slice(above.argmax() - 1, above.argmax() + 1))
    for turn in range(rounds + 1):
        starts = {}
        for i, pair in brackets.items():
            near, far = np.sqrt(np.maximum(pair.delta, 0))
            # An occasional bisection stops one end of a curved bracket from sticking.
            share = 0.5 if turn % 4 == 3 and i not in close else (np.sqrt(heights[i]) - near) / (far - near)
            found[i] = float(pair.u[0] + share * (pair.u[1] - pair.u[0]))
            if i not in close:
                starts[i] = (pair.z[0] + share * (pair.z[1] - pair.z[0]), pair.z[0])
        if not starts or turn == rounds:
            break
        guesses = np.array(list(starts.values()))
        # A bracket that is slow to close is tried from its inner end as well.
        origins = [guesses[:, 0], guesses[:, 1]] if turn > 2 else [guesses[:, 0]]
        tried = yield from _solve(held, np.array([found[i] for i in starts]), *origins)
        for row, i in enumerate(starts):
            point, miss = tried.rows(slice(row, row + 1)), tried.delta[row] - heights[i]
            pair = brackets.pop(i)
            if np.isfinite(miss):
                brackets[i] = pair.rows(slice(1)).plus(point) if miss > 0 else point.plus(pair.rows(slice(1, 2)))
                close |= {i} if abs(miss) < 1e-3 else set()
    return found


def _curve(held: Constraint, sides: list[_Trace], top: float, points: int) -> Steps[_Trace]:
    """Evenly spaced points over the part of the profile that is worth drawing."""
    walked, centre = sides[0].plus(sides[1]).ordered(), held.centre[0]
    if not points:
        return walked
    ends = yield from _crossings(held, sides, np.array([top, top]), 0)
    closed = [abs(end - centre) for end in ends if end is not None]
    window = max(3 * max(closed, default=0), 1.5)
    low, high = (
        np.clip(side.u[-1], centre - window, centre + window) if end is None else end
        for side, end in zip(sides, ends, strict=True)
    )
    u = np.linspace(low, high, points)
    u[np.abs(u - centre).argmin()] = centre
    curve = yield from _solve(held, u, walked.interpolate(u))
    return curve.rows(~np.isnan(curve.delta))


def _open_end(name: str, side: _Trace, upper: bool, reach: float, limit: float, at: float) -> str:
    word = "upper" if upper else "lower"
    if abs(side.u[-1] - reach) > 1e-6:
        return (
            f"The profile of {name} could not be followed past {number(at)}, where it was still within the "
            f"cut-off, so its {word} limit is unknown."
        )
    return f"The data set no {word} limit on {name}: the profile stays within the cut-off out to {number(limit)}."


def _profile(fit: F, name: str, level: float, points: int, adopted: int = 0) -> Steps[Profile[F]]:
    check_choice("The quantity to profile", name, fit.values)
    if name not in fit.estimated:
        raise DataError(f"{name} is fixed or has no finite estimate in this fit, so it has no profile.")
    points = points and check_whole("The number of points", points, 3, limits.GRID)
    cutoff = float(chdtri(1, 1 - check_level(level))) / 2
    held, parameter = Constraint(fit, [name]), fit.likelihood.described[name]
    is_brisk = not points and fit.likelihood.definite
    sides = yield from (_climb(held, cutoff, FEW_RUNGS) if is_brisk else _climb(held, 2 * cutoff, RUNGS))
    walked, said = sides[0].plus(sides[1]), []
    if walked.delta.min() < -1e-4:
        better = fit.refit(fit.fixed, walked.z[[walked.delta.argmin()]])
        if better.nll < fit.nll - 1e-5 and fit.likelihood.valid(better.point[None])[0] and adopted < 3:
            found = yield from _profile(better, name, level, points, adopted + 1)
            note = (
                f"Profiling {name} found a better fit (nll lower by {number(fit.nll - better.nll, 3)}), "
                "and uses it."
            )
            return replace(found, notes=(note, *found.notes))
        said.append(f"The likelihood rises again at an extreme of {name}; the estimate is the interior maximum.")
    ends = yield from _crossings(held, sides, np.array([cutoff, cutoff]), 30)
    bounds = (parameter.lower, parameter.upper)
    if ends == [None, None] and np.abs(walked.delta).max() < 0.05:
        said.append(f"The profile of {name} is flat: these data say nothing about it.")
    else:
        said += [
            _open_end(
                name, sides[i], bool(i), held.reach(0)[i], bounds[i], float(parameter.decode(sides[i].u[-1]))
            )
            for i in (0, 1)
            if ends[i] is None
        ]
    trace = yield from _curve(held, sides, 2 * cutoff, points)
    lower, upper = (bounds[i] if end is None else float(parameter.decode(end)) for i, end in enumerate(ends))
    return Profile(
        fit=fit,
        name=name,
        level=level,
        cutoff=cutoff,
        estimate=fit[name],
        lower=lower,
        upper=upper,
        lower_open=ends[0] is None,
        upper_open=ends[1] is None,
        notes=(*said, *fit.likelihood_cautions),
        trace=trace,
    )


def profiles(fit: F, names: Sequence[str], level: float, points: int) -> dict[str, Profile[F]]:
    running = {name: _profile(fit, name, level, points) for name in names}
    answers: dict[str, Any] = dict.fromkeys(running)
    done = {}
    while answers:
        requests = {}
        for name, answer in answers.items():
            try:
                requests[name] = running[name].send(answer)
            except StopIteration as finished:
                done[name] = finished.value
        answers = dict(zip(requests, solve(list(requests.values())) if requests else [], strict=True))
    return {name: done[name] for name in running}
