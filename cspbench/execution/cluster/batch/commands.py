"""What we ask of a batch system, and how its programs are called."""

import os
import re
import subprocess
import tempfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol

_ANSWER_SECONDS = 60
# With these, users set defaults for their own listings, which would hide our jobs from us. The last
# two would make sbatch wait for the job's end, or start many workers under one name.
_FILTERS = ("SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ARRAY_INX=")
_BROKEN_OFF = re.compile(r"timed out|zero bytes|connection reset|end of file", re.IGNORECASE)

Phase = Literal["queued", "running", "suspended", "ended"]


@dataclass(frozen=True)
class Standing:
    """What the batch system says of a job.

    Attributes:
        detail: Its own word for why the job waits or ended.
        may_lag: Whether `seconds_left` may have been counted a while ago.
    """

    phase: Phase
    detail: str = ""
    seconds_left: float | None = None
    may_lag: bool = False
    out_of_time: bool = False


class CommandError(Exception):
    """A program of the batch system failed. The message is what it said, on one line."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.split()))


class NoAnswerError(CommandError):
    """It is not known whether the batch system did what it was asked."""


class Commands(Protocol):
    """All but `log` raise `CommandError`."""

    def submit(self, script: str, name: str) -> str:
        """Return the new job's id. After a `NoAnswerError` the job may exist all the same."""

    def find(self, name: str) -> str | None:
        """Return the id of the job that was submitted under this name, if there is one."""

    def standings(self, ids: Collection[str]) -> dict[str, Standing]:
        """Report on each job. One that the system has forgotten has ended."""

    def log(self, job_id: str) -> Path | None:
        """Return where a job's error messages went."""

    def cancel(self, ids: Collection[str]) -> None: ...


def call(*command: str, check: bool = True) -> subprocess.CompletedProcess[str]:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            env={k: v for k, v in os.environ.items() if not f"{k}=".startswith(_FILTERS)},
            timeout=_ANSWER_SECONDS,
            start_new_session=True,  # Ctrl-C must not come between a submission and its id.
        )
    except subprocess.TimeoutExpired:
        raise NoAnswerError(f"{command[0]} did not answer in {_ANSWER_SECONDS} s") from None
    except OSError as error:
        raise CommandError(f"{command[0]}: {error.strerror}") from None
    if check and done.returncode:
        kind = NoAnswerError if _BROKEN_OFF.search(done.stderr) else CommandError
        raise kind(done.stderr or f"{command[0]} exited with code {done.returncode}")
    return done


def submit_with(command: Sequence[str], script: str, name: str) -> str:
    """Hand a job script to a program, and return its answer."""
    with tempfile.NamedTemporaryFile(prefix=f"{name}.", suffix=".sh", buffering=0) as file:
        file.write(os.fsencode(script))
        return call(*command, file.name).stdout


def parse_clock(text: str) -> float | None:
    """Read `[[days-]hours:]minutes:seconds`. Anything else, such as UNLIMITED, gives None."""
    parts = text.replace("-", ":").split(":")
    if not all(part.isdecimal() for part in parts):
        return None
    units = (1, 60, 3600, 86400)
    return sum(int(part) * unit for part, unit in zip(reversed(parts), units, strict=False))
