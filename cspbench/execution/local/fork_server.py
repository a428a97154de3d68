"""A warm process that forks a fresh one for each run.

Importing a solver and loading compiled code take a second or more. A fork server does that once,
outside every limit, and each run starts from a copy of it. When its `Slot` hangs up or dies, the
server ends the run and then itself.
"""

import contextlib
import gc
import os
import select
import shutil
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from cspbench.contract import Method
from cspbench.errors import CheckError
from cspbench.execution.local.channel import receive
from cspbench.execution.local.child import Verdict, describe, run_and_exit
from cspbench.execution.local.strays import children, ending_strays
from cspbench.execution.local.watchdog import Watchdog
from cspbench.execution.provenance import provenance, version_of
from cspbench.experiment.job import Job
from cspbench.mip.choice import users_parameters
from cspbench.problem.answer import check_answer
from cspbench.problem.model import Problem
from cspbench.processes import adopt_orphans
from cspbench.records.record import Provenance
from cspbench.result import Result


@dataclass(frozen=True)
class Warm:
    """The answer to a job. The server starts the run when the slot sends `GO`."""

    compiled: bool


@dataclass(frozen=True)
class Started:
    pid: int


@dataclass(frozen=True)
class Done:
    verdict: Verdict
    provenance: Provenance


GO = "go"
STOP = "stop"


def serve(descriptor: int, scratch: str) -> None:
    """Run the jobs that come over a socket, one at a time, until it closes."""
    adopt_orphans()
    with contextlib.suppress(EOFError, ConnectionError):
        _ForkServer(Connection(descriptor)).serve()
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)  # Tearing the interpreter down takes longer than most runs.


class _ForkServer:
    def __init__(self, slot: Connection) -> None:
        self._slot = slot
        self._methods: dict[str, Method] = {}
        self._sent: Result | None = None
        self._stopping = False
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._on_signal)

    def serve(self) -> None:
        while True:
            job = receive(self._slot)
            if job == STOP:  # It crossed with the end of the last run.
                continue
            try:
                method = self._warm(job)
            except (Exception, SystemExit) as error:
                traceback.print_exc()
                verdict = Verdict(job.empty_result("error"), describe(error))
                self._slot.send(Done(verdict, provenance("unknown", None)))
            else:
                if receive(self._slot) == GO:
                    self._slot.send(self._run(job, method))
            del job  # Two large instances at once would count against the next run's memory.

    def _warm(self, job: Job) -> Method:
        """Warm up for every job, because a larger instance may need more code than the last."""
        choice = repr(job.method)
        is_new = choice not in self._methods
        with self._dying_with_slot():
            method = job.method.build() if is_new else self._methods[choice]
            compiled = _warm_up(method, job.settings.solver, job.instance)
            _solver_version(job)
            with contextlib.suppress(CheckError):  # numpy imports parts of itself on first use.
                check_answer(job.instance, [job.instance.depot or 0])
        if is_new:
            self._methods[choice] = method
            gc.freeze()  # A run's garbage collector need not visit, and so copy, these pages.
        _check_as_planned(job, method)
        self._slot.send(Warm(compiled))
        return method

    def _run(self, job: Job, method: Method) -> Done:
        from_run, to_server = Pipe(duplex=False)
        self._stopping = False
        helpers = children()  # of a module that was imported
        started = time.monotonic()
        if (pid := os.fork()) == 0:
            self._slot.close()
            from_run.close()
            run_and_exit(job, method, to_server)
        to_server.close()
        with from_run, ending_strays(helpers):
            watchdog = Watchdog(job, pid, from_run, started)
            self._slot.send(Started(pid))
            verdict = watchdog.watch(self._relay, self._should_stop)
        return Done(verdict, provenance(_solver_version(job), watchdog.peak_memory_mb))

    def _relay(self, result: Result) -> None:
        # A suspended runner reads nothing, and waiting for it would leave the limits unwatched.
        if result is not self._sent and select.select([], [self._slot], [], 0)[1]:
            self._sent = result
            self._slot.send(result)

    def _should_stop(self) -> bool:
        """Raises `EOFError` if the slot has hung up."""
        if self._slot.poll() and receive(self._slot) == STOP:
            self._stopping = True
        return self._stopping

    def _on_signal(self, *_: object) -> None:
        self._stopping = True

    @contextlib.contextmanager
    def _dying_with_slot(self) -> Iterator[None]:
        """Exit if the slot hangs up during a long compilation. No thread outlives the block."""
        done = threading.Event()

        def watch() -> None:
            while not done.wait(0.2):
                if self._slot.poll():
                    os._exit(0)

        thread = threading.Thread(target=watch)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def _solver_version(job: Job) -> str:
    is_its_own_solver = job.method.own is not None and job.method.variant is None
    return job.method.version if is_its_own_solver else version_of(job.settings.solver)


def _check_as_planned(job: Job, method: Method) -> None:
    """A record is stored under the runner's parameters, so the run must have just those."""
    if dict(method.parameters) != dict(job.parameters):
        raise RuntimeError(f"{job.method.name} has other parameters here than in the runner")
    choice = job.method
    if choice.own is None and choice.version not in ("", version_of(job.settings.solver)):
        raise RuntimeError(f"{choice.name} has another version here than in the runner")
    solver, planned = job.settings.solver, job.solver_parameters
    if planned is not None and (here := users_parameters(solver)) != planned:
        raise RuntimeError(
            f"{solver}.env sets {here or 'nothing'} here, and {planned or 'nothing'} in the runner"
        )


def _warm_up(method: Method, solver: str, problem: Problem) -> bool:
    """Warm a method up, and say whether that took the compiler rather than its cache."""
    if "numba" not in sys.modules:
        method.warm_up(solver, problem)
        return False
    with sys.modules["numba"].core.event.install_recorder("numba:compile") as recorder:
        method.warm_up(solver, problem)
    return bool(recorder.buffer)
