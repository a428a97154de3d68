"""A real search that is cut short still proves the bound that it reached."""

import contextlib
import json
import os
import re
import signal

import numpy as np
import psutil
import pytest

from cspbench.execution.local.interruption import Interruption
from tests.lab import wait_until

HARD = ["hard.tsp", "-k", "4"]


@pytest.fixture
def hard(lab):
    """Small cover sets on clustered points: a bound comes at once, and a proof does not."""
    random = np.random.default_rng(0)
    centres = random.integers(0, 20_000, (28, 1, 2))
    lab.instance("hard", (centres + random.integers(0, 1500, (28, 10, 2))).reshape(-1, 2))


def wait_for_search(process):
    def has_searched():
        assert process.poll() is None, "the search ended by itself"
        with contextlib.suppress(psutil.NoSuchProcess):  # A server that compiled is replaced.
            servers = psutil.Process(process.pid).children()
            return any(run.cpu_times().user > 1.5 for each in servers for run in each.children())

    wait_until(has_searched, seconds=900)


def verified_bound(lab, certificate):
    outcome = lab.call("verify", *HARD, str(certificate))
    assert outcome.exit_code == 0, outcome.stderr
    return int(re.search(r"\d+", outcome.stdout)[0])


@pytest.mark.usefixtures("hard")
def test_ctrl_c_leaves_solve_with_a_certificate(lab):
    process = lab.start("solve", *HARD, "--json", "--certificate", "proof.cert")
    wait_for_search(process)
    os.killpg(process.pid, signal.SIGINT)
    result = json.loads(process.communicate(timeout=100)[0])
    assert (process.returncode, result["status"]) == (130, "interrupted")
    assert verified_bound(lab, "proof.cert") >= result["lb"] > 0


@pytest.mark.usefixtures("hard")
def test_sigterm_to_every_process_leaves_run_with_a_certificate(lab):
    lab.config(instances="hard.tsp", k=4, methodologies="priced")
    process = lab.start("run", "trial.yaml", "--certify")
    wait_for_search(process)
    for each in [*psutil.Process(process.pid).children(recursive=True), process]:
        each.terminate()
    process.communicate(timeout=100)
    (record,) = lab.records()
    (certificate,) = lab.experiment.glob("runs/*.unfinished.cert")
    assert (process.returncode, record.result.status) == (130, "interrupted")
    assert verified_bound(lab, certificate) >= record.result.lb > 0


def test_delicate_code_is_left_to_finish():
    steps, interruption = [], Interruption()
    delicate = {"__name__": "numba.core.serialize", "signal": signal, "steps": steps}
    exec("def box():\n signal.raise_signal(signal.SIGTERM)\n steps.append('boxed')", delicate)

    def search():
        delicate["box"]()
        steps.append("went on")

    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        interruption.arm()
        with pytest.raises(KeyboardInterrupt):
            search()
    finally:
        interruption.disarm()
        for number, handler in handlers.items():
            signal.signal(number, handler)
    assert steps == ["boxed"]
