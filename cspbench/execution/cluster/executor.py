"""Runs jobs on Dask workers. Jobs and records go over the wire, so no folder need be shared."""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager

from cspbench.errors import CheckError
from cspbench.execution.cluster.connection import Connection
from cspbench.execution.cluster.session import Session
from cspbench.execution.cluster.workers import Workers
from cspbench.execution.executor import Update
from cspbench.experiment.job import Job

_SECONDS_BETWEEN_REVIEWS = 1.0


class DaskExecutor:
    """Keeps the workers busy. `slots` is a guess until they have been counted."""

    def __init__(
        self, connect: Callable[[], AbstractContextManager[Connection]], slots: int
    ) -> None:
        self.slots = slots
        self._connect = connect

    def execute(
        self, jobs: Sequence[Job], should_stop: Callable[[], bool]
    ) -> Generator[Update, None, None]:
        with self._connect() as connection, Session(connection, jobs) as session:
            try:
                yield from self._keep_busy(connection.workers, session, should_stop)
                yield from session.wind_down()
            except OSError as error:
                yield from session.abandon()
                raise CheckError(
                    "lost the Dask scheduler; the finished runs are stored, "
                    "and the same command does the rest"
                ) from error

    def _keep_busy(
        self, workers: Workers, session: Session, should_stop: Callable[[], bool]
    ) -> Iterator[Update]:
        next_review = 0.0
        while session.runs_left and not should_stop():
            if time.monotonic() >= next_review:
                session.review_workers()
                self.slots = workers.slots
                next_review = time.monotonic() + _SECONDS_BETWEEN_REVIEWS
            session.fill()
            yield from session.updates()
