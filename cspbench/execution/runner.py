"""Carry out a plan, and store each run as soon as it ends."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from cspbench.execution.executor import Executor
from cspbench.experiment.job import Ending, Job
from cspbench.experiment.plan import Plan
from cspbench.experiment.resume import Stored
from cspbench.records.record import Record
from cspbench.records.store import RUNS, set_aside, write_record
from cspbench.result import Result


class Observer(Protocol):
    def running(self, job: Job, result: Result) -> None: ...

    def ended(self, job: Job, record: Record) -> None: ...

    def tick(self) -> None: ...


def carry_out(
    plan: Plan, executor: Executor, observer: Observer, should_stop: Callable[[], bool]
) -> dict[Job, Stored]:
    """Make the runs that are to do, and return what was stored.

    If a record cannot be written, the other runs are ended: their work would be lost too.
    """
    for job, stored in plan.done.items():
        for path in plan.false.get(job, ()):
            set_aside(path)
        if not stored.is_named_as(job):
            _store_under_new_name(plan.folder, job, stored)
    made: dict[Job, Stored] = {}
    if not plan.to_do:
        return made
    _check_writable(plan.folder / RUNS)
    with contextlib.closing(executor.execute(plan.to_do, should_stop)) as updates:
        for update in updates:
            match update:
                case job, Ending(record, log):
                    observer.ended(job, record)
                    for path in plan.false.get(job, ()) if record.is_finished else ():
                        set_aside(path)
                    made[job] = Stored(write_record(plan.folder, record, log), record)
                case job, Result() as result:
                    observer.running(job, result)
            observer.tick()
    return made


@contextlib.contextmanager
def taking_turns(folder: Path) -> Iterator[None]:
    """Keep a second runner waiting, so that an older table never replaces a newer one."""
    import fcntl  # Windows lacks it, and only `run` comes here.

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _check_writable(folder: Path) -> None:
    """Find out now, and not after the first hour."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, prefix=".", buffering=0) as probe:
            probe.write(b"\n")
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None


def _store_under_new_name(folder: Path, job: Job, stored: Stored) -> None:
    """Give a renamed instance its row, without running it again."""
    certificate = stored.path.with_suffix(".cert")
    result = replace(
        stored.record.result,
        instance=job.instance.name,
        k=job.instance.k,
        certificate=certificate.read_bytes() if certificate.is_file() else None,
    )
    write_record(folder, replace(stored.record, result=result, origin=job.origin))
