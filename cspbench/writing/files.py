"""The one way in which a command writes what it was asked for.

A command calls `destinations.check_outputs` before its work, and one of these after it.
"""

import signal
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from cspbench.atomic import is_stream, write_atomically
from cspbench.writing.destinations import check_not_stored

_ENDING_SIGNALS = [s for s in signal.Signals if s.name in ("SIGINT", "SIGTERM", "SIGHUP")]


class Output(NamedTuple):
    """A file, what makes its content, and the option that asked for it."""

    path: Path
    make: Callable[[], bytes | str]
    option: str = "an output"


def write_output(path: Path, content: bytes | str, option: str = "an output") -> None:
    """Write a file whole or not at all, and never over a stored run or a certificate."""
    check_not_stored(path, option)
    write_atomically(path, content)


def write_each(outputs: Iterable[Output]) -> None:
    """Try every output in turn, whatever becomes of the others, and then raise the first failure.

    Ctrl-C waits until all are written. It only ends the wait for a pipe that nobody reads.
    """
    failures: list[tuple[Path, BaseException]] = []
    received: list[int] = []
    with _on_signals(received.append):
        for path, make, option in outputs:
            try:
                content = make()
                with _on_signals(_interrupt if is_stream(path) else received.append):
                    write_output(path, content, option)
            except (Exception, KeyboardInterrupt) as error:
                failures.append((path, error))
    for path, failure in failures[1:]:
        cause = getattr(failure, "strerror", None) or str(failure) or "interrupted"
        warnings.warn(f"{path} is not written: {cause}", stacklevel=2)
    if failures:
        raise failures[0][1]
    if received:
        raise KeyboardInterrupt


def _interrupt(number: int) -> None:
    raise KeyboardInterrupt


@contextmanager
def _on_signals(act: Callable[[int], None]) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    heeded = [s for s in _ENDING_SIGNALS if is_main and signal.getsignal(s) != signal.SIG_IGN]
    before = {number: signal.signal(number, lambda n, _: act(n)) for number in heeded}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
