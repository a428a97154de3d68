"""The drive against the mean walk as a table, as a CSV file and as a figure."""

import math

from matplotlib.axes import Axes

from cspbench.report.model import wording
from cspbench.report.model.listing import Listing
from cspbench.report.render.canvas import label
from cspbench.tradeoff.render import draw_points, with_unit
from cspbench.tradeoff.walking.curve import WalkCurve
from cspbench.writing.route import finite, six_digits
from cspbench.writing.tables import as_csv, in_one_cell


def walk_listing(curve: WalkCurve) -> Listing:
    rows = [
        [
            *map(wording.amount, (point.drive, len(point.tour))),
            *(wording.amount(six_digits(walk)) for walk in (point.walks.mean, point.walks.longest)),
            wording.MISSING if point.rate == math.inf else wording.exact(point.rate),
            "yes" if point.proved else "no",
        ]
        for point in curve.points
    ]
    walks = (with_unit(heading, curve.walk_unit) for heading in ("Mean walk", "Longest walk"))
    return Listing(
        title=f"{curve.name}: what a longer drive saves in walking",
        headings=[with_unit("Drive", curve.unit), "Stops", *walks, "Walk cost", "Proved"],
        rows=rows,
        text_columns=0,
    )


def walk_csv(curve: WalkCurve) -> str:
    points = curve.points
    columns: dict[str, list[object]] = {
        "drive": [point.drive for point in points],
        "mean_walk": [point.walks.mean for point in points],
        "longest_walk": [point.walks.longest for point in points],
        "walk": [point.walks.total for point in points],
        "walk_cost": [finite(point.rate) for point in points],
        "proved": [point.proved for point in points],
        "stops": [len(point.tour) for point in points],
        "tour": [in_one_cell(point.tour) for point in points],
    }
    return as_csv(columns)


def draw_walks(axes: Axes, curve: WalkCurve) -> None:
    draw_points(axes, [(point.drive, point.walks.mean, point.proved) for point in curve.points])
    axes.set_xlabel(label(with_unit("Drive", curve.unit)))
    axes.set_ylabel(label(with_unit("Mean walk", curve.walk_unit)))
    axes.set_title(f"{label(curve.name)}: what a longer drive saves in walking")
    axes.legend(loc="upper right")
