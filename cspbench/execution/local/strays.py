"""End the processes that a run leaves behind, in whatever group or session they are."""

import contextlib
import os
from collections.abc import Iterator, Set

import psutil


def children() -> set[psutil.Process]:
    """Return this process's children, without a search if it has none."""
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return set()
    except AttributeError:  # macOS has it only from Python 3.13.
        pass
    return set(psutil.Process().children())


@contextlib.contextmanager
def ending_strays(spared: Set[psutil.Process]) -> Iterator[None]:
    """For a process that adopts orphans: each stray that is ended hands it its own children."""
    try:
        yield
    finally:
        spared = set(spared)
        while strays := children() - spared:
            for stray in strays:
                try:
                    stray.kill()
                    os.waitpid(stray.pid, 0)
                except (psutil.Error, ChildProcessError):
                    spared.add(stray)
