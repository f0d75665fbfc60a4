"""The errors users see, and the checks that most functions share."""

from collections.abc import Collection
from difflib import get_close_matches
from math import inf, isfinite
from numbers import Real
from typing import Any


class DataError(ValueError):
    """The input cannot be used as it is. The message gives the cause and the remedy."""


class FitError(ValueError):
    """The input is valid but gives no estimate. The message says why, and what to try."""


def check_choice(what: str, value: Any, choices: Collection[Any]) -> None:
    options = list(choices)
    if value not in options:
        near = get_close_matches(str(value), [str(option) for option in options], n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise DataError(f"{what} cannot be {value!r}. Choose from {', '.join(map(repr, options))}.{hint}")


def check_number(what: str, value: Any, low: float = -inf, high: float = inf, *, strict: bool = False) -> float:
    """The value as a finite float within [low, high]; `strict` excludes `low` itself."""
    if isinstance(value, bool) or not isinstance(value, Real) or not isfinite(value):
        raise DataError(f"{what} must be a number, not {value!r}.")
    number = float(value)
    if number < low or number > high or (strict and number == low):
        wanted = [f"{'above' if strict else 'at least'} {low:,.10g}"] if low > -inf else []
        wanted += [f"at most {high:,.10g}"] if high < inf else []
        raise DataError(f"{what} is {number:,.10g}, but must be {' and '.join(wanted)}.")
    return number


def check_whole(what: str, value: Any, low: int, high: float) -> int:
    number = check_number(what, value, low, high)
    if number != int(number):
        raise DataError(f"{what} must be a whole number, not {value!r}.")
    return int(value)


def check_level(level: float) -> float:
    return check_number("The confidence level (a fraction, such as 0.95)", level, 0.5, 0.9999)
