"""A user's program on a pseudo-terminal, where C's `printf` sends each line at once."""

import contextlib
import os
import re
import select
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Self

from cspbench.processes import ONE_THREAD, USERS_PYTHONPATH, describe_exit, die_with_parent

_POLL_SECONDS = 0.01
_LONGEST_LINE = 2**20
_MOST_WAITING = 1000  # answers; a run must have checked them all soon after its limit
# A line is meant for us if it starts with the word itself, or has only numbers after it.
_ANSWER = re.compile(
    rb"^[ \t]*((?:tour|lb)(?:[ \t].*)?|(?i:tour|lb)(?:[ \t]+[0-9.]+)+[ \t]*)\n", re.MULTILINE
)


class ProgramError(Exception):
    """A program did not start, or failed. No traceback of ours would tell its author more."""


def environment_for(threads: int) -> dict[str, str]:
    """Return the user's own environment. The program may well be another Python than ours."""
    environment = {**os.environ, **dict.fromkeys(ONE_THREAD, str(threads)), "TERM": "dumb"}
    if (path := environment.pop(USERS_PYTHONPATH, None)) is not None:
        environment["PYTHONPATH"] = path
    return environment


class UsersProgram:
    """A started program. Its whole process group is ended at the deadline, or with the block.

    It is heard between any two of its answers, so that our checks cost it no time.

    Attributes:
        clock: When the latest answer arrived, and after the last, when the program ended.
    """

    def __init__(
        self, words: Sequence[str], folder: Path, environment: Mapping[str, str], deadline: float
    ) -> None:
        import tty  # Windows lacks it, and only a run comes here.

        self._terminal, theirs = os.openpty()
        tty.setraw(theirs)
        try:
            self._process = subprocess.Popen(
                words,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=theirs,
                start_new_session=True,
                preexec_fn=die_with_parent,
            )
        except OSError as error:
            os.close(self._terminal)
            raise ProgramError(f"{words[0]} does not start: {error.strerror}") from None
        finally:
            os.close(theirs)
        self.clock = time.monotonic()
        self._deadline = deadline
        self._waiting: deque[tuple[float, bytes]] = deque()
        self._rest = (
            b""  # Only a whole line counts: a tour that was cut short may pass for another.
        )
        self._ended: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end_group()
        self._process.wait()
        os.close(self._terminal)
        _log(self._rest and self._rest + b"\n")

    def answers(self) -> Iterator[str]:
        """Yield its `tour` and `lb` lines, and print the others."""
        while self._ended is None or self._waiting:
            self._listen()
            if self._waiting:
                self.clock, answer = self._waiting.popleft()
                yield answer.decode(errors="replace")
        self.clock = self._ended
        if self._ended < self._deadline and (code := self._process.returncode):
            raise ProgramError(f"the program {describe_exit(code)}")

    def _listen(self) -> None:
        """Take in what it has printed. Wait a little for that only if there is nothing to do."""
        began = time.monotonic()
        while self._ended is None:
            if (now := time.monotonic()) >= self._deadline:
                self._end_group()
                self._ended = now
                return
            if len(self._waiting) >= _MOST_WAITING:
                return
            code = self._process.poll()
            if code is not None:
                self._end_group()  # A child that it left behind must not keep the run going.
            is_idle = code is None and not self._waiting
            pause = min(self._deadline - now, _POLL_SECONDS) * is_idle
            if data := self._read(pause):
                self._take(data)
                if self._waiting and now > began + _POLL_SECONDS:
                    return  # A flood must not hold its answers back.
            elif code is not None:
                self._take(b"\n" * (code == 0))
                self._ended = time.monotonic()
            elif not is_idle:
                return

    def _read(self, seconds: float) -> bytes:
        if not select.select([self._terminal], [], [], seconds)[0]:
            return b""
        with contextlib.suppress(OSError):
            if data := os.read(self._terminal, 2**16):
                return data
        with contextlib.suppress(subprocess.TimeoutExpired):  # Nobody holds the other end.
            self._process.wait(seconds)
        return b""

    def _take(self, data: bytes) -> None:
        now = time.monotonic()
        self._rest += data
        if b"\n" in data or b"\r" in data:
            lines, _, self._rest = re.sub(rb"\r\n?", b"\n", self._rest).rpartition(b"\n")
            parts = _ANSWER.split(lines + b"\n") if lines else []
            _log(b"".join(parts[::2]))
            self._waiting.extend((now, answer) for answer in parts[1::2])
        elif len(self._rest) > _LONGEST_LINE:
            _log(self._rest)
            self._rest = b"..."  # What follows is no start of a line.

    def _end_group(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)


def _log(text: bytes) -> None:
    sys.stdout.write(text.decode(errors="replace"))
