"""What a view is made of: charts, tables and words."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from ..core.demography.mortality import ESTIMATORS
from ..core.errors import Remedy, without_code
from .charts import Chart
from .tables import bullets_html, table_html

# Column names as a biologist would read them. Exported tables keep the names that the functions give.
HEADINGS = {
    "se": "SE",
    "sigma": "scatter (SD)",
    "sd_Linf": "SD of L∞ among animals",
    "sigma_ages": "further scatter at age (SD)",
    "sigma_tags": "measuring error of tags (SD)",
    "release_log_mean": "mean ln age at release",
    "release_log_sd": "SD of ln age at release",
    "cv_length": "scatter of lengths (CV)",
    "cv_age": "reading error (CV)",
    "age_shape": "true ages: gamma shape",
    "age_scale": "true ages: gamma scale",
    **{name: estimator.source for name, estimator in ESTIMATORS.items()},
    "aic": "AIC",
    "aicc": "AICc",
    "qaicc": "QAICc",
    "p_holm": "p, for so many tests",
    "agreement_with_final": "agree with final %",
    "delta": "Δ from best",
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
    "critical_F": "F_crash",
    "F_SPR_MER": "F at SPR_MER",
    "alpha_hat": "α̂",
    "yield_per_recruit": "yield per recruit",
    "replacement_time": "ln R0 / ln λ",
    "ln_a": "ln a",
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


def _heading(name: Hashable) -> Hashable:
    if not isinstance(name, str):
        return name
    return HEADINGS.get(name, name.replace("_", " ") if len(name) > 8 else name)


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    wide: bool = False
    decimals: int | None = None
    verbatim: bool = False
    """For the user's own table, whose names are not ours to tidy."""

    def html(self, said: Collection[str]) -> str:
        """Warnings that have been `said` elsewhere on the screen are not repeated."""
        if self.verbatim:
            table = table_html(self.frame, verbatim=True)
        else:
            frame = pd.DataFrame(self.frame).rename(index=lambda name: HEADINGS.get(name, name))
            unused = [name for name in ("note", "unit") if name in frame and not frame[name].any()]
            table = table_html(frame.drop(columns=unused), heading=_heading, decimals=self.decimals)
        warnings = [without_code(own) for own in self.frame.attrs.get("warnings", ()) if own not in said]
        title = f'<div class="sw-title">{escape(self.title)}</div>'
        return f'{title}<div class="sw-scroll">{table}</div>{bullets_html(warnings)}'


@dataclass(frozen=True)
class Text:
    text: str
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        return f"<div>{escape(without_code(self.text))}</div>"


@dataclass(frozen=True)
class Notes:
    """Warnings or assumptions under a title. `remedies` are the ways out of any doubts among them."""

    title: str
    notes: Sequence[str]
    remedies: Sequence[Remedy] = ()
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        notes = bullets_html(without_code(note) for note in self.notes if note not in said)
        return f'<div class="sw-title">{escape(self.title)}</div>{notes}' if notes else ""


@dataclass(frozen=True)
class Failure:
    """Why part of a view is missing, and the ways out."""

    cause: str
    remedies: Sequence[Remedy] = ()
    wide: bool = True

    def html(self, said: Collection[str]) -> str:
        return f'<div class="sw-error">{escape(without_code(self.cause))}</div>'


Block = Chart | Table | Text | Notes | Failure
