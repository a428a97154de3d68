"""End a search on a signal, and leave its process sound enough to write a certificate."""

import signal
import sys
import time
from types import FrameType
from typing import NoReturn

# A finaliser swallows an exception, so a later signal raises another. One that came sooner would
# cut short the method's own cleaning up.
_SECONDS_BETWEEN_ATTEMPTS = 1.0
# A signal that comes during a compiled loop is handled in the Python code by which numba builds
# the loop's result, and an exception there can crash it. One inside a `Connection` would leave
# half a message in the pipe.
_DELICATE_PACKAGES = ("numba", "multiprocessing.connection")


class Interruption:
    """Raises `KeyboardInterrupt` on SIGINT and SIGTERM, but never inside a delicate package.

    Attributes:
        has_come: Whether it was raised. The method may turn it into another exception.
    """

    def __init__(self) -> None:
        self.has_come = False
        self._next_attempt = 0.0

    def arm(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._on_signal)

    def disarm(self) -> None:
        """Ignore the signals from now on."""
        self._next_attempt = float("inf")
        if self.has_come:
            sys.settrace(None)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if time.monotonic() < self._next_attempt:
            return
        self._next_attempt = time.monotonic() + _SECONDS_BETWEEN_ATTEMPTS
        self.has_come = True
        caller = _caller_of_delicate_code(frame)
        if caller is None:
            raise KeyboardInterrupt
        # As a debugger does, take over at the caller's next line.
        caller.f_trace = _interrupt
        sys.settrace(lambda *_: None)


def _caller_of_delicate_code(frame: FrameType | None) -> FrameType | None:
    caller = None
    while frame is not None:
        if frame.f_globals.get("__name__", "").startswith(_DELICATE_PACKAGES):
            caller = frame.f_back
        frame = frame.f_back
    return caller


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt
