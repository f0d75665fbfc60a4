"""A result as the Python script that makes it again. Users' text only ever appears inside string literals."""

import dataclasses
import math
from collections import Counter
from collections.abc import Mapping
from datetime import date
from numbers import Integral, Real
from typing import Any

import pandas as pd

from ..core.calls import call_of
from ..core.errors import DataError
from ..data.origin import origin_of

WIDTH = 100
KEPT_ATTRS = ("units", "measure", "simulated", "readers", "source", "description", "notes")
_NAMES = {
    "DataFrame": "data",
    "LifeHistory": "life",
    "Consensus": "ages",
    "Bootstrap": "draws",
    "Posterior": "posterior",
}


def _wrap(opening: str, items: list[str], closing: str) -> str:
    """Items on one line if they fit, and otherwise filled into indented lines."""
    if len(line := opening + ", ".join(items) + closing) <= WIDTH - 10 and "\n" not in line:
        return line
    lines = [""]
    for item in items:
        if lines[-1] and (len(lines[-1]) + len(item) > WIDTH - 16 or "\n" in item + lines[-1]):
            lines.append("")
        lines[-1] += f"{' ' * bool(lines[-1])}{item},"
    return "\n    ".join([opening, *"\n".join(lines).split("\n")]) + f"\n{closing}"


def given_fields(value: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    fields = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
    return {f.name: own for f, own in fields if own != f.default and not (own == {} and f.default_factory is dict)}


class _Script:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.known: dict[int, str] = {}
        self.used = Counter[str]()
        self.needs_pandas = False

    def assign(self, name: str, value: Any) -> str:
        expression = self.known.get(id(value)) or self._expression(value)
        self.lines.append(f"{name} = {expression}")
        if (
            isinstance(value, pd.DataFrame)
            and expression.startswith("pd.")
            and (attrs := {k: value.attrs[k] for k in KEPT_ATTRS if value.attrs.get(k)})
        ):
            self.lines.append(f"{name}.attrs = {self.literal(attrs)}")
        self.known[id(value)] = name
        return name

    def _variable(self, value: Any) -> str:
        if id(value) not in self.known:
            kind = type(value).__name__
            name = (
                "data"
                if isinstance(value, pd.DataFrame)
                else _NAMES.get(kind, "fit" if kind.endswith("Fit") else "step")
            )
            for part in self._parts(value):
                self.literal(part)
            self.used[name] += 1
            self.assign(name if self.used[name] == 1 else f"{name}_{self.used[name]}", value)
        return self.known[id(value)]

    @staticmethod
    def _parts(value: Any) -> list[Any]:
        """What a value is made from, which must be named first so that names count up in reading order."""
        return [call.subject, *call.keywords.values()] if (call := call_of(value)) else []

    def _call(self, name: str, positional: list[Any], keywords: Mapping[str, Any]) -> str:
        items = [
            *map(self.literal, positional),
            *(f"{key}={self.literal(item)}" for key, item in keywords.items() if key.isidentifier()),
        ]
        if odd := {key: item for key, item in keywords.items() if not key.isidentifier()}:
            items.append(f"**{self.literal(odd)}")
        return _wrap(f"{name}(", items, ")")

    def _expression(self, value: Any) -> str:
        if isinstance(value, pd.DataFrame):
            if "call" in (origin := origin_of(value)):
                return self._call(f"sw.{origin['call']}", [origin["subject"]], origin["keywords"])
            self.needs_pandas = True
            columns = {
                name: [None if pd.isna(c) is True else c for c in column.tolist()]
                for name, column in value.items()
            }
            return self._call(
                "pd.DataFrame",
                [columns],
                {} if value.index.equals(pd.RangeIndex(len(value))) else {"index": value.index.tolist()},
            )
        if call := call_of(value):
            if call.method:
                return self._call(f"{self.literal(call.subject)}.{call.name}", [], call.keywords)
            return self._call(f"sw.{call.name}", [call.subject], call.keywords)
        if dataclasses.is_dataclass(value):
            return self._call(f"sw.{type(value).__name__}", [], given_fields(value))
        raise DataError(
            f"This {type(value).__name__} was not made by one of the package's functions, so it has no code."
        )

    def literal(self, value: Any) -> str:
        if value is None or pd.api.types.is_bool(value):
            return repr(None if value is None else bool(value))
        if isinstance(value, Integral):
            return str(int(value))
        if isinstance(value, Real):
            return repr(float(value)) if math.isfinite(value) else f'float("{float(value)}")'
        if isinstance(value, Mapping):
            return _wrap("{", [f"{self.literal(key)}: {self.literal(item)}" for key, item in value.items()], "}")
        if isinstance(value, list | tuple):
            return _wrap("[", [self.literal(item) for item in value], "]")
        if isinstance(value, pd.DataFrame) or call_of(value) or type(value).__name__ == "LifeHistory":
            return self._variable(value)
        if dataclasses.is_dataclass(value) or hasattr(value, "summary"):
            return self._expression(value)
        return repr(value.isoformat() if isinstance(value, date) else str(value))


def to_code(result: Any, **others: Any) -> str:
    """A script that assigns this result to `result`, and any `others` to their own names.

    A bundled dataset is loaded by name and a file by its path. Any other table is written into the script.
    """
    script = _Script()
    script.used.update([*others, "result"])
    script.used.subtract([name for name, value in others.items() if value is None])
    for name, value in {"result": result, **others}.items():
        if value is not None:
            script.assign(name, value)
    imports = ["import pandas as pd"] * script.needs_pandas + ["import sharkwidgets as sw"]
    return "\n".join([*imports, "", *script.lines, ""])
