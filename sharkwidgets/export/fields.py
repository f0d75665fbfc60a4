"""The fields of a saved file, which may have been edited. Whatever is wrong is told by the field's name."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

from ..core.errors import DataError, Problem

T = TypeVar("T")
_MALFORMED = (Problem, LookupError, TypeError, ValueError, AttributeError, RecursionError, ArithmeticError)


class Damaged(DataError):
    """`path` leads to the field at fault, from the outermost."""

    def __init__(self, why: str, *path: str) -> None:
        self.why, self.path = why.rstrip("."), path
        where = f"in the field {' > '.join(map(repr, path))}, " if path else ""
        super().__init__(
            f"This saved file is damaged ({where}{self.why}). Open an earlier copy, or save it again."
        )


def _in_words(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"{error} is missing or not known"
    return error.cause if isinstance(error, Problem) else f"a part is malformed: {error}"


@contextmanager
def in_field(*path: str) -> Iterator[None]:
    try:
        yield
    except Damaged as error:
        raise Damaged(error.why, *path, *error.path) from None
    except _MALFORMED as error:
        raise Damaged(_in_words(error), *path) from None


def is_of_type(value: object, annotation: object) -> bool:
    """As far as JSON can show: any collection is a list there, and a whole number will do for a float."""
    kind, parts = get_origin(annotation) or annotation, get_args(annotation)
    if kind in (Union, UnionType):
        return any(is_of_type(value, part) for part in parts)
    if kind is Literal:
        return value in parts
    if kind is Any or not isinstance(kind, type):
        return True
    if kind in (int, float):
        return isinstance(value, Integral if kind is int else Real)
    if issubclass(kind, Mapping):
        return isinstance(value, Mapping) and all(is_of_type(item, parts[-1]) for item in value.values() if parts)
    if parts and issubclass(kind, Collection):
        # Every function takes one name in place of a list of them.
        items = value if isinstance(value, list | tuple) else [value] if isinstance(value, str) else None
        # A row's label with several levels is saved as a list.
        return items is not None and (parts[0] is Hashable or all(is_of_type(item, parts[0]) for item in items))
    return isinstance(value, kind)


def check_types(values: Mapping[str, object], annotations: Mapping[str, object]) -> None:
    for name, value in values.items():
        if name not in annotations:
            raise Damaged("there is an unknown setting", name)
        if value is not None and not is_of_type(value, annotations[name]):
            raise Damaged(f"{repr(value)[:60]} is not of the right kind", name)


def made_from(make: Callable[..., T], fields: Mapping[str, object], *otherwise: str) -> T:
    """`make(**fields)`. If that fails, the field to blame is the one without which it does not.

    If there is none, it is that of `otherwise`.
    """
    try:
        return make(**fields)
    except _MALFORMED as error:
        why = _in_words(error)
    for name in fields:
        try:
            make(**{other: value for other, value in fields.items() if other != name})
        except _MALFORMED:
            continue
        raise Damaged(why, name)
    raise Damaged(why, *otherwise)
