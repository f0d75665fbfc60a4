"""The tagging step, and its words."""

from collections.abc import Callable, Mapping
from typing import Any

from ...api.datasets import load_dataset
from ...api.increments import IncrementOptions
from ...api.recoveries import RecoveryOptions
from ...core.calls import call_of
from ...core.errors import FitError
from ...core.inference.draws import Draws
from ...core.inference.fit import Fit
from ...core.results import Result
from ...core.text import percent
from ...data.loading import Data
from ...display.blocks import Block
from ...display.results import fit_methods, sentence
from ..step import Memo, describe_fit, taking
from ..tables import TableStep
from .results import TaggingResults, run
from .settings import TaggingSettings
from .views import RECOVERY_VIEWS, VIEWS


@taking(TaggingSettings)
class TaggingStep(TableStep[TaggingSettings, TaggingResults]):
    """The TaggingProfiler's analysis, with no widget: `fit_recoveries`, `fit_increments` or any fit, and a
    profile.

    The 95% interval is where the refitted negative log-likelihood has risen by 1.92.

    Args:

    Example:
        >>> sw.TaggingStep(reporting_rate=0.75).headline
        'If 75% of recovered tags are reported, F = 0.277 per year (95% profile interval 0.193 to 0.451).'
    """

    settings_type = TaggingSettings
    saved_as, file_stem = "TaggingProfiler", "profile"

    def __init__(self, data: Data | Fit | Draws[Fit] | None = None, **settings: Any) -> None:
        given = load_dataset("dusky_recoveries") if data is None else data.fit if isinstance(data, Draws) else data
        if (call := call_of(given)) and call.name == "fit_recoveries":
            # Going back to the table keeps the reporting-rate slider working.
            given, settings = call.subject, {**call.keywords, **settings}
        super().__init__(TaggingSettings().changed(data=given, **settings))

    def _run_on_table(self, memo: Memo) -> TaggingResults:
        return run(self.settings, memo)

    @property
    def result(self) -> Fit:
        return self.results.fit

    @property
    def extras(self) -> Mapping[str, Result | None]:
        return {"profile": self.results.profile}

    def draws(self, seed: int) -> Fit | Draws[Fit]:
        """What carries the fit's uncertainty into a population: a parametric bootstrap, if it can have one."""
        try:
            return self.result.bootstrap(seed=seed, kind="parametric")
        except FitError:
            return self.result

    @property
    def views(self) -> Mapping[str, Callable[[TaggingSettings, TaggingResults], list[Block]]]:
        return RECOVERY_VIEWS if self.settings.holds_recoveries else VIEWS

    @property
    def use(self) -> tuple[str, type] | None:
        if self.settings.holds_recoveries:
            return "recoveries", RecoveryOptions
        return ("increments", IncrementOptions) if self.settings.holds_increments else None

    @property
    def title(self) -> str:
        return "Mortality from tag recoveries" if self.settings.holds_recoveries else "Profile likelihood"

    def _answer(self) -> str:
        fit, profile = self.result, self.results.profile
        if not self.settings.holds_recoveries:
            return f"{fit.likelihood.described[profile.name].label}: {sentence(profile)}"
        if self.settings.reporting_rate is None:
            return sentence(fit)
        return f"If {percent(fit['reporting_rate'])} of recovered tags are reported, {sentence(profile)}"

    @property
    def warnings(self) -> list[str]:
        return [*self.results.profile.warnings, *self.result.warnings]

    @property
    def methods(self) -> str:
        return fit_methods(self.result)

    @property
    def data_summary(self) -> list[str]:
        return describe_fit(self.result)
