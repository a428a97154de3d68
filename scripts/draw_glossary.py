"""Draw the figures of docs/glossary.md into docs/images/."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, FancyBboxPatch

Place = tuple[float, float]

IMAGES = Path(__file__).parent.parent / "docs" / "images"
INK, TOUR, CORE, PART = "#222222", "#c0392b", "#cfe0f3", "#fbe6b8"


def blob(axes: Axes, centre: Place, width: float, height: float, colour: str) -> None:
    axes.add_patch(Ellipse(centre, width, height, facecolor=colour, edgecolor="none"))


def outline(axes: Axes, corner: Place, width: float, height: float) -> None:
    style = "round,pad=0,rounding_size=0.3"
    axes.add_patch(FancyBboxPatch(corner, width, height, style, fill=False, ls="--", lw=0.8))


def stops(axes: Axes, places: Sequence[Place], marker: str = "o") -> None:
    axes.plot(*zip(*places, strict=True), marker, color=INK, markersize=4, zorder=3)


def path(axes: Axes, places: Sequence[Place], style: str = "-") -> None:
    axes.plot(*zip(*places, strict=True), style, color=TOUR, linewidth=1.3)


def word(axes: Axes, x: float, y: float, text: str) -> None:
    axes.text(x, y, text, ha="center", va="center", color=INK)


def fork(axes: Axes, by_the_core: bool) -> None:
    parts, core, depot = [(-1.5, 0.2), (1.5, 0.2), (0, 2.6)], (0, 1), (0, -1.5)
    blob(axes, core, 1.5, 1.2, CORE)
    word(axes, 0, 1.3, "A B C")
    for (x, y), sets in zip(parts, ("B C", "A C", "A B"), strict=True):
        blob(axes, (x, y), 1.2, 1.1, PART)
        word(axes, x, y + 0.28, sets)
    stops(axes, [*parts, core])
    stops(axes, [depot], "s")
    word(axes, 1.3, -1.5, "outer anchor")
    path(axes, [depot, core] if by_the_core else [depot, *parts[:2], depot])
    axes.set_title("It visits the core …" if by_the_core else "… or two of the three parts")


def ramp(axes: Axes, by_the_core: bool) -> None:
    core, depot = [(-0.5, 2), (0.5, 2), (0, 2.5)], (0, -1.5)
    parts = [(-1.6, 0.6), (-0.55, 0.3), (0.55, 0.3), (1.6, 0.6)]
    outline(axes, (-2.2, -0.25), 4.4, 3.35)
    word(axes, -1.45, 2.7, "demand 3")
    blob(axes, (0, 2.15), 1.8, 1.3, CORE)
    for part in parts:
        blob(axes, part, 0.7, 0.7, PART)
    stops(axes, [*core, *parts])
    stops(axes, [depot], "s")
    word(axes, 1.3, -1.5, "outer anchor")
    path(axes, [depot, *([core[0], core[2], core[1]] if by_the_core else parts[:3]), depot])
    axes.set_title("It visits the core …" if by_the_core else "… or three parts")


def district(axes: Axes, is_whole: bool) -> None:
    own = [(-0.6, 2.4), (-1.8, 2), (-1.2, 0.9), (-1.9, -0.3), (-0.6, -0.8)]
    others, outside = [(0.7, -1), (1.9, -0.2), (1.1, 0.8), (1.9, 1.9), (0.8, 2.5)], (1.7, 0.8)
    blob(axes, (-1.15, 0.8), 2.3, 4.4, CORE)
    stops(axes, own)
    if is_whole:
        blob(axes, (1.25, 0.8), 2.3, 4.4, PART)
        stops(axes, others)
        path(axes, [*own, *others, own[0]])
    else:
        stops(axes, [outside], "s")
        path(axes, own)
        path(axes, [own[0], outside, own[-1]], "--")
        for x, y, text in ((0.9, 1.8, "gate"), (0.9, -0.2, "gate"), (1.9, 0.4, "outside")):
            word(axes, x, y, text)
    axes.set_title("A tour through two districts" if is_whole else "One district's own problem")


def main() -> None:
    plt.rcParams.update({"font.size": 8, "axes.titlesize": 9})
    for draw in (fork, ramp, district):
        figure, pair = plt.subplots(1, 2, figsize=(4.6, 2.5), layout="constrained")
        for axes, is_first in zip(pair, (True, False), strict=True):
            draw(axes, is_first)
            axes.set(xlim=(-2.5, 2.5), ylim=(-1.8, 3.3), aspect="equal")
            axes.set_axis_off()
        figure.savefig(IMAGES / f"{draw.__name__}.png", dpi=130, metadata={"Software": None})


if __name__ == "__main__":
    main()
