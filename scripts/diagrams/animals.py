"""Drawings of the biology. None is to scale."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

import sharkwidgets as sw
from sharkwidgets.display.charts import BLUE, GREY, INK, ORANGE, RED

from .shapes import Place, arrow, box, canvas, label, shark, words

PALE, DARK = "#F3E7CE", "#8A6A3B"
# The birth mark and nine band pairs, as shares of the radius. They crowd together as growth slows.
_BANDS = 1 - 0.78 * (np.exp(-0.24 * np.arange(10)) - np.exp(-0.24 * 9.6)) / (1 - np.exp(-0.24 * 9.6))


def _face(axes: Axes, centre: Place, radius: float) -> None:
    axes.add_patch(Circle(centre, radius, fc=PALE, ec=DARK))
    for share in _BANDS:
        axes.add_patch(Circle(centre, radius * share, fill=False, ec=DARK, linewidth=radius * (1.5 - share)))


def _tag(axes: Axes, tail: Place, length: float) -> None:
    across, up = tail[0] + length * np.array([0.58, 0.48]), tail[1] + length * np.array([0.06, 0.14])
    axes.plot(across, up, color=ORANGE, linewidth=3, solid_capstyle="round")


def clues() -> Figure:
    figure, axes = canvas(3.3)
    shark(axes, (0.3, 1.75), 5)
    _tag(axes, (0.3, 1.75), 5)
    _face(axes, (3.9, 1.87), 0.16)
    for tail in ((2.45, 1.7), (2.75, 1.54)):
        shark(axes, tail, 0.65, "white")
    axes.annotate("", (0.3, 0.65), (5.3, 0.65), arrowprops={"arrowstyle": "|-|", "color": INK})
    words(axes, (2.8, 0.35), "Her length: how far has she grown?")
    label(axes, "A tag:\nhow many are caught?", (1.6, 2.95), (2.7, 2.45))
    label(axes, "A vertebra:\nhow old is she?", (4.6, 2.85), (3.95, 2.03))
    label(axes, "Her pups: how many?", (1.5, 0.98), (2.7, 1.6))
    arrow(axes, (5.55, 1.75), (6.3, 1.75), width=3)
    box(axes, (7.6, 1.75), "How much fishing\ncan the population\ntake?", size=14)
    return figure


def vertebra() -> Figure:
    figure, axes = canvas(4)
    _face(axes, (1.45, 2), 1.15)
    axes.add_patch(Rectangle((1.39, 0.7), 0.12, 2.6, fc=f"{BLUE}55", ec=BLUE))
    words(axes, (1.45, 0.3), "A vertebra, seen end on.\nThe blue slice is cut out.")
    arrow(axes, (2.75, 2), (3.35, 2))
    words(axes, (7.7, 3.75), "Half of the slice, laid flat")

    def place(share: np.ndarray, side: np.ndarray) -> np.ndarray:
        """`side` runs from -1 to 1 across the slice, which widens faster after birth."""
        half = 0.5 * share + 0.65 * np.maximum(share - _BANDS[0], 0)
        return np.stack([3.6 + 4.9 * share - 0.22 * share * (1 - side**2), 2 + half * side], axis=-1)

    along, across = np.linspace(0, 1, 60), np.linspace(-1, 1, 30)
    edges = [place(along, -np.ones(60)), place(np.ones(30), across), place(along[::-1], np.ones(60))]
    axes.add_patch(Polygon(np.vstack(edges), fc=PALE, ec=DARK, linewidth=2))
    for age, (share, gap) in enumerate(zip(_BANDS, np.diff(_BANDS, append=1.02), strict=True)):
        sides = [place(np.full(30, share), across), place(np.full(30, share + 0.3 * gap), across[::-1])]
        axes.add_patch(Polygon(np.vstack(sides), fc=DARK if age else RED, linewidth=0))
        words(axes, (sides[0][-1, 0] + 0.03, sides[0][-1, 1] + 0.17), str(age), color=INK if age else RED, size=10)
    label(axes, "Centre", (3.6, 2.7), (3.6, 2.02))
    label(axes, "Birth mark: the angle\nchanges. Count from here", (4.3, 0.85), (4.7, 1.87), RED)
    label(axes, "One pale and one dark\nband make a pair", (5.3, 3.4), (5.95, 2.2))
    label(axes, "Near the edge, pairs crowd together\nand are easily missed", (7.2, 0.35), (8.25, 1.2))
    return figure


def recapture() -> Figure:
    figure, axes = canvas(2.6)
    for tail, length, text in (((0.3, 1.5), 2.6, "Released at 150 cm"), ((5.3, 1.5), 3.3, "Recaptured at 190 cm")):
        shark(axes, tail, length)
        _tag(axes, tail, length)
        axes.annotate("", (tail[0], 0.7), (tail[0] + length, 0.7), arrowprops={"arrowstyle": "|-|", "color": INK})
        words(axes, (tail[0] + 1.2, 0.33), text)
    axes.plot([7.9, 8.6], [0.7, 0.7], color=ORANGE, linewidth=6, solid_capstyle="butt")
    words(axes, (8.25, 0.33), "40 cm more", color=RED)
    arrow(axes, (3.2, 1.5), (5, 1.5), width=2.5)
    words(axes, (4.1, 1.85), "2½ years at liberty")
    words(axes, (4.1, 1.15), "Age unknown", color=GREY)
    return figure


def fates() -> Figure:
    figure, axes = canvas(3.2)
    shark(axes, (0.2, 1.55), 2.5)
    _tag(axes, (0.2, 1.55), 2.5)
    for up, text in ((2.7, "It is caught\n(rate F)"), (1.6, "The tag falls off\n(rate K)")):
        arrow(axes, (2.8, 1.6), (3.65, up))
        box(axes, (4.55, up), text, BLUE)
        for change in (0.25, -0.25):
            arrow(axes, (5.45, up), (6.4, up + change), ORANGE if change > 0 else GREY)
        words(axes, (6.5, up + 0.25), "Reported: we count it", ha="left", color=RED, weight="bold")
        words(axes, (6.5, up - 0.25), "Not reported: never seen", ha="left")
    arrow(axes, (2.8, 1.6), (3.4, 0.55))
    box(axes, (4.55, 0.5), "It dies or swims away\n(rate O)", BLUE)
    arrow(axes, (5.65, 0.5), (6.4, 0.5))
    words(axes, (6.5, 0.5), "Never seen", ha="left")
    return figure


def breeding() -> Figure:
    figure, axes = canvas(2.7)
    stages = [
        ("Immature", 4, GREY),
        ("Maturing", 2, "#B9CCDA"),
        *[("Pregnant", 1, ORANGE), ("Resting", 1, BLUE)] * 3,
    ]
    left = 0.3
    for name, years, colour in stages:
        axes.add_patch(Rectangle((left, 0.85), 0.7 * years, 0.42, fc=f"{colour}77", ec="white", linewidth=2))
        words(axes, (left + 0.35 * years, 1.06), name, size=9 if years == 1 else 11)
        left += 0.7 * years
        for up in (1.42, 1.56, 1.7) if name == "Pregnant" else ():
            shark(axes, (left - 0.3, up), 0.42, ORANGE)
    for tail, length in (((0.3, 1.6), 0.7), ((1.5, 1.7), 1.3), ((3, 1.8), 1.7)):
        shark(axes, tail, length)
    words(axes, (6.6, 2.15), "A litter every second year")
    axes.annotate("", (4.5, 0.62), (8.7, 0.62), arrowprops={"arrowstyle": "|-|,widthA=.3,widthB=.3", "color": INK})
    words(axes, (6.6, 0.3), "Mature all this time, but pregnant for half of it")
    words(axes, (1.7, 0.5), "One female's life →", color=GREY)
    return figure


def life_cycle() -> Figure:
    """The arrows are as thick as the gully shark's elasticities."""
    shares = sw.analyse_population(sw.load_life_history("gully_shark")).elasticity_by_stage
    figure, axes = canvas(3.5)
    for tail, length, name in (
        ((0.4, 1.5), 0.9, "Pups"),
        ((2.9, 1.5), 1.6, "Juveniles"),
        ((6, 1.5), 2.6, "Adults"),
    ):
        shark(axes, tail, length)
        words(axes, (tail[0] + 0.4 * length, 1.05), name)
    arrows: dict[str, list[tuple[Place, Place, float]]] = {
        "juvenile": [
            ((1.45, 1.5), (2.7, 1.5), 0.0),
            ((4.65, 1.5), (5.8, 1.5), 0.0),
            ((4.2, 1.9), (3.1, 1.9), 1.1),
        ],
        "adult": [((8, 2.05), (6.8, 2.05), 0.9)],
        "fertility": [((6.6, 0.85), (1, 0.85), -0.14)],
    }
    for stage, colour in zip(arrows, (BLUE, BLUE, ORANGE), strict=True):
        for start, end, bend in arrows[stage]:
            arrow(axes, start, end, colour, 1 + 11 * shares[stage], bend)
    words(axes, (3.3, 3), f"Surviving some 15 years as a juvenile:\n{shares['juvenile']:.0%} of the elasticity")
    words(axes, (7.4, 3), f"Surviving as an adult:\n{shares['adult']:.0%}")
    words(axes, (3.8, 0.2), f"Having pups: {shares['fertility']:.0%}")
    return figure


def study() -> Figure:
    figure, axes = canvas(3.2)
    columns = {"Sex": "F F M F", "Length": "76 140 121 163", "Reads": "5,5 17,18 14,14 –", "Stage": "A D C D"}
    for place, (name, cells) in enumerate((columns | {"Pups": "– 5 – 8"}).items()):
        for row, text in enumerate([name, *cells.split()]):
            corner = (0.15 + 0.6 * place, 2.1 - 0.34 * row)
            axes.add_patch(Rectangle(corner, 0.6, 0.34, fc="white" if row else f"{BLUE}33", ec=GREY))
            words(axes, (corner[0] + 0.3, corner[1] + 0.17), text, size=9.5)
    words(axes, (1.65, 2.7), "Your sheet: a row for each animal")
    for place, name in enumerate(["Ages", "Growth", "Maturity", "Litters", "Weights"]):
        box(axes, (4.3, up := 2.7 - 0.55 * place), name)
        arrow(axes, (3.2, 1.6), (3.8, up))
        arrow(axes, (4.8, up), (5.45, 1.6 + (up - 1.6) / 5))
    box(axes, (6.1, 1.6), "Population\nof females")
    box(axes, (6.35, 0.45), "What you must give,\nsuch as the breeding cycle", ORANGE, size=9.5)
    arrow(axes, (6.1, 0.78), (6.1, 1.25), ORANGE)
    arrow(axes, (6.7, 1.6), (7.3, 1.6), width=2.5)
    box(axes, (8.1, 1.6), "A sustainable\nfishing rate,\nand a report")
    return figure


DIAGRAMS = (clues, vertebra, recapture, fates, breeding, life_cycle, study)
