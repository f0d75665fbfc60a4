"""Checked rows, ready for a model, with the account of those left out."""

from dataclasses import dataclass, field

import pandas as pd

from .units import Units


@dataclass(frozen=True, eq=False)
class Sample:
    """`frame` has fixed column names and the user's own row labels; `left_out` has a `reason` per row."""

    frame: pd.DataFrame
    units: Units = field(default_factory=Units)
    notes: tuple[str, ...] = ()
    left_out: pd.DataFrame = field(default_factory=lambda: pd.DataFrame({"reason": []}))
    source: str = ""

    def groups(self) -> dict[str, pd.DataFrame]:
        """The rows of each group, or all rows under the label "" where there are no groups."""
        if "group" not in self.frame:
            return {"": self.frame}
        return {str(label): rows for label, rows in self.frame.groupby("group", sort=True)}
