"""Answers that the Slurm of `make test-slurm` cannot be made to give."""

from pathlib import Path

import pytest

from cspbench.execution.cluster.batch import commands
from cspbench.execution.cluster.batch.commands import CommandError, NoAnswerError, Standing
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
    assert Slurm().submit("", "mine") == job_id


def test_each_job_is_looked_for_on_its_own_cluster(programs):
    programs(
        squeue="""case $1 in
        --clusters=east) printf 'CLUSTER: east\\n7|RUNNING|1-02:03:04|None\\n';;
        *) printf '7|SUSPENDED|UNLIMITED|None\\n8|COMPLETING|0:00|TimeLimit\\n';;
        esac"""
    )
    assert Slurm().standings(["7@east", "7", "8", "9"]) == {
        "7@east": Standing("running", seconds_left=93784),
        "7": Standing("suspended"),
        "8": Standing("ended", "TimeLimit", out_of_time=True),
        "9": Standing("ended"),
    }


def test_a_forgotten_job_has_ended_but_a_silent_controller_says_nothing(programs):
    programs(squeue="echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1")
    assert Slurm().standings(["7"]) == {"7": Standing("ended")}
    programs(squeue="echo 'Unable to contact slurm controller' >&2; exit 1")
    with pytest.raises(CommandError, match="Unable to contact"):
        Slurm().standings(["7"])


@pytest.mark.parametrize(
    ("states", "phase"),
    [
        ("EXPEDITING", "queued"),
        ("STOPPED", "suspended"),
        ("STAGE_OUT", "ended"),
        ("REVOKED", "ended"),
        ("RUNNING REVOKED", "running"),  # in two clusters of a federation
    ],
)
def test_the_rarer_states(programs, states, phase):
    programs(squeue=f"printf '7|%s|1:00|None\\n' {states}")
    assert Slurm().standings(["7"])["7"].phase == phase


@pytest.mark.parametrize(("errors", "log"), [("", "/my logs/7.out"), ("/e-%J", "/e-7")])
def test_the_log_is_that_of_the_output_unless_errors_have_their_own(programs, errors, log):
    programs(scontrol=f"echo '   StdErr={errors}\n   StdIn=/dev/null\n   StdOut=/my logs/7.out'")
    assert Slurm().log("7") == Path(log)


def test_the_header_is_repeated_as_options(programs, tmp_path):
    programs(sbatch=f'printf "%s\\n" "$@" > "{tmp_path}/options"; echo 7')
    header = '#!/bin/sh\n\n#SBATCH -p main # why\n#SBATCH --comment="a $b"\n'
    Slurm().submit(f"{header}work\n#SBATCH --late\n", "mine")
    assert (tmp_path / "options").read_text().splitlines()[:-1] == ["-p", "main", "--comment=a $b"]
    with pytest.raises(CommandError, match="No closing quotation"):
        Slurm().submit('#SBATCH --comment="a', "mine")


def test_a_submission_that_gets_no_answer_is_looked_for_where_it_was_sent(programs, monkeypatch):
    slurm, listing = Slurm(), "CLUSTER: east\n6|mine-10|x\n7|mine-1|x\n8|renamed|/tmp/mine-2.a.sh"
    programs(sbatch="exec sleep 3600", squeue=f"[ $1 = --clusters=east ] && echo '{listing}'")
    with monkeypatch.context() as patch:
        patch.setattr(commands, "_ANSWER_SECONDS", 0.01)
        with pytest.raises(NoAnswerError):
            slurm.submit("#SBATCH -M east", "mine-1")
    assert [slurm.find(f"mine-{number}") for number in (1, 2, 3)] == ["7@east", "8@east", None]
