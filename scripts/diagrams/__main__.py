from io import BytesIO
from pathlib import Path

from ..pictures import shrunk
from . import animals, curves

FOLDER = Path(__file__).parents[2] / "notebooks" / "images"

FOLDER.mkdir(exist_ok=True)
for draw in (*animals.DIAGRAMS, *curves.DIAGRAMS):
    draw().savefig(buffer := BytesIO(), format="png", dpi=100)
    (FOLDER / f"{draw.__name__}.png").write_bytes(shrunk(buffer.getvalue()))
