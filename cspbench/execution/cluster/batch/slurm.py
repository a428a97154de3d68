"""Slurm's commands."""

import contextlib
import os
import re
import shlex
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

from cspbench.execution.cluster.batch.commands import (
    CommandError,
    NoAnswerError,
    Standing,
    call,
    parse_clock,
    submit_with,
)

_QUEUED = {
    *("CONFIGURING", "EXPEDITING", "PENDING", "REQUEUED", "REQUEUE_FED", "REQUEUE_HOLD"),
    "RESV_DEL_HOLD",
}
_SUSPENDED = {"STOPPED", "SUSPENDED"}
_ENDED = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "COMPLETING", "DEADLINE", "FAILED", "NODE_FAIL"),
    *("OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "SPECIAL_EXIT", "STAGE_OUT", "TIMEOUT"),
}
_LISTING = ("--all", "--federation", "--states=all", "--noheader")
_CLUSTERS = re.compile(r"(?:^| )(?:-M ?|--clusters?[= ])(\S+)")


class Slurm:
    """An id is a number, or `number@cluster` for a job that `--clusters` sent elsewhere."""

    def __init__(self) -> None:
        self._destination: list[str] = []

    def submit(self, script: str, name: str) -> str:
        # The environment's SBATCH_ variables beat a script's header, and only options beat them.
        options = _header_options(script)
        clusters = _CLUSTERS.findall(" ".join(options)) or [os.environ.get("SBATCH_CLUSTERS")]
        self._destination = [f"--clusters={clusters[-1]}"] if clusters[-1] else []
        answer = submit_with(["sbatch", *options], script, name)
        # A site's wrapper may print more, and `--parsable` prints less.
        match = re.search(r"batch job (\d+)(?: on cluster (\S+))?", answer) or re.search(
            r"^(\d+)(?:;(\S+))?$", answer, re.MULTILINE
        )
        if match is None:
            raise NoAnswerError(f"sbatch named no job: {answer}")
        return "@".join(filter(None, match.groups()))

    def find(self, name: str) -> str | None:
        # A directive may rename the job, and its script's file still has the name.
        listing = call("squeue", *self._destination, *_LISTING, "--me", "--format=%i|%j|%o")
        cluster = ""
        for line in listing.stdout.splitlines():
            if line.startswith("CLUSTER: "):
                cluster = f"@{line.split()[1]}"
            elif f"|{name}|" in line or f"/{name}." in line:
                return line.partition("|")[0].strip() + cluster
        return None

    def standings(self, ids: Collection[str]) -> dict[str, Standing]:
        standings = dict.fromkeys(ids, Standing("ended"))
        for where, jobs in _by_cluster(ids).items():
            # In a federation, the copy that one cluster runs outranks those that others revoked.
            lines = _listing(where, jobs).splitlines()
            for line in sorted(lines, key=lambda line: "|REVOKED|" not in line):
                number, *fields = line.strip().split("|", 3)
                if number in jobs:
                    standings[jobs[number]] = _standing(*fields)
        return standings

    def log(self, job_id: str) -> Path | None:
        [(where, [number])] = _by_cluster([job_id]).items()
        with contextlib.suppress(CommandError):
            description = call("scontrol", *where, "show", "job", number).stdout
            for stream in ("StdErr", "StdOut"):  # From 25.11, StdErr is blank unless it was set.
                if match := re.search(rf"^\s*{stream}=(\S.*)", description, re.MULTILINE):
                    return Path(re.sub("%[Jj]", number, match[1].strip()))  # It may leave these.
        return Path(f"slurm-{number}.out").absolute()

    def cancel(self, ids: Collection[str]) -> None:
        for where, jobs in _by_cluster(ids).items():
            call("scancel", *where, *jobs)


def _header_options(script: str) -> list[str]:
    """Return the options of the #SBATCH lines that come before a script's first command."""
    options = []
    for line in filter(str.strip, script.splitlines()):
        if not line.lstrip().startswith("#"):
            break
        if line.startswith("#SBATCH"):
            try:
                options += shlex.split(line.removeprefix("#SBATCH"), comments=True)
            except ValueError as error:
                raise CommandError(f"{line}: {error}") from None
    return options


def _by_cluster(ids: Collection[str]) -> dict[tuple[str, ...], dict[str, str]]:
    """Return the options that reach each cluster, with the ids of its jobs by their numbers."""
    groups: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for job_id in ids:
        number, _, cluster = job_id.partition("@")
        groups[(f"--clusters={cluster}",) if cluster else ()][number] = job_id
    return groups


def _listing(where: tuple[str, ...], numbers: Collection[str]) -> str:
    jobs = f"--jobs={','.join(numbers)}"
    try:
        return call("squeue", *where, *_LISTING, "--format=%i|%T|%L|%r", jobs).stdout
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
    if state in _SUSPENDED:
        return Standing("suspended", seconds_left=parse_clock(time_left))
    return Standing("running", seconds_left=parse_clock(time_left))
