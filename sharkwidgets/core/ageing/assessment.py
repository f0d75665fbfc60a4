"""Precision, bias and consensus together: can these ages be trusted?"""

import pandas as pd

from ..results import Result, result
from .bias import Bias
from .consensus import Consensus
from .precision import Precision


@result
class AgeingAssessment(Result):
    """The `precision` of the chosen reads, the `bias` between the first two, and the `consensus` ages."""

    precision: Precision
    bias: Bias
    consensus: Consensus

    @property
    def n(self) -> int:
        return self.precision.n

    @property
    def percent_agreement(self) -> float:
        return self.precision.percent_agreement

    @property
    def ape(self) -> float:
        return self.precision.ape

    @property
    def cv(self) -> float:
        return self.precision.cv

    @property
    def symmetry(self) -> pd.DataFrame:
        return self.bias.symmetry

    @property
    def table(self) -> pd.DataFrame:
        return self.precision.table

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys([*self.precision.warnings, *self.bias.warnings, *self.consensus.warnings]))
