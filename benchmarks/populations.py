"""Monte Carlo and the isopleth against an eigen-decomposition for each matrix."""

import numpy as np

import sharkwidgets as sw
from sharkwidgets.core.arrays import Array
from sharkwidgets.core.demography.monte_carlo import draw_vitals

from .measure import ratio_row, timed


def leslie(survival: Array, births: Array) -> Array:
    matrix = np.diag(survival[1:-1], -1)
    matrix[0] = survival[0] * births[1:]
    return matrix


def monte_carlo() -> None:
    life = sw.load_life_history("gully_shark")
    ours, draws = timed(lambda: sw.simulate_population(life, 1000, seed=1).draws, 21)

    def loop() -> Array:
        vitals, rows = next(draw_vitals(life, 1000, 1))[0], []
        for survival, births, juvenile in zip(
            vitals.survival().T, vitals.births.T, vitals.juvenile.T, strict=True
        ):
            matrix = leslie(survival, births)
            (values, right), (others, left) = np.linalg.eig(matrix), np.linalg.eig(matrix.T)
            growth, w, v = (
                values.real.max(),
                right[:, values.real.argmax()].real,
                left[:, others.real.argmax()].real,
            )
            elasticity = np.outer(v, w) * matrix / (growth * (v @ w))
            rows.append(
                [
                    growth,
                    elasticity[0].sum(),
                    elasticity[1:, juvenile[1:] > 0].sum(),
                    elasticity[1:, juvenile[1:] == 0].sum(),
                ]
            )
        return np.array(rows)

    baseline, theirs = timed(loop, 3)
    columns = ["growth_rate", "elasticity_fertility", "elasticity_juvenile", "elasticity_adult"]
    ratio_row(
        "1,000 Monte Carlo draws; `eig` of A and Aᵀ",
        ours,
        baseline,
        40,
        float(np.abs(draws[columns].to_numpy() - theirs).max()),
        1e-8,
    )


def isopleth() -> None:
    life = sw.load_life_history("gully_shark")
    ours, result = timed(lambda: sw.harvest_isopleth(life), 21)
    table = sw.analyse_population(life).life_table
    length, births = table["length"].to_numpy(), table["daughters"].to_numpy()

    def loop() -> Array:
        rows = []
        for age in result.ages:
            selected = 1 / (1 + np.exp(-(length - 1711.07 * (1 - np.exp(-0.11 * (age + 2.43)))) / 26))
            rows.append(
                [np.linalg.eigvals(leslie(np.exp(-0.176 - selected * F), births)).real.max() for F in result.F]
            )
        return np.log(rows)

    baseline, theirs = timed(loop, 3)
    ratio_row(
        "50 × 50 isopleth; an eigenvalue per cell",
        ours,
        baseline,
        40,
        float(np.abs(result.r - theirs).max()),
        1e-8,
    )
