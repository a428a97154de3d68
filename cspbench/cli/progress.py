"""Runs as they go: plain lines for a log, and below them a live view on a terminal."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from cspbench.cli.messages import say
from cspbench.execution.executor import Executor
from cspbench.experiment.job import Job
from cspbench.experiment.plan import Plan
from cspbench.experiment.quantities import format_duration
from cspbench.printable import printable
from cspbench.records.record import Record, has_budget
from cspbench.report.model.rows import shown_gap
from cspbench.result import Result

NONE_IN_TIME = "no tour was found in the time, though one may exist"
_STARTING = "Starting. The very first run compiles the solver, which no time limit counts."
_SECONDS_BETWEEN_FRAMES = 0.2


class LiveView:
    """Draws on standard error if that is a terminal, and otherwise does nothing."""

    def __init__(self, live: Live | None) -> None:
        self._live = live
        self._due = 0.0

    def draw(self, frame: Callable[[], RenderableType]) -> None:
        if self._live is not None and time.monotonic() >= self._due:
            self._due = time.monotonic() + _SECONDS_BETWEEN_FRAMES
            with contextlib.suppress(OSError):  # The terminal may be gone; the runs are not.
                self._live.update(frame(), refresh=True)


@contextlib.contextmanager
def live_view() -> Iterator[LiveView]:
    """While it lasts, what is written to standard error appears above it."""
    if not sys.stderr.isatty():
        yield LiveView(None)
        return
    console = Console(stderr=True, highlight=False, markup=False, emoji=False)
    live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    live.start()
    try:
        yield LiveView(live)
    finally:
        with contextlib.suppress(OSError):
            live.stop()


class RunningJobs:
    """The runs that are live, with their latest bounds. Until one is, a `draft` may be shown."""

    def __init__(self) -> None:
        self.latest: dict[Job, Result] = {}
        self.draft: Result | None = None
        self._started: dict[Job, float] = {}

    def update(self, job: Job, result: Result) -> None:
        if job not in self.latest or result.seconds < self.latest[job].seconds:  # begun again
            self._started[job] = time.monotonic() - result.seconds
        self.latest[job] = result

    def seconds(self, job: Job) -> float:
        return time.monotonic() - self._started[job]

    def frame(self) -> RenderableType:
        grid = Table.grid(padding=(0, 2))
        grid.add_column(overflow="ellipsis")
        grid.add_column(justify="right", no_wrap=True)
        grid.add_column(no_wrap=True)
        for job, result in self.latest.items():
            label = Text(printable(job.label), no_wrap=True)
            grid.add_row(label, f"{self.seconds(job):.0f} s", describe_bounds(result))
        return grid if self.latest else Text(self._waiting())

    def _waiting(self) -> str:
        if self.draft is None or self.draft.tour is None:
            return _STARTING
        return f"{_STARTING}\nA first tour, which Ctrl-C keeps: {describe_bounds(self.draft)}"


class ExperimentProgress:
    """Follows an experiment for the runner."""

    def __init__(self, plan: Plan, executor: Executor, view: LiveView) -> None:
        self._executor = executor
        self._view = view
        self._total = len(plan.to_do) + len(plan.done)
        self._left = len(plan.to_do)
        self._limit = max((job.settings.time_limit or 0 for job in plan.to_do), default=0)
        self._running = RunningJobs()

    def running(self, job: Job, result: Result) -> None:
        self._running.update(job, result)

    def ended(self, job: Job, record: Record) -> None:
        self._running.latest.pop(job, None)
        self._left -= 1
        result = record.result
        count = f"[{self._total - self._left:>{len(str(self._total))}}/{self._total}]"
        news = describe_error(record) or describe_bounds(result)
        if result.status == "time_limit" and result.tour is None:
            news = f"{NONE_IN_TIME}; {news}"
        say(f"{count} {job.label}: {result.status}, {result.seconds:.2f} s, {news}")

    def tick(self) -> None:
        self._view.draw(self._frame)

    def _frame(self) -> RenderableType:
        ages = [self._running.seconds(job) for job in self._running.latest]
        rest = longest_time(self._left, self._limit, self._executor.slots, ages)
        bar = Table.grid(padding=(0, 2))
        bar.add_row(
            ProgressBar(total=self._total, completed=self._total - self._left, width=30),
            f"{self._total - self._left}/{self._total} runs, at most {format_duration(rest)} left",
        )
        return Group(self._running.frame(), bar)


def longest_time(runs: int, limit: float, slots: int, ages: list[float]) -> float:
    """Return how long the runs take if each reaches its limit. Those with `ages` have begun."""
    slots = max(slots, len(ages), 1)
    free_at = sorted([max(0.0, limit - age) for age in ages] + [0.0] * (slots - len(ages)))
    waiting = runs - len(ages)
    if waiting <= 0:
        return free_at[-1]
    rounds, place = divmod(waiting - 1, slots)
    return free_at[place] + (rounds + 1) * limit


def describe_error(record: Record) -> str:
    """Leave out the instance's name, which the line begins with."""
    return (record.error or "").removeprefix(f"{record.result.instance}: ")


def describe_bounds(result: Result) -> str:
    """A heuristic gives no bound, and so has no gap."""
    percent = None if result.lb is None else shown_gap(result, result.ub)
    if has_budget(result):
        best, bound = f"served {show(result.served)}", f"bound {show(result.served_bound)}"
        words = [best] if result.lb is None else [best, bound]
    else:
        best, bound = f"ub {show(result.ub)}", f"lb {show(result.lb)}"
        words = [best] if result.lb is None else [bound, best]
    if result.rounds is not None:
        words.append(f"rounds {len(result.rounds)}")
    if percent is not None and result.status != "optimal":
        words.append(f"gap {percent:.2f}%")
    if result.nodes is not None:
        words.append(f"nodes {result.nodes}")
    return ", ".join(words)


def show(length: float | None) -> str:
    return "-" if length is None else f"{length:.15g}"
