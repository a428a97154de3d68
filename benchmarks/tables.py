"""Series of timings as Markdown tables."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from statistics import median

import click
from tabulate import tabulate

from benchmarks.timing import Timing

Series = dict[str, list[Timing]]


def totals(series: Series) -> None:
    """Print a row for each series. Times are compared with the first's."""
    _check_agreement(series)
    first, rows = sum(timing.seconds for timing in next(iter(series.values()))), []
    for name, timings in series.items():
        seconds, left = [t.seconds for t in timings], [t.case for t in timings if not t.is_proved]
        ratio = f"{'over ' if left else ''}{sum(seconds) / first:.2f}"
        proved = f"{len(timings) - len(left)} of {len(timings)}"
        times = f"{sum(seconds):.1f}", f"{median(seconds):.2f}", f"{max(seconds):.1f}"
        rows.append([name, proved, *times, ratio, "; ".join(left)])
    show(rows, ["", "Proved", "Seconds", "Median", "Longest", "Times the first", "Not proved"])


def each(series: Series, known: Sequence[int] | None = None) -> None:
    """Print a row for each run, perhaps beside a value from the literature."""
    _check_agreement(series)
    rows = []
    for name, timings in series.items():
        for i, t in enumerate(timings):
            check = "" if t.check_seconds is None else f"{t.check_seconds:.1f}"
            bounds = [t.lb, t.ub, *([known[i]] if known else []), f"{t.gap:.2f}"]
            rows.append(
                [t.case, name, *bounds, t.nodes, f"{t.seconds:.1f}", check, round(t.peak_mb)]
            )
    bounds = ["LB", "UB", *(["Published"] if known else []), "Gap in %"]
    show(rows, ["Instance", "", *bounds, "Nodes", "Seconds", "To check", "Peak MB"])


def against(timings: Sequence[Timing], published: Sequence[int]) -> None:
    """Set runs beside the values that others reached, and fail if a bound rules one out."""
    pairs = list(zip(timings, published, strict=True))
    # Each has the sign that makes less the better.
    rows = [
        (t, -t.ub, -(t.lb or 0), -v) if t.is_served else (t, t.lb or 0, t.ub or inf, v)
        for t, v in pairs
    ]
    worst = max(100 * (reached - value) / abs(value) for _, _, reached, value in rows)
    better = [t.case for t, _, reached, value in rows if reached < value]
    proved = f"{sum(t.is_proved for t in timings)} of {len(timings)}"
    seconds = f"{sum(t.seconds for t in timings if t.is_proved):.0f}"
    headers = ["Proved", "Their seconds", "Worst tour, % off", "Better than published"]
    show([[proved, seconds, f"{max(worst, 0):.2f}", "; ".join(better)]], headers)
    if wrong := [t.case for t, bound, _, value in rows if bound > value]:
        raise click.ClickException(f"a bound contradicts the published value of {', '.join(wrong)}")


def show(rows: Sequence[Sequence[object]], headers: list[str]) -> None:
    click.echo(tabulate(rows, headers, tablefmt="github", disable_numparse=True) + "\n")


def _check_agreement(series: Series) -> None:
    by_case = defaultdict(list)
    for timing in (timing for timings in series.values() for timing in timings):
        by_case[timing.case].append(timing)
    for case, timings in by_case.items():
        if max(t.lb or 0 for t in timings) > min(t.ub or float("inf") for t in timings):
            raise click.ClickException(f"the runs contradict each other on {case}")
