"""Maturity ogives."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any, Unpack

from ..core.demography.maturity import MaturityFit, estimate_maturity
from ..data.loading import Data, open_table
from ..data.options import GroupOptions
from ..data.samples.maturity import maturity_sample
from ..data.table import as_list
from .calling import takes_table


class MaturityOptions(GroupOptions, total=False):
    mature_stages: Annotated[Collection[Any] | None, 'The stages that count as mature, such as ["C", "D"].']
    total: Annotated[
        str | bool | None,
        "For counts by length class, the column with the number examined; `mature` is then a count.",
    ]
    count: Annotated[str | bool | None, "The column with the number of animals in each row, or False for none."]
    group: Annotated[str | Collection[str] | None, "A column, or several, whose values each get an ogive."]
    age_unit: Annotated[str | None, '"years" (the default), "months", "weeks" or "days".']


@takes_table
def fit_maturity(
    data: Data,
    x: str | None = None,
    mature: str | None = None,
    *,
    by: str | None = None,
    plateau: bool | float = False,
    fixed: Mapping[str, float] | None = None,
    shared: Collection[str] = (),
    **options: Unpack[MaturityOptions],
) -> MaturityFit:
    """Fit a logistic ogive to maturity against length or age.

    The share mature is plateau / (1 + e^(−(x − x50)/width)), and x95 = x50 + width ln 19. Checked against R's
    `glm` on the silky sharks of Grant et al. (2018), and with a plateau against the sandbar sharks of Harry et al.
    (2024).

    Args:
        data: A DataFrame, a path or a file's bytes, with a row for each animal or for each class.
        x: The column of lengths or ages; or just "length" or "age", to have it found.
        mature: The column of states (1 or 0, yes or no, mature or immature), of stages, or of counts.
        by: Whether x is a "length" or an "age", if its name does not say.
        plateau: True fits the share at which the ogive levels off, as for females that breed in only some years.
            A number fixes it. By default it is 1.
        fixed: Parameters to hold, such as {"width": 4}.
        shared: Parameters that all groups have in common.

    Example:
        >>> classes = {"TL": [80, 90, 100, 110, 120], "n": [10, 12, 15, 14, 11], "mature": [0, 1, 5, 10, 10]}
        >>> round(sw.fit_maturity(classes, total="n")["x50"])
        105
    """
    sample, by = maturity_sample(open_table(data, {**options, "x": x, "mature": mature, "by": by}))
    return estimate_maturity(sample, by, fixed, as_list(shared), plateau)
