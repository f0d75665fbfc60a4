"""How a figure is to look in print."""

from dataclasses import dataclass
from string import ascii_letters, ascii_lowercase
from typing import Annotated, TypedDict

from ..core.errors import Spellchecked, check_choice, check_number

# In millimetres, as most journals of fisheries science have them.
WIDTHS = {"one column": 85.0, "two columns": 175.0}


class StyleOptions(TypedDict, total=False):
    width: Annotated[
        str | float | None, 'Of a figure: "one column" (85 mm), "two columns" (175 mm), or a number of mm.'
    ]
    font_size: Annotated[float | None, "In points. By default 8 if a width is given, and otherwise 10."]
    greyscale: Annotated[bool, "Whether to draw without colour."]
    titles: Annotated[bool, "False leaves out the panels' titles."]
    letters: Annotated[bool | str, "True marks the panels (a), (b) and so on. A letter starts from that one."]


@dataclass(frozen=True)
class FigureStyle(Spellchecked):
    width: str | float | None = None
    font_size: float | None = None
    greyscale: bool = False
    titles: bool = True
    letters: bool | str = False

    @property
    def inches(self) -> float | None:
        if isinstance(self.width, str):
            check_choice("The width", self.width, WIDTHS)
            return WIDTHS[self.width] / 25.4
        return None if self.width is None else check_number("The width in mm", self.width, 40, 600) / 25.4

    @property
    def points(self) -> float:
        return check_number("The font size", self.font_size or (8 if self.width else 10), 4, 36)

    @property
    def alphabet(self) -> str:
        """The letter of each panel in turn."""
        if not isinstance(self.letters, str):
            return ascii_lowercase
        check_choice("The first panel's letter", self.letters, list(ascii_letters))
        return ascii_letters[ascii_letters.index(self.letters) :]
