"""Reach a running Dask scheduler."""

import contextlib
import logging
import ssl
import time
import warnings
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from distributed import Client, Security

from cspbench.errors import InputError
from cspbench.execution.cluster.workers import ANY_WORKER, Workers

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 60
_SECONDS_WITHOUT_WORKERS = 10
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Connection:
    client: Any
    workers: Workers


@dataclass(frozen=True)
class Credentials:
    """The files for TLS. Where one is missing, Dask's own configuration is asked."""

    ca_file: str | None = None
    cert: str | None = None
    key: str | None = None


@contextlib.contextmanager
def running_scheduler(
    address: str, credentials: Credentials, most: int | None
) -> Iterator[Connection]:
    with quiet_dask():
        client = _connect(address, credentials)
        try:
            yield Connection(client, _GivenWorkers(client, most))
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=_CONNECT_SECONDS)


def ask(client: Any, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Call a method of the client, which by itself would wait for a lost scheduler."""
    check_connection(client)

    async def call() -> Any:
        return await method(*arguments, **options)

    return client.sync(call, callback_timeout=_ANSWER_SECONDS)


def check_connection(client: Any) -> None:
    if client.status != "running":
        raise ConnectionError


class _GivenWorkers:
    """Whichever workers the scheduler has. It places the runs, and moves those of a lost worker."""

    def __init__(self, client: Any, most: int | None) -> None:
        self.slots = 1
        self._client = client
        self._most = most
        self._last_seen = time.monotonic()

    def review(self, busy: Collection[str], runs_left: int) -> None:
        threads = sum(ask(self._client, self._client.nthreads).values())
        self.slots = max(1, min(threads, self._most or threads))
        if threads:
            self._last_seen = time.monotonic()
        elif time.monotonic() > self._last_seen + _SECONDS_WITHOUT_WORKERS:
            warnings.warn("the cluster has no workers; waiting for some", stacklevel=2)

    def vacancies(self, busy: Collection[str]) -> list[str]:
        # No more than can run, because Dask would deal a backlog out before it knows run times.
        return [ANY_WORKER] * (self.slots - len(busy))

    def is_lost(self, name: str) -> bool:
        return False

    def dismiss(self, name: str) -> str:
        return "its worker was stopped"


def _connect(address: str, credentials: Credentials) -> Any:
    try:
        security = _security(address, credentials)
        return Client(address, security=security, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cause = str(error.__cause__ or error).rpartition(">: ")[2]
        raise InputError(f"cannot connect to the Dask scheduler at {address}: {cause}") from None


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


@contextlib.contextmanager
def quiet_dask() -> Iterator[None]:
    """What goes wrong reaches us as an exception or a record, and is said once, in one line."""
    warnings.filterwarnings("ignore", "Sending large graph")
    logging.disable(logging.ERROR)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
