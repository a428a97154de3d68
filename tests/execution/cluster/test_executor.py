"""A real scheduler and real workers, which listen on loopback only."""

import json
import signal

import psutil
import pytest

from tests.lab import PATIENCE, alive, assert_refused, wait_until

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
TLS = ["--tls-ca-file", "{0}/cert.pem", "--tls-cert", "{0}/cert.pem", "--tls-key", "{0}/key.pem"]


class Cluster:
    """A scheduler with TLS. Its workers are in a folder of their own."""

    def __init__(self, lab):
        self.lab = lab
        keys = distributed.Security.temporary()
        (lab.folder / "cert.pem").write_text(keys.tls_client_cert)
        (lab.folder / "key.pem").write_text(keys.tls_client_key)
        self.tls = [option.format(lab.folder) for option in TLS]
        file = lab.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.options = ["--scheduler", self.address, *self.tls]

    def add_worker(self):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny")

    def _start(self, role, *options):
        elsewhere = self.lab.folder / "elsewhere"
        elsewhere.mkdir(exist_ok=True)
        return self.lab.start(
            *options,
            *["--protocol", "tls", *LOOPBACK, *self.tls],
            module=f"distributed.cli.dask_{role}",
            cwd=elsewhere,
            stderr=None,
        )


def clear_gate(lab):
    for mark in [*lab.folder.glob("*.waiting"), *lab.folder.glob("gate")]:
        mark.unlink()


def test_a_cluster_through_its_faults(lab):
    """One story, because a cluster takes seconds to start."""
    cluster = Cluster(lab)
    workers = {worker.pid: worker for worker in (cluster.add_worker(), cluster.add_worker())}
    lab.write("mine", "#!/bin/sh\necho tour 0 1 2 3 4\n")
    methods = "[gated, exact, {name: Mine, command: ./mine}, bad_tour]"
    lab.config(methodologies=methods, k="[0, 1]", seeds="[0, 1]")

    # A worker is killed in mid-run, and the results are those of a local run.
    runner = lab.start("run", "trial.yaml", *cluster.options)
    run = lab.wait_at_gate(2)[0]
    host = run.parent()
    workers.pop(host.ppid()).kill()
    wait_until(lambda: not alive([run, host]))
    lab.open_gate()
    assert "Traceback" not in runner.communicate(timeout=PATIENCE)[1]
    assert runner.returncode == lab.run("--out", "local").exit_code == 1
    columns = ["instance", "k", "method", "seed", "status", "lb", "ub"]
    remote, local = (
        [[row[column] for column in columns] for row in lab.rows(lab.folder / out / "trial")]
        for out in ("results", "local")
    )
    assert (len(remote), remote) == (16, local)
    assert not list((lab.folder / "elsewhere").iterdir())
    survivor = psutil.Process(*workers)
    assert not alive(survivor.children(recursive=True))

    # Without the certificate there is no way in.
    assert "TLS needs" in lab.run("--scheduler", cluster.address).stderr

    # Ctrl-C, a killed runner and a lost scheduler each end the run on the worker.
    for seed, fault, code in [
        (2, lambda runner: runner.send_signal(signal.SIGINT), 130),
        (3, lambda runner: runner.kill(), -signal.SIGKILL),
        (4, lambda runner: cluster.scheduler.kill(), 1),
    ]:
        clear_gate(lab)
        lab.config(methodologies="gated", seeds=seed)
        runner, screen = lab.start_on_terminal("run", "trial.yaml", *cluster.options)
        screen.wait_for("lb 7")
        runs = lab.wait_at_gate()
        fault(runner)
        messages = screen.text_at_the_end_of(runner)
        assert (runner.returncode, "Traceback" in messages) == (code, False), messages
        wait_until(lambda runs=runs: not alive(runs))
    assert "lost the Dask scheduler" in messages
    kept = [(r.result.seed, r.result.lb) for r in lab.records() if r.result.status == "interrupted"]
    assert kept == [(2, 7), (4, 7)]


def test_cluster_options_that_cannot_work_are_refused(lab, monkeypatch):
    lab.config(cluster="{system: pbs, memory: 2GB, walltime: 2h, interface: lo}")
    assert_refused(lab.run("--time-limit", "3h"), "walltime")
    assert_refused(lab.run("--tls-key", "five.tsp"), "--scheduler")
    monkeypatch.setenv("PATH", str(lab.folder))
    for options, cause in [
        ([], "qsub is not on the PATH"),
        (["--scheduler", "8786"], "looks like"),
    ]:
        outcome = lab.run(*options)
        assert outcome.exit_code == 2
        assert cause in outcome.stderr.splitlines()[-1]
