"""Runs jobs on Dask workers. Jobs and records go over the wire, so no folder need be shared."""

import contextlib
import pickle
import queue
import time
import uuid
import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

from cspbench.errors import CheckError
from cspbench.execution.cluster.connection import Connection
from cspbench.execution.cluster.task import end_session, run_job
from cspbench.execution.executor import TICK_SECONDS, Update
from cspbench.execution.local.child import describe
from cspbench.execution.provenance import provenance
from cspbench.execution.recording import make_record
from cspbench.experiment.job import Ending, Job
from cspbench.result import Result
from cspbench.version import __version__

_SECONDS_BETWEEN_HEAD_COUNTS = 1.0
_PATIENCE_SECONDS = 10.0
_MOST_ATTEMPTS = 3


class DaskExecutor:
    """Keeps each thread of each worker busy, up to `most` runs at a time."""

    def __init__(
        self, connect: Callable[[], AbstractContextManager[Connection]], most: int | None
    ) -> None:
        self.slots = most or 1
        self._connect = connect
        self._most = most

    def execute(
        self, jobs: Sequence[Job], should_stop: Callable[[], bool]
    ) -> Generator[Update, None, None]:
        with self._connect() as connection, _Session(connection.client, jobs) as session:
            try:
                yield from self._keep_busy(connection, session, should_stop)
                yield from session.wind_down()
            except OSError as error:
                yield from session.abandon()
                raise CheckError(
                    "lost the Dask scheduler; the finished runs are stored, "
                    "and the same command does the rest"
                ) from error

    def _keep_busy(
        self, connection: Connection, session: "_Session", should_stop: Callable[[], bool]
    ) -> Iterator[Update]:
        next_count, last_staffed = 0.0, time.monotonic()
        while session.has_work() and not should_stop():
            if (now := time.monotonic()) >= next_count:
                next_count = now + _SECONDS_BETWEEN_HEAD_COUNTS
                connection.replenish()
                threads = session.count_threads()
                self.slots = max(1, min(threads, self._most or threads))
                if threads:
                    last_staffed = now
                elif now > last_staffed + _PATIENCE_SECONDS:
                    warnings.warn("the cluster has no workers; waiting for some", stacklevel=2)
            session.fill(self.slots)
            yield from session.updates()


@dataclass
class _Task:
    job: Job
    future: Any
    latest: Result | None = None


class _Session:
    """One runner's tasks on a scheduler, which other runners may be using too."""

    def __init__(self, client: Any, jobs: Sequence[Job]) -> None:
        self._client = client
        self._name = f"cspbench-{uuid.uuid4().hex}"
        self._waiting = deque(jobs)
        self._tasks: dict[str, _Task] = {}
        self._attempts: Counter[Job] = Counter()
        self._stopping = False
        # A task's key with its pickled progress, or with None when the task is done.
        self._news: queue.SimpleQueue[tuple[str, bytes | None]] = queue.SimpleQueue()

    def __enter__(self) -> "_Session":
        self._client.subscribe_topic(self._name, lambda event: self._news.put(event[1]))
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(OSError):
            self._stop_workers()

    def has_work(self) -> bool:
        return bool(self._waiting or self._tasks)

    def count_threads(self) -> int:
        return sum(self._ask(self._client.nthreads).values())

    def fill(self, slots: int) -> None:
        # No more than can run, because Dask would deal a backlog out before it knows run times.
        while self._waiting and len(self._tasks) < slots:
            self._check_connection()
            job, key = self._waiting.popleft(), f"cspbench-{uuid.uuid4().hex}"
            arguments = pickle.dumps(job), key, self._name, __version__
            future = self._client.submit(run_job, *arguments, key=key)
            future.add_done_callback(lambda done: self._news.put((done.key, None)))
            self._tasks[key] = _Task(job, future)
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
        cut_short = ending is None or ending.record.result.status == "interrupted"
        if cut_short and not self._stopping and self._attempts[task.job] < _MOST_ATTEMPTS:
            self._waiting.appendleft(task.job)  # Its worker's batch job has ended.
        elif ending is not None:
            yield task.job, ending

    def wind_down(self) -> Iterator[Update]:
        """Stop the runs that have begun, and give them a moment to send their records."""
        self._stop_workers()
        deadline = time.monotonic() + _PATIENCE_SECONDS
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

    def _collect(self, task: _Task) -> Ending | None:
        self._check_connection()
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
            self._ask(self._client.run, end_session, self._name, on_error="ignore")

    def _ask(self, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Call a method of the client, which by itself would wait for a lost scheduler."""
        self._check_connection()

        async def ask() -> Any:
            return await method(*arguments, **options)

        return self._client.sync(ask, callback_timeout=6 * _PATIENCE_SECONDS)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError


def _without_worker(task: _Task, error: BaseException | None) -> Ending:
    result = task.latest or task.job.empty_result("interrupted")
    origin = replace(provenance("unknown", None), cpu="unknown")
    if error is None:
        return Ending(make_record(task.job, result, origin, None))
    # Dask's own message names hosts, so it goes to the log alone.
    cause = f"the Dask task failed with {type(error).__name__}"
    record = make_record(task.job, replace(result, status="error"), origin, cause)
    return Ending(record, describe(error) + "\n")
