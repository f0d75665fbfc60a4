"""Keywords that several functions share are declared once, in a TypedDict. This spells them out in each function's
signature and help, so that Shift-Tab shows them.
"""

import inspect
from collections.abc import Callable, Collection, Iterable
from functools import wraps
from textwrap import fill
from typing import Any, ParamSpec, TypeVar, get_args, get_type_hints

from ..core.errors import did_you_mean
from ..data.options import TableOptions

P = ParamSpec("P")
R = TypeVar("R")


def _shared_keywords(function: Callable[..., Any]) -> dict[str, tuple[Any, str]]:
    """The type and help of each keyword behind `**options: Unpack[...]`, the most particular first."""
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            (options,) = get_args(parameter.annotation)
            hints = get_type_hints(options, include_extras=True)
            names = sorted(hints, key=lambda name: name in TableOptions.__annotations__)
            return {name: get_args(hints[name])[:2] for name in names}
    return {}


def full_signature(function: Callable[..., Any]) -> inspect.Signature:
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind is not parameter.VAR_KEYWORD]
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, (kind, _) in _shared_keywords(function).items()
    ]
    return signature.replace(parameters=[*own, *shared])


def argument_lines(arguments: Iterable[tuple[str, str]]) -> str:
    return "\n".join(
        fill(f"{name}: {words}", 110, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, words in arguments
    )


def _full_help(function: Callable[..., Any]) -> str:
    """The docstring, with the shared keywords after its own arguments and before its example."""
    before, example, after = (inspect.getdoc(function) or "").partition("\n\nExample:")
    shared = argument_lines((name, words) for name, (_, words) in _shared_keywords(function).items())
    return f"{before}\n{shared}{example}{after}"


def check_keywords(owner: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise TypeError(f"{owner}() has no argument {name!r}.{did_you_mean(name, known)}")


def spelt_out(function: Callable[P, R]) -> Callable[P, R]:
    """Show a function's shared keywords, and answer a mistyped one with the nearest that is right."""
    signature = full_signature(function)

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        check_keywords(function.__name__, kwargs, signature.parameters)
        return function(*args, **kwargs)

    wrapper.__signature__, wrapper.__doc__ = signature, _full_help(function)  # type: ignore[attr-defined]
    return wrapper
