"""A real search that is cut short still proves the bound that it reached."""

import json
import os
import re
import signal

import psutil
import pytest

from cspbench.execution.local.interruption import Interruption
from tests.faulty_methods import held_at_its_first_bound
from tests.lab import PATIENCE

CASE = ["berlin52", "-k", "2"]


def verified_bound(lab, certificate):
    outcome = lab.call("verify", *CASE, str(certificate))
    assert outcome.exit_code == 0, outcome.stderr
    return int(re.search(r"\d+", outcome.stdout)[0])


def test_ctrl_c_leaves_solve_with_a_certificate(lab):
    lab.alter_methods(held_at_its_first_bound)
    process = lab.start("solve", *CASE, "--json", "--certificate", "proof.cert")
    lab.wait_at_gate()
    os.killpg(process.pid, signal.SIGINT)
    result = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, result["status"]) == (130, "interrupted")
    assert verified_bound(lab, "proof.cert") >= result["lb"] > 0


def test_sigterm_to_every_process_leaves_run_with_a_certificate(lab):
    lab.alter_methods(held_at_its_first_bound)
    lab.config(instances="berlin52", k=2, methodologies="priced")
    process = lab.start("run", "trial.yaml", "--certify")
    lab.wait_at_gate()
    for each in [*psutil.Process(process.pid).children(recursive=True), process]:
        each.terminate()
    process.communicate(timeout=PATIENCE)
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
