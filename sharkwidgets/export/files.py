"""Writing a file so that it is either whole or untouched."""

import os
import shutil
from pathlib import Path
from uuid import uuid4

from ..core.errors import DataError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: bytes) -> None:
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{uuid4().hex}.tmp")
    try:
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
