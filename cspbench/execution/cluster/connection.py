"""Reach a running Dask scheduler."""

import contextlib
import logging
import ssl
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from distributed import Client, Security

from cspbench.errors import InputError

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
    with quiet_dask():
        client = _connect(address, credentials)
        try:
            yield Connection(client)
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=_CONNECT_SECONDS)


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
