"""Where a table came from, kept in its `attrs` and trusted only while the table is unchanged."""

from bisect import bisect_right
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd


def fingerprint(frame: pd.DataFrame) -> int:
    rows = pd.util.hash_pandas_object(frame).to_numpy().tobytes() if frame.size else b""
    return crc32(rows + repr(list(frame.columns)).encode())


def mark(frame: pd.DataFrame, lines: list[int] | None = None, **origin: Any) -> pd.DataFrame:
    """Record the call that gives this table again, and the line of the file on which each run of rows starts."""
    if lines:
        offsets = np.array(lines) - np.arange(len(lines))
        starts = np.flatnonzero(np.r_[True, np.diff(offsets) != 0])
        # pandas copies attrs at every step, so a long list would slow everything down.
        origin["lines"] = [starts.tolist(), offsets[starts].tolist()] if len(starts) <= 1000 else None
    frame.attrs["origin"] = {**origin, "fingerprint": fingerprint(frame)}
    return frame


def origin_of(frame: pd.DataFrame) -> dict[str, Any]:
    origin = frame.attrs.get("origin")
    return origin if isinstance(origin, dict) and origin.get("fingerprint") == fingerprint(frame) else {}


def row_name(origin: dict[str, Any], label: Any) -> str:
    if not origin.get("lines"):
        return f"row {label}"
    starts, offsets = origin["lines"]
    return f"row {label} (line {label + offsets[bisect_right(starts, label) - 1]} of the file)"
