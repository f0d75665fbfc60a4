"""Which curve, and whether groups differ."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ..errors import DataError, FitError
from ..inference.compare import likelihood_ratio, model_table
from ..results import noted
from ..sample import Sample
from ..text import listing
from .curves import find_curve
from .fit import estimate_growth

USUAL_MODELS = ("von_bertalanffy", "gompertz", "logistic", "schnute")


def compare_curves(
    sample: Sample, models: Sequence[str], errors: Sequence[str], fixed: Mapping[str, float] | None
) -> pd.DataFrame:
    candidates = {
        f"{model}, {error}" if len(errors) > 1 else model: partial(
            estimate_growth, sample, find_curve(model).name, error, fixed
        )
        for model in models
        for error in errors
    }
    notes = sample.notes
    if {"richards", "schnute"} <= set(models):
        notes += ("Richards and Schnute are one curve wherever there is an asymptote, so it is weighted twice.",)
    return model_table(candidates, notes)


def compare_groups(sample: Sample, model: str, error: str, fixed: Mapping[str, float] | None) -> pd.DataFrame:
    """Kimura (1980): χ² = n ln(SSE constrained / SSE free), with one variance for all groups."""
    sizes = {label: int(rows["count"].sum()) for label, rows in sample.groups().items()}
    if len(sizes) < 2:
        raise DataError(f"A comparison needs at least two groups, but the only one is {listing(sizes)}.")
    free = estimate_growth(sample, model, error, fixed)
    names = [p for p in free.shape(free.groups[0]) if p not in free.references and p not in (fixed or {})]
    rows, said = {}, [f"Animals in each group: {listing((f'{label} {n:,}' for label, n in sizes.items()), 30)}."]
    for title, shared in {**{name: [name] for name in names}, "all": names}.items():
        try:
            # A shared curve without an asymptote is still the best that the constraint allows.
            test = likelihood_ratio(estimate_growth(sample, model, error, fixed, shared, priors_follow=True), free)
        except FitError as failure:
            rows[title] = (np.nan, len(shared) * (len(sizes) - 1), np.nan)
            said.append(f"No test of {title}: {failure}")
        else:
            rows[title] = (test.chi2, test.df, test.p)
            said += [f"{title}: {warning}" for warning in test.warnings]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["chi2", "df", "p"]).rename_axis("shared")
    return noted(table, [*said, *free.warnings])
