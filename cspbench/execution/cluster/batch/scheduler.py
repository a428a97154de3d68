"""Start a Dask scheduler whose workers are Slurm or PBS jobs."""

import contextlib
import secrets
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import psutil
from distributed import Client, Security, SpecCluster

from cspbench.errors import InputError, unknown_name
from cspbench.execution.cluster.batch.commands import CommandError
from cspbench.execution.cluster.batch.key_file import KeyFile
from cspbench.execution.cluster.batch.pbs import Pbs
from cspbench.execution.cluster.batch.pool import Demand, Pool, refusal
from cspbench.execution.cluster.batch.script import JOB_CLASSES, job_script
from cspbench.execution.cluster.batch.slurm import Slurm
from cspbench.execution.cluster.batch.without_http import SchedulerWithoutHttp
from cspbench.execution.cluster.batch.worker import interface_address
from cspbench.execution.cluster.connection import Connection, ask, quiet_dask
from cspbench.experiment.config import BatchSystem


@contextlib.contextmanager
def batch_cluster(
    batch: BatchSystem, time_limit: float, threads: int, say: Callable[[str], None]
) -> Iterator[Connection]:
    """Run a scheduler here, with TLS on a throwaway certificate, and keep its jobs submitted."""
    if shutil.which(program := JOB_CLASSES[batch.system].submit_command) is None:
        raise InputError(
            f"cluster: {program} is not on the PATH; "
            f"run this on a login node of the {batch.system} cluster"
        )
    host = _own_address(batch.interface)
    commands = Slurm() if batch.system == "slurm" else Pbs()
    name = f"cspbench-{secrets.token_hex(3)}"
    demand = Demand(name=name, jobs=batch.jobs, walltime=batch.walltime, time_limit=time_limit)
    security = Security.temporary()
    with (
        quiet_dask(),
        _start_scheduler(host, security) as cluster,
        Client(cluster, set_as_default=False) as client,
        contextlib.closing(KeyFile(security.tls_worker_cert + security.tls_worker_key)) as key,
    ):
        key.keep()
        entrance = _Entrance(batch, threads, cluster.scheduler, client, key)
        with contextlib.closing(Pool(commands, entrance, demand, say)) as pool:
            try:
                pool.fill(batch.jobs)
            except CommandError as error:
                raise InputError(f"cluster: {refusal(error)}") from None
            yield Connection(client, pool)


def _own_address(interface: str) -> str:
    if interface not in (interfaces := psutil.net_if_addrs()):
        raise InputError("cluster: " + unknown_name("interface", interface, interfaces))
    if (address := interface_address(interface)) is None:
        raise InputError(f"cluster: the interface {interface} has no IPv4 address")
    return address


def _start_scheduler(host: str, security: Any) -> Any:
    options = {"host": host, "port": 0, "protocol": "tls", "security": security, "dashboard": False}
    scheduler = {"cls": SchedulerWithoutHttp, "options": options}
    return SpecCluster(scheduler=scheduler, security=security)


@dataclass(frozen=True)
class _Entrance:
    batch: BatchSystem
    cores: int
    scheduler: Any
    client: Any
    key: KeyFile

    def script_for(self, name: str) -> str:
        return job_script(self.batch, self.cores, self.scheduler.address, self.key.path, name)

    def keep_open(self) -> None:
        with contextlib.suppress(OSError):  # A job that misses the key will say so.
            self.key.keep()

    def worker_names(self) -> set[str]:
        async def read() -> set[str]:  # in the scheduler's own thread
            return {worker.name for worker in self.scheduler.workers.values()}

        return set(ask(self.client, read))
