"""Figures of an experiment: a performance profile, and instances proved against time."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cspbench.errors import InputError
from cspbench.report.compare.scores import Score, scores
from cspbench.report.model import wording
from cspbench.report.model.grid import Grid
from cspbench.report.render.curves import draw_curves, rising, title_of

_RESOLUTION = 0.01  # seconds; shorter times differ by noise alone


def performance_ratios(grid: Grid) -> tuple[dict[str, list[float]], int]:
    """Return each method's times over the fastest method's, and the number of instances.

    As in Dolan and Moré (2002), an unproved instance has no ratio. Only instances that every
    method has run are counted.
    """
    methods = _exact_methods(grid)
    shared = set.intersection(*(set(found) for found in methods.values()))
    if not shared:
        raise InputError(f"{grid.label}: no instance has been run by every method")
    ratios: dict[str, list[float]] = {title: [] for title in methods}
    for key in shared:
        times = {title: _time(found[key]) for title, found in methods.items() if found[key].proved}
        for title, seconds in times.items():
            ratios[title].append(seconds / min(times.values()))
    return {title: sorted(values) for title, values in ratios.items()}, len(shared)


def draw_profile(axes: Axes, grid: Grid) -> None:
    ratios, count = performance_ratios(grid)
    end = 1.5 * max([2.0, *(ratio for values in ratios.values() for ratio in values)])
    _draw_steps(axes, ratios, start=1, end=end, step=1 / count)
    axes.set_title(title_of(grid, "performance profile"))
    axes.set_xlabel("Time, as a multiple of the fastest method's")
    axes.set_ylabel(f"Share proved, of {wording.counted(count, 'instance')} run by all")
    axes.set_ylim(-0.02, 1.02)


def draw_proved(axes: Axes, grid: Grid) -> None:
    curves = {}
    methods = _exact_methods(grid)
    for title, found in methods.items():
        times = sorted(_time(score) for score in found.values() if score.proved)
        curves[f"{title}: {len(times)} of {len(found)}"] = times
    every = [_time(score) for found in methods.values() for score in found.values()]
    _draw_steps(axes, curves, start=min(every) / 1.5, end=max(every) * 1.2, step=1)
    axes.set_title(title_of(grid, "instances proved against time"))
    axes.set(xlabel="Time (s)", ylabel="Instances proved")
    most = max(map(len, methods.values()))
    axes.set_ylim(-0.02 * most, 1.02 * most)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))


def _exact_methods(grid: Grid) -> dict[str, dict[str, Score]]:
    methods = {c.title: scores(grid, c) for c in grid.columns if not c.is_heuristic}
    if not any(methods.values()):
        raise InputError(f"{grid.label}: no exact method has finished a run")
    return {title: found for title, found in methods.items() if found}


def _time(score: Score) -> float:
    return max(score.seconds, _RESOLUTION)


def _draw_steps(
    axes: Axes, curves: Mapping[str, Sequence[float]], *, start: float, end: float, step: float
) -> None:
    steps = {title: rising(at, start=start, end=end, step=step) for title, at in curves.items()}
    draw_curves(axes, steps, start=start, end=end)
