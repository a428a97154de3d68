"""One batch job: whether a run still fits into it, and what became of it."""

import math
import os
import time
from dataclasses import dataclass
from pathlib import Path

from cspbench.execution.cluster.batch.commands import Standing
from cspbench.execution.local.watchdog import GRACE_SECONDS
from cspbench.experiment.quantities import format_duration

_MOST_MARGIN_SECONDS = 120
_LOG_BYTES = 2**12
_LOG_LINES = 3
_LINE_WIDTH = 200
_SUBMITTED = Standing("queued")


@dataclass
class Allocation:
    """A batch job, as the batch system and the scheduler last saw it.

    Attributes:
        failures: How many jobs in a row before it, in its place, ended without being of use.
        needs: The seconds that it must have left to be given a run. None until its worker joins.
        was_usable: Whether it had that time when its worker joined.
    """

    job_id: str
    failures: int
    standing: Standing = _SUBMITTED
    deadline: float = math.inf
    connected: bool = False
    needs: float | None = None
    was_usable: bool = False

    @property
    def seconds_left(self) -> float:
        if self.standing.phase == "suspended" and self.standing.seconds_left is not None:
            return self.standing.seconds_left  # Its clock stands still.
        return self.deadline - time.monotonic()

    @property
    def has_joined(self) -> bool:
        return self.needs is not None

    @property
    def is_lost(self) -> bool:
        return self.standing.phase == "ended" or (self.has_joined and not self.connected)

    @property
    def is_short_of_time(self) -> bool:
        return self.needs is not None and self.seconds_left < self.needs

    @property
    def can_take_a_run(self) -> bool:
        is_suspended = self.standing.phase == "suspended"
        return self.has_joined and not (self.is_lost or self.is_short_of_time or is_suspended)

    def note(self, standing: Standing) -> None:
        was_suspended, self.standing = self.standing.phase == "suspended", standing
        if standing.phase == "queued":  # It may have been put back, and then its time starts anew.
            self.deadline = self.deadline if self.has_joined else math.inf
        elif standing.seconds_left is not None:
            # A suspension moves the deadline. Without one, a later deadline is an older count.
            latest = self.deadline if standing.may_lag and not was_suspended else math.inf
            self.deadline = min(latest, time.monotonic() + standing.seconds_left)

    def join(self, time_limit: float, walltime: float) -> None:
        """Note that its worker has connected."""
        if self.deadline == math.inf:  # The batch system has not said.
            self.deadline = time.monotonic() + walltime
        # A run also takes time outside its limit: to arrive, perhaps to compile, and to end.
        margin = min((self.seconds_left - time_limit) / 4, _MOST_MARGIN_SECONDS)
        self.needs = time_limit + max(margin, GRACE_SECONDS)
        self.was_usable = not (self.is_lost or self.is_short_of_time)

    def fate(self, log: Path | None) -> str:
        """Say why it makes no more runs."""
        job = f"batch job {self.job_id}"
        if self.standing.out_of_time or self.seconds_left <= 0:
            early = "" if self.has_joined else f" before its worker connected; {_last_words(log)}"
            return f"{job} reached its walltime{early}"
        if self.is_lost:
            verb = "ended" if self.standing.phase == "ended" else "lost its worker"
            detail = f" ({self.standing.detail})" if self.standing.detail else ""
            early = "" if self.has_joined else " before its worker connected"
            return f"{job} {verb}{detail}{early}; {_last_words(log)}"
        if self.needs is not None and not self.was_usable:
            return (
                f"{job} had {format_duration(self.seconds_left)} of its walltime left when its "
                f"worker connected, and a run needs {format_duration(self.needs)}"
            )
        return f"its process in {job} was stopped"


def _last_words(log: Path | None) -> str:
    if log is None:
        return "it left no log"
    try:
        with log.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _LOG_BYTES))
            lines = file.read(_LOG_BYTES).decode(errors="replace").splitlines()
    except OSError as error:
        return f"its log {log} cannot be read: {error.strerror}"
    # Neither Dask's chatter nor the frames of a traceback tell a cause.
    telling = [line for line in lines if line[:2].strip() and " - INFO - " not in line]
    if not telling:
        return f"its log {log} names no cause"
    last = [_shortened(line) for line in telling[-_LOG_LINES:]]
    return f"its log {log} ends: {' | '.join(last)}"


def _shortened(line: str) -> str:
    half = _LINE_WIDTH // 2  # The cause may stand at either end.
    return line if len(line) <= _LINE_WIDTH else f"{line[:half]} … {line[-half:]}"
