"""The frame that every widget shares: inputs as traits, work that follows them, tabs of results, and export."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import ipywidgets as w
import traitlets as t

from ...core.errors import DataError, check_choice
from ...core.progress import Cancelled
from ...core.text import bullets_html
from ...export import saved
from ...export.files import PathLike, write_atomically
from .analysis import FORMATS, Analysis, State, attempt
from .blocks import Block, Code, Download, Pane
from .controls import Controls, row
from .jobs import Runner, interactive
from .status import Status, explain, show
from .upload import upload_button

EXPORT = "Export"


def result_input(trait: Any) -> Any:
    """A trait that the result depends on."""
    return trait.tag(role="input")


def view_option(trait: Any) -> Any:
    """A trait that changes only what is shown, so the result is reused."""
    return trait.tag(role="option")


class Outcome(NamedTuple):
    analysis: Analysis
    state: State
    headline: str
    warnings: list[str]
    blocks: list[Block]


def close_all(item: Any, seen: set[int]) -> None:
    """Close a widget and all that it holds, which ipywidgets leaves open."""
    if isinstance(item, list | tuple | dict):
        for part in item.values() if isinstance(item, dict) else item:
            close_all(part, seen)
    elif isinstance(item, w.Widget) and id(item) not in seen:
        seen.add(id(item))
        close_all([item._trait_values.get(name) for name in item.keys], seen)
        close_all(getattr(item, "pool", ()), seen)
        w.Widget.close(item)


class Workbench(w.VBox):
    """`result` is the computation layer's result. `error` is the current failure, if any, as a sentence.

    `stale` is true while `result` does not match the controls.
    """

    result = t.Any(None, read_only=True)
    error = t.Unicode("", read_only=True)
    stale = t.Bool(False, read_only=True)
    view = view_option(t.Unicode())
    _export_format = t.Unicode("").tag(role="passing")
    _export_view = t.Unicode("").tag(role="passing")

    _stem: ClassVar[str]
    # Setting some traits resets others, so when several are set together they go in this order.
    _set_first: ClassVar[tuple[str, ...]]
    _set_last: ClassVar[tuple[str, ...]] = ()
    _clickable: ClassVar[tuple[str, ...]] = ()
    _plain_tabs: ClassVar[tuple[str, ...]] = (EXPORT,)

    def __init__(self, **settings: Any) -> None:
        self._closed = True
        for name in settings:
            check_choice(
                f"A setting of {type(self).__name__}", name, [*self._names("input", "option", "field"), "layout"]
            )
        super().__init__(**({"layout": settings.pop("layout")} if "layout" in settings else {}))
        self._closed, self._holding, self._dirty, self._quiet = False, 1, False, 0
        self._link_problems: dict[object, str] = {}
        self._version, self._memo = 0, dict[str, tuple[Any, Any]]()
        self._last: Outcome | None = None
        self._on_close: list[Callable[[], None]] = []
        self._runner = Runner(self._deliver, lambda done: self._status.progress(done))
        self._status = Status(self.cancel, partial(self._guarded, self._refresh))
        self._controls, self._pane = Controls(self), Pane(partial(self._guarded, self._picked))
        self._readout, self._warnings, self._side = w.HTML(), w.HTML(), w.VBox()
        self._side.pool = {}
        self._tabs = self._controls.watch(w.ToggleButtons().add_class("sw-tabs"), partial(setattr, self, "view"))
        self._top = row(*self._main_controls())
        self.children = [
            self._status,
            self._top,
            self._tabs,
            self._side,
            self._pane,
            self._readout,
            self._warnings,
        ]
        self.add_class("sw")
        self.observe(self._changed, self._names("input", "option", "passing", "field"))
        self._holding = 0
        self._apply(settings)

    # What each widget supplies.

    def _analysis_class(self) -> type[Analysis]:
        raise NotImplementedError

    def _main_controls(self) -> Sequence[w.Widget]:
        raise NotImplementedError

    def _view_controls(self, view: str) -> Sequence[w.Widget]:
        """The controls that belong to one tab, made when it is first opened."""
        return ()

    def _react(self, name: str) -> None:
        """Keep other traits and the controls consistent with a trait that has just changed."""

    def _adopt(self, analysis: Any) -> None:
        """Bring the controls into line with an analysis that matches them."""

    def _picked(self, event: str, what: Any) -> None:
        """A click or hover in a plot."""

    def _uploaded(self, content: bytes) -> None:
        raise NotImplementedError

    # Following the inputs.

    def _names(self, *roles: str) -> list[str]:
        return [name for name, trait in self.class_traits().items() if trait.metadata.get("role") in roles]

    def _apply(self, settings: Mapping[str, Any]) -> None:
        """Set several traits as one change."""
        early, late = self._set_first, self._set_last
        with self._together():
            for name in [
                n for n in dict.fromkeys([*early, *(n for n in settings if n not in late), *late]) if n in settings
            ]:
                setattr(self, name, settings[name])
            self._dirty = True

    @contextmanager
    def _together(self) -> Iterator[None]:
        self._holding += 1
        try:
            yield
        finally:
            self._holding -= 1
            if self._dirty and not self._holding:
                self._dirty = False
                self._refresh()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Trait changes in here only record what the result already shows."""
        self._quiet += 1
        try:
            yield
        finally:
            self._quiet -= 1

    def _changed(self, change: Any) -> None:
        if self._quiet:
            return
        with self._together():
            self._dirty = True
            self._version += self.trait_metadata(change["name"], "role") == "input"
            self._react(change["name"])

    def _state(self) -> State:
        return State(
            **{name: getattr(self, name) for name in self._names("input", "option", "passing")},
            version=self._version,
        )

    def _refresh(self) -> None:
        if self._closed:
            return
        kind = self._analysis_class()
        last = self._last
        current = last is not None and last.state.version == self._version
        with self.hold_sync():
            self._mark_stale(not current)
            self.add_class("sw-busy")
        self._show_tab([*kind.views, *self._plain_tabs])
        self._runner.submit(
            partial(self._compute, kind, self._state(), last.analysis if last and current else None)
        )

    def _show_tab(self, tabs: list[str]) -> None:
        if self.view not in tabs:
            with self._quietly():
                self.view = tabs[0]
        with self._controls.pushing(), self._tabs.hold_sync():
            if list(self._tabs.options) != tabs:
                self._tabs.options = tabs
            self._tabs.value = self.view
        if self.view not in self._side.pool:
            self._side.pool[self.view] = row(
                *(self._export_controls() if self.view == EXPORT else self._view_controls(self.view))
            )
            if self._last is not None and not self.stale:
                self._adopt(self._last.analysis)
        self._side.children = [self._side.pool[self.view]]
        (self._pane.add_class if self.view in self._clickable else self._pane.remove_class)("sw-clickable")

    def _compute(self, kind: type[Analysis], state: State, analysis: Analysis | None) -> Outcome:
        analysis = analysis or kind(state, self._memo)
        blocks: list[Block] = []
        if state.view == EXPORT:
            blocks = [*attempt(self._download, analysis, state), Code(analysis.code)]
        elif state.view in kind.views:
            blocks = analysis.blocks(state.view, state)
        return Outcome(analysis, state, analysis.headline(state), list(dict.fromkeys(analysis.warnings)), blocks)

    def _mark_stale(self, stale: bool) -> None:
        self.set_trait("stale", stale)
        (self.add_class if stale else self.remove_class)("sw-stale")

    def _fail(self, error: Exception) -> None:
        self.remove_class("sw-busy")
        self.set_trait("error", explain(error))
        self._status.settle(self.error, self.stale and self.result is not None, isinstance(error, Cancelled))

    def _deliver(self, outcome: Outcome | Exception, latest: bool) -> None:
        if self._closed:
            return
        if isinstance(outcome, Exception):
            self._fail(outcome)
            return
        try:
            if outcome.state.view == self.view:
                self._pane.show(outcome.blocks, outcome.warnings)
                show(self._pane, bool(outcome.blocks))
            self._status.answer(outcome.headline)
            self._warnings.value = bullets_html(outcome.warnings)
            self._last = outcome
            if latest:
                self._adopt(outcome.analysis)
                with self.hold_sync():
                    self._mark_stale(False)
                    self.remove_class("sw-busy")
                self.set_trait("error", "")
                self._status.settle("", True)
            with self.hold_trait_notifications():
                for name, value in {**outcome.analysis.extras, "result": outcome.analysis.result}.items():
                    self.set_trait(name, value)
        except Exception as error:
            self._fail(error)

    def _upstream(self, link: object, problem: str) -> None:
        """Note, or clear, a failure in a link that feeds this widget."""
        self._link_problems[link] = problem
        self._link_problems = {key: text for key, text in self._link_problems.items() if text}
        if not self._closed:
            self._status.warn_of_links(list(self._link_problems.values()))

    def _guarded(self, act: Callable[..., Any], *arguments: Any) -> None:
        """Run something that the user did in the browser, where an exception would be shown nowhere."""
        try:
            with interactive():
                act(*arguments)
        except Exception as error:
            self._fail(error)

    def _say(self, text: str) -> None:
        self._readout.value = f'<div class="sw-note">{escape(text)}</div>' if text else ""

    # Files in and out.

    def _upload_button(self, what: str) -> w.Box:
        def receive(content: bytes, name: str) -> None:
            if name.lower().endswith(".json"):
                self._restore(*saved.loads(content))
            else:
                self._uploaded(content)

        return upload_button(self._controls, what, receive)

    def _restore(self, kind: str, settings: Mapping[str, Any]) -> None:
        if kind != type(self).__name__:
            raise DataError(
                f"That file is a saved {kind}, not a {type(self).__name__}. Open it with sw.open_analysis."
            )
        if unknown := set(settings) - set(self._names("input", "option")):
            raise saved.damaged(f"it has the unknown setting {min(unknown)!r}")
        try:
            self._apply(settings)
        except t.TraitError as error:
            raise saved.damaged(str(error).rstrip(".")) from None

    def _export_controls(self) -> list[w.Widget]:
        c = self._controls
        formats = c.choice(
            "_export_format", "Prepare", "What to make ready for download", {"Choose…": "", **FORMATS}
        )
        views = c.choice(
            "_export_view",
            "Figure of",
            "The view that a figure shows",
            {"First view": "", **{v: v for v in self._analysis_class().views}},
        )
        return [formats, views]

    def _saved(self, state: State) -> dict[str, Any]:
        return {name: getattr(state, name) for name in self._names("input", "option")}

    def _content(self, analysis: Analysis, state: State, format: str, view: str | None) -> bytes:
        if format == "json":
            return saved.dumps(type(self).__name__, self._saved(state))
        return analysis.export(
            format, view if view and view in analysis.views else next(iter(analysis.views)), state
        )

    def _download(self, analysis: Analysis, state: State) -> list[Block]:
        if not (format := state._export_format):
            return []
        return [Download(f"{self._stem}.{format}", self._content(analysis, state, format, state._export_view))]

    def _current(self) -> Outcome:
        if self._last is None:
            raise DataError(f"There is no result yet. {self.error}")
        return self._last

    def to_code(self) -> str:
        """A Python script that assigns the same result to `result`, without any widget."""
        return self._current().analysis.code

    def export(self, path: PathLike, view: str | None = None) -> None:
        """Write tables (.xlsx, .csv), a report (.html), a figure (.png, .svg, .pdf), a script (.py) or
        the analysis (.json).

        A figure is of `view`, by default the one that is showing.
        """
        format, last = Path(path).suffix.lower()[1:], self._current()
        check_choice("The file's extension", format, FORMATS.values())
        check_choice("view", view, [None, *last.analysis.views])
        if self.stale:
            raise DataError(
                "The result does not match the controls, so it was not written. "
                f"{self.error or 'Wait for it to finish.'}"
            )
        write_atomically(path, self._content(last.analysis, self._state(), format, view or self.view))

    def save(self, path: PathLike) -> None:
        """Write the data, choices and seed as JSON, for `sw.open_analysis`."""
        write_atomically(path, saved.dumps(type(self).__name__, self._saved(self._state())))

    def cancel(self) -> None:
        """Stop the work in progress, and keep the last result."""
        if self._runner.busy:
            self._runner.cancel()
            self._fail(Cancelled())

    def close(self) -> None:
        """Free every widget that this one made, and undo its links."""
        if not getattr(self, "_closed", True):
            self._closed = True
            self._runner.cancel()
            for undo in list(self._on_close):
                undo()
            self._memo.clear()
            close_all(self, set())

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"
