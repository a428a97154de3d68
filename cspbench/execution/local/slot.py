"""Runs jobs one at a time, each in a process of its own, on the machine that it is on."""

import contextlib
import os
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import Any

from cspbench.errors import InputError
from cspbench.execution.local import channel
from cspbench.execution.local.child import Verdict
from cspbench.execution.local.fork_server import GO, STOP, Done, Started, Warm
from cspbench.execution.local.watchdog import describe_exit, kill_group
from cspbench.execution.provenance import provenance
from cspbench.execution.recording import make_record
from cspbench.experiment.job import Ending, Job
from cspbench.result import Result

_POLL_SECONDS = 0.1
_LOG_BYTES = 2**16
_SERVE = (
    "import sys; from cspbench.execution.local.fork_server import serve; serve(int(sys.argv[1]))"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# The first slot to meet a method, or an instance of another order of size, warms up alone, so that
# nothing is compiled twice.
_first_warm_up = threading.Lock()
_warmed_up: set[tuple[str, str, int]] = set()


class Slot:
    """Keeps a fork server for each solver, as two solvers' libraries may clash in one process."""

    def __init__(self) -> None:
        if not hasattr(os, "fork"):
            raise InputError("this command needs Linux or macOS; on Windows, run it under WSL")
        self._servers: dict[str, _ServerProcess] = {}

    def close(self) -> None:
        for solver in list(self._servers):
            self._servers.pop(solver).close()

    def run(
        self, job: Job, on_progress: Callable[[Result], None], should_stop: Callable[[], bool]
    ) -> Ending | None:
        """Make the run. Return None if it was stopped before it began."""
        solver, latest = job.settings.solver, job.empty_result("interrupted")
        try:
            message = self._warm_up(job, should_stop)
            if message is None:
                return None
            server = self._servers[solver]
            if isinstance(message, Warm):
                server.send(GO)
            while not isinstance(message, Done):
                message = server.receive(should_stop)
                if message is None:
                    server.stop_run()
                elif isinstance(message, Result):
                    on_progress(latest := message)
            log = server.take_log()
        except (EOFError, ConnectionError):
            server = self._servers.pop(solver)
            log = server.take_log()
            error = f"the run's fork server {describe_exit(server.close())}"
            verdict = Verdict(replace(latest, status="error"), error)
            message = Done(verdict, provenance("unknown", None))
        verdict = message.verdict
        record = make_record(job, verdict.result, message.provenance, verdict.error)
        return Ending(record, "" if record.error is None else f"{log}{verdict.error or ''}\n")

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
        self._servers.pop(job.settings.solver).close()
        return self._offer(job, should_stop)

    def _offer(self, job: Job, should_stop: Callable[[], bool]) -> Any:
        if should_stop():
            return None
        solver = job.settings.solver
        if (
            solver in self._servers and self._servers[solver].has_ended()
        ):  # It was killed while idle.
            self._servers.pop(solver).close()
        if solver not in self._servers:
            self._servers[solver] = _ServerProcess()
        self._servers[solver].send(job)
        answer = self._servers[solver].receive(should_stop)
        if answer is None:
            self._servers.pop(solver).close()
        return answer


class _ServerProcess:
    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (closed with the server)
        self._run_pid: int | None = None
        self._stopping = False
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-c", _SERVE, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[theirs.fileno()],
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is for the runner alone.
            )
        self._connection = Connection(ours.detach())

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def send(self, message: object) -> None:
        channel.send(self._connection, message)

    def receive(self, should_stop: Callable[[], bool]) -> Any:
        """Return the next message, or None as soon as a stop is wanted."""
        while self._stopping or not should_stop():
            if self._connection.poll(_POLL_SECONDS):
                message = self._connection.recv()
                if isinstance(message, Started):
                    self._run_pid = message.pid
                elif isinstance(message, Done):
                    self._run_pid, self._stopping = None, False
                return message
        return None

    def stop_run(self) -> None:
        self._stopping = True
        self.send(STOP)

    def take_log(self) -> str:
        """Return the end of what was printed since the last call."""
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LOG_BYTES))
        text = self._log.read().decode(errors="replace")
        self._log.seek(0)
        self._log.truncate()
        return text

    def close(self) -> int:
        """End the server and any run, and return the server's exit code."""
        if self._run_pid is not None:
            kill_group(self._run_pid)
        self._connection.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._process.kill()
        self._log.close()
        return self._process.wait()
