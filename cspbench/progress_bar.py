"""Progress on standard error, if that is a terminal. Nothing is left behind."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

_Step = TypeVar("_Step")


@contextmanager
def progress_bar(title: str, unit: str = "") -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes how many steps are done, and how many there are."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = title, BarColumn(30), MofNCompleteColumn(), unit, TimeElapsedColumn()
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def steps(work: Sequence[_Step], title: str) -> Iterator[_Step]:
    with progress_bar(title) as show:
        for done, step in enumerate(work):
            show(done, len(work))
            yield step
        show(len(work), len(work))
