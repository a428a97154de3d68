"""Running several searches of one tree at once. Their compiled code releases Python's lock."""

import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial

from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.tree.search import TreeSearch

_TURN_SECONDS = 1e-4


def run_together(searches: Sequence[TreeSearch], incumbent: Incumbent) -> None:
    """The first search runs in this thread, which gets the signals. When one ends, all do."""

    def work(task: Callable[[], None]) -> None:
        try:
            with suppress(OutOfTimeError):
                task()
        finally:
            incumbent.stop()

    if len(searches) == 1:
        return work(searches[0].lead)
    with _quick_turns(), ThreadPoolExecutor(len(searches)) as threads:
        others = [threads.submit(partial(work, search.follow)) for search in searches[1:]]
        work(searches[0].lead)
    for other in others:
        other.result()
    return None


@contextmanager
def _quick_turns() -> Iterator[None]:
    """A thread that returns from compiled code would wait for Python longer than it just worked."""
    before = sys.getswitchinterval()
    sys.setswitchinterval(_TURN_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(before)
