"""Keep the pictures in the repository small."""

from io import BytesIO

from PIL import Image


def shrunk(png: bytes) -> bytes:
    """The same picture in 64 colours, which is about a third of the size."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    few = picture.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few.save(buffer := BytesIO(), "png", optimize=True)
    return buffer.getvalue()
