"""How much a least-squares test is inflated when each animal gives several rows."""

import numpy as np
import pandas as pd

from ..arrays import Array


def _directions(slopes: Array) -> Array:
    """An orthonormal basis of the ways in which a model can move its fitted values."""
    from scipy.linalg import orth  # It is slow to import.

    sizes = np.linalg.norm(slopes, axis=0)
    return orth(slopes[:, sizes > 0] / sizes[sizes > 0], 1e-6)


def design_effects(
    fuller: Array, simpler: Array, residuals: Array, animals: Array, df: int
) -> tuple[Array, int] | None:
    """The variance between animals, over that which independent rows would give, in each tested direction.

    `fuller` and `simpler` are each model's slopes as [row, parameter], and `residuals` are the fuller's over its
    sigma. These ratios correct a test as in Rao & Scott (1984). The variance is the sandwich estimate, with each
    animal's residuals as they would be had it been left out of the fit, which keeps the test honest with few
    animals.
    """
    wide, narrow = _directions(fuller), _directions(simpler)
    tested = np.linalg.svd(wide - narrow @ (narrow.T @ wide), full_matrices=False)[0][:, :df]
    scores = []
    for rows in pd.Series(animals).groupby(animals).indices.values():
        leverage = wide[rows] @ wide[rows].T
        left_out = np.linalg.pinv(np.eye(len(rows)) - leverage, 1e-6) @ residuals[rows]
        scores.append(tested[rows].T @ left_out)
    if len(scores) < 3:
        return None
    by_animal = np.array(scores)
    return np.linalg.eigvalsh(by_animal.T @ by_animal), len(scores) - 2
