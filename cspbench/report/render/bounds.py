"""The figure of one run's bounds over time."""

import numpy as np
from matplotlib.axes import Axes

from cspbench.errors import InputError
from cspbench.records.record import has_budget
from cspbench.report.model import wording
from cspbench.report.model.rows import bounds_over_time
from cspbench.report.render.canvas import ACCENT, label
from cspbench.result import Result


def draw_bounds(axes: Axes, result: Result) -> None:
    """Draw the best tour and the bound against time: as lengths, or as the weight served."""
    name = f"{wording.instance_name(result.instance, result.k)}: {wording.run_name(result)}"
    if result.lb is None and result.ub is None:
        raise InputError(f"{name} has no bounds to draw")
    history, is_served = bounds_over_time(result), has_budget(result)
    _, bound, best = history[-1]
    seconds, bounds, tours = np.array(history, dtype=float).T
    for values, what, last, look, colour in (
        (tours, "Best tour", best, "v-", "black"),
        (bounds, "Upper bound" if is_served else "Lower bound", bound, "^--", ACCENT),
    ):
        if last is not None:
            (line,) = axes.step(seconds, values, look, where="post", color=colour, markersize=3)
            line.set_label(f"{what}, ending at {wording.exact(last)}")
            line.set_markevery(np.flatnonzero(values != np.append(np.nan, values[:-1])).tolist())
    _zoom_to_the_end(axes, [last for last in (bound, best) if last is not None])
    measure = "Served" if is_served else wording.measure(result).capitalize()
    axes.set(xlabel="Time (s)", ylabel=measure, xlim=(0, None))
    axes.set_title(f"{label(name)}, {wording.ENDINGS[result.status]}")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.grid()
    axes.legend(loc="lower right")


def _zoom_to_the_end(axes: Axes, final: list[float]) -> None:
    """Keep a first tour that is far too long from flattening all the rest."""
    if 0 < 1.5 * max(final) < axes.get_ylim()[1]:
        lowest = axes.dataLim.ymin
        axes.set_ylim(lowest - 0.05 * max(final), 1.5 * max(final))
