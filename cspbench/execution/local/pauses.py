"""The time that a run loses while it, or its whole machine, is paused."""

import contextlib
import time

import psutil

# The watchdog looks many times a second. A silence this long means that it did not run itself.
_SILENCE_SECONDS = 0.5
_TOLERATED_SHARE = 0.02


class PauseMeter:
    """Counts the seconds before the time limit in which a process was not let run.

    A process that sleeps or hangs by itself is let run, and loses nothing.
    """

    def __init__(self, process: psutil.Process, started: float, limit: float) -> None:
        self.lost_seconds = 0.0
        self._process = process
        self._limit, self._deadline = limit, started + limit
        self._last_look, self._last_cpu = started, 0.0

    @property
    def has_lost_time(self) -> bool:
        return self.lost_seconds > _TOLERATED_SHARE * self._limit

    def look(self) -> None:
        now, cpu, is_stopped = time.monotonic(), self._last_cpu, False
        with contextlib.suppress(psutil.Error), self._process.oneshot():
            cpu = sum(self._process.cpu_times()[:2])
            is_stopped = self._process.status() == psutil.STATUS_STOPPED
        # The process may have gone on while only the watchdog stood still.
        idle = now - self._last_look - (cpu - self._last_cpu)
        if is_stopped or idle > _SILENCE_SECONDS:
            self.lost_seconds += max(0.0, min(idle, self._deadline - self._last_look))
        self._last_look, self._last_cpu = now, cpu
