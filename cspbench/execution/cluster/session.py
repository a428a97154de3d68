"""One runner's tasks on a scheduler, which other runners may be using too."""

import contextlib
import pickle
import queue
import time
import uuid
import warnings
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from cspbench.execution.cluster.connection import Connection, ask, check_connection
from cspbench.execution.cluster.task import end_session, run_job
from cspbench.execution.cluster.workers import ANY_WORKER
from cspbench.execution.executor import TICK_SECONDS, Update
from cspbench.execution.local.child import describe
from cspbench.execution.local.watchdog import SECONDS_TO_PROVE
from cspbench.execution.provenance import provenance
from cspbench.execution.recording import make_record
from cspbench.experiment.job import Ending, Job
from cspbench.result import Result
from cspbench.version import __version__

_PATIENCE_SECONDS = 10.0
_MOST_ATTEMPTS = 3


@dataclass
class _Task:
    job: Job
    worker: str
    future: Any
    latest: Result | None = None


class Session:
    def __init__(self, connection: Connection, jobs: Sequence[Job]) -> None:
        self._client = connection.client
        self._workers = connection.workers
        self._name = f"cspbench-{uuid.uuid4().hex}"
        self._waiting = deque(jobs)
        self._tasks: dict[str, _Task] = {}
        self._attempts: Counter[Job] = Counter()
        self._stopping = False
        # A task's key with its pickled progress, or with None when no more will come.
        self._news: queue.SimpleQueue[tuple[str, bytes | None]] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        self._client.subscribe_topic(self._name, lambda event: self._news.put(event[1]))
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(OSError):
            self._stop_workers()

    @property
    def runs_left(self) -> int:
        return len(self._waiting) + len(self._tasks)

    def review_workers(self) -> None:
        self._workers.review(self._busy(), self.runs_left)
        for key, task in self._tasks.items():
            if self._workers.is_lost(task.worker):
                self._news.put((key, None))

    def fill(self) -> None:
        for worker in self._workers.vacancies(self._busy())[: len(self._waiting)]:
            check_connection(self._client)
            job, key = self._waiting.popleft(), f"cspbench-{uuid.uuid4().hex}"
            arguments = pickle.dumps(job), key, self._name, __version__
            allowed = None if worker == ANY_WORKER else [worker]
            future = self._client.submit(run_job, *arguments, key=key, workers=allowed)
            future.add_done_callback(lambda done: self._news.put((done.key, None)))
            self._tasks[key] = _Task(job, worker, future)
            self._attempts[job] += 1

    def updates(self) -> Iterator[Update]:
        try:
            key, progress = self._news.get(timeout=TICK_SECONDS)
        except queue.Empty:
            yield None
            return
        if (task := self._tasks.get(key)) is None:
            return
        if progress is not None:
            task.latest = result = pickle.loads(progress)
            yield task.job, result
            return
        ending = self._collect(task)
        del self._tasks[key]
        cut_off = ending is None or ending.record.result.status == "interrupted"
        if cut_off and not self._stopping:
            if not self._begin_again(task, ending):
                yield task.job, ending or _without_worker(task, None)
        elif ending is not None:
            yield task.job, ending

    def wind_down(self) -> Iterator[Update]:
        """Stop the runs that have begun, and give them a moment to send their records."""
        self._stop_workers()
        deadline = time.monotonic() + _PATIENCE_SECONDS
        if any(task.job.settings.certify for task in self._tasks.values()):
            deadline += SECONDS_TO_PROVE
        while time.monotonic() < deadline and any(
            task.latest or task.future.done() for task in self._tasks.values()
        ):
            yield from self.updates()
        yield from self.abandon()

    def abandon(self) -> Iterator[Update]:
        """Keep the last bounds of the runs whose records will never come."""
        for task in self._tasks.values():
            if task.latest is not None:
                yield task.job, _without_worker(task, None)

    def _busy(self) -> list[str]:
        return [task.worker for task in self._tasks.values()]

    def _begin_again(self, task: _Task, ending: Ending | None) -> bool:
        """Say why a run was cut off, and put it back in line if it has an attempt left."""
        if ending is not None and ending.was_paused:
            cause = str(ending.record.error)
        else:
            cause = self._workers.dismiss(task.worker)
        again = self._attempts[task.job] < _MOST_ATTEMPTS
        if again:
            self._waiting.appendleft(task.job)
        sequel = "beginning again" if again else f"giving up after {_MOST_ATTEMPTS} attempts"
        warnings.warn(f"{task.job.label} was cut off: {cause}; {sequel}", stacklevel=2)
        return again

    def _collect(self, task: _Task) -> Ending | None:
        check_connection(self._client)
        if task.future.status == "error":
            return _without_worker(task, task.future.exception())
        if task.future.status != "finished":
            return None
        try:
            ending: Ending | None = task.future.result(timeout=_PATIENCE_SECONDS)
        except TimeoutError:  # The worker died with the record still on it.
            return None
        return ending

    def _stop_workers(self) -> None:
        if not self._stopping:
            self._stopping = True
            ask(self._client, self._client.run, end_session, self._name, on_error="ignore")


def _without_worker(task: _Task, error: BaseException | None) -> Ending:
    result = task.latest or task.job.empty_result("interrupted")
    origin = replace(provenance("unknown", None), cpu="unknown")
    if error is None:
        return Ending(make_record(task.job, result, origin, None))
    # Dask's own message names hosts, so it goes to the log alone.
    cause = f"the Dask task failed with {type(error).__name__}"
    record = make_record(task.job, replace(result, status="error"), origin, cause)
    return Ending(record, describe(error) + "\n")
