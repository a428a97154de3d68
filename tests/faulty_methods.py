"""Methods that misbehave on purpose. The `lab` fixture registers each as a plugin."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from cspbench import Outcome
from tests.oracle import feasible_tours, length, objective

_FOREVER = 3600

__all__ = [
    "bad_bound",
    "bad_statistics",
    "bad_tour",
    "counts_threads",
    "everything",
    "exact",
    "exact_for_all",
    "exact_with_budget",
    "exits",
    "finds_none_in_time",
    "gated",
    "gated_when_serving_all",
    "gets_paused",
    "greedy_for_memory",
    "hangs",
    "ignores_signals",
    "proves_late",
    "proves_there_is_none",
    "proves_when_out_of_memory",
    "raises",
    "segfaults",
    "waits_for_the_limit",
]


def exact(instance, context):
    print("noise that must not reach the user")
    tour = min(feasible_tours(instance), key=lambda tour: length(instance, tour))
    statistics = {"pid": os.getpid(), "counts": np.arange(2), "ratio": float("nan")}
    return Outcome(tour=tour, lb=length(instance, tour), statistics=statistics)


def exact_for_all(instance, context):
    return exact(instance, context)


exact_for_all.general = True


def exact_with_budget(instance, context):
    tours = feasible_tours(instance)
    tour = min(tours, key=lambda tour: (objective(instance, tour), length(instance, tour)))
    return Outcome(tour=tour, lb=objective(instance, tour))


def gated_when_serving_all(instance, context):
    return (gated if instance.budget is None else exact_with_budget)(instance, context)


for method in (exact_with_budget, gated_when_serving_all):
    method.general = method.roads = method.budget = True


def everything(instance, context):
    return Outcome(tour=range(instance.n))


def counts_threads(instance, context):
    return Outcome(tour=range(instance.stops), root_lp=12.5, nodes=context.threads)


counts_threads.parallel = counts_threads.general = True


def waits_for_the_limit(instance, context):
    time.sleep(context.seconds_left())
    return Outcome(tour=range(instance.n), lb=1)


def gets_paused(instance, context):
    """Unless the gate is open, stop as a suspended job does, with its watchdog if asked."""
    is_spared = _gate_is_open()
    _leave_mark()
    if not is_spared:
        if "PAUSE_WATCHDOG" in os.environ:
            os.kill(os.getppid(), signal.SIGSTOP)
        signal.raise_signal(signal.SIGSTOP)
    return waits_for_the_limit(instance, context)


def finds_none_in_time(instance, context):
    time.sleep(context.seconds_left())
    return Outcome(lb=1)


def proves_there_is_none(instance, context):
    return Outcome(lb=float("inf"))


def gated(instance, context):
    """Report, leave a mark, and end only when the test opens the gate."""
    _report(instance, context)
    _wait_at_gate()
    return exact(instance, context)


def hangs(instance, context):
    """Start a child, and block in C with the GIL held, as a stuck solver does."""
    subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(3600)"])
    context.report(lb=0)
    _report(instance, context)
    ctypes.PyDLL(None).sleep(_FOREVER)


def greedy_for_memory(instance, context):
    _report(instance, context)
    blocks = []
    for _ in range(15):
        blocks.append(np.ones(20 * 2**20, dtype=np.uint8))
        time.sleep(0.01)
    return Outcome()


def ignores_signals(instance, context):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    _report(instance, context)
    time.sleep(_FOREVER)


def proves_late(instance, context):
    outcome = exact(instance, context)
    context.report(tour=outcome.tour, lb=outcome.lb)
    time.sleep(context.seconds_left() + 0.6)
    return outcome


def proves_when_out_of_memory(instance, context):
    context.keep_prover(lambda: b"the proof")
    _report(instance, context)
    blocks = []
    while psutil.Process().memory_info().rss < 210 * 2**20:
        blocks.append(np.ones(5 * 2**20, dtype=np.uint8))
    time.sleep(_FOREVER)


def raises(instance, context):
    _report(instance, context)
    Path.home().joinpath("no such folder", "licence.txt").read_text()


def segfaults(instance, context):
    _report(instance, context)
    ctypes.string_at(0)


def exits(instance, context):
    os._exit(0)


def bad_tour(instance, context):
    return Outcome(tour=[0], lb=1)


def bad_bound(instance, context):
    return Outcome(tour=range(instance.n), lb=10**6)


def bad_statistics(instance, context):
    return Outcome(tour=range(instance.n), statistics={"what": object()})


def held_at_its_first_bound(method):
    """Make a real search wait at the gate, so that it cannot end by itself."""

    def run(instance, context):
        def report(**progress):
            context.report(**progress)
            if progress.get("lb"):
                _wait_at_gate()

        return method.run(instance, replace(context, report=report))

    return replace(method, run=run)


def held_in_its_warm_up(method):
    return replace(method, warm_up=lambda solver, problem: _wait_at_gate())


def warmed_up_for_a_day(method):
    """Note each warm-up in a file, and put the process's clock forward during it."""

    def warm_up(solver, problem):
        with Path("warmed").open("a") as file:
            print(problem.stops, file=file)
        time.monotonic = lambda clock=time.monotonic: clock() + 24 * 3600

    return replace(method, warm_up=warm_up)


def _leave_mark():
    Path(os.environ["GATE"]).with_name(f"{os.getpid()}.waiting").touch()


def _gate_is_open():
    return Path(os.environ["GATE"]).exists()


def _wait_at_gate():
    _leave_mark()
    while not _gate_is_open():
        time.sleep(0.02)


def _report(instance, context):
    context.report(tour=range(instance.n), lb=7)
