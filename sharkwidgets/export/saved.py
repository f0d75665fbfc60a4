"""Analyses and life histories as JSON with a format version. Opening a file runs no code from it."""

import dataclasses
import json
import math
from collections.abc import Callable, Mapping
from datetime import date
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from .._version import __version__
from ..core.calls import call_of
from ..core.demography.life_history import LifeHistory
from ..core.distributions import Correlated, Empirical, LogNormal, Normal, Uniform
from ..core.errors import DataError, FitError
from ..data import growth, hard_parts, increments, maturity, reads, recoveries
from ..data.datasets import DATASETS, load_dataset
from ..data.origin import fingerprint, origin_of
from ..data.reading import Source, read_bytes
from .code import KEPT_ATTRS, given_fields
from .files import PathLike, write_atomically

FORMAT_VERSION = 1
_TYPES = {kind.__name__: kind for kind in (LifeHistory, Normal, LogNormal, Uniform, Correlated, Empirical)}
_STEPS: list[Callable[..., Any]] = [
    growth.fit_growth,
    growth.sample_growth,
    increments.fit_increments,
    increments.sample_increments,
    recoveries.fit_recoveries,
    maturity.fit_maturity,
    reads.consensus_ages,
    hard_parts.back_calculate,
]
_FUNCTIONS = {function.__name__: function for function in _STEPS}


def _encode_table(frame: pd.DataFrame) -> dict[str, Any]:
    origin = origin_of(frame)
    return {
        "type": "table",
        "dataset": origin["subject"] if origin.get("call") == "load_dataset" else None,
        "index": None if frame.index.equals(pd.RangeIndex(len(frame))) else encode(frame.index.tolist()),
        "columns": [
            [encode(name), [None if pd.isna(c) is True else encode(c) for c in column.tolist()]]
            for name, column in frame.items()
        ],
        "attrs": encode({key: frame.attrs[key] for key in KEPT_ATTRS if key in frame.attrs}),
    }


def _decode_table(saved: Mapping[str, Any]) -> pd.DataFrame:
    columns = [pd.Series([np.nan if c is None else decode(c) for c in cells]) for _, cells in saved["columns"]]
    frame = pd.concat(columns, axis=1).set_axis([decode(name) for name, _ in saved["columns"]], axis=1)
    if len({len(column) for column in columns}) > 1:
        raise ValueError("columns of unequal length")
    if saved["index"] is not None:
        frame.index = pd.Index(decode(saved["index"]))
    if saved["dataset"] in DATASETS and fingerprint(bundled := load_dataset(saved["dataset"])) == fingerprint(
        frame
    ):
        return bundled
    frame.attrs = decode(saved["attrs"])
    return frame


def encode(value: Any) -> Any:
    """Plain JSON. Everything but a scalar or a list becomes an object with a "type"."""
    if value is None or isinstance(value, str):
        return value
    if pd.api.types.is_bool(value):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else {"type": "number", "value": str(float(value))}
    if isinstance(value, date):
        return {"type": "date", "value": value.isoformat()}
    if isinstance(value, list | tuple):
        return [encode(item) for item in value]
    if isinstance(value, Mapping):
        return {"type": "mapping", "value": {str(key): encode(item) for key, item in value.items()}}
    if isinstance(value, pd.DataFrame):
        return _encode_table(value)
    if dataclasses.is_dataclass(value) and type(value).__name__ in _TYPES:
        return {
            "type": type(value).__name__,
            "value": {key: encode(item) for key, item in given_fields(value).items()},
        }
    if (call := call_of(value)) and call.name in _FUNCTIONS:
        return {
            "type": "call",
            "function": call.name,
            "data": encode(call.subject),
            "keywords": encode(call.keywords),
        }
    if hasattr(value, "summary"):
        raise DataError(
            f"A {type(value).__name__} made this way cannot be saved. Use the result of a fit_ function."
        )
    return str(value)


def decode(saved: Any) -> Any:
    if isinstance(saved, list):
        return [decode(item) for item in saved]
    if not isinstance(saved, dict):
        return saved
    match saved["type"]:
        case "number":
            return float(saved["value"])
        case "date":
            return pd.Timestamp(saved["value"])
        case "table":
            return _decode_table(saved)
        case "call":
            # Only a table or another step may be the data, so that a file cannot make us read a path.
            if not isinstance(saved["data"], dict):
                raise ValueError("a step without a table")
            return _FUNCTIONS[saved["function"]](decode(saved["data"]), **decode(saved["keywords"]))
    fields = {key: decode(item) for key, item in saved["value"].items()}
    return fields if saved["type"] == "mapping" else _TYPES[saved["type"]](**fields)


def dumps(kind: str, content: Mapping[str, Any]) -> bytes:
    head = {"format": "sharkwidgets", "format_version": FORMAT_VERSION, "saved_by": __version__, "kind": kind}
    body = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    items = ",\n".join(
        f"  {json.dumps(key)}: {json.dumps(encode(value), allow_nan=False)}" for key, value in content.items()
    )
    return ("{\n" + ",\n".join([*body, f' "content": {{\n{items}\n }}']) + "\n}\n").encode()


def damaged(cause: object) -> DataError:
    return DataError(f"This saved file is damaged ({cause}). Open an earlier copy, or save it again.")


def loads(source: Source) -> tuple[str, dict[str, Any]]:
    """What kind of thing a file holds, and its content."""
    raw = read_bytes(source)
    try:
        saved = json.loads(raw)
    except (ValueError, RecursionError):
        raise damaged("it is not complete JSON") from None
    if not isinstance(saved, dict) or saved.get("format") != "sharkwidgets":
        raise DataError("This file was not saved by sharkwidgets. To read a table, use read_table.")
    version = saved.get("format_version")
    if type(version) is not int or version < 1:
        raise damaged("it has no format version")
    if version > FORMAT_VERSION:
        raise DataError(
            f"This file has format version {version}, from a newer sharkwidgets; this one reads up to version "
            f"{FORMAT_VERSION}. Upgrade sharkwidgets to open it."
        )
    try:
        return str(saved["kind"]), {key: decode(value) for key, value in saved["content"].items()}
    except (DataError, FitError) as error:
        raise damaged(str(error).rstrip(".")) from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise damaged(f"a part is missing or malformed: {error}") from None


def save_life_history(life: LifeHistory, path: PathLike) -> None:
    """Write a life history, with any draws it holds, as JSON."""
    if not isinstance(life, LifeHistory):
        raise DataError("save_life_history takes a LifeHistory, then a path.")
    write_atomically(path, dumps("LifeHistory", {"life": life}))


def open_life_history(source: Source) -> LifeHistory:
    """The life history in a file from `save_life_history`, or in a saved ElasticityInspector."""
    kind, content = loads(source)
    if not isinstance(life := content.get("life"), LifeHistory):
        raise DataError(f"This file holds no life history: it is a saved {kind}. Use open_analysis.")
    return life
