"""Whether one read is systematically older than another (Goldman; Evans & Hoenig 1998)."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, stdtrit

from ..charts import BLUE, GREY, RED, Chart, Grid, Series, whiskers
from ..errors import DataError
from ..results import Result
from ..sample import Sample
from ..text import p_value, plural
from .regression import Line, t_test


def _symmetry(first: pd.Series, second: pd.Series) -> pd.DataFrame:
    """Each test is Σ (above − below)² / (above + below) over its own pooling of the disagreements."""
    gap = (second - first)[second != first]
    pools = {
        "mcnemar": [np.zeros(len(gap))],
        "evans_hoenig": [gap.abs()],
        "bowker": [gap.abs(), (first + second)[gap.index]],
    }
    rows = {}
    for name, keys in pools.items():
        cells = np.sign(gap).groupby(keys)
        chi2, df = float((cells.sum() ** 2 / cells.size()).sum()), cells.ngroups
        rows[name] = (chi2, df, float(chdtrc(df, chi2)) if df else 1.0)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["chi2", "df", "p"]).rename_axis("test")


def _signed_ranks(gap: pd.Series) -> tuple[float, float]:
    """Wilcoxon's V and its p, by the normal approximation with R's corrections for ties and continuity.

    Importing scipy.stats for this would double the time that the AgeingInspector takes to open.
    """
    if gap.empty:
        return 0.0, 1.0
    ranks = gap.abs().rank()
    positive = float(ranks[gap > 0].sum())
    excess = max(abs(positive - ranks.sum() / 2) - 0.5, 0)
    return positive, float(2 * ndtr(-excess / np.sqrt((ranks**2).sum() / 4)))


class Bias(Result):
    """The `second` read against the `first`, over the `n` animals that have both."""

    first: str
    second: str
    _x: pd.Series
    _y: pd.Series

    @property
    def n(self) -> int:
        return len(self._x)

    @property
    def mean_difference(self) -> float:
        return float((self._y - self._x).mean())

    @cached_property
    def symmetry(self) -> pd.DataFrame:
        """McNemar (no continuity correction), Evans-Hoenig and Bowker. Empty pairs add no degree of freedom."""
        return _symmetry(self._x, self._y)

    @cached_property
    def agreement_table(self) -> pd.DataFrame:
        """Animals at each pair of ages: the first read in rows, the second in columns."""
        seen = np.union1d(self._x, self._y)
        ages = np.arange(int(seen[0]), int(seen[-1]) + 1) if (seen % 1 == 0).all() else seen
        table = pd.DataFrame({"x": self._x, "y": self._y}).value_counts().unstack(fill_value=0)
        return table.reindex(index=ages, columns=ages, fill_value=0).rename_axis(
            index=self.first, columns=self.second
        )

    def animals(self, first_age: float, second_age: float) -> list[Any]:
        """The row labels of the animals in one cell of the agreement table."""
        return self._x.index[(self._x == first_age) & (self._y == second_age)].tolist()

    @cached_property
    def by_age(self) -> pd.DataFrame:
        """The mean second read at each age of the first, with its 95% t interval."""
        table = self._y.groupby(self._x.rename("age")).agg(n="size", mean="mean", se="sem")
        half = stdtrit(table["n"] - 1, 0.975) * table.pop("se")
        return table.assign(lower=table["mean"] - half, upper=table["mean"] + half)

    @cached_property
    def tests(self) -> pd.DataFrame:
        """The slope against 1, and the paired t and Wilcoxon signed-rank tests."""
        gap, line = self._y - self._x, Line.through(self._x, self._y)
        rows = {
            "slope": (line.slope, *line.against_one()),
            "paired_t": (gap.mean(), *t_test(gap.mean(), gap.sem(), self.n - 1)),
            "wilcoxon": (gap.median(), *_signed_ranks(gap[gap != 0])),
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["estimate", "statistic", "p"]).rename_axis(
            "test"
        )

    @property
    def biased(self) -> bool:
        """Whether the Evans-Hoenig test rejects symmetry at 5%. One test is named so that the error rate holds."""
        return bool(self.symmetry.loc["evans_hoenig", "p"] < 0.05)

    @property
    def _sentence(self) -> str:
        p, gap = p_value(self.symmetry.loc["evans_hoenig", "p"]), self.mean_difference
        if not self.biased:
            return f"There is no clear bias between {self.first} and {self.second} (Evans-Hoenig {p})."
        way = "older" if gap > 0 else "younger"
        return (
            f"There is bias: {self.second} reads {abs(gap):.2f} years {way} than "
            f"{self.first} on average (Evans-Hoenig {p})."
        )

    @property
    def table(self) -> pd.DataFrame:
        symmetry = self.symmetry.rename(columns={"chi2": "statistic"})
        return pd.concat([symmetry, self.tests])[["estimate", "statistic", "df", "p"]]

    def _charts(self) -> list[Chart]:
        t, counts = self.by_age, self.agreement_table
        ages = counts.index.to_numpy(float)
        equal = Series("line", ages[[0, -1]], ages[[0, -1]], "Agreement", GREY, dashed=True)
        # Two animals give an interval so wide that it would flatten the plot.
        sure = t[t["n"] > 2]
        off = ((t["lower"] > t.index) | (t["upper"] < t.index)) & (t["n"] > 2)
        means = [
            equal,
            whiskers(sure.index, sure["lower"].clip(lower=0), sure["upper"]),
            Series("points", t.index[~off], t["mean"][~off], "Mean, 95% interval", BLUE),
            Series("points", t.index[off], t["mean"][off], "Interval misses the line", RED),
        ]
        cells = counts.to_numpy(float).T
        row, column = np.nonzero(cells)
        words = Series(
            "text", ages[column], ages[row], colour="#111111", notes=[f"{n:.0f}" for n in cells[row, column]]
        )
        grid = Grid(ages, ages, np.where(cells > 0, cells, np.nan), "Animals") if len(ages) > 1 else None
        labels = (f"{self.first} (years)", f"{self.second} (years)")
        return [
            Chart("Age-bias plot", *labels, means),
            Chart("Agreement table", *labels, [words] if grid else [equal, words], grid),
        ]


def measure_bias(sample: Sample, first: str, second: str) -> Bias:
    if first == second:
        raise DataError(f"Choose two different reads to compare, not {first} twice.")
    pairs = sample.frame[[f"read:{first}", f"read:{second}"]].dropna()
    if pairs.empty:
        raise DataError(f"No animal has both {first} and {second}, so there is nothing to compare.")
    said = list(sample.notes)
    if lost := len(sample.frame) - len(pairs):
        said.append(f"Left out of the bias tests for a missing {first} or {second}: {plural(lost, 'animal')}.")
    return Bias(first=first, second=second, _x=pairs.iloc[:, 0], _y=pairs.iloc[:, 1], warnings=said)
