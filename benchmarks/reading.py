"""Reading a long CSV, against pandas' own reader, and the memory that a very large one takes."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import sharkwidgets as sw

from .measure import in_turn, ratio_row, simulated_sharks


def write_survey(path: Path, rows: int) -> None:
    """A simulated survey as people keep one: identities, words, dates, numbers, blanks and remarks."""
    rng, sharks = np.random.default_rng(1), simulated_sharks(rows, True)
    days = pd.date_range("2001-01-01", "2020-12-31").strftime("%Y-%m-%d").to_numpy()
    table = {
        "ID": [f"SH-{i:07}" for i in range(rows)],
        "Date": rng.choice(days, rows),
        "Site": rng.choice(["Moreton Bay", "Ballina", "Coffs Harbour", "Cleveland Bay"], rows),
        "Sex": rng.choice(["F", "M"], rows),
        "Age": sharks["age"].astype(int),
        "TL_mm": sharks["length"].round(1),
        "Weight_kg": (4e-9 * sharks["length"] ** 3.05).round(2).mask(rng.random(rows) < 0.2),
        "Latitude": rng.uniform(-30, -19, rows).round(5),
        "Longitude": rng.uniform(146, 154, rows).round(5),
        "Remarks": rng.choice(
            ["", "released in good condition, hook removed", "fin clip kept for genetics"], rows
        ),
    }
    pd.DataFrame(table).to_csv(path, index=False)


def long_file() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_survey(path := Path(folder) / "survey.csv", 200_000)
        pairs = in_turn(lambda: sw.read_table(path), lambda: pd.read_csv(path))
    numbers = pairs.theirs.select_dtypes("number")
    difference = float((pairs.ours[numbers.columns] - numbers).abs().max().max())
    ratio_row("`read_table`, 200,000 rows; `pandas.read_csv`", pairs, 0.25, difference, 1e-9)


def _read_and_fit(path: Path) -> None:
    sw.fit_growth(path)


def large_files(folder: Path) -> dict[str, Callable[[], None]]:
    """The third has a comment in its middle, so that every cell must be read with care."""
    write_survey(plain := folder / "plain.csv", 999_000)
    content = plain.read_bytes()
    middle = content.index(b"\n", len(content) // 2)
    cases: dict[str, Callable[[], None]] = {
        f"A CSV of {len(content) / 1e6:.0f} MB and 999,000 rows, read and fitted": partial(_read_and_fit, plain)
    }
    for name, line in (("an empty line", b"\n"), ("a comment", b"\n# A new season")):
        (path := folder / f"{name}.csv").write_bytes(content[:middle] + line + content[middle:])
        cases[f"The same with {name} in its middle"] = partial(_read_and_fit, path)
    return cases
