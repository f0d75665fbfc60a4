"""What a view is made of: charts, tables and words."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from ..core.errors import Remedy
from ..core.notes import on_screen
from .charts import Chart
from .names import column_heading, plain_name
from .tables import Cells, bullets_html, cells_html, cells_of

# A table with more rows than this scrolls.
ROWS_IN_SIGHT = 13


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    wide: bool = False
    decimals: int | None = None
    verbatim: bool = False
    """For the user's own table, whose names are not ours to tidy."""

    @property
    def cells(self) -> Cells:
        if self.verbatim:
            return cells_of(self.frame, verbatim=True)
        frame = pd.DataFrame(self.frame).rename(index=plain_name)
        unused = [name for name in ("note", "unit") if name in frame and not frame[name].any()]
        return cells_of(frame.drop(columns=unused), heading=column_heading, decimals=self.decimals)

    def html(self, said: Collection[str]) -> str:
        """Warnings that have been `said` elsewhere on the screen are not repeated."""
        table = cells_html(self.cells)
        warnings = [on_screen(note) for note in self.frame.attrs.get("warnings", ()) if note not in said]
        title = f'<div class="sw-title">{escape(self.title)}</div>'
        if len(self.frame) > ROWS_IN_SIGHT:
            title += f'<div class="sw-note sw-scrolls" hidden>Scroll for all {len(self.frame):,} rows.</div>'
        return f'{title}<div class="sw-scroll" tabindex="0">{table}</div>{bullets_html(warnings)}'


@dataclass(frozen=True)
class Text:
    text: str
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        return f"<div>{escape(on_screen(self.text))}</div>"


@dataclass(frozen=True)
class Notes:
    """Warnings or assumptions under a title. `remedies` are the ways out of any doubts among them."""

    title: str
    notes: Sequence[str]
    remedies: Sequence[Remedy] = ()
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        notes = bullets_html(on_screen(note) for note in self.notes if note not in said)
        return f'<div class="sw-title">{escape(self.title)}</div>{notes}' if notes and self.title else notes


@dataclass(frozen=True)
class Failure:
    """Why part of a view is missing, and the ways out."""

    cause: str
    remedies: Sequence[Remedy] = ()
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        return f'<div class="sw-error">{escape(self.cause)}</div>'


Block = Chart | Table | Text | Notes | Failure
