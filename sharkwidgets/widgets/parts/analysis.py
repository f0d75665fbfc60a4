"""What a widget computes for one state of its controls. It touches no widget, so it can run on a thread."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cached_property
from types import SimpleNamespace
from typing import Any, ClassVar

import pandas as pd

from ...core.charts import Chart
from ...core.errors import DataError, FitError
from ...core.inference.fit import Fit
from ...core.text import plural
from ...export.code import to_code
from ...export.report import report_html
from ...export.spreadsheets import csv_bytes, xlsx_bytes
from .blocks import Block, Table, Text

State = SimpleNamespace
FORMATS = {
    "Tables (xlsx)": "xlsx",
    "Tables (CSV)": "csv",
    "Report (HTML)": "html",
    "Figure (PNG)": "png",
    "Figure (SVG)": "svg",
    "Figure (PDF)": "pdf",
    "Script (Python)": "py",
    "Saved analysis (JSON)": "json",
}


def attempt(view: Callable[..., list[Block]], *arguments: Any) -> list[Block]:
    """The blocks of a view, or the reason it has none. One view's failure is not the whole widget's."""
    try:
        return view(*arguments)
    except (DataError, FitError) as error:
        return [Text(str(error), problem=True)]


def describe_fit(fit: Fit) -> list[str]:
    used, data = len(fit.data), fit.data.select_dtypes("number")
    ranges = "; ".join(
        f"{name.replace('_', ' ')} {data[name].min():g} to {data[name].max():g}"
        for name in data
        if name != "count"
    )
    return [
        *filter(None, [fit._sample.source]),
        f"{plural(used, 'row')} used and {len(fit.left_out):,} left out.",
        f"Ranges: {ranges}.",
    ]


class Analysis(ABC):
    """`views` maps each tab's title to the method that makes its blocks from the current state.

    `inputs` are the values that the result depends on. `memo` outlives one analysis, for results that a slider
    does not change.
    """

    title: ClassVar[str]
    views: ClassVar[Mapping[str, str]]
    interactive_only: ClassVar[tuple[str, ...]] = ()
    """Views that mean nothing away from their controls, and stay out of reports."""
    result: Any

    def __init__(self, inputs: State, memo: dict[str, tuple[Any, Any]]) -> None:
        self.inputs, self.memo = inputs, memo

    def remembered(self, name: str, key: Any, compute: Callable[[], Any]) -> Any:
        if (kept := self.memo.get(name)) is None or kept[0] != key:
            kept = self.memo[name] = (key, compute())
        return kept[1]

    @abstractmethod
    def headline(self, state: State) -> str: ...

    @abstractmethod
    def data_summary(self) -> list[str]: ...

    @property
    def warnings(self) -> list[str]:
        return self.result.warnings

    @property
    def methods(self) -> str:
        return self.result._methods

    @property
    def extras(self) -> dict[str, Any]:
        """Further results, which become the widget's traits and the script's variables of the same names."""
        return {}

    @cached_property
    def code(self) -> str:
        return to_code(self.result, **self.extras)

    def blocks(self, view: str, state: State) -> list[Block]:
        return attempt(getattr(self, self.views[view]), state)

    def everything(self, state: State) -> tuple[dict[str, pd.DataFrame], list[Chart]]:
        blocks = [
            block for view in self.views if view not in self.interactive_only for block in self.blocks(view, state)
        ]
        charts = {(block.title, block.x_label): block for block in reversed(blocks) if isinstance(block, Chart)}
        return {block.title: block.frame for block in blocks if isinstance(block, Table)}, list(charts.values())[
            ::-1
        ]

    def export(self, format: str, view: str, state: State) -> bytes:
        """Tables and reports cover every view; a figure is of the one `view`."""
        if format == "py":
            return self.code.encode()
        if format in ("png", "svg", "pdf"):
            from ...core.figure import draw

            if not (charts := [block for block in self.blocks(view, state) if isinstance(block, Chart)]):
                raise DataError(f"The {view} view has no figure at present. Choose another view.")
            return draw(charts).to_bytes(format)
        tables, charts = self.everything(state)
        if format == "html":
            return report_html(
                title=self.title,
                headline=self.headline(state),
                data=self.data_summary(),
                tables=tables,
                charts=charts,
                warnings=self.warnings,
                methods=self.methods,
                seed=getattr(state, "seed", None),
                code=self.code,
            ).encode()
        said = [
            *self.warnings,
            *(warning for table in tables.values() for warning in table.attrs.get("warnings", ())),
        ]
        tables["Warnings"] = pd.DataFrame({"warning": list(dict.fromkeys(said))})
        return (csv_bytes if format == "csv" else xlsx_bytes)(tables)
