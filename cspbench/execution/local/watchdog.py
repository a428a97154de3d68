"""The hard limits on a run's process, kept from outside it without root or cgroups."""

import contextlib
import math
import os
import signal
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from multiprocessing.connection import Connection

import psutil

from cspbench.execution.local.child import Proving, Verdict
from cspbench.execution.local.memory import MB, peak_mb
from cspbench.execution.local.pauses import PauseMeter
from cspbench.experiment.job import PAUSED_SECONDS, Job
from cspbench.processes import describe_exit
from cspbench.result import Result, Status

GRACE_SECONDS = 3.0
# What a run that is to be ended still gets, if a certificate is wanted.
_SECONDS_TO_STOP = 2.0
SECONDS_TO_PROVE = 60.0
_PROOF_MEMORY_SHARE = 0.5
_SECONDS_BETWEEN_CHECKS = 0.05
_SECONDS_BETWEEN_SEARCHES_FOR_CHILDREN = 1.0


def kill_group(pid: int) -> None:
    """End a run's process, and whatever it started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


class Watchdog:
    """Follows one run's process to its end, and keeps the last bounds that it reported."""

    def __init__(self, job: Job, pid: int, messages: Connection, started: float) -> None:
        self.peak_memory_mb = 0.0
        self._process = psutil.Process(pid)
        self._messages = messages
        self._started = started
        limit = job.settings.time_limit or math.inf
        self._deadline = started + limit + GRACE_SECONDS
        self._memory_limit_mb = job.memory_limit_mb or math.inf
        self._wants_certificate = job.settings.certify
        self._pauses = PauseMeter(self._process, started, limit)
        self._latest = job.empty_result("interrupted")
        self._is_proving = False
        self._verdict: Verdict | None = None
        self._children: list[psutil.Process] = []
        self._next_check = self._next_search = started

    def watch(
        self, on_progress: Callable[[Result], None], should_stop: Callable[[], bool]
    ) -> Verdict:
        ended_for: Status | None = None
        try:
            for _ in self._checks():
                on_progress(self._latest)
                if ended_for := "interrupted" if should_stop() else self._broken_limit():
                    break
            seconds = time.monotonic() - self._started
            self._pauses.look()
            if ended_for and self._wants_certificate:
                self._wait_for_certificate(should_stop)
        finally:
            code = self._end_process()
        while self._messages.poll() and self._listen(0):
            pass
        if ended_for != "interrupted" and self.peak_memory_mb > self._memory_limit_mb:
            ended_for = "memory_limit"  # The peak may have come and gone between two checks.
        if self._verdict is None:
            return self._unless_paused(self._verdict_on_silence(ended_for, code, seconds))
        return self._unless_paused(_with_cause(self._verdict, ended_for))

    def _checks(self) -> Iterator[None]:
        """Take in the run's messages until it ends, and yield whenever a check is due."""
        while self._listen(_SECONDS_BETWEEN_CHECKS):
            if time.monotonic() >= self._next_check:
                self._next_check = time.monotonic() + _SECONDS_BETWEEN_CHECKS
                self._pauses.look()
                yield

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
        if isinstance(message, Proving):
            self._is_proving = True
        else:
            self._latest = message
        return True

    def _wait_for_certificate(self, should_stop: Callable[[], bool]) -> None:
        """Ask the search to stop, and allow a little more time and memory for its proof."""
        asked, limit = time.monotonic(), self._memory_limit_mb
        most_memory_mb = max(limit, self._memory_mb()) + _PROOF_MEMORY_SHARE * limit
        os.kill(self._process.pid, signal.SIGTERM)
        for _ in self._checks():
            should_stop()  # It raises if nobody is left to take the certificate.
            patience = SECONDS_TO_PROVE if self._is_proving else _SECONDS_TO_STOP
            if time.monotonic() > asked + patience or self._memory_mb() > most_memory_mb:
                return
            os.kill(self._process.pid, signal.SIGTERM)  # An earlier one may have been lost.

    def _broken_limit(self) -> Status | None:
        self.peak_memory_mb = max(self.peak_memory_mb, self._memory_mb())
        if self.peak_memory_mb > self._memory_limit_mb:
            return "memory_limit"
        return "time_limit" if time.monotonic() > self._deadline else None

    def _memory_mb(self) -> float:
        total = 0
        if (now := time.monotonic()) >= self._next_search:
            # A search reads the whole table of processes. Most children are started early.
            pause = min(now - self._started, _SECONDS_BETWEEN_SEARCHES_FOR_CHILDREN)
            self._next_search = now + pause
            with contextlib.suppress(psutil.Error):
                self._children = self._process.children(recursive=True)
        for process in (self._process, *self._children):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total / MB

    def _end_process(self) -> int:
        kill_group(self._process.pid)
        for process in (self._process, *self._children):  # A child may have left the group.
            with contextlib.suppress(psutil.Error):
                process.kill()
        _, status, usage = os.wait4(self._process.pid, 0)
        self.peak_memory_mb = max(self.peak_memory_mb, peak_mb(usage))
        return os.waitstatus_to_exitcode(status)

    def _verdict_on_silence(self, ended_for: Status | None, code: int, seconds: float) -> Verdict:
        result = replace(self._latest, seconds=seconds)
        if ended_for is not None:
            return Verdict(replace(result, status=ended_for, statistics={"killed": True}))
        if -code in (signal.SIGINT, signal.SIGTERM):  # A batch system signals every process.
            return Verdict(replace(result, status="interrupted"))
        return Verdict(replace(result, status="error"), f"the run's process {describe_exit(code)}")

    def _unless_paused(self, verdict: Verdict) -> Verdict:
        """A time-out says something about a method only if the method had its time."""
        if verdict.result.status != "time_limit" or not self._pauses.has_lost_time:
            return verdict
        lost = round(self._pauses.lost_seconds, 2)
        return Verdict(
            replace(verdict.result, status="interrupted", statistics={PAUSED_SECONDS: lost}),
            f"it was paused for {lost:g} s of its time limit",
        )


def _with_cause(verdict: Verdict, ended_for: Status | None) -> Verdict:
    """A run knows that it was interrupted, but not why, nor that it took too much memory."""
    status = verdict.result.status
    if ended_for and (
        status == "interrupted" or (ended_for == "memory_limit" and status != "error")
    ):
        return Verdict(replace(verdict.result, status=ended_for))
    return verdict
