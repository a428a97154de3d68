"""Runs on real Slurm daemons, which `make test-slurm` starts on loopback."""

import os
import shutil
import signal
import subprocess
import uuid
from pathlib import Path

import psutil
import pytest

from tests.lab import PATIENCE, wait_until

pytestmark = pytest.mark.slurm

LOGIN, NODES = "127.0.0.2", "127.0.0.3"  # the addresses of lo:login and lo:nodes


class Site:
    """One user of the cluster, with a home folder and a job name that no other test has."""

    def __init__(self, lab):
        self.lab = lab
        self.home = lab.folder / "my home"
        self.home.mkdir()
        self._name = uuid.uuid4().hex
        self._messages = lab.folder / "messages.txt"

    def start(self, cluster=None, directives=(), **keys):
        block = {
            "system": "slurm",
            "memory": "1GB",
            "walltime": "1h",
            "interface": "lo",
            "directives": [f"--job-name={self._name}", *directives],
            **(cluster or {}),
        }
        self.lab.config(**{"time_limit": "10m", "cluster": block, **keys})
        with self._messages.open("w") as messages:
            return self.lab.start("run", "trial.yaml", stderr=messages)

    def messages(self):
        return self._messages.read_text()

    def finish(self, runner, code=0):
        """Wait for the runner, and see that it leaves neither a key nor a job."""
        assert runner.wait(PATIENCE) == code, self.messages()
        assert "Traceback" not in self.messages()
        assert self.key_files() == []
        wait_until(lambda: not self.jobs())
        return self.messages()

    def key_files(self):
        files = [path for path in self.home.rglob("*") if path.is_file()]
        return [path for path in files if b"PRIVATE KEY" in path.read_bytes()]

    def jobs(self, *options, field="%i"):
        return slurm("squeue", "-h", f"--name={self._name}", f"--format={field}", *options).split()

    def statuses(self):
        return [row["status"] for row in self.lab.rows()]


def slurm(*command):
    return subprocess.check_output(command, text=True)


def worker_of(run):
    return run.parent().parent()


def addresses(process, status=psutil.CONN_LISTEN):
    return sorted(link.laddr.ip for link in process.net_connections() if link.status == status)


@pytest.fixture
def site(lab, monkeypatch):
    ours = "ClusterName=cspbench-test" in Path(os.environ.get("SLURM_CONF", os.devnull)).read_text()
    assert ours, "these tests are for the Slurm of `make test-slurm` alone"
    site = Site(lab)
    monkeypatch.setenv("HOME", str(site.home))
    yield site
    if jobs := site.jobs():
        slurm("scancel", *jobs)


def test_two_jobs_share_an_experiment_and_listen_on_its_interface(lab, site, monkeypatch):
    cluster = {"jobs": 2, "interface": "lo:login", "queue": "main"}
    with monkeypatch.context() as users:
        users.setenv("SQUEUE_PARTITION", "another")
        defaults = {"PARTITION": "another", "TIMELIMIT": "5", "MEM_PER_CPU": "9G", "WAIT": "1"}
        for name, value in {**defaults, "WCKEY": "theirs"}.items():
            users.setenv(f"SBATCH_{name}", value)
        runner = site.start(cluster, methodologies="gated", seeds=[0, 1, 2], threads=2)
    workers = [worker_of(run) for run in lab.wait_at_gate(2)]
    for process in (psutil.Process(runner.pid), *workers):
        assert addresses(process) == [LOGIN]
    assert site.jobs(field="%P,%C,%m,%l,%w") == ["main,2,1G,1:00:00,theirs"] * 2
    assert [key.stat().st_mode & 0o777 for key in site.key_files()] == [0o600]
    lab.open_gate()
    assert "batch jobs: 2 running" in site.finish(runner)
    assert [(row["status"], row["ub"]) for row in lab.rows()] == [("optimal", "80")] * 3


@pytest.mark.parametrize("name", ["lo:nodes", "absent0"])
def test_workers_listen_on_their_own_interface_or_towards_the_scheduler(lab, site, name):
    runner = site.start({"interface": "lo:login", "worker_interface": name}, methodologies="gated")
    worker = worker_of(*lab.wait_at_gate())
    [towards] = set(addresses(worker, psutil.CONN_ESTABLISHED))
    assert addresses(worker) == [NODES if name == "lo:nodes" else towards]
    lab.open_gate()
    site.finish(runner)


def test_jobs_that_die_in_their_setup_end_the_run_with_the_cause(site):
    runner = site.start({"setup": ["set -e", "source ./no-such-modules.sh"]})
    last = site.finish(runner, code=1).splitlines()[-1]
    assert last.startswith("error: cluster: giving up after 4 failed jobs")
    assert last.endswith("no-such-modules.sh: No such file or directory")
    assert len(site.jobs("--states=FAILED")) == 4


def test_a_job_that_dies_once_is_replaced(site):
    setup = ["test -e tried || { touch tried; echo bad node >&2; exit 1; }"]
    messages = site.finish(site.start({"setup": setup}, ["--output=mine-%j.txt"]))
    assert ".txt ends: bad node" in messages
    assert site.statuses() == ["optimal"]


def test_a_queued_job_is_shown_and_waited_for(site):
    runner = site.start(directives=["--hold"])
    wait_until(lambda: "0 running, 1 queued (JobHeld" in site.messages())
    slurm("scontrol", "release", *site.jobs())
    assert "warning" not in site.finish(runner)
    assert len(site.jobs("--states=all")) == 1
    assert site.statuses() == ["optimal"]


def test_a_run_that_the_walltime_cuts_off_is_explained_and_begins_again(lab, site):
    runner = site.start(methodologies="gated")
    lab.wait_at_gate()
    [job] = site.jobs()
    slurm("scontrol", "update", f"JobId={job}", "EndTime=now+3")
    wait_until(lambda: "cut off" in site.messages())  # Slurm looks twice a minute.
    lab.open_gate()
    assert f"gated was cut off: batch job {job} reached its walltime" in site.finish(runner)
    assert site.statuses() == ["optimal"]


def test_a_run_whose_worker_is_killed_begins_again(lab, site):
    runner = site.start(methodologies="gated")
    worker_of(*lab.wait_at_gate()).kill()
    wait_until(lambda: "cut off" in site.messages())
    lab.open_gate()
    assert "walltime" not in site.finish(runner)
    assert site.statuses() == ["optimal"]


def test_no_run_starts_in_a_job_that_has_too_little_time_left(lab, site, programs):
    runner_asks = lab.folder / "questions"
    programs(squeue=f'echo >> "{runner_asks}"; exec {shutil.which("squeue")} "$@"')
    runner = site.start(methodologies="gated", seeds=[0, 1])
    lab.wait_at_gate()
    slurm("scontrol", "update", f"JobId={site.jobs()[0]}", "TimeLimit=9")
    runner_asks.write_text("")
    wait_until(runner_asks.read_text)
    lab.open_gate()
    assert "warning" not in site.finish(runner)
    assert site.jobs("--states=all", field="%T") == ["CANCELLED"] * 2
    assert site.statuses() == ["optimal"] * 2


def test_a_walltime_that_holds_no_run_ends_the_experiment(lab, site):
    runner = site.start(directives=["--time=5"])  # It overrides the config's hour.
    assert "walltime left when its worker connected" in site.finish(runner, code=1).splitlines()[-1]
    assert not list(lab.experiment.glob("runs/*"))


def test_a_job_is_used_although_its_submission_timed_out(site, programs):
    complaint = "Batch job submission failed: Socket timed out on send/recv operation"
    programs(sbatch=f'{shutil.which("sbatch")} "$@" > /dev/null; echo {complaint} >&2; exit 1')
    assert "warning" not in site.finish(site.start())
    assert (len(site.jobs("--states=all")), site.statuses()) == (1, ["optimal"])


def test_a_suspended_job_is_shown_and_goes_on(lab, site):
    runner = site.start(methodologies="gated", seeds=[0, 1])
    lab.wait_at_gate()
    slurm("scontrol", "suspend", *site.jobs())
    wait_until(lambda: "0 running, 1 suspended" in site.messages())
    slurm("scontrol", "resume", *site.jobs())
    lab.open_gate()
    assert "warning" not in site.finish(runner)
    assert (len(site.jobs("--states=all")), site.statuses()) == (1, ["optimal"] * 2)


def test_a_refused_job_is_bad_input(site):
    last = site.finish(site.start({"queue": "absent"}), code=2).splitlines()[-1]
    assert last.startswith("error: cluster: a batch job was refused: sbatch: error: invalid part")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_key_and_no_queued_job(site, number):
    runner = site.start(directives=["--hold"])
    wait_until(site.jobs)
    assert site.key_files()
    os.killpg(runner.pid, number)
    site.finish(runner, code=130)


def test_ctrl_c_keeps_the_bounds_of_a_live_run(lab, site):
    runner = site.start(methodologies="gated")
    lab.wait_at_gate()
    os.killpg(runner.pid, signal.SIGINT)
    assert "warning" not in site.finish(runner, code=130)
    assert [(row["status"], row["lb"]) for row in lab.rows()] == [("interrupted", "7")]


def test_the_next_run_clears_what_a_killed_runner_left(lab, site):
    runner = site.start(methodologies="gated")
    lab.wait_at_gate()
    runner.kill()
    runner.wait()
    assert site.key_files()
    lab.open_gate()
    site.finish(site.start(methodologies="gated"))
    assert site.statuses() == ["optimal"]
