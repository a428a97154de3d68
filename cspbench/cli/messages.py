"""Lines for standard error."""

import contextlib
import sys

from cspbench.printable import printable


def say(message: str) -> None:
    """Write one line. A closed terminal or a full log is no reason to lose a run."""
    with contextlib.suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)
