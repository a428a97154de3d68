"""A fork server as its slot sees it: a process, a socket, a log and a temporary folder."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from cspbench.execution.local import channel
from cspbench.execution.local.fork_server import STOP, Done, Started
from cspbench.execution.local.watchdog import kill_group
from cspbench.processes import ONE_THREAD, USERS_PYTHONPATH

_POLL_SECONDS = 0.1
_LOG_BYTES = 2**16
_SERVE = (
    "import sys; from cspbench.execution.local.fork_server import serve; "
    "serve(int(sys.argv[1]), sys.argv[2])"
)


class ServerProcess:
    def __init__(self) -> None:
        import fcntl  # Windows lacks it, and only a run comes here.

        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (closed with the server)
        # Writers append, so that the log can be emptied under them.
        fcntl.fcntl(self._log, fcntl.F_SETFL, os.O_APPEND)
        self._printed = b""
        self._scratch = tempfile.mkdtemp(prefix="cspbench-")
        self._run_pid: int | None = None
        self._stopping = False
        environment = {
            **os.environ,
            **ONE_THREAD,
            "TMPDIR": self._scratch,
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
            USERS_PYTHONPATH: os.environ.get("PYTHONPATH", ""),
        }
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-u", "-c", _SERVE, str(theirs.fileno()), self._scratch],
                stdin=subprocess.DEVNULL,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[theirs.fileno()],
                env=environment,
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
            if os.fstat(self._log.fileno()).st_size > 16 * _LOG_BYTES:
                self._drain_log()  # A flood must not fill the disk.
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
        self._drain_log()
        text, self._printed = self._printed.decode(errors="replace"), b""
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
        shutil.rmtree(self._scratch, ignore_errors=True)
        return self._process.wait()

    def _drain_log(self) -> None:
        descriptor = self._log.fileno()
        end = os.pread(descriptor, _LOG_BYTES, max(0, os.fstat(descriptor).st_size - _LOG_BYTES))
        self._printed = (self._printed + end)[-_LOG_BYTES:]
        self._log.truncate(0)
