"""What every result has in common: it cannot be changed, and it displays itself."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .charts import Chart
from .errors import DataError, Doubt, doubts_among
from .text import bullets_html, readable, table_html

if TYPE_CHECKING:
    from .figure import PublicationFigure


def with_caveats(sentence: str, doubts: Iterable[Doubt]) -> str:
    return " ".join(dict.fromkeys([sentence, *(doubt.brief for doubt in doubts if doubt.brief)]))


class Result:
    """An immutable result with a `summary` sentence, a `table`, `warnings` and a `plot()`."""

    def __init__(self, **fields: Any) -> None:
        self.__dict__.update(fields)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A result cannot be changed; compute a new one instead of setting {name!r}.")

    def __getattribute__(self, name: str) -> Any:
        # Callers get copies, so that editing a table they took out cannot alter the result.
        value = object.__getattribute__(self, name)
        if name[0] == "_":
            return value
        if isinstance(value, pd.DataFrame | pd.Series):
            return value.copy(deep=False)
        return value.copy() if isinstance(value, list | dict | np.ndarray) else value

    if TYPE_CHECKING:
        # Subclasses give these as fields or as cached properties.
        _sentence: Any
        table: Any
        warnings: Any

    @property
    def doubts(self) -> list[Doubt]:
        """Those of the warnings that say the answer may be about the wrong thing."""
        return doubts_among(self.warnings)

    @property
    def summary(self) -> str:
        return with_caveats(self._sentence, self.doubts)

    def _charts(self) -> list[Chart]:
        return []

    def plot(self) -> "PublicationFigure":
        """A matplotlib figure. Save it with `.savefig("figure.pdf")`, or as SVG or PNG."""
        from .figure import draw

        if not (charts := self._charts()):
            raise DataError(f"A {type(self).__name__} has no figure. See its .table instead.")
        return draw(charts)

    def __repr__(self) -> str:
        table = readable(self.table).to_string(max_rows=60)
        return "\n".join([self.summary, table, *(f"! {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.summary)}</p>{table_html(self.table, 60)}{bullets_html(self.warnings)}"


class NotedTable(pd.DataFrame):
    """A DataFrame that shows its `attrs["warnings"]` beneath it."""

    def __repr__(self) -> str:
        return "\n".join(
            [
                readable(self).to_string(max_rows=60),
                *(f"! {warning}" for warning in self.attrs.get("warnings", ())),
            ]
        )

    def _repr_html_(self) -> str:
        return table_html(self) + bullets_html(self.attrs.get("warnings", ()))


def noted(table: pd.DataFrame, warnings: Iterable[str]) -> pd.DataFrame:
    result = NotedTable(table)
    result.attrs["warnings"] = list(dict.fromkeys(warnings))
    return result
