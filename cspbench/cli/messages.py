"""Lines for standard error."""

import contextlib
import sys


def printable(text: str) -> str:
    """Escape line breaks and control characters, so that users' text cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(message: str) -> None:
    """Write one line. A closed terminal or a full log is no reason to lose a run."""
    with contextlib.suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)
