"""A user's program on a pseudo-terminal, where C's `printf` sends each line at once."""

import contextlib
import os
import re
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from cspbench.processes import ONE_THREAD, USERS_PYTHONPATH, describe_exit, die_with_parent

_POLL_SECONDS = 0.01
_LONGEST_LINE = 2**20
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


@contextlib.contextmanager
def answers_of(
    words: Sequence[str], folder: Path, environment: Mapping[str, str], deadline: float
) -> Iterator[Iterator[str]]:
    """Start a program, and yield its `tour` and `lb` lines as they come. The rest is printed.

    Its whole process group is ended at the deadline, or when the block is left.
    """
    import tty  # Windows lacks it, and only a run comes here.

    terminal, theirs = os.openpty()
    tty.setraw(theirs)
    try:
        process = subprocess.Popen(
            words,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=theirs,
            start_new_session=True,
            preexec_fn=die_with_parent,
        )
    except OSError as error:
        os.close(terminal)
        raise ProgramError(f"{words[0]} does not start: {error.strerror}") from None
    finally:
        os.close(theirs)
    try:
        yield _answers(_output(process, terminal, deadline))
    finally:
        _end_group(process)
        process.wait()
        os.close(terminal)


def _output(process: subprocess.Popen[bytes], terminal: int, deadline: float) -> Iterator[bytes]:
    """Yield what is printed until the program ends, and a last line break if it ends well."""
    while (left := deadline - time.monotonic()) > 0:
        if has_ended := process.poll() is not None:
            _end_group(process)  # A child that it left behind must not keep the run going.
        if data := _read(terminal, 0 if has_ended else min(left, _POLL_SECONDS)):
            yield data
        elif not has_ended:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0 if data is None else _POLL_SECONDS)
        elif process.returncode:
            raise ProgramError(f"the program {describe_exit(process.returncode)}")
        else:
            yield b"\n"
            return


def _read(terminal: int, seconds: float) -> bytes | None:
    """Return None if nothing comes in time, and no bytes if nobody holds the other end."""
    if not select.select([terminal], [], [], seconds)[0]:
        return None
    try:
        return os.read(terminal, 2**16)
    except OSError:
        return b""


def _answers(output: Iterator[bytes]) -> Iterator[str]:
    """Only a whole line counts: a tour that was cut short may look like another."""
    rest = b""
    try:
        for data in output:
            rest += data
            if b"\n" in data or b"\r" in data:
                lines, _, rest = re.sub(rb"\r\n?", b"\n", rest).rpartition(b"\n")
                parts = _ANSWER.split(lines + b"\n") if lines else []
                _log(b"".join(parts[::2]))
                yield from (answer.decode(errors="replace") for answer in parts[1::2])
            elif len(rest) > _LONGEST_LINE:
                _log(rest)
                rest = b"..."  # What follows is no start of a line.
    finally:
        _log(rest and rest + b"\n")


def _log(text: bytes) -> None:
    sys.stdout.write(text.decode(errors="replace"))


def _end_group(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
