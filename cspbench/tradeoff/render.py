"""A tradeoff's curve as a table, as a CSV file and as a figure."""

from collections.abc import Sequence
from itertools import pairwise

from matplotlib.axes import Axes

from cspbench.report.model import wording
from cspbench.report.model.listing import Listing
from cspbench.report.render.canvas import ACCENT, label
from cspbench.tradeoff.curve import Curve
from cspbench.writing.tables import as_csv, in_one_cell

_COLUMNS = "budget", "cost", "served", "served_bound", "proved"


def curve_listing(curve: Curve) -> Listing:
    gains = [_number(point.served - before.served) for before, point in pairwise(curve.points)]
    rows = [
        [
            *map(wording.amount, (point.budget, point.cost, len(point.tour), point.served)),
            f"{100 * point.served / curve.total:.1f}",
            gain,
            wording.amount(point.served_bound),
            "yes" if point.proved else "no",
        ]
        for point, gain in zip(curve.points, [wording.MISSING, *gains], strict=False)
    ]
    total, reachable = wording.amount(curve.total), wording.amount(curve.reachable)
    within = f", of which {reachable} are within reach" if curve.reachable < curve.total else ""
    return Listing(
        title=f"{curve.name}: what a budget serves of {total}{within}",
        headings=[
            with_unit("Budget", curve.unit),
            with_unit("Cost", curve.unit),
            "Stops",
            "Served",
            "%",
            "Gain",
            "Bound",
            "Proved",
        ],
        rows=rows,
        text_columns=0,
    )


def curve_csv(curve: Curve) -> str:
    columns = {name: [getattr(point, name) for point in curve.points] for name in _COLUMNS}
    columns["stops"] = [len(point.tour) for point in curve.points]
    columns["tour"] = [in_one_cell(point.tour) for point in curve.points]
    return as_csv(columns)


def draw_curve(axes: Axes, curve: Curve) -> None:
    draw_points(axes, [(point.budget, point.served, point.proved) for point in curve.points])
    if loose := [point for point in curve.points if point.served < point.served_bound]:
        at, low, high = zip(*((p.budget, p.served, p.served_bound) for p in loose), strict=True)
        axes.vlines(at, low, high, color="0.4", linewidth=0.8, zorder=1)
        axes.plot(at, high, "_", color="0.4", label="No tour serves more")
    axes.axhline(curve.total, color="0.3", ls="--", lw=0.8, label=f"All: {_number(curve.total)}")
    if curve.reachable < curve.total:
        name = f"Within reach: {_number(curve.reachable)}"
        axes.axhline(curve.reachable, color="0.3", linestyle=":", linewidth=0.8, label=name)
    axes.set(
        xlabel=label(with_unit("Budget", curve.unit)), ylabel="Served", ylim=(0, 1.04 * curve.total)
    )
    axes.set_xlim(left=0)
    axes.set_title(f"{label(curve.name)}: what a budget serves")
    axes.legend(loc="lower right")


def draw_points(axes: Axes, points: Sequence[tuple[float, float, bool]]) -> None:
    """Join them in order, and fill those that are proved."""
    xs, ys, _ = zip(*points, strict=True)
    axes.plot(xs, ys, color=ACCENT, linewidth=0.8, alpha=0.6)
    for is_proved, name, fill in ((True, "Proved best", ACCENT), (False, "Not proved", "white")):
        if some := [(x, y) for x, y, proved in points if proved == is_proved]:
            spots = zip(*some, strict=True)
            axes.plot(*spots, "o", color=ACCENT, markerfacecolor=fill, label=name, clip_on=False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda value, _: _number(value))
    axes.grid()


def with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def _number(value: float) -> str:
    return wording.amount(round(float(value), 9))
