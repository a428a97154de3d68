"""The program of a batch job: `dask worker`, on one address of its node.

Dask's own `--interface` fails on a node that lacks the name. Without it, a worker that
dask-jobqueue starts with TLS listens on every address.
"""

import socket
import sys
from urllib.parse import urlsplit

import click
import psutil

_CONNECT_SECONDS = 60


def interface_address(name: str) -> str | None:
    """Return the IPv4 address of a network interface, if this machine has both."""
    entries = psutil.net_if_addrs().get(name, ())
    return next((entry.address for entry in entries if entry.family == socket.AF_INET), None)


def _address_towards(scheduler: str) -> str:
    """Return the address by which this machine reaches the scheduler."""
    parts = urlsplit(scheduler)
    try:
        with socket.create_connection((parts.hostname, parts.port or 0), _CONNECT_SECONDS) as link:
            return str(link.getsockname()[0])
    except OSError as error:
        sys.exit(f"this node cannot reach the scheduler at {scheduler}: {error.strerror or error}")


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("scheduler")
@click.option("--interface", required=True)
@click.argument("dask_options", nargs=-1, type=click.UNPROCESSED)
def main(scheduler: str, interface: str, dask_options: tuple[str, ...]) -> None:
    from distributed.cli import dask_worker

    fallback = _address_towards(scheduler)
    host = interface_address(interface) or fallback
    dask_worker.main([scheduler, "--host", host, *dask_options])


if __name__ == "__main__":
    main()
