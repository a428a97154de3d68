"""The commands of PBS Professional and OpenPBS."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from cspbench.execution.cluster.batch.commands import (
    CommandError,
    NoAnswerError,
    Phase,
    Standing,
    call,
    parse_clock,
    submit_with,
)

_QUEUED = {"Q": "", "H": "held", "T": "in transit", "W": "waiting for its start time"}
# An exiting job, E, has yet to deliver its log, so it counts as running.
_PHASES: dict[str, Phase] = {
    **dict.fromkeys("SU", "suspended"),
    **dict.fromkeys("CFX", "ended"),
}
_OVER_WALLTIME = "-29"
_FORGOTTEN = re.compile(r"Unknown Job Id\D*(\d+)|(\d+)\S* Job has finished")


class Pbs:
    """An id is `number.server`. The server's name is spelled out in some answers only."""

    def __init__(self) -> None:
        self._logs: dict[str, Path] = {}  # qstat no longer tells once a job has ended.

    def submit(self, script: str, name: str) -> str:
        answer = submit_with(["qsub"], script, name)
        if not (ids := re.findall(r"^\d+\S*$", answer, re.MULTILINE)):
            raise NoAnswerError(f"qsub named no job: {answer}")
        return str(ids[-1])

    def find(self, name: str) -> str | None:
        return next(iter(call("qselect", "-N", name).stdout.split()), None)

    def standings(self, ids: Collection[str]) -> dict[str, Standing]:
        # qstat fails if any job has ended, and still lists the others.
        answer = call("qstat", "-f", *ids, check=False)
        listed = _read_listing(answer.stdout)
        forgotten = {"".join(numbers) for numbers in _FORGOTTEN.findall(answer.stderr)}
        standings = {}
        for job_id in ids:
            if (number := job_id.partition(".")[0]) in listed:
                standings[job_id] = _standing(listed[number])
                self._note_log(job_id, listed[number])
            elif number in forgotten:
                standings[job_id] = Standing("ended")
            else:
                raise CommandError(answer.stderr or f"qstat did not list job {job_id}")
        return standings

    def log(self, job_id: str) -> Path | None:
        usual = Path().absolute().glob(f"*.[eo]{job_id.partition('.')[0]}")
        return self._logs.get(job_id) or min(usual, default=None)

    def cancel(self, ids: Collection[str]) -> None:
        call("qdel", *ids)

    def _note_log(self, job_id: str, attributes: Mapping[str, str]) -> None:
        stream = "Output_Path" if attributes.get("Join_Path") == "oe" else "Error_Path"
        _host, _, path = attributes.get(stream, "").partition(":")
        if path and not path.endswith("/"):
            self._logs[job_id] = Path(path)


def _read_listing(text: str) -> dict[str, dict[str, str]]:
    """Return each job's attributes by its number. A long value goes on after a tab."""
    _, *parts = re.split(r"^Job Id: (\d+).*", text.replace("\n\t", ""), flags=re.MULTILINE)
    return {
        number: dict(re.findall(r"^ +(\S+) = (.*)", body, re.MULTILINE))
        for number, body in zip(parts[::2], parts[1::2], strict=True)
    }


def _standing(attributes: Mapping[str, str]) -> Standing:
    state = attributes.get("job_state", "")
    if state in _QUEUED:
        return Standing("queued", _QUEUED[state])
    walltime = parse_clock(attributes.get("Resource_List.walltime", ""))
    used = parse_clock(attributes.get("resources_used.walltime", "")) or 0
    return Standing(
        _PHASES.get(state, "running"),
        seconds_left=None if walltime is None else walltime - used,
        may_lag=True,
        out_of_time=attributes.get("Exit_status") == _OVER_WALLTIME,
    )
