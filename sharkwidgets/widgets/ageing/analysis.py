"""What the AgeingInspector shows."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from ...api.ageing import assess_ageing
from ...api.hard_parts import back_calculate, band_periodicity, edge_analysis
from ...core.ageing.assessment import AgeingAssessment
from ...core.charts import PINK, Chart, Series
from ...core.errors import DataError
from ...core.text import plural
from ...data import roles
from ...data.samples.radii import band_columns
from ...data.samples.reads import open_reads
from ...data.table import tidy
from ..parts.analysis import Analysis, State, attempt
from ..parts.blocks import Block, Table, Text
from ..parts.tables import named_columns

KEYWORDS = {
    "length": "Length",
    "animal": "Animal (long table)",
    "reader": "Reader (long table)",
    "read": "Band count (long table)",
}


def wide_table(data: Any, columns: dict[str, Any]) -> pd.DataFrame:
    table = open_reads(data, columns)
    table.whole.attrs = table.attrs
    return table.whole


class ReadsAnalysis(Analysis):
    title = "Precision and bias of age estimates"
    views: ClassVar = {
        "Bias": "bias",
        "Precision": "precision",
        "Consensus": "consensus",
        "Back-calculation": "back_calculation",
        "Validation": "validation",
    }

    def __init__(self, inputs: State, memo: dict[str, tuple[Any, Any]]) -> None:
        super().__init__(inputs, memo)
        s = inputs
        self.rows = {"exclude": s.excluded} if s.excluded else {}
        options = {name: column for name, column in named_columns(s.columns, KEYWORDS).items() if column}
        compare = [s.first, s.second] if s.first and s.second else None
        self.result: AgeingAssessment = assess_ageing(
            s.data, s.reads or None, s.rule, compare=compare, **options, **self.rows
        )

    @cached_property
    def wide(self) -> pd.DataFrame:
        return wide_table(self.inputs.data, self.inputs.columns)

    @property
    def simulated(self) -> bool:
        return bool(self.wide.attrs.get("simulated"))

    @property
    def extras(self) -> dict[str, Any]:
        return {"consensus": self.result.consensus}

    def data_summary(self) -> list[str]:
        return [
            *filter(None, [self.wide.attrs.get("source")]),
            f"{plural(self.result.n, 'animal')} with two or more reads.",
        ]

    def headline(self, state: State) -> str:
        return "Simulated data. " * self.simulated + self.result.summary

    def blocks(self, view: str, state: State) -> list[Block]:
        blocks = super().blocks(view, state)
        return [
            replace(b, title=f"{b.title} (simulated)") if self.simulated and isinstance(b, Chart | Table) else b
            for b in blocks
        ]

    def bias(self, state: State) -> list[Block]:
        bias = self.result.bias
        means, agreement = bias._charts()
        agreement = replace(agreement, note="Click a cell to list its animals.")
        listed: list[Block] = []
        if state.cell is not None:
            first, second = state.cell
            agreement = replace(
                agreement,
                series=[
                    *agreement.series,
                    Series("points", [first], [second], "Chosen cell", PINK, hollow=True, size=5),
                ],
            )
            animals = (
                tidy(self.wide)
                .loc[bias.animals(first, second)]
                .dropna(axis=1, how="all")
                .iloc[:, :14]
                .rename_axis("row")
            )
            title = (
                f"{plural(len(animals), 'animal')} read as {first:g} by "
                f"{bias.first} and {second:g} by {bias.second}"
            )
            listed = [
                Table(title, animals, wide=True, verbatim=True)
                if len(animals)
                else Text("No animal is in that cell.")
            ]
        return [
            means,
            agreement,
            *listed,
            Table("Tests of symmetry", bias.symmetry),
            Table("Slope against 1, and paired tests", bias.tests),
        ]

    def precision(self, state: State) -> list[Block]:
        precision = self.result.precision
        tables = {
            "Overall, and by reader": pd.concat([precision.table, precision.by_reader]),
            "By age": precision.by_age,
        }
        if "length" in precision._sample.frame:
            tables["By length"] = precision.by_length()
        return [
            *precision._charts(),
            *(Table(title, table, wide=True, decimals=1) for title, table in tables.items()),
        ]

    def consensus(self, state: State) -> list[Block]:
        consensus = self.result.consensus
        ages = pd.concat(
            [consensus.ages, consensus.rejected.reindex(consensus.ages.index, fill_value="")], axis=1
        ).rename_axis("row")
        return [
            Text(consensus.summary),
            *consensus._charts(),
            Table("Outcomes", consensus.table),
            Table("Agreed ages", ages, wide=True),
        ]

    def back_calculation(self, state: State) -> list[Block]:
        if not band_columns(list(map(str, self.wide.columns))):
            return [
                Text(
                    "Back-calculation needs a length, the radius at capture, "
                    "and band radii in columns radius_1, radius_2 and so on."
                )
            ]
        result = back_calculate(
            self.wide,
            state.method,
            birth_length=state.birth_length,
            birth_radius=state.birth_radius,
            length=self.inputs.columns.get("length"),
            **self.rows,
        )
        said = Text(" ".join([result.summary, *(w for w in result.warnings if w not in self.warnings)]))
        return [
            said,
            *result._charts(),
            Table("Back-calculated length at age", result.table),
            Table("Length on radius", result.regression),
        ]

    def validation(self, state: State) -> list[Block]:
        def shown(method: Any, title: str) -> list[Block]:
            result = method(self.wide, **self.rows)
            table = result.table.copy()
            table.attrs["warnings"] = result.warnings
            return [Text(result.summary), *result._charts(), Table(title, table, wide=True)]

        names = list(map(str, self.wide.columns))
        blocks = attempt(shown, band_periodicity, "Bands per year") if roles.BANDS_BEYOND.candidates(names) else []
        blocks += attempt(shown, edge_analysis, "The edge by month") if roles.MONTH.candidates(names) else []
        if not blocks:
            raise DataError(
                "Validation needs bands_beyond_mark and years_at_liberty, or the month of capture with "
                "radii, a marginal increment ratio or an edge type."
            )
        return blocks
