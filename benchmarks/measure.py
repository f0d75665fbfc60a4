"""Timing, and the rows of the report."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import pandas as pd

T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 7) -> tuple[float, T]:
    """The median seconds over `repeats` runs, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds)), result


def ratio_row(work: str, ours: float, baseline: float, target: float, difference: float, tolerance: float) -> None:
    if not difference <= tolerance:
        raise SystemExit(f"{work}: the answers differ by {difference:.2g}, more than {tolerance:g}.")
    verdict = "met" if baseline / ours >= target else "MISSED"
    print(
        f"| {work} | {ours * 1e3:.1f} ms | {baseline * 1e3:.0f} ms | {baseline / ours:.0f}× "
        f"| {target:g}× {verdict} | {difference:.0e} |",
        flush=True,
    )


def simulated_sharks(n: int, whole_years: bool, seed: int = 1) -> pd.DataFrame:
    """Lengths at age like the blacktip's: L∞ 2,440 mm, k 0.125, t0 −2.5 and an SD of 97 mm."""
    rng = np.random.default_rng(seed)
    age = rng.uniform(0, 21, n)
    age = np.floor(age) if whole_years else age
    return pd.DataFrame({"age": age, "length": 2440 * (1 - np.exp(-0.125 * (age + 2.5))) + rng.normal(0, 97, n)})
