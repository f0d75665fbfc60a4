"""How often 95% intervals hold the truth, in simulated samples of 150 animals aged 0 to 20."""

import pandas as pd

import sharkwidgets as sw

from .measure import simulated_sharks

TRUTH = pd.Series({"Linf": 2440, "k": 0.125, "t0": -2.5})


def coverage(samples: int) -> pd.DataFrame:
    hits: dict[str, list[pd.Series]] = {}
    for seed in range(samples):
        fit = sw.fit_growth(simulated_sharks(150, whole_years=True, seed=seed))
        tables = {
            f"{kind} bootstrap": fit.bootstrap(1000, seed, kind).interval() for kind in ("cases", "parametric")
        }
        for method, table in {"profile": fit.intervals(names=list(TRUTH.index)), **tables}.items():
            hits.setdefault(method, []).append(
                TRUTH.between(*(table.loc[TRUTH.index, end] for end in ("lower", "upper")))
            )
    return pd.DataFrame({method: pd.DataFrame(rows).mean() for method, rows in hits.items()}).T
