"""The two fits whose likelihoods are integrals, against `scipy.optimize.minimize`; and the agreement test's
size.
"""

import numpy as np
from scipy import stats
from scipy.optimize import minimize
from scipy.special import logsumexp

import sharkwidgets as sw
from sharkwidgets.core.arrays import Array

from .measure import in_turn, ratio_row
from .simulated import aged_and_tagged, read_twice


def joint() -> None:
    ages, tags = aged_and_tagged(1, 136, 387, error=4)
    age, length = ages.to_numpy().T
    first, second, years = tags.to_numpy().T[..., None]
    z = np.linspace(-6, 6, 61)
    log_weights = stats.norm.logpdf(z) + np.log(0.2)

    def nll(x: Array) -> float:
        (Linf, k, among, of_ages, error, spread), t0, middle = np.exp(x[:6]), x[6], x[7]
        f = np.maximum(1 - np.exp(-k * (age - t0)), 0)
        aged = stats.norm.logpdf(length, Linf * f, np.hypot(among * f, of_ages)).sum()
        f1, f2 = (1 - np.exp(-k * (np.exp(middle + spread * z) + t)) for t in (0, years))
        v1, v2, shared = (among * f1) ** 2 + error**2, (among * f2) ** 2 + error**2, among**2 * f1 * f2
        d1, d2, determinant = first - Linf * f1, second - Linf * f2, v1 * v2 - shared**2
        density = -(v2 * d1**2 - 2 * shared * d1 * d2 + v1 * d2**2) / (2 * determinant)
        return -float(aged + logsumexp(density - np.log(2 * np.pi * np.sqrt(determinant)) + log_weights, 1).sum())

    start = np.r_[np.log([length.max(), 0.1, 10, 5, 5, 0.5]), -1, 1.5]
    pairs = in_turn(lambda: sw.fit_joint_growth(ages, tags), lambda: minimize(nll, start), 7)
    ratio_row("136 ages and 387 tags together; `minimize`", pairs, 5, abs(pairs.ours.nll - pairs.theirs.fun), 0.01)


def reading_error() -> None:
    table = read_twice(1, 240)
    length, reads = table[["length"]].to_numpy(), table[["read1", "read2"]].to_numpy()
    u = np.linspace(-1.5, 1.5, 61)
    age = reads.mean(1, keepdims=True) * np.exp(u)

    def nll(x: Array) -> float:
        Linf, k, L0, cv_length, cv_age, shape, scale = np.exp(x)
        size = Linf - (Linf - L0) * np.exp(-k * age)
        density = stats.norm.logpdf(length, size, cv_length * size) + stats.gamma.logpdf(age, shape, scale=scale)
        density += sum(stats.norm.logpdf(read[:, None], age, cv_age * age) for read in reads.T)
        return -float(logsumexp(density + np.log(age * 0.05), 1).sum())

    start = np.log([length.max(), 0.1, length.min(), 0.1, 0.15, 2, 4])
    pairs = in_turn(lambda: sw.fit_growth(table, ageing_error=True), lambda: minimize(nll, start), 7)
    ratio_row("Reading error, 240 animals; `minimize`", pairs, 5, abs(pairs.ours.nll - pairs.theirs.fun), 0.01)


def joint_with_draws() -> None:
    sw.fit_joint_growth(*aged_and_tagged(1, 136, 387, error=4)).bootstrap(200)


def reading_error_with_draws() -> None:
    sw.fit_growth(read_twice(1, 240), ageing_error=True).bootstrap(200)


def false_alarms(samples: int = 400) -> None:
    print("\n| One curve, with an SD of L∞ of | Samples | Said to disagree, at 5% |\n|---|---|---|")
    for spread in (12, 25):
        tests = [sw.fit_joint_growth(*aged_and_tagged(seed, sd_Linf=spread)).agreement for seed in range(samples)]
        print(f"| {spread} cm | {samples} | {np.mean([test.p < 0.05 for test in tests]):.1%} |", flush=True)
