"""Progress on standard error, if that is a terminal. Nothing is left behind."""

import sys
from collections.abc import Iterator, Sequence
from typing import TypeVar

_Step = TypeVar("_Step")


def steps(work: Sequence[_Step], description: str) -> Iterator[_Step]:
    if not sys.stderr.isatty():
        yield from work
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = description, BarColumn(30), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        yield from bar.track(work)
