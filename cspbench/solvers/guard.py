"""Carries exceptions across a solver's C code, which would swallow or garble them."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

_Value = TypeVar("_Value")

_POLL_SECONDS = 0.05


class Guard:
    """Stops a solve at the first exception, and raises it once the solver has returned."""

    def __init__(self, stop: Callable[[], None]) -> None:
        self._stop = stop
        self._error: BaseException | None = None

    def call(self, callback: Callable[[], _Value], fallback: _Value) -> _Value:
        """Run a callback. After an exception none runs, so nothing unsound is reported."""
        if self._error is None:
            try:
                return callback()
            except BaseException as error:
                self._error = error
        self._stop()
        return fallback

    def run(self, optimize: Callable[[], None]) -> None:
        """Run a solve that releases the GIL.

        It gets a thread of its own while this one waits. Python runs signal handlers in the main
        thread, so Ctrl-C lands here, and never between the solver and a callback's `try`.
        """
        with ThreadPoolExecutor(max_workers=1) as executor:
            solving = executor.submit(optimize)
            while not solving.done():
                try:
                    if self._error is not None:
                        self._stop()
                    wait([solving], _POLL_SECONDS)
                except BaseException as error:
                    self._error = self._error or error
        if self._error is not None:
            raise self._error
        solving.result()
