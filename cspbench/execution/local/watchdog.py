"""The hard limits on a run's process, kept from outside it without root or cgroups."""

import contextlib
import math
import os
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection

import psutil

from cspbench.execution.local.child import Verdict
from cspbench.experiment.job import Job
from cspbench.result import Result, Status

GRACE_SECONDS = 3.0
_SECONDS_BETWEEN_CHECKS = 0.05
_SECONDS_BETWEEN_SEARCHES_FOR_CHILDREN = 1.0
_MB = 2**20
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


def kill_group(pid: int) -> None:
    """End a run's process, and whatever it started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exited with code {code}"
    cause = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){cause}"


class Watchdog:
    """Follows one run's process to its end, and keeps the last bounds that it reported."""

    def __init__(self, job: Job, pid: int, messages: Connection) -> None:
        self.peak_memory_mb = 0.0
        self._process = psutil.Process(pid)
        self._messages = messages
        self._started = time.monotonic()
        self._deadline = self._started + (job.settings.time_limit or math.inf) + GRACE_SECONDS
        self._memory_limit_mb = job.memory_limit_mb or math.inf
        self._latest = job.empty_result("interrupted")
        self._verdict: Verdict | None = None
        self._children: list[psutil.Process] = []
        self._next_check = self._next_search = self._started

    def watch(
        self, on_progress: Callable[[Result], None], should_stop: Callable[[], bool]
    ) -> Verdict:
        killed_for: Status | None = None
        try:
            while killed_for is None and self._listen(_SECONDS_BETWEEN_CHECKS):
                if time.monotonic() >= self._next_check:
                    self._next_check = time.monotonic() + _SECONDS_BETWEEN_CHECKS
                    on_progress(self._latest)
                    killed_for = "interrupted" if should_stop() else self._broken_limit()
        finally:
            seconds = time.monotonic() - self._started
            code = self._end_process()
        while self._messages.poll() and self._listen(0):
            pass
        if self.peak_memory_mb > self._memory_limit_mb:
            # The peak may have come and gone between two checks.
            killed_for, self._verdict = "memory_limit", None
        return self._verdict or self._verdict_on_silence(killed_for, code, seconds)

    def _listen(self, timeout: float) -> bool:
        """Take in a message if one comes, and say whether more may follow."""
        try:
            if not self._messages.poll(timeout):
                return bool(self._process.status() != psutil.STATUS_ZOMBIE)
            message = self._messages.recv()
        except (EOFError, OSError, psutil.Error):
            return False
        if isinstance(message, Verdict):
            self._verdict = message
            return False
        self._latest = message
        return True

    def _broken_limit(self) -> Status | None:
        self.peak_memory_mb = max(self.peak_memory_mb, self._memory_mb())
        if self.peak_memory_mb > self._memory_limit_mb:
            return "memory_limit"
        return "time_limit" if time.monotonic() > self._deadline else None

    def _memory_mb(self) -> float:
        total = 0
        if time.monotonic() >= self._next_search + _SECONDS_BETWEEN_SEARCHES_FOR_CHILDREN:
            self._next_search = time.monotonic()
            with contextlib.suppress(psutil.Error):
                self._children = self._process.children(recursive=True)
        for process in (self._process, *self._children):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total / _MB

    def _end_process(self) -> int:
        kill_group(self._process.pid)
        for process in (self._process, *self._children):  # A child may have left the group.
            with contextlib.suppress(psutil.Error):
                process.kill()
        _, status, usage = os.wait4(self._process.pid, 0)
        self.peak_memory_mb = max(self.peak_memory_mb, usage.ru_maxrss * _MAXRSS_UNIT / _MB)
        return os.waitstatus_to_exitcode(status)

    def _verdict_on_silence(self, killed_for: Status | None, code: int, seconds: float) -> Verdict:
        result = replace(self._latest, seconds=seconds)
        if killed_for is not None:
            return Verdict(replace(result, status=killed_for, statistics={"killed": True}))
        if -code in (signal.SIGINT, signal.SIGTERM):  # A batch system signals every process.
            return Verdict(replace(result, status="interrupted"))
        return Verdict(replace(result, status="error"), f"the run's process {describe_exit(code)}")
