"""Methods that misbehave on purpose. The `lab` fixture registers each as a plugin."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from cspbench import Outcome
from tests.oracle import feasible_tours, length

__all__ = [
    "bad_bound",
    "bad_statistics",
    "bad_tour",
    "counts_threads",
    "everything",
    "exact",
    "exact_for_all",
    "exits",
    "gated",
    "greedy_for_memory",
    "hangs",
    "ignores_signals",
    "proves_late",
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


def everything(instance, context):
    return Outcome(tour=range(instance.n))


def counts_threads(instance, context):
    return Outcome(tour=range(instance.stops), root_lp=12.5, nodes=context.threads)


counts_threads.parallel = counts_threads.general = True


def waits_for_the_limit(instance, context):
    Path(os.environ["GATE"]).with_name(f"{os.getpid()}.waiting").touch()
    time.sleep(context.seconds_left())
    return Outcome(tour=range(instance.n), lb=1)


def gated(instance, context):
    """Report, leave a mark, and end only when the test opens the gate."""
    gate = Path(os.environ["GATE"])
    _report(instance, context)
    time.sleep(0.3)  # for the report to reach the runner
    gate.with_name(f"{os.getpid()}.waiting").touch()
    while not gate.exists():
        time.sleep(0.02)
    return exact(instance, context)


def hangs(instance, context):
    """Start a child, and block in C with the GIL held, as a stuck solver does."""
    subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(60)"])
    context.report(lb=0)
    _report(instance, context)
    ctypes.PyDLL(None).sleep(60)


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
    time.sleep(600)


def proves_late(instance, context):
    time.sleep(context.seconds_left() + 0.6)
    return exact(instance, context)


def proves_when_out_of_memory(instance, context):
    context.keep_prover(lambda: b"the proof")
    _report(instance, context)
    blocks = []
    while True:
        blocks.append(np.ones(5 * 2**20, dtype=np.uint8))
        time.sleep(0.01)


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


def _report(instance, context):
    context.report(tour=range(instance.n), lb=7)
