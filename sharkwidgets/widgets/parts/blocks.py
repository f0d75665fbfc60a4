"""What a view is made of: charts, tables and words. `Pane` shows a list of them."""

from base64 import b64encode
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from html import escape

import ipywidgets as w
import pandas as pd

from ...core.charts import Chart
from ...core.text import bullets_html, table_html
from .plot import Pick, Plot

# Column names as a biologist would read them. Exported tables keep the names that the functions give.
HEADINGS = {
    "se": "SE",
    "aic": "AIC",
    "aicc": "AICc",
    "delta": "ΔAICc",
    "chi2": "χ²",
    "nll": "-log L",
    "ape": "APE %",
    "cv": "CV %",
    "percent_agreement": "agree %",
    "within_1": "±1 yr %",
    "within_2": "±2 yr %",
    "rhat": "R-hat",
    "ess": "ESS",
    "kl": "KL",
    "r_squared": "r²",
    "growth_rate": "λ",
    "critical_F": "critical F",
    "sd_alone": "SD of λ, alone",
    "sd_if_known": "SD of λ, if known",
    "evans_hoenig": "Evans-Hoenig",
    "mcnemar": "McNemar",
    "bowker": "Bowker",
    "von_bertalanffy": "von Bertalanffy",
    "log_sd": "log-SD",
    "gompertz": "Gompertz",
    "schnute": "Schnute",
    "richards": "Richards",
    "weibull": "Weibull",
    "paired_t": "paired t",
    "wilcoxon": "Wilcoxon",
    "generation_time": "generation time",
    "elasticity_fertility": "fertility elasticity",
    "elasticity_juvenile": "juvenile elasticity",
    "elasticity_adult": "adult elasticity",
}


def _heading(name: object) -> object:
    return HEADINGS.get(name, name.replace("_", " ") if len(name) > 8 else name) if isinstance(name, str) else name


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    wide: bool = False
    decimals: int | None = None
    verbatim: bool = False
    """For the user's own table, whose names are not ours to tidy."""

    def html(self, said: Collection[str]) -> str:
        """Warnings that the widget has already `said` are not repeated."""
        frame = pd.DataFrame(self.frame).rename(index=lambda name: HEADINGS.get(name, name))
        frame = frame.drop(columns=[name for name in ("note", "unit") if name in frame and not frame[name].any()])
        warnings = bullets_html(warning for warning in self.frame.attrs.get("warnings", ()) if warning not in said)
        table = (
            table_html(self.frame, verbatim=True)
            if self.verbatim
            else table_html(frame, heading=_heading, decimals=self.decimals)
        )
        return f'<div class="sw-title">{escape(self.title)}</div><div class="sw-scroll">{table}</div>{warnings}'


@dataclass(frozen=True)
class Text:
    text: str
    problem: bool = False
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        return f'<div class="{"sw-error" if self.problem else ""}">{escape(self.text)}</div>'


@dataclass(frozen=True)
class Code:
    code: str
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        # Selecting and copying works on plain http too, where navigator.clipboard does not exist.
        copy = (
            "getSelection().selectAllChildren(this.nextElementSibling);"
            "this.textContent=document.execCommand('copy')?'Copied':'Press Ctrl+C'"
        )
        if len(self.code) > 500_000:
            return "<div>The script holds the whole table and is too long to show. Download it instead.</div>"
        return (
            '<div class="sw-title">The same result from Python</div><button class="sw-action" '
            f'onclick="{copy}">Copy code</button><pre class="sw-code">{escape(self.code)}</pre>'
        )


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        address = f"data:application/octet-stream;base64,{b64encode(self.content).decode()}"
        size = max(1, round(len(self.content) / 1000))
        return (
            f'<a class="sw-action" download="{escape(self.name)}" href="{address}">Download '
            f"{escape(self.name)} ({size:,} kB)</a>"
        )


Block = Chart | Table | Text | Code | Download


class Pane(w.Box):
    """Shows blocks in order, reusing the plots and panels that it already has."""

    def __init__(self, on_pick: Pick) -> None:
        super().__init__()
        self._on_pick, self.pool = on_pick, dict[tuple[bool, int], w.Widget]()
        self.add_class("sw-results")

    def show(self, blocks: Sequence[Block], said: Collection[str]) -> None:
        children, counts = [], Counter[bool]()
        for block in blocks:
            slot = (isinstance(block, Chart), counts[isinstance(block, Chart)])
            counts[slot[0]] += 1
            if slot not in self.pool:
                self.pool[slot] = Plot(self._on_pick) if slot[0] else w.HTML().add_class("sw-block")
            child = self.pool[slot]
            if isinstance(block, Chart):
                child.show(block)
            else:
                child.value = block.html(said)
                (child.add_class if block.wide else child.remove_class)("sw-wide")
            children.append(child)
        self.children = children
