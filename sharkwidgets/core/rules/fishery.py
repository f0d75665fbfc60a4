"""A life history at one present F, with the draws that every rule meets."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd

from ..arrays import Array, Numeric, Values, generator
from ..demography.life_history import LifeHistory
from ..demography.monte_carlo import draw_vitals, is_possible
from ..demography.vitals import Vitals
from ..distributions import Distribution
from ..errors import FitError
from ..progress import checkpoint
from .rule import Rule, likeliest
from .stock import LONGEST_WAIT, Fishing, Stock


class Outcome(NamedTuple):
    estimate: dict[str, float]
    draws: pd.DataFrame | None


def chance_of(depletion: Array, years: Array, target: float, within: int | None) -> float:
    """The share of draws that reach the target, at last or `within` so many years."""
    return float(np.mean(depletion >= target if within is None else years <= within))


class Fishery:
    """`F` takes the place of the life history's own. Draws that are impossible, or in which the species could not
    exist, are set aside.
    """

    @np.errstate(all="ignore")
    def __init__(self, life: LifeHistory, F: float | None, start: float | None, n: int, seed: int | None) -> None:
        def stock(vitals: Vitals, count: int) -> Stock:
            return Stock(vitals, vitals.fishing if F is None else vitals.selectivity * F, count, start)

        self.life, self.F, self.n = life, life.F if F is None else F, n
        self.best, self._chunks = stock(Vitals(life), 1), list[tuple[Stock, Array]]()
        for vitals, reasons, count in draw_vitals(life, n, seed):
            drawn = stock(vitals, count)
            self._chunks.append((drawn, is_possible(reasons, count) & (drawn.alpha > 1)))
        self.kept = sum(int(is_kept.sum()) for _, is_kept in self._chunks)
        if self.kept < 2:
            raise FitError("In almost every draw the species could not exist. Check the inputs' distributions.")
        # With no seed, the rules must still share their draws of deaths after release.
        self._seed = int(generator(None).integers(2**62)) if seed is None else seed
        self.outcome = lru_cache(32)(self._outcome)

    def is_uncertain(self, rule: Rule) -> bool:
        return bool(self.life.spreads) or isinstance(rule.release_deaths, Distribution)

    @np.errstate(all="ignore")
    def estimated(self, rule: Rule, find: Callable[[Stock, Fishing], Values]) -> Values:
        return find(self.best, self.best.under(rule, likeliest(rule.release_deaths)))

    @np.errstate(all="ignore")
    def drawn(self, rule: Rule, find: Callable[[Stock, Fishing], Values]) -> Values:
        """Draws are on the last axis. A drawn share of deaths is held between 0 and 1."""
        rng, parts = generator(self._seed, crc32(b"release_deaths")), []
        for stock, is_kept in self._chunks:
            checkpoint()
            deaths: Numeric = likeliest(rule.release_deaths)
            if isinstance(rule.release_deaths, Distribution):
                deaths = rule.release_deaths.draw(rng, (stock.count,), deaths).clip(0, 1)
            parts.append(
                {name: found[..., is_kept] for name, found in find(stock, stock.under(rule, deaths)).items()}
            )
        return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}

    def _outcome(self, rule: Rule, target: float) -> Outcome:
        def find(stock: Stock, fishing: Fishing) -> Values:
            return stock.outcome(fishing, target)

        estimate = {name: value.item() for name, value in self.estimated(rule, find).items()}
        return Outcome(estimate, pd.DataFrame(self.drawn(rule, find)) if self.is_uncertain(rule) else None)

    def depletion(self, rule: Rule) -> float:
        """In the long run, at the inputs as given."""
        return self.estimated(rule, lambda stock, fishing: {"births": stock.depletion(fishing)})["births"].item()

    def chance(self, rule: Rule, target: float, within: int | None) -> float:
        """Of reaching the target. It is 0 or 1 if nothing is uncertain."""

        def find(stock: Stock, fishing: Fishing) -> Values:
            depletion = stock.depletion(fishing)
            most = min(within or 0, LONGEST_WAIT)
            return {"depletion": depletion, "years": stock.years_to(target, fishing, depletion, most)}

        found = (self.drawn if self.is_uncertain(rule) else self.estimated)(rule, find)
        return chance_of(found["depletion"], found["years"], target, within)

    @property
    @np.errstate(all="ignore")
    def share_collapsing(self) -> float:
        """Of the draws, those in which the present F leaves no stock to start from."""
        return sum(int((stock.births_now[is_kept] == 0).sum()) for stock, is_kept in self._chunks) / self.kept
