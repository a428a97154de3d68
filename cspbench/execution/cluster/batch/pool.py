"""Keeps a number of batch jobs submitted, as they die or run short of time."""

import contextlib
import itertools
import time
import warnings
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Protocol

from cspbench.errors import CheckError
from cspbench.execution.cluster.batch.allocation import Allocation
from cspbench.execution.cluster.batch.commands import CommandError, Commands, NoAnswerError

_MOST_REPLACEMENTS = 3
_SECONDS_AFTER_A_REFUSAL = 60
_MOST_SECONDS_BETWEEN_QUESTIONS = 30


class Entrance(Protocol):
    """The way in to the Dask scheduler."""

    def script_for(self, name: str) -> str:
        """Return a job script whose worker connects under this name."""

    def keep_open(self) -> None:
        """See to it that a job which starts now can connect."""

    def worker_names(self) -> Collection[str]: ...


@dataclass(frozen=True, kw_only=True)
class Demand:
    """How many jobs are wanted, how long each lasts, and how long a run may take.

    Attributes:
        name: With a number, what each job and its worker are called. No other runner's is the same.
    """

    name: str
    jobs: int
    walltime: float
    time_limit: float


class Pool:
    """The `Workers` of a batch system. Each is one job, and makes one run at a time."""

    def __init__(
        self, commands: Commands, entrance: Entrance, demand: Demand, say: Callable[[str], None]
    ) -> None:
        self._commands = commands
        self._entrance = entrance
        self._demand = demand
        self._say = say
        self._names = (f"{demand.name}-{number}" for number in itertools.count(1))
        self._jobs: dict[str, Allocation] = {}
        self._unanswered: set[str] = set()  # the names of jobs that may turn up yet
        # For each place that has no job, how many in a row have failed in it.
        self._empty_places = [0] * demand.jobs
        self._last_submission = self._next_submission = self._next_question = 0.0
        self._shown = ""

    @property
    def slots(self) -> int:
        return len(self._jobs) + len(self._empty_places)

    def fill(self, runs_left: int) -> None:
        """Submit the jobs that are missing. A refusal raises `CommandError`."""
        while self._empty_places and len(self._jobs) < runs_left:
            name, job_id = self._turned_up() or self._submit(next(self._names))
            self._jobs[name] = Allocation(job_id, failures=self._empty_places.pop())
            self._last_submission = time.monotonic()
            self._next_question = self._last_submission + 1

    def close(self) -> None:
        ids = [job.job_id for job in self._jobs.values() if job.standing.phase != "ended"]
        while found := self._turned_up():
            ids.append(found[1])
        if self._unanswered:
            _warn(f"if a batch job {' or '.join(sorted(self._unanswered))} turns up, cancel it")
        if ids:
            try:
                self._commands.cancel(ids)
            except CommandError as error:
                _warn(f"cancelling batch jobs {', '.join(ids)}: {error}")

    def review(self, busy: Collection[str], runs_left: int) -> None:
        self._entrance.keep_open()
        self._look()
        for name, job in list(self._jobs.items()):
            if name not in busy and (job.is_lost or job.is_short_of_time):
                self._retire(name)
        if time.monotonic() >= self._next_submission:
            try:
                self.fill(runs_left)
            except CommandError as error:  # The other workers go on.
                self._next_submission = time.monotonic() + _SECONDS_AFTER_A_REFUSAL
                _warn(f"{refusal(error)}; trying again each minute")

    def vacancies(self, busy: Collection[str]) -> list[str]:
        return [name for name, job in self._jobs.items() if job.can_take_a_run and name not in busy]

    def is_lost(self, name: str) -> bool:
        return self._jobs[name].is_lost

    def dismiss(self, name: str) -> str:
        self._next_question = 0.0
        self._look()
        fate = self._fate(self._jobs[name])
        self._retire(name)
        return fate

    def _submit(self, name: str) -> tuple[str, str]:
        try:
            return name, self._commands.submit(self._entrance.script_for(name), name)
        except NoAnswerError:
            self._unanswered.add(name)
            if found := self._turned_up():
                return found
            raise

    def _turned_up(self) -> tuple[str, str] | None:
        """Return the name and id of a job that was queued although its submission got no answer."""
        with contextlib.suppress(CommandError):
            for name in sorted(self._unanswered):
                if job_id := self._commands.find(name):
                    self._unanswered.remove(name)
                    return name, job_id
        return None

    def _look(self) -> None:
        """See which workers are connected, and ask about the jobs if that has changed."""
        connected = self._entrance.worker_names()
        changed = any(job.connected != (name in connected) for name, job in self._jobs.items())
        if self._jobs and (changed or time.monotonic() >= self._next_question):
            self._ask()
        for name, job in self._jobs.items():
            job.connected = name in connected
            if job.connected and not job.has_joined:
                job.join(self._demand.time_limit, self._demand.walltime)

    def _ask(self) -> None:
        try:
            standings = self._commands.standings([job.job_id for job in self._jobs.values()])
        except CommandError as error:
            _warn(f"the batch system does not say how its jobs stand: {error}")
        else:
            for job in self._jobs.values():
                job.note(standings[job.job_id])
            self._show_queue()
        # A batch system serves many users, so the longer nothing happens the less we ask.
        now = time.monotonic()
        pause = min((now - self._last_submission) / 2, _MOST_SECONDS_BETWEEN_QUESTIONS)
        self._next_question = now + pause

    def _show_queue(self) -> None:
        standings = [job.standing for job in self._jobs.values()]
        counts = Counter(standing.phase for standing in standings)
        reasons = sorted({s.detail for s in standings if s.phase == "queued" and s.detail})
        why = f" ({'; '.join(reasons)})" if reasons else ""
        line = f"batch jobs: {counts['running']} running"
        if counts["suspended"]:
            line += f", {counts['suspended']} suspended"
        if counts["queued"]:
            line += f", {counts['queued']} queued{why}"
        if line != self._shown and not counts["ended"]:
            self._say(line)
            self._shown = line

    def _retire(self, name: str) -> None:
        """Cancel a job, and free its place unless too many have failed there."""
        job = self._jobs.pop(name)
        fate = None if job.was_usable else self._fate(job)  # before cancelling adds to its log
        with contextlib.suppress(CommandError):  # It may have ended already.
            self._commands.cancel([job.job_id])
        if fate is None:
            self._empty_places.append(0)
        elif job.failures < _MOST_REPLACEMENTS:
            self._empty_places.append(job.failures + 1)
            _warn(f"replacing a job: {fate}")
        elif self.slots:
            _warn(f"going on with one job fewer after {job.failures + 1} failed in a row: {fate}")
        else:
            raise CheckError(f"cluster: giving up after {job.failures + 1} failed jobs: {fate}")

    def _fate(self, job: Allocation) -> str:
        return job.fate(self._commands.log(job.job_id))


def refusal(error: CommandError) -> str:
    fate = "got no answer" if isinstance(error, NoAnswerError) else "was refused"
    return f"a batch job {fate}: {error}"


def _warn(message: str) -> None:
    warnings.warn(f"cluster: {message}", stacklevel=3)
