"""The AgeingInspector's traits and controls."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets as t

from ...core.ageing.back_calculation import METHODS
from ...core.ageing.consensus import RULE_NAMES
from ...core.errors import DataError
from ...data.datasets import load_dataset
from ...data.samples.read_columns import named_like_reads
from ...data.table import Table, tidy
from ..parts.tables import TableWorkbench
from ..parts.workbench import result_input, view_option
from .analysis import KEYWORDS, ReadsAnalysis, wide_table


class AgeingInspector(TableWorkbench):
    """Check band counts for bias and precision, and agree on ages. Opens on simulated sandbar sharks.

    Bias is tested between `first` and `second`; precision and `consensus` use all of `reads`. `result` holds all
    three. Any trait can be given as a keyword.
    """

    consensus = t.Any(None, read_only=True)

    reads = result_input(t.List())
    first = result_input(t.Unicode(None, allow_none=True))
    second = result_input(t.Unicode(None, allow_none=True))
    rule = result_input(t.Unicode("majority"))

    cell = view_option(t.Any(None))
    method = view_option(t.Unicode("linear"))
    birth_length = view_option(t.Any(None))
    birth_radius = view_option(t.Any(None))

    _stem = "ageing"
    _set_first = ("data", "columns", "reads")
    _set_last = ("cell",)
    _clickable = ("Bias",)

    def __init__(self, data: Any = None, **settings: Any) -> None:
        if data is None:
            data, settings = (
                load_dataset("simulated_sandbar_ageing"),
                {"rule": "mcauley", "birth_length": 42.5, **settings},
            )
        super().__init__(data=data, **settings)

    def _analysis_class(self) -> type[ReadsAnalysis]:
        return ReadsAnalysis

    def _column_keywords(self) -> Mapping[str, str]:
        return KEYWORDS

    def _new_data(self) -> None:
        self.reads, self.first, self.second, self.rule = [], None, None, "majority"
        self.birth_length = self.birth_radius = None

    def _wide(self) -> pd.DataFrame:
        try:
            return wide_table(self.data, self.columns)
        except DataError:  # The analysis reports it.
            return self._frame

    def _row_labels(self) -> pd.Index:
        return tidy(self._wide()).index

    def _react(self, name: str) -> None:
        super()._react(name)
        if name == "reads" and self.reads and not {self.first, self.second} <= set(self.reads):
            self.first = self.second = None
        if name in ("data", "columns"):
            wide = self._wide()
            numeric = [str(n) for n, column in wide.items() if column.dtype.kind in "iuf"]
            self._controls.offer(
                self._controls["reads"],
                list(dict.fromkeys([*named_like_reads(Table(wide, {})), *numeric])),
                self.reads,
            )
        if name in ("data", "first", "second"):
            self.cell = None

    def _main_controls(self) -> Sequence[w.Widget]:
        c = self._controls
        rules = {title[0].upper() + title[1:]: rule for rule, title in RULE_NAMES.items()}
        return [
            c.choice("first", "Compare", "The read on the horizontal axis"),
            c.choice("second", "with", "The read that is tested for bias against it"),
            c.several("reads", "Reads", "The reads that precision and consensus use"),
            c.choice("rule", "Agree ages by", "How the reads of one animal become its age", rules),
        ]

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        c = self._controls
        if view != "Back-calculation":
            return super()._view_controls(view)
        return [
            c.choice(
                "method",
                "Method",
                "How length is related to radius",
                {title: name for name, title in METHODS.items()},
            ),
            c.number("birth_length", "Length at birth", "For the Fraser-Lee method", "unknown"),
            c.number("birth_radius", "Radius at birth", "For the Fraser-Lee method", "radius_0"),
        ]

    def _adopt(self, analysis: ReadsAnalysis) -> None:
        c, result = self._controls, analysis.result
        with self._quietly():
            self.first, self.second = result.bias.first, result.bias.second
        names = list(dict.fromkeys([*named_like_reads(Table(analysis.wide, {})), *result.precision.reads]))
        c.offer(c["first"], names, self.first)
        c.offer(c["second"], names, self.second)
        c.offer(c["reads"], dict(c["reads"].options), result.precision.reads)

    def _picked(self, event: str, what: Any) -> None:
        if event == "cell":
            self.cell = list(what)
