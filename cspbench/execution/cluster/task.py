"""What runs on a Dask worker. Each run is still a process of its own, under the same limits."""

import pickle
import threading
from typing import Any

from distributed import Status, get_worker

from cspbench.execution.local.slot import Slot
from cspbench.experiment.job import Ending, Job
from cspbench.result import Result
from cspbench.version import __version__

_IDLE_SECONDS = 30
_SECONDS_BETWEEN_NODE_COUNTS = 1.0

# Warm workers between two runs, each with the timer that closes it if its runner has died.
_idle: dict[Slot, threading.Timer] = {}
_stopped: set[str] = set()
_lock = threading.Lock()


def run_job(pickled_job: bytes, key: str, session: str, version: str) -> Ending | None:
    """Make a run, and publish its bounds under the topic `session` as they move."""
    if version != __version__:
        raise RuntimeError(f"this Dask worker has cspbench {__version__}, the runner {version}")
    job: Job = pickle.loads(pickled_job)
    dask_worker = get_worker()

    def should_stop() -> bool:
        # Dask cannot stop a running task. When its client is gone, it only marks the task.
        task = dask_worker.state.tasks.get(key)
        return (
            session in _stopped
            or task is None
            or task.state == "cancelled"
            or dask_worker.status not in (Status.running, Status.paused)
        )

    worker = _borrow()
    try:
        ending = worker.run(job, _Publisher(dask_worker, session, key), should_stop)
    except BaseException:
        worker.close()
        raise
    if should_stop():
        worker.close()
    else:
        _give_back(worker)
    return ending


def end_session(session: str) -> None:
    """Stop a runner's runs, and the processes that were kept warm for it."""
    _stopped.add(session)
    for worker in list(_idle):
        _close_if_idle(worker)


class _Publisher:
    def __init__(self, dask_worker: Any, topic: str, key: str) -> None:
        self._dask_worker = dask_worker
        self._topic = topic
        self._key = key
        self._sent: Result | None = None

    def __call__(self, result: Result) -> None:
        sent = self._sent
        if (
            sent is None
            or (sent.lb, sent.ub) != (result.lb, result.ub)
            or result.seconds >= sent.seconds + _SECONDS_BETWEEN_NODE_COUNTS
        ):
            self._sent = result
            self._dask_worker.log_event(self._topic, [self._key, pickle.dumps(result)])


def _borrow() -> Slot:
    with _lock:
        if not _idle:
            return Slot()
        worker, timer = _idle.popitem()
    timer.cancel()
    return worker


def _give_back(worker: Slot) -> None:
    timer = threading.Timer(_IDLE_SECONDS, _close_if_idle, [worker])
    timer.daemon = True
    with _lock:
        _idle[worker] = timer
    timer.start()


def _close_if_idle(worker: Slot) -> None:
    with _lock:
        timer = _idle.pop(worker, None)
    if timer is not None:
        timer.cancel()
        worker.close()
