"""Searches that take turns on so many cores, each in a thread of its own.

Each has a clock that goes by its effort over its share, and those that are behind run. So on one
core the turns always come in the same order.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from cspbench.fleet.progress import FinishedError

Spend = Callable[[float], None]  # counts effort, and waits if it is another's turn

_SHORTEST_TURN = 0.01


@dataclass(eq=False)
class _Task:
    share: Callable[[], float]
    clock: float
    cores: int
    turn: threading.Event = field(default_factory=threading.Event)


class Schedule:
    """The first exception in any task ends them all."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._tasks: list[_Task] = []
        self._threads: list[threading.Thread] = []
        self._own = threading.local()
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._error: BaseException | None = None

    def add(
        self, work: Callable[[], None], share: Callable[[], float], delay: float = 0, cores: int = 1
    ) -> None:
        """Start some work once the other clocks have gone on by `delay`. A task may call it."""
        with self._lock:
            now = min((task.clock for task in self._tasks), default=0.0)
            task = _Task(share, now + delay, cores)
            if not self._ended.is_set():
                self._tasks.append(task)
                self._threads.append(threading.Thread(target=self._work, args=(task, work)))
                self._threads[-1].start()

    def spender(self) -> Spend:
        """Return that of this thread's task. Any thread that helps the task may call it."""
        return partial(self._spend, self._own.task)

    def spend(self, effort: float) -> None:
        self._spend(self._own.task, effort)

    def run(self) -> None:
        """Wait for the end. This thread gets the signals, and an interrupt ends the tasks too."""
        try:
            with self._lock:
                self._hand_out()
            self._ended.wait()
        finally:
            self.end()
            for thread in self._threads:
                thread.join()
        if self._error is not None:
            raise self._error

    def end(self) -> None:
        with self._lock:
            self._ended.set()
            for task in self._tasks:
                task.turn.set()

    def _work(self, task: _Task, work: Callable[[], None]) -> None:
        self._own.task = task
        try:
            self._wait(task)
            work()
        except FinishedError:
            self.end()
        except BaseException as error:
            self._error = self._error or error
            self.end()
        with self._lock:
            self._tasks.remove(task)
            self._hand_out()
            if not self._tasks:
                self._ended.set()

    def _spend(self, task: _Task, effort: float) -> None:
        with self._lock:
            task.clock += effort / task.share()
            if task not in self._due() and not self._ended.is_set():
                task.turn.clear()
            self._hand_out()
        self._wait(task)

    def _wait(self, task: _Task) -> None:
        task.turn.wait()
        if self._ended.is_set():
            raise FinishedError

    def _due(self) -> list[_Task]:
        due, free = [], self._cores
        for task in sorted(self._tasks, key=lambda t: t.clock - _SHORTEST_TURN * t.turn.is_set()):
            if task.cores <= free:
                due.append(task)
                free -= task.cores
        return due

    def _hand_out(self) -> None:
        free = self._cores - sum(task.cores for task in self._tasks if task.turn.is_set())
        for task in self._due():
            if not task.turn.is_set() and task.cores <= free:
                task.turn.set()
                free -= task.cores
