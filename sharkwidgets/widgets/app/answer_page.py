"""The last page: the answer, where its inputs came from, and the study's files."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

import ipywidgets as w

from ...display.blocks import Block
from ..parts.controls import Controls, row
from ..parts.pane import Code, Pane


class AnswerPage(w.VBox):
    def __init__(
        self, controls: Controls, download: Callable[[str], None], code: Callable[[], str], questions: w.Widget
    ) -> None:
        self._details, self._code, self._get_code = w.HTML(), w.HTML(), code
        self._pane = Pane(lambda *_: None)
        self._wants_code = controls.watch(
            w.ToggleButton(description="Show the code", tooltip="A Python script that makes this study again"),
            self._show_code,
        )
        report = controls.button(
            "Download the report", "One page to read, print or hand on", partial(download, "report")
        )
        files = row(report.add_class("sw-primary"), self._wants_code)
        super().__init__([self._details, questions, files, self._code, self._pane])
        self.add_class("sw-own")

    def _show_code(self, wanted: bool) -> None:
        self._code.value = Code(self._get_code()).html(()) if wanted else ""

    def show(self, details: str, blocks: Sequence[Block], said: Sequence[str]) -> None:
        self._details.value = f"<p>{escape(details)}</p>" if details else ""
        self._pane.show(blocks, said)
        self._show_code(self._wants_code.value)
