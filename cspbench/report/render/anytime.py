"""Figures of how soon the methods have good tours: the excess, and the time to a target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, SymmetricalLogLocator

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.grid import Grid
from cspbench.report.model.quality import improvements
from cspbench.report.render.curves import Curve, draw_curves, rising, title_of
from cspbench.result import Result

_RESOLUTION = 0.001  # seconds
_MOMENTS = 400
_LINEAR_BELOW = 0.1  # per cent; the axis is logarithmic above, and so still shows 0


@dataclass(frozen=True)
class _Course:
    """The seconds and the excess of each of a run's better tours."""

    seconds: Floats
    excess: Floats
    end: float


def draw_excess(axes: Axes, grid: Grid) -> None:
    """A mean starts once each of its runs has a tour, so that it never rises."""
    methods, cases = _courses(grid)
    firsts = ([c.seconds[0] for c in courses if len(c.seconds)] for courses in methods.values())
    start, end = min(max(times) for times in firsts if times) / 1.5, _span(methods)[1]
    moments = np.geomspace(start, end, _MOMENTS)
    curves = {}
    for title, courses in methods.items():
        found = [course for course in courses if len(course.seconds)]
        missing = len(courses) - len(found)
        title += f" (without {wording.counted(missing, 'run')} with no tour)" if missing else ""
        heights = [_excess_at(course, moments) for course in found] or [moments * np.nan]
        curves[title] = Curve(moments, np.mean(heights, axis=0))
    draw_curves(axes, curves, start=start, end=end)
    highest = np.nanmax([curve.heights for curve in curves.values()])
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.4)
    axes.set_ylim(-0.1 * _LINEAR_BELOW, max(1.3 * highest, 1))
    ticks = SymmetricalLogLocator(base=10, linthresh=_LINEAR_BELOW, subs=(1, 2, 5))
    axes.set_yticks([0, *(t for t in ticks.tick_values(*axes.get_ylim()) if _fits(t, axes))])
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set_title(title_of(grid, "excess against time"))
    axes.set(xlabel="Time (s)", ylabel=f"Mean excess (%), on {_shared(cases)}")


def draw_target(axes: Axes, grid: Grid, target: float = 0) -> None:
    """Draw the share of the runs that have a tour with an excess of at most `target` per cent."""
    methods, cases = _courses(grid)
    start, end = _span(methods)
    curves = {}
    for title, courses in methods.items():
        times = [c.seconds[hit][0] for c in courses if (hit := c.excess <= target + 1e-9).any()]
        name = f"{title}: {len(times)} of {len(courses)}"
        curves[name] = rising(sorted(times), start=start, end=end, step=1 / len(courses))
    draw_curves(axes, curves, start=start, end=end)
    goal = f"within {target:g}% of the best known tour" if target else "the best known tour"
    axes.set_title(title_of(grid, f"time to {goal}"))
    axes.set(xlabel="Time (s)", ylabel=f"Share of the runs, on {_shared(cases)}")
    axes.set_ylim(-0.02, 1.02)


def _courses(grid: Grid) -> tuple[dict[str, list[_Course]], int]:
    """Return each method's runs on the instances that all have run, and how many those are."""
    made = {
        column.title: {
            case.fingerprint: [_course(result, case) for result in results]
            for case in grid.cases
            if (results := [r for r in column.results(case) if r.status != "interrupted"])
        }
        for column in grid.columns
    }
    made = {title: cases for title, cases in made.items() if cases}
    shared = [c for c in next(iter(made.values()), ()) if all(c in m for m in made.values())]
    if not shared:
        raise InputError(f"{grid.label}: no instance has been run by every method")
    methods = {title: [run for c in shared for run in cases[c]] for title, cases in made.items()}
    if not any(len(course.seconds) for courses in methods.values() for course in courses):
        raise InputError(f"{grid.label}: no run has a tour")
    return methods, len(shared)


def _course(result: Result, case: Case) -> _Course:
    every = [(max(at, _RESOLUTION), case.excess(ub)) for at, ub in improvements(result)]
    known = np.array([moment for moment in every if moment[1] is not None], float).reshape(-1, 2)
    return _Course(known[:, 0], known[:, 1], result.seconds)


def _excess_at(course: _Course, moments: Floats) -> Floats:
    return np.append(np.nan, course.excess)[np.searchsorted(course.seconds, moments, "right")]


def _span(methods: dict[str, list[_Course]]) -> tuple[float, float]:
    courses: Sequence[_Course] = [c for runs in methods.values() for c in runs if len(c.seconds)]
    last = max(max(course.end, course.seconds[-1]) for course in courses)
    return min(course.seconds[0] for course in courses) / 1.5, last * 1.5


def _fits(tick: float, axes: Axes) -> bool:
    return _LINEAR_BELOW <= tick <= axes.get_ylim()[1]


def _shared(cases: int) -> str:
    return f"{wording.counted(cases, 'instance')} run by all"
