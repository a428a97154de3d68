"""Runs jobs one at a time, each in a process of its own, on the machine that it is on."""

import contextlib
import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cspbench.errors import InputError
from cspbench.execution.local.child import Verdict
from cspbench.execution.local.fork_server import GO, Done, Warm
from cspbench.execution.local.server_process import ServerProcess
from cspbench.execution.provenance import provenance
from cspbench.execution.recording import make_record
from cspbench.experiment.job import Ending, Job
from cspbench.methods.own.function import Function
from cspbench.processes import describe_exit
from cspbench.result import Result

# A user's module may take this long to load, or the run's time limit if that is more.
SECONDS_TO_LOAD = 60.0

# The first slot to meet a method, or an instance of another order of size, warms up alone, so that
# nothing is compiled twice.
_first_warm_up = threading.Lock()
_warmed_up: set[tuple[str, str, int]] = set()


class Slot:
    """Keeps a fork server for each solver and each user's code, which may clash in one process."""

    def __init__(self) -> None:
        if not hasattr(os, "fork"):
            raise InputError("this command needs Linux or macOS; on Windows, run it under WSL")
        self._servers: dict[tuple[str, str], ServerProcess] = {}

    def close(self) -> None:
        for key in list(self._servers):
            self._servers.pop(key).close()

    def run(
        self, job: Job, on_progress: Callable[[Result], None], should_stop: Callable[[], bool]
    ) -> Ending | None:
        """Make the run. Return None if it was stopped before it began."""
        key, latest = _key(job), job.empty_result("interrupted")
        try:
            message = self._warm_up(job, should_stop)
            if message is None:
                return None
            server = self._servers[key]
            if isinstance(message, Warm):
                server.send(GO)
            while not isinstance(message, Done):
                message = server.receive(should_stop)
                if message is None:
                    server.stop_run()
                elif isinstance(message, Result):
                    on_progress(latest := message)
            log = server.take_log()
        except (EOFError, ConnectionError, TimeoutError) as fault:
            server = self._servers.pop(key)
            log = server.take_log()
            error = f"the run's fork server {describe_exit(server.close())}"
            if isinstance(fault, TimeoutError):
                error = str(fault)
            verdict = Verdict(replace(latest, status="error"), error)
            message = Done(verdict, provenance("unknown", None))
        verdict = message.verdict
        record = make_record(job, verdict.result, message.provenance, verdict.error)
        if record.error is None:
            return Ending(record, "" if job.method.own is None else log)
        return Ending(record, f"{log}{verdict.error or ''}\n")

    def _warm_up(self, job: Job, should_stop: Callable[[], bool]) -> Any:
        need = job.method.name, job.settings.solver, job.instance.stops.bit_length()
        with contextlib.ExitStack() as turn:
            if need not in _warmed_up:
                turn.enter_context(_first_warm_up)
            if need in _warmed_up:  # Another slot saw to it meanwhile.
                turn.close()
            answer = self._offer(job, should_stop)
            _warmed_up.add(need)
        if answer != Warm(compiled=True):
            return answer
        # The compiler's memory must not count against a run, so start afresh.
        self._servers.pop(_key(job)).close()
        return self._offer(job, should_stop)

    def _offer(self, job: Job, should_stop: Callable[[], bool]) -> Any:
        if should_stop():
            return None
        key = _key(job)
        if key in self._servers and self._servers[key].has_ended():  # It was killed while idle.
            self._servers.pop(key).close()
        if key not in self._servers:
            self._servers[key] = ServerProcess()
        self._servers[key].send(job)
        # Beside a user's cuts, our separators may have to be compiled too.
        least = SECONDS_TO_LOAD * (1 if job.method.variant is None else 5)
        patience = max(least, job.settings.time_limit or 0)
        is_imported = isinstance(job.method.own, Function)
        deadline = time.monotonic() + (patience if is_imported else math.inf)
        answer = self._servers[key].receive(lambda: should_stop() or time.monotonic() > deadline)
        if answer is None and not should_stop():
            raise TimeoutError(f"its module was still being imported after {patience:g} s")
        if answer is None:
            self._servers.pop(key).close()
        return answer


def _key(job: Job) -> tuple[str, str]:
    return job.settings.solver, job.method.version
