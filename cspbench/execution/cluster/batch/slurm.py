"""Slurm's commands."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

from cspbench.execution.cluster.batch.commands import (
    CommandError,
    Standing,
    call,
    parse_clock,
    submit_with,
)

_QUEUED = {"CONFIGURING", "PENDING", "REQUEUED", "REQUEUE_FED", "REQUEUE_HOLD", "RESV_DEL_HOLD"}
_ENDED = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED", "NODE_FAIL"),
    *("OUT_OF_MEMORY", "PREEMPTED", "SPECIAL_EXIT", "TIMEOUT"),
}
_LISTING = ("--all", "--states=all", "--noheader", "--format=%i|%T|%L|%r")


class Slurm:
    """An id is a number, or `number@cluster` for a job that `--clusters` sent elsewhere."""

    def submit(self, script: str) -> str:
        answer = submit_with("sbatch", script)
        # A site's wrapper may print more, and `--parsable` prints less.
        match = re.search(r"batch job (\d+)(?: on cluster (\S+))?", answer) or re.search(
            r"^(\d+)(?:;(\S+))?$", answer, re.MULTILINE
        )
        if match is None:
            raise CommandError(f"sbatch named no job: {answer}")
        return "@".join(filter(None, match.groups()))

    def standings(self, ids: Collection[str]) -> dict[str, Standing]:
        standings = dict.fromkeys(ids, Standing("ended"))
        for where, jobs in _by_cluster(ids).items():
            for line in _listing(where, jobs).splitlines():
                number, *fields = line.strip().split("|", 3)
                if number in jobs:
                    standings[jobs[number]] = _standing(*fields)
        return standings

    def log(self, job_id: str) -> Path | None:
        [(where, [number])] = _by_cluster([job_id]).items()
        with contextlib.suppress(CommandError):
            description = call("scontrol", *where, "show", "job", number).stdout
            if match := re.search(r"^\s*StdErr=(.+)", description, re.MULTILINE):
                return Path(match[1].strip().replace("%J", number))  # the one it may leave as it is
        return Path(f"slurm-{number}.out").absolute()

    def cancel(self, ids: Collection[str]) -> None:
        for where, jobs in _by_cluster(ids).items():
            call("scancel", *where, *jobs)


def _by_cluster(ids: Collection[str]) -> dict[tuple[str, ...], dict[str, str]]:
    """Return the options that reach each cluster, with the ids of its jobs by their numbers."""
    groups: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for job_id in ids:
        number, _, cluster = job_id.partition("@")
        groups[(f"--clusters={cluster}",) if cluster else ()][number] = job_id
    return groups


def _listing(where: tuple[str, ...], numbers: Collection[str]) -> str:
    try:
        return call("squeue", *where, *_LISTING, f"--jobs={','.join(numbers)}").stdout
    except CommandError as error:
        if "Invalid job id" in str(error):  # Of several forgotten jobs it says nothing.
            return ""
        raise


def _standing(state: str, time_left: str, reason: str) -> Standing:
    reason = "" if reason == "None" else reason
    if state in _QUEUED:
        return Standing("queued", reason)
    if state in _ENDED:
        # A job is COMPLETING while its processes die, whatever ended it.
        detail = reason if state == "COMPLETING" else state
        return Standing("ended", detail, out_of_time=detail in ("TIMEOUT", "TimeLimit"))
    return Standing("running", seconds_left=parse_clock(time_left))
