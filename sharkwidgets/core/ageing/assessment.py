"""Precision, bias and consensus together: can these ages be trusted?"""

import pandas as pd

from ..charts import Chart
from ..results import Result
from .bias import Bias
from .consensus import RULE_NAMES, Consensus
from .precision import Precision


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
    def _sentence(self) -> str:
        return f"{self.bias._sentence} {self.precision._sentence}"

    @property
    def table(self) -> pd.DataFrame:
        return self.precision.table

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys([*self.precision.warnings, *self.bias.warnings, *self.consensus.warnings]))

    @property
    def _methods(self) -> str:
        return (
            "Precision was measured by percent agreement, average percent error (Beamish & Fournier 1981) and the "
            "coefficient of variation, and bias by the tests of McNemar, Evans & Hoenig (1998) and Bowker, "
            f"as Goldman recommends. Ages were agreed by {RULE_NAMES[self.consensus.rule]}."
        )

    def _charts(self) -> list[Chart]:
        return [*self.bias._charts(), *self.precision._charts()]
