"""Rounds with seats: `python -m benchmarks.fleet_seats --reference FOLDER [GROUP]...`.

Runs are kept and resumed as in `fleet`. If PyVRP is installed, it is run on set X too.
"""

import csv
import gzip
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import click

import cspbench
from benchmarks import made_up, places
from benchmarks.fleet import Measured, command, each, longest_check, resume
from benchmarks.fleet_cases import FleetCase
from benchmarks.tables import show

GROUPS = ("school-20", "school-40", "school-80", "cvrp-a", "cvrp-x", "places")

_ROUNDING = 0.01  # The school bus values are published with two decimals.


def report(folder: Path, at_most: float, jobs: int, groups: Sequence[str] = GROUPS) -> None:
    """Make the missing runs, and print the tables. Fail if one contradicts a known value."""
    cases = [replace(c, limit=min(c.limit, at_most)) for c in _cases(folder) if c.group in groups]
    runs = list(zip(cases, resume(cases, jobs), strict=True))
    known = {g: pairs for g in GROUPS if (pairs := [p for p in runs if p[0].group == g])}
    if unpublished := known.pop("places", None):
        each([run for _, run in unpublished])
    if known:
        headers = ["", "Cases", "Limit", "Proved", "Mean gap in %", "Longest", "Longest check"]
        above = ["Plans above the known value", "Mean excess in %", "Greatest"]
        show([_summary(group, pairs) for group, pairs in known.items()], [*headers, *above])
    if "cvrp-x" in known and find_spec("pyvrp"):
        _beside_pyvrp(folder, known["cvrp-x"])
    for case, run in runs:
        low, high = case.published or (0, math.inf)
        if (run.lb or 0) > high + _ROUNDING or (run.ub or math.inf) < low - _ROUNDING:
            raise click.ClickException(f"the run contradicts a known bound on {case.name}")


def _cases(folder: Path) -> Iterator[FleetCase]:
    for row in _rows(folder / "school-bus"):
        name, stops = row["instance"], max(20, int(row["stops"]))
        make = partial(cspbench.load, folder / "school-bus" / f"{name}.xpress.gz")
        bounds = float(row["optimum"] or 0), float(row["optimum"] or row["published"])
        yield FleetCase(f"school-{stops}", name, make, 60 if stops == 20 else 300, published=bounds)
    for row in _rows(folder / "cvrp"):
        name = row["instance"]
        make = partial(cspbench.load, folder / "cvrp" / f"{name}.vrp.gz")
        # Set A's values are for a given number of rounds, so a plan may be below them.
        group, limit = ("cvrp-a", 10) if name.startswith("A") else ("cvrp-x", 60)
        yield FleetCase(group, name, make, limit, published=(0, float(row["best"])))
    buses = partial(places.bus_stops, folder, 300, capacity=250)
    yield FleetCase("places", "Helsinki's bus stops, 250 seats", buses, 120)
    yield FleetCase("places", "1,000 stops and 50,000 homes, 2,600 seats", _town, 300)


def _rows(folder: Path) -> list[dict[str, str]]:
    with (folder / "best.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def _town() -> cspbench.Instance:
    return replace(made_up.town(1000, 50_000, 450), depot=0, capacity=2600)


def _summary(group: str, runs: Sequence[tuple[FleetCase, Measured]]) -> list[object]:
    pairs = [(run.ub or math.inf, case.published[1]) for case, run in runs]
    excess, found = [100 * (ub / known - 1) for ub, known in pairs], [run for _, run in runs]
    return [
        group,
        len(runs),
        f"{runs[0][0].limit:g}",
        sum(run.is_proved for run in found),
        f"{mean(run.gap for run in found):.2f}",
        f"{max(run.seconds for run in found):.1f}",
        longest_check(found),
        sum(ub > known + _ROUNDING for ub, known in pairs),
        f"{mean(excess):.2f}",
        f"{max(excess):.2f}",
    ]


def _beside_pyvrp(folder: Path, runs: Sequence[tuple[FleetCase, Measured]]) -> None:
    rows, excess = [], []
    for case, run in runs:
        theirs = pyvrp_cost(folder / "cvrp" / f"{case.name}.vrp.gz", case.limit)
        excess.append(100 * ((run.ub or math.inf) / theirs - 1))
        rows.append([case.name, run.ub, theirs, f"{excess[-1]:.2f}"])
    show([*rows, ["Mean", "", "", f"{mean(excess):.2f}"]], ["", "Ours", "PyVRP", "Excess in %"])


def pyvrp_cost(path: Path, limit: float) -> float:
    import pyvrp  # A peer, which need not be installed.
    import pyvrp.stop

    with TemporaryDirectory() as folder:
        (plain := Path(folder) / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        data = pyvrp.read(plain, round_func="round")
    return pyvrp.solve(data, pyvrp.stop.MaxRuntime(limit), display=False).cost()


if __name__ == "__main__":
    command(report, GROUPS)()
