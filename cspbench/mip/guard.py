"""Carries exceptions across a solver's C code, which would swallow or garble them."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

_Value = TypeVar("_Value")

_POLL_SECONDS = 0.05


class Guard:
    """Stops a solve at the first exception, and raises it once the solver has returned."""

    def __init__(self, stop: Callable[[], None]) -> None:
        self._stop = stop
        self._error: BaseException | None = None

    @property
    def has_stopped(self) -> bool:
        """Whether the solve is to end, so that a long callback should return."""
        return self._error is not None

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
            # Start the thread first: Ctrl-C during its start would leave a solve with no owner.
            executor.submit(_nothing).result()
            try:
                solving = executor.submit(optimize)
                while not solving.done():
                    wait([solving], _POLL_SECONDS)
                solving.result()
            except BaseException as error:
                self._error = self._error or error
                self._stop_and_wait(executor.submit(_nothing))
        if self._error is not None:
            raise self._error

    def _stop_and_wait(self, after_solve: Future[None]) -> None:
        """The model must outlive its solve, so a second Ctrl-C does not end the wait."""
        while not after_solve.done():
            with suppress(KeyboardInterrupt, SystemExit):
                self._stop()  # again and again, since a solver forgets it when it starts
                wait([after_solve], _POLL_SECONDS)


def _nothing() -> None:
    return None
