"""The top of every widget: the answer in a sentence, any failure, and the progress of long work."""

import logging
from collections.abc import Callable
from html import escape

import ipywidgets as w

from ...core.errors import DataError, FitError
from ...core.progress import Cancelled
from .style import CSS


def explain(error: BaseException) -> str:
    """A failure as a sentence with its cause and remedy."""
    if isinstance(error, DataError | FitError):
        return str(error)
    if isinstance(error, Cancelled):
        return "Cancelled. Change a control, or press Run again."
    logging.getLogger("sharkwidgets").debug("A widget's work failed", exc_info=error)
    return (
        f"Something unexpected went wrong ({type(error).__name__}: {error}). "
        "Undo the last change, and please report this."
    )


def show(widget: w.DOMWidget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


class Status(w.VBox):
    def __init__(self, on_cancel: Callable[[], None], on_retry: Callable[[], None]) -> None:
        self.headline, self.problem, self.links = w.HTML(), w.HTML(), w.HTML(layout={"display": "none"})
        self.bar = w.FloatProgress(
            min=0, max=1, description="Working…", tooltip="The results below are not yet up to date"
        )
        self.cancel = w.Button(description="Cancel", tooltip="Stop this work and keep the last result")
        self.retry = w.Button(description="Run again", tooltip="Compute the result for the current controls")
        self.cancel.on_click(lambda _: on_cancel())
        self.retry.on_click(lambda _: on_retry())
        self.working = w.Box([self.bar, self.cancel]).add_class("sw-row")
        super().__init__(
            [
                w.HTML(CSS, layout={"display": "none"}),
                self.headline,
                self.links,
                self.problem,
                self.retry,
                self.working,
            ]
        )
        self.settle("", False)

    def answer(self, sentence: str) -> None:
        self.headline.value = f'<div class="sw-headline">{escape(sentence)}</div>'

    def warn_of_links(self, problems: list[str]) -> None:
        self.links.value = "".join(
            f'<div class="sw-error" role="alert">{escape(problem)}</div>' for problem in problems
        )
        show(self.links, bool(problems))

    def progress(self, done: float | None) -> None:
        if done is not None or self.working.layout.display:
            self.bar.value = done or 0.05
        show(self.working, True)

    def settle(self, problem: str, has_result: bool, cancelled: bool = False) -> None:
        kept = " The last good result stays below; it does not match the controls." * has_result
        self.problem.value = f'<div class="sw-error" role="alert">{escape(problem)}{kept}</div>' if problem else ""
        for widget, visible in ((self.problem, bool(problem)), (self.retry, cancelled), (self.working, False)):
            show(widget, visible)
