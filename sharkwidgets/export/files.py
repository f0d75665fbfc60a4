"""Writing a file so that it is either whole or untouched, and never over a user's data."""

import os
import shutil
from itertools import count
from pathlib import Path
from uuid import uuid4

from ..core.errors import DataError, Remedy
from ..data.files import was_read_as_data

PathLike = str | os.PathLike[str]


def _free_name(path: Path) -> Path:
    names = (f"{path.stem}-results{f'-{number}' if number > 1 else ''}{path.suffix}" for number in count(1))
    return next(candidate for name in names if not (candidate := path.with_name(name)).exists())


def write_atomically(path: PathLike, content: bytes) -> None:
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{uuid4().hex}.tmp")
    try:
        if was_read_as_data(target):
            other = _free_name(Path(path).expanduser())
            raise DataError(
                f"{os.fspath(path)!r} was read as data, so it was not written over. Choose another name.",
                [Remedy(f"Write to {other.name}", path=str(other))],
            )
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise DataError(
            f"Cannot write {os.fspath(path)!r}: {error.strerror or error}. Choose another name or folder."
        ) from None
    finally:
        if draft.exists():
            draft.unlink()
