"""Fonts for labels that matplotlib's own font cannot write, such as those in Japanese or Thai."""

import warnings
from functools import cache

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font

from ..core.text import listing


@cache
def _letters(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, FT2Font(path).get_charmap()))
    except (RuntimeError, OSError):  # Some installed fonts, such as coloured ones, cannot be used.
        return frozenset()


def families_for(text: str) -> list[str]:
    """The usual font, and then installed ones for whatever it lacks. It warns of letters that none has."""
    families = list(rcParams["font.family"])
    lacking = {letter for letter in text if not letter.isspace()} - _letters(
        str(font_manager.findfont(font_manager.FontProperties()))
    )
    for font in font_manager.fontManager.ttflist:
        if not lacking:
            break
        if "Last Resort" not in font.name and (found := lacking & _letters(font.fname)):
            families.append(font.name)
            lacking -= found
    if lacking:
        warnings.warn(
            f"No installed font has {listing(sorted(lacking))}, so the figure shows boxes there. Install one for "
            "that script, such as Noto Sans, and delete matplotlib's font cache; or use Latin labels.",
            stacklevel=2,
        )
    return families
