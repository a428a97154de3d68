"""Reach a running Dask scheduler, or start one whose workers are Slurm or PBS jobs."""

import contextlib
import logging
import math
import shlex
import shutil
import ssl
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import psutil
from dask_jobqueue.pbs import PBSCluster
from dask_jobqueue.slurm import SLURMCluster
from distributed import Client, Security

from cspbench.errors import InputError, unknown_name
from cspbench.experiment.config import BatchSystem

_CONNECT_SECONDS = 10
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Connection:
    """`replenish` asks for workers in place of those that have ended, where that is up to us."""

    client: Any
    replenish: Callable[[], None] = lambda: None


@dataclass(frozen=True)
class Credentials:
    """The files for TLS. Where one is missing, Dask's own configuration is asked."""

    ca_file: str | None = None
    cert: str | None = None
    key: str | None = None


@contextlib.contextmanager
def running_scheduler(address: str, credentials: Credentials) -> Iterator[Connection]:
    _quieten_dask()
    try:
        security = _security(address, credentials)
        client = Client(address, security=security, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cause = str(error.__cause__ or error).rpartition(">: ")[2]
        raise InputError(f"cannot connect to the Dask scheduler at {address}: {cause}") from None
    try:
        yield Connection(client)
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


@contextlib.contextmanager
def batch_cluster(batch: BatchSystem, jobs: int) -> Iterator[Connection]:
    """Run a scheduler here, with TLS on a throwaway certificate, and keep `jobs` workers queued."""
    _quieten_dask()
    kind = SLURMCluster if batch.system == "slurm" else PBSCluster
    if shutil.which(kind.job_cls.submit_command) is None:
        raise InputError(
            f"cluster: {kind.job_cls.submit_command} is not on the PATH; "
            f"run this on a login node of the {batch.system} cluster"
        )
    if batch.interface not in (interfaces := psutil.net_if_addrs()):
        raise InputError("cluster: " + unknown_name("interface", batch.interface, interfaces))
    with (
        kind(**_cluster_options(batch)) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):

        async def submit() -> None:
            cluster.scale(jobs)
            await cluster

        def replenish() -> None:
            try:
                cluster.sync(submit)
            except (RuntimeError, ValueError) as error:
                cause = " ".join(str(error).rpartition("stderr:")[2].split())
                raise InputError(f"cluster: {batch.system} refused a job: {cause}") from None

        replenish()
        yield Connection(client, replenish)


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


def _security(address: str, credentials: Credentials) -> Any:
    parts = urlsplit(address if "://" in address else f"tcp://{address}")
    if parts.hostname is None or parts.port is None:
        raise ValueError("an address looks like tls://host:8786")
    if parts.scheme != "tls":
        if credentials != Credentials():
            raise ValueError("with TLS files, the address must begin with tls://")
        if parts.hostname not in _LOOPBACK:
            warnings.warn(f"{address} has no authentication; prefer tls://", stacklevel=2)
        return None
    files = {
        "tls_ca_file": credentials.ca_file,
        "tls_client_cert": credentials.cert,
        "tls_client_key": credentials.key,
    }
    security = Security(require_encryption=True, **{k: v for k, v in files.items() if v})
    try:
        context = security.get_connection_args("client")["ssl_context"]
    except ssl.SSLError:
        raise ValueError("the TLS files are not a PEM certificate and its key") from None
    if context is None:
        raise ValueError("TLS needs --tls-ca-file, --tls-cert and --tls-key")
    return security


def _quieten_dask() -> None:
    """What goes wrong reaches us as an exception or a record, and is said once, in one line."""
    for name in ("distributed", "dask_jobqueue", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")
