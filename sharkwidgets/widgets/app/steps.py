"""The list of steps, which shows which are done, which need something and which have no data."""

from collections.abc import Callable, Mapping
from functools import partial

import ipywidgets as w

from ...core.errors import without_code
from ...export.study import Study
from ...study.whole.settings import STEPS, title_of
from ..parts.controls import Controls
from ..parts.status import set_class

START, DATA, INPUTS, ANSWER = "Start", "Your data", "Your inputs", "Answer"
*_FITS, _POPULATION = map(title_of, STEPS)
PAGES = [START, DATA, *_FITS, INPUTS, _POPULATION, ANSWER]
_SIGNS = {"done": "✓", "needs something": "!", "no data": "–", "waiting": "…", "": "‹"}
_WANTED = {
    "ageing": "two or more band counts of each animal, in columns such as Reader1 and Reader2",
    "growth": "a length, and an age or band counts",
    "tag_growth": "lengths at release and at recapture, with dates or days at liberty",
    "maturity": "a maturity stage, with a length or an age",
    "litters": "the number of embryos of each pregnant female",
    "weights": "a weight and a length",
    "tagging": "the tags that were released and recaptured",
}


def page_states(study: Study) -> dict[str, str]:
    states = study.table["state"].to_dict()
    has_questions = any(doubt.remedies for doubt in study.doubts) or not study.plan.table_of
    if study.needs:
        states[_POPULATION] = "waiting"
    return {
        **states,
        START: "",
        DATA: "needs something" if has_questions else "done",
        INPUTS: "needs something" if study.needs or study.step("population") is None else "done",
        ANSWER: "waiting" if study.population is None else "done",
    }


def why_no_widget(study: Study, name: str) -> str:
    if name in study.failures:
        return f"{study.failure_words(name)} {without_code(study.failures[name].cause)}"
    if name == "population":
        return f"{study.verdict} Give that under {INPUTS}."
    return (
        f"No table has {_WANTED[name]}. If yours does, choose the columns under {DATA}, or add another file there."
    )


class StepList(w.VBox):
    def __init__(self, controls: Controls, go_to: Callable[[str], None]) -> None:
        self._buttons = {page: controls.button(page, page, partial(go_to, page)) for page in PAGES}
        key = w.HTML(
            '<div class="sw-note">✓ done<br>! needs something<br>– no data<br>… waits for another step</div>'
        )
        super().__init__([*self._buttons.values(), key])
        self.add_class("sw-steps")

    def mark(self, current: str) -> None:
        for page, button in self._buttons.items():
            set_class(button, "sw-current", page == current)

    def show_states(self, states: Mapping[str, str]) -> None:
        for page, button in self._buttons.items():
            with button.hold_sync():
                button.description, button.tooltip = (
                    f"{_SIGNS[states[page]]} {page}",
                    states[page].capitalize() or page,
                )
                set_class(button, "sw-needs", states[page] == "needs something")
                set_class(button, "sw-no-data", states[page] in ("no data", "waiting"))
