"""The process of one run: it solves, and tells its server the bounds as they move."""

import faulthandler
import os
import signal
import sys
import time
import traceback
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from typing import NoReturn

from cspbench.contract import Method
from cspbench.errors import CheckError, NoTourError
from cspbench.execution.local.interruption import Interruption
from cspbench.experiment.job import Job
from cspbench.methods.own.program import ProgramError
from cspbench.methods.run import Run
from cspbench.processes import die_with_parent
from cspbench.records.json_format import as_json_values
from cspbench.records.record import NO_TOUR
from cspbench.result import Result, Status

_SECONDS_BETWEEN_NODE_COUNTS = 0.2


@dataclass(frozen=True)
class Verdict:
    """How a run ended. Any `Result` sent before it is progress."""

    result: Result
    error: str | None = None


@dataclass(frozen=True)
class Proving:
    """The search has stopped, and a certificate is being written."""


def run_and_exit(job: Job, method: Method, server: Connection) -> NoReturn:
    """Be the run, in a process that has just been forked."""
    try:
        _stand_apart()
        verdict = _execute(job, method, server)
        sys.stdout.flush()
        server.send(verdict)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)  # The exit code matters only if no verdict was sent.


def describe(error: BaseException) -> str:
    is_worded = isinstance(error, CheckError | ProgramError)
    return str(error) if is_worded else f"{type(error).__name__}: {error}"


def _stand_apart() -> None:
    # In a group of its own, whatever the method starts can be ended with it.
    os.setpgid(0, 0)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    die_with_parent()
    faulthandler.enable()


def _execute(job: Job, method: Method, server: Connection) -> Verdict:
    warmed = replace(method, warm_up=lambda solver, problem: None)
    run = Run(job.instance, warmed, job.settings, _Messenger(server))
    interruption = Interruption()
    status: Status = "interrupted"
    try:
        try:
            if job.settings.certify:  # Any other run has sent all that it has, and may just die.
                interruption.arm()
            result = run.execute()
        finally:
            interruption.disarm()
        return Verdict(replace(result, statistics=as_json_values(dict(result.statistics))))
    except NoTourError as error:
        nothing = replace(job.empty_result("error"), seconds=run.result("error").seconds)
        proof = replace(nothing, statistics={NO_TOUR: True}, certificate=error.certificate)
        return Verdict(proof, str(error))
    except MemoryError:
        status = "memory_limit"
    except BaseException as error:
        if not (interruption.has_come or isinstance(error, KeyboardInterrupt)):
            return _failure(run, error)
    interruption.disarm()  # It may have struck just before the first call.
    # Only now is the exception gone, and with it the memory that its frames held.
    return _salvage(run, status, server)


def _salvage(run: Run, status: Status, server: Connection) -> Verdict:
    """Keep the bounds of a search that was cut short, with their proof if one can be had."""
    result = _bounds_only(run.result(status))
    server.send(Proving())
    try:
        certificate = run.prove()
    except CheckError as error:
        return _failure(run, error)
    except MemoryError:
        return Verdict(result)
    proved = _bounds_only(run.result(status))
    return Verdict(replace(proved, seconds=result.seconds, certificate=certificate))


def _failure(run: Run, error: BaseException) -> Verdict:
    result = _bounds_only(run.result("error"))
    if result.solver != "command":  # A program's author needs no frames of ours.
        traceback.print_exception(error)
    if isinstance(error, CheckError):
        # A method that was caught in one falsehood is not believed on its bound.
        tours = {ub: seconds for seconds, _, ub in reversed(result.history) if ub is not None}
        result = replace(result, lb=None, root_lb=None, root_lp=None, served_bound=None)
        result = replace(result, history=sorted((tours[ub], None, ub) for ub in tours))
    return Verdict(result, describe(error))


def _bounds_only(result: Result) -> Result:
    return replace(result, statistics={}, certificate=None)


class _Messenger:
    """Sends each new bound at once, because the run may be killed at any moment."""

    def __init__(self, server: Connection) -> None:
        self._server = server
        self._bounds: tuple[float | None, ...] = ()
        self._due = 0.0

    def __call__(self, run: Run) -> None:
        result, now = run.result("interrupted"), time.monotonic()
        bounds = result.lb, result.ub, result.late_ub
        if bounds != self._bounds or now >= self._due:
            self._bounds, self._due = bounds, now + _SECONDS_BETWEEN_NODE_COUNTS
            self._server.send(_bounds_only(result))
