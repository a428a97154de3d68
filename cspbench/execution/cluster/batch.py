"""Start a Dask scheduler whose workers are Slurm or PBS jobs."""

import contextlib
import math
import shlex
import shutil
import sys
import time
import warnings
from collections.abc import Iterator
from typing import Any

import psutil
from dask_jobqueue.pbs import PBSCluster
from dask_jobqueue.slurm import SLURMCluster
from distributed import Client, Status

from cspbench.errors import InputError, unknown_name
from cspbench.execution.cluster.connection import Connection, quiet_dask
from cspbench.experiment.config import BatchSystem

_SECONDS_AFTER_A_REFUSAL = 60


@contextlib.contextmanager
def batch_cluster(batch: BatchSystem, jobs: int) -> Iterator[Connection]:
    """Run a scheduler here, with TLS on a throwaway certificate, and keep `jobs` workers queued."""
    kind = SLURMCluster if batch.system == "slurm" else PBSCluster
    if shutil.which(kind.job_cls.submit_command) is None:
        raise InputError(
            f"cluster: {kind.job_cls.submit_command} is not on the PATH; "
            f"run this on a login node of the {batch.system} cluster"
        )
    if batch.interface not in (interfaces := psutil.net_if_addrs()):
        raise InputError("cluster: " + unknown_name("interface", batch.interface, interfaces))
    with (
        quiet_dask(),
        kind(**_cluster_options(batch)) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        queue = _Queue(cluster, jobs)
        if refusal := cluster.sync(queue.fill):
            raise InputError(refusal)
        yield Connection(client, queue.replenish)


class _Queue:
    """Keeps a number of batch jobs submitted, as their walltimes run out."""

    def __init__(self, cluster: Any, jobs: int) -> None:
        self._cluster = cluster
        self._jobs = jobs
        self._next_try = 0.0

    def replenish(self) -> None:
        if len(self._cluster.workers) >= self._jobs or time.monotonic() < self._next_try:
            return
        if refusal := self._cluster.sync(self.fill):  # The other workers go on.
            self._next_try = time.monotonic() + _SECONDS_AFTER_A_REFUSAL
            warnings.warn(f"{refusal}; trying again each minute", stacklevel=2)

    async def fill(self) -> str | None:
        """Submit the jobs that are missing, and return the batch system's refusal, if any."""
        try:
            self._cluster.scale(self._jobs)
            await self._cluster
        except (RuntimeError, ValueError) as error:
            for name, job in list(self._cluster.workers.items()):
                if job.job_id is None:  # Dask would count it as alive, and fail to close it.
                    job.status = Status.failed
                    del self._cluster.workers[name]
            cause = " ".join(str(error).rpartition("stderr:")[2].split())
            return f"cluster: a batch job was refused: {cause}"
        return None


def _cluster_options(batch: BatchSystem) -> dict[str, Any]:
    minutes, seconds = divmod(math.ceil(batch.walltime), 60)
    return {
        "job_name": "cspbench",
        "cores": 1,
        "processes": 1,
        "nanny": False,
        "memory": f"{math.ceil(batch.memory_mb)}MiB",
        "walltime": f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}",
        "queue": batch.queue,
        "account": batch.account,
        "job_extra_directives": list(batch.directives),
        "job_script_prologue": list(batch.setup),
        "python": shlex.quote(sys.executable),
        "security": True,
        "shared_temp_directory": "~",
        # Dask serves status pages without authentication, even with the dashboard off.
        "worker_extra_args": ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
        "scheduler_options": {
            "interface": batch.interface,
            "dashboard": False,
            "dashboard_address": "127.0.0.1:0",
        },
    }
