"""Answers that the Slurm of `make test-slurm` cannot be made to give."""

import pytest

from cspbench.execution.cluster.batch.commands import CommandError, Standing
from cspbench.execution.cluster.batch.slurm import Slurm


@pytest.mark.parametrize(
    ("answer", "job_id"),
    [
        ("1200 core hours remain\nSubmitted batch job 7", "7"),
        ("Submitted batch job 7 on cluster east", "7@east"),
        ("7;east", "7@east"),
    ],
)
def test_the_id_is_found_in_what_sbatch_says(programs, answer, job_id):
    programs(sbatch=f"echo '{answer}'")
    assert Slurm().submit("") == job_id


def test_each_job_is_looked_for_on_its_own_cluster(programs):
    programs(
        squeue="""case $1 in
        --clusters=east) printf 'CLUSTER: east\\n7|RUNNING|1-02:03:04|None\\n';;
        *) printf '7|SUSPENDED|UNLIMITED|None\\n8|COMPLETING|0:00|TimeLimit\\n';;
        esac"""
    )
    assert Slurm().standings(["7@east", "7", "8", "9"]) == {
        "7@east": Standing("running", seconds_left=93784),
        "7": Standing("running"),
        "8": Standing("ended", "TimeLimit", out_of_time=True),
        "9": Standing("ended"),
    }


def test_a_forgotten_job_has_ended_but_a_silent_controller_says_nothing(programs):
    programs(squeue="echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1")
    assert Slurm().standings(["7"]) == {"7": Standing("ended")}
    programs(squeue="echo 'Unable to contact slurm controller' >&2; exit 1")
    with pytest.raises(CommandError, match="Unable to contact"):
        Slurm().standings(["7"])
