"""Results remember the call that made them, which is how they become code and saved analyses."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True, eq=False)
class Call:
    """`name(subject, **keywords)`, or `subject.name(**keywords)` for a method."""

    name: str
    subject: Any
    keywords: Mapping[str, Any]
    method: bool = False


def call_of(value: Any) -> Call | None:
    return getattr(value, "__dict__", {}).get("_call")


def remember(result: R, call: Call) -> R:
    object.__setattr__(result, "_call", call)
    return result


def _snapshot(value: Any) -> Any:
    """A copy that later changes by the caller cannot reach."""
    if isinstance(value, pd.DataFrame):
        return value.copy(deep=False)
    if isinstance(value, Mapping):
        return {key: _snapshot(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        return value.tolist()
    return [_snapshot(item) for item in value] if isinstance(value, list | tuple | set | range) else value


def recorded(function: Callable[P, R]) -> Callable[P, R]:
    signature = inspect.signature(function)
    defaults = {name: _snapshot(parameter.default) for name, parameter in signature.parameters.items()}

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        given = dict(signature.bind(*args, **kwargs).arguments)
        result = function(*args, **kwargs)
        given.update(given.pop("options", {}))
        (first, subject), *rest = _snapshot(given).items()
        keywords = {
            name: value
            for name, value in rest
            if name not in defaults or type(value) is not type(defaults[name]) or value != defaults[name]
        }
        return remember(result, Call(function.__name__, _snapshot(subject), keywords, method=first == "self"))

    return wrapper
