"""Prove a shipped lower bound again, for a run whose certificate is too large to ship."""

import sys
from pathlib import Path

import click

import cspbench
from cspbench.atomic import write_atomically
from cspbench.cli.options import time_limit_option
from cspbench.methods.registry import find_method
from cspbench.methods.result_check import checked_tour
from cspbench.methods.run import Run, Settings
from cspbench.records.store import read_record

RESULTS = Path(__file__).resolve().parent.parent / "results"


class BoundReachedError(Exception):
    """Ends the search, so that a slow machine proves as much as a fast one."""


def search(
    instance: cspbench.Instance, shipped: cspbench.Result, time_limit: float | None
) -> bytes | None:
    def stop_at_the_bound(run: Run) -> None:
        reached = run.result("interrupted")
        if reached.tour and (reached.lb or 0) >= shipped.lb:
            raise BoundReachedError

    settings = Settings(solver="cspbench", seed=shipped.seed, time_limit=time_limit, certify=True)
    run = Run(instance, find_method(shipped.method), settings, stop_at_the_bound)
    try:
        return run.execute().certificate
    except BoundReachedError:
        return run.prove()


def remake(record: Path, certificate: Path, time_limit: float | None = None) -> str:
    """Write a certificate, and say what it shows. Raise `CheckError` unless the record holds."""
    shipped = read_record(record).result
    instance = cspbench.load(shipped.instance, k=shipped.k)
    checked_tour(instance, shipped)
    write_atomically(certificate, search(instance, shipped, time_limit))
    proved = cspbench.verify(instance, certificate)
    shown = f"{certificate} shows {proved.lb} <= optimum <= {proved.ub}"
    if proved.lb > shipped.ub or proved.ub < shipped.lb:
        raise cspbench.CheckError(f"{shown}, against the record's {shipped.lb} and {shipped.ub}")
    if proved.lb < shipped.lb:
        raise cspbench.CheckError(f"{shown}; the record's bound of {shipped.lb} needs more time")
    return f"{shown}, so the record's bounds of {shipped.lb} and {shipped.ub} hold"


@click.command(help=__doc__)
@click.argument("instance")
@click.argument("k", type=int)
@time_limit_option
def main(instance: str, k: int, time_limit: float | None) -> None:
    records = (RESULTS / "shipped").glob("*/runs/*_CSP-Priced_*.json")
    stem = f"{instance}_k{k}"
    if not (found := [path for path in records if path.name.startswith(f"{stem}_")]):
        sys.exit(f"results/shipped has no run of CSP-Priced on {instance} with k = {k}")
    try:
        print(remake(found[0], RESULTS / "certificates" / f"{stem}.cert", time_limit))
    except cspbench.CheckError as error:
        sys.exit(f"{instance}, k = {k}: {error}")


if __name__ == "__main__":
    main()
