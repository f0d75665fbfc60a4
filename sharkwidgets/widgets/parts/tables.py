"""A widget that works on a table: upload, reading options, a preview, and dropdowns to choose the columns."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets as t

from ...api.tables import read_table
from ...core.ageing.consensus import Consensus
from ...core.errors import DataError
from ...core.inference.fit import Fit
from ...core.results import Result
from ...core.text import cell, listing, plural
from ...data.loading import frame_of, load
from ...data.table import tidy
from .blocks import Table
from .controls import row
from .status import show
from .workbench import EXPORT, Workbench, result_input

DATA = "Data"


def named_columns(columns: Mapping[str, Any], keywords: Mapping[str, str]) -> dict[str, Any]:
    for keyword in columns:
        if keyword not in keywords and keyword not in ("length_unit", "age_unit", "dayfirst"):
            raise DataError(
                f"columns cannot have {keyword!r} for these data. Choose from {listing(keywords, 20)}."
            )
    return {keyword: name for keyword, name in columns.items() if name is not None}


class TableWorkbench(Workbench):
    """`data` is the table, `columns` names its columns where they cannot be found, and `excluded`
    lists rows left out.
    """

    data = result_input(t.Any())
    columns = result_input(t.Dict())
    excluded = result_input(t.List())

    _plain_tabs = (DATA, EXPORT)
    _file: bytes | None = None
    _file_failed = False

    def _column_keywords(self) -> Mapping[str, str]:
        """The label of each column that can be chosen, by its keyword."""
        raise NotImplementedError

    def _source_choices(self) -> Mapping[str, tuple[str, Mapping[str, Any]]]:
        """Other entries of `columns`, such as units: the label and options of each."""
        return {}

    def _new_data(self) -> None:
        """Reset what belonged to the old table."""

    @t.validate("data")
    def _read(self, proposal: Any) -> Any:
        data = proposal["value"]
        if isinstance(data, pd.DataFrame):
            return data.copy(deep=False)
        return data if isinstance(data, Result) else load(data, {})

    @property
    def _frame(self) -> pd.DataFrame:
        return tidy(self.data.data if isinstance(self.data, Fit) else frame_of(self.data))

    def _row_labels(self) -> pd.Index:
        return self._frame.index

    def _react(self, name: str) -> None:
        if name == "data":
            frame, earlier = self._frame, getattr(self, "_headers", None)
            self._headers = list(frame.columns)
            # A linked source keeps its row labels from one version to the next; any other new table does not.
            related = isinstance(self.data, Consensus) and earlier == self._headers
            self.excluded = [label for label in self.excluded if label in frame.index] if related else []
            if earlier != self._headers:
                self.columns = {}
                self._new_data()
            self._say("")
        if name in ("data", "columns", "excluded") and DATA in self._side.pool:
            self._sync_data_tab()

    def _fail(self, error: Exception) -> None:
        super()._fail(error)
        if (
            (isinstance(error, DataError) and error.remedies)
            or (isinstance(error, DataError) and self.result is None)
            or self._file_failed
        ):
            with self._quietly():
                self.view = DATA
            self._show_tab(list(self._tabs.options))
            show(self._pane, False)
            if sheets := [own["sheet"] for own in getattr(error, "remedies", ()) if "sheet" in own]:
                self._controls.offer(
                    self._reading["sheet"], {"Choose…": None, **{name: name for name in sheets}}, None
                )

    def _uploaded(self, content: bytes) -> None:
        self._file = content
        self._controls.offer(self._reading["sheet"], {"Automatic": None}, None)
        self._controls.offer(self._reading["decimal"], dict(self._reading["decimal"].options), None)
        self._read_file()

    def _read_file(self, _: Any = None) -> None:
        if self._file is not None:
            show(self._reading_row, True)
            self._file_failed = True
            frame = read_table(self._file, **{name: control.value for name, control in self._reading.items()})
            self._file_failed = False
            frame.attrs["source"] = "An uploaded file"
            self._apply({"data": frame})

    def _choose(self, keyword: str, value: Any) -> None:
        self.columns = {key: name for key, name in {**self.columns, keyword: value}.items() if name is not None}

    def _exclude_typed(self, text: str) -> None:
        labels = {str(label): label for label in self._row_labels()}
        self.excluded = [labels.get(word, word) for word in text.replace(",", " ").split()]

    def _toggle_row(self, label: Any) -> None:
        self.excluded = (
            [other for other in self.excluded if other != label]
            if label in self.excluded
            else [*self.excluded, label]
        )

    def _describe_row(self, label: Any) -> str:
        return f"Row {label}: " + ", ".join(
            f"{name} {cell(value)}" for name, value in list(self._frame.loc[label].dropna().items())[:8]
        )

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        if view != DATA:
            return ()
        c = self._controls
        self._reading = {
            "sheet": c.dropdown("Sheet", "The workbook's sheet that holds the table", {"Automatic": None}),
            "decimal": c.dropdown(
                "Decimal sign", "How the file writes decimals", {"Automatic": None, "1.5": ".", "1,5": ","}
            ),
        }
        self._reading_row = row(*(c.watch(control, self._read_file) for control in self._reading.values()))
        show(self._reading_row, False)
        self._choosers, self._preview = row(), w.HTML(layout={"width": "100%"})
        self._choosers.pool, self._choosers.layout.width = {}, "100%"
        self._typed_rows = c.watch(
            c.box("Leave out rows", "Row labels from the preview, separated by commas", "none"),
            self._exclude_typed,
        )
        self._sync_data_tab()
        upload = self._upload_button("a table")
        return [upload, self._reading_row, self._typed_rows, self._choosers, self._preview]

    def _sync_data_tab(self) -> None:
        c, frame, pool = self._controls, self._frame, self._choosers.pool
        names = {"Automatic": None, **{name: name for name in frame.columns}}
        optional = ("count", "animal", "shed", "effort", "tag_type")
        choices: dict[str, Any] = {
            key: (label, {**names, **({"None": False} if key in optional else {})})
            for key, label in self._column_keywords().items()
        }
        for keyword, (label, options) in (choices := {**choices, **self._source_choices()}).items():
            if keyword not in pool:
                pool[keyword] = c.watch(
                    c.dropdown(label, f"{label}: the keyword {keyword}= in Python"), partial(self._choose, keyword)
                )
            c.offer(pool[keyword], options, self.columns.get(keyword))
        self._choosers.children = [pool[keyword] for keyword in choices]
        with c.pushing():
            self._typed_rows.value = ", ".join(map(str, self.excluded))
        title = f"{plural(len(frame), 'row')} and {plural(frame.shape[1], 'column')}" + "; the first 100 rows" * (
            len(frame) > 100
        )
        self._preview.value = Table(title, frame.iloc[:100, :60].rename_axis("row"), verbatim=True).html(())
