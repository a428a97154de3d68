"""Shell scripts stand in for PBS. They answer in its format, and run the job script here."""

import sys
from pathlib import Path

import psutil
import pytest

from cspbench.execution.cluster.batch.commands import CommandError, Standing
from cspbench.execution.cluster.batch.pbs import Pbs
from tests.lab import PATIENCE, alive, wait_until

LISTING = """Job Id: 1.head.example
    job_state = H
    Error_Path = login.example:/home/someone/a folder with a long name/csp
\tbench.e1

Job Id: 2.head.example
    resources_used.walltime = 00:10:00
    job_state = R
    Resource_List.walltime = 100:00:00

Job Id: 3.head.example
    job_state = E
    Exit_status = -29

Job Id: 6.head.example
    job_state = S
"""
COMPLAINTS = """qstat: 4.head Job has finished, use -x or -H to obtain historical job information
qstat: Unknown Job Id 5.head
"""
QSUB = """cp "$1" job.sh
setsid sh -c 'bash job.sh 2> cspbench.e$$; touch ended.$$' > /dev/null 2>&1 &
echo $!.head
"""
QSTAT = """if [ -e "ended.${2%.*}" ]; then echo "qstat: Unknown Job Id $2" >&2; exit 153; fi
printf 'Job Id: %s\\n    job_state = R\\n' "$2"
"""


def test_the_answer_of_qstat_is_read(programs):
    programs(qstat=f"echo '{LISTING}'; echo '{COMPLAINTS}' >&2; exit 35")
    pbs = Pbs()
    assert list(pbs.standings([f"{number}.head" for number in range(1, 7)]).values()) == [
        Standing("queued", "held"),
        Standing("running", seconds_left=100 * 3600 - 600, may_lag=True),
        Standing("running", may_lag=True, out_of_time=True),
        Standing("ended"),
        Standing("ended"),
        Standing("suspended", may_lag=True),
    ]
    assert pbs.log("1.head") == Path("/home/someone/a folder with a long name/cspbench.e1")


def test_a_job_is_found_by_its_name(programs):
    programs(qselect='[ "$*" != "-N mine-1" ] || echo 7.head')
    assert (Pbs().find("mine-1"), Pbs().find("mine-2")) == ("7.head", None)


def test_a_silent_server_does_not_make_a_job_dead(programs):
    programs(qstat="echo 'qstat: cannot connect to server head (errno=111)' >&2; exit 1")
    with pytest.raises(CommandError, match="cannot connect"):
        Pbs().standings(["111.head"])


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for qsub needs setsid")
def test_an_experiment_outlasts_a_job_that_dies_in_its_setup(lab, programs, monkeypatch):
    pytest.importorskip("dask_jobqueue")
    programs(qsub=QSUB, qstat=QSTAT, qdel='[ -e "ended.${1%.*}" ] || kill -TERM "-${1%.*}"')
    monkeypatch.setenv("HOME", str(lab.folder))
    batch = {"system": "pbs", "memory": "2GB", "walltime": "90m", "interface": "lo"}
    setup = ["test -e tried || { touch tried; echo no such module >&2; exit 1; }"]
    lab.config(methodologies="gated", cluster={**batch, "queue": "short", "setup": setup})
    runner = lab.start("run", "trial.yaml")
    [run] = lab.wait_at_gate()
    worker = run.parent().parent()
    for process in (psutil.Process(runner.pid), worker):  # One port, for TLS, and none for HTTP.
        ports = [link for link in process.net_connections() if link.status == psutil.CONN_LISTEN]
        assert [port.laddr.ip for port in ports] == ["127.0.0.1"]
    lab.open_gate()
    messages = runner.communicate(timeout=PATIENCE)[1]
    assert (runner.returncode, "ends: no such module" in messages) == (0, True), messages
    assert [row["status"] for row in lab.rows()] == ["optimal"]
    wait_until(lambda: not alive([worker]))
    assert not list(lab.folder.glob(".cspbench*"))
    for text in ("-q short", "ncpus=1:mem=2048MB", "walltime=01:30:00", "tls://127.0.0.1:"):
        assert text in (lab.folder / "job.sh").read_text()
