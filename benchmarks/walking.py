"""Walking: `python -m benchmarks.walking --reference FOLDER [GROUP]...`.

Each run is kept in build/walking/ once its certificate is checked. A case is run again only if it
is open, and now has a longer limit.
"""

import csv
import json
import multiprocessing
import resource
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from statistics import mean

import click

import cspbench
from benchmarks import made_up, places
from benchmarks.tables import show
from benchmarks.timing import ROOT
from cspbench.execution.local.memory import peak_mb
from cspbench.problem.rates import list_walks, with_rates
from cspbench.problem.tour import tour_cost

GROUPS = ("small", "large", "helsinki", "town")

_KEPT = ROOT / "build" / "walking"
_SMALL = 200  # vertices


@dataclass(frozen=True)
class WalkingCase:
    group: str
    name: str
    make: Callable[[], cspbench.Instance]
    limit: float
    published: float | None = None
    is_published_optimal: bool = False


@dataclass(frozen=True)
class CheckedRun:
    limit: float
    lb: float  # as its certificate proves it
    ub: float
    drive: float
    seconds: float
    peak_mb: float  # before the check

    @property
    def gap(self) -> float:
        return 100 * (self.ub - self.lb) / self.lb if self.lb else float("inf")


def report(folder: Path, at_most: float, groups: Sequence[str] = GROUPS) -> None:
    """Make the missing runs, and print the tables. Fail if one contradicts a published value."""
    cases = [replace(c, limit=min(c.limit, at_most)) for c in _cases(folder) if c.group in groups]
    runs = [(case, _kept_or_new(case)) for case in cases]
    by_group = {g: [pair for pair in runs if pair[0].group == g] for g in GROUPS[:2] if g in groups}
    if by_group:
        headers = ["", "Cases", "Longest limit", "Proved", "Longest proof", "Mean gap in %"]
        against = ["Below the published value", "Above", "Mean excess in %"]
        _show([_summary(*group) for group in by_group.items()], [*headers, *against])
    rows = [
        [case.name, run.limit, run.lb, run.ub, run.drive, run.gap, run.seconds, run.peak_mb]
        for case, run in runs
        if case.published is None or run.lb < run.ub
    ]
    _show(rows, ["Case", "Limit", "LB", "UB", "Drive", "Gap in %", "Seconds", "MB"])
    for case, run in runs:
        if case.published is not None and (
            run.lb > case.published or (case.is_published_optimal and run.ub < case.published)
        ):
            raise click.ClickException(f"the run contradicts the published value of {case.name}")


def _cases(folder: Path) -> Iterator[WalkingCase]:
    with (folder / "ring-star" / "best.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            graph, alpha = row["graph"], int(row["alpha"])
            (path,) = (folder / "ring-star").glob(f"{graph}.tsp*")
            make = partial(cspbench.load, path, depot=1, travel_cost=alpha, walk_cost=10 - alpha)
            is_small = int("".join(filter(str.isdigit, graph))) <= _SMALL
            group, limit = ("small", 60) if is_small else ("large", 300)
            published = int(row["best"]), row["proved"] == "1"
            yield WalkingCase(group, f"{graph}-{alpha}", make, limit, *published)
    # At these rates the drive and the walks cost about the same.
    yield WalkingCase(
        "helsinki", "helsinki", partial(places.bus_stops, folder, 300, walk_cost=0.01), 30
    )
    yield WalkingCase("town", "town", partial(town, 0.02), 300)


def town(rate: float) -> cspbench.Instance:
    plain = made_up.town(1000, 50_000, 450)
    blocks = ((rows, some.round()) for rows, some in plain.unrounded.to_all())
    return with_rates(plain, list_walks(plain, blocks), rate, 1)


def _kept_or_new(case: WalkingCase) -> CheckedRun:
    path = _KEPT / f"{case.name}.json"
    if path.exists():
        run = CheckedRun(**json.loads(path.read_text(encoding="utf-8")))
        if run.limit >= case.limit or run.lb == run.ub:
            return run
    if case.published is None:  # In a process of its own, for the sake of its peak memory.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            run = pool.apply(_run, (case,))
    else:
        run = _run(case)
    click.echo(f"{case.name}: {run}", err=True)
    _KEPT.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(asdict(run)), encoding="utf-8")
    return run


def _run(case: WalkingCase) -> CheckedRun:
    instance = case.make()
    result = cspbench.solve(instance, time_limit=case.limit, certify=True)
    peak = peak_mb(resource.getrusage(resource.RUSAGE_SELF))
    proved = cspbench.verify(instance, result.certificate)
    stops = {label: stop for stop, label in enumerate(instance.labels[: instance.stops])}
    drive = instance.in_user_units(tour_cost(instance, [stops[label] for label in result.tour]))
    return CheckedRun(case.limit, proved.lb, proved.ub, drive, result.seconds, peak)


def _summary(group: str, pairs: list[tuple[WalkingCase, CheckedRun]]) -> list[object]:
    proofs = [run.seconds for _, run in pairs if run.lb == run.ub and run.seconds <= run.limit]
    excess = [100 * (run.ub - case.published) / case.published for case, run in pairs]
    limit, gap = max(run.limit for _, run in pairs), mean(run.gap for _, run in pairs)
    sides = sum(one < 0 for one in excess), sum(one > 0 for one in excess)
    return [
        group,
        len(pairs),
        limit,
        len(proofs),
        max(proofs, default=0),
        gap,
        *sides,
        mean(excess),
    ]


def _show(rows: list[list[object]], headers: list[str]) -> None:
    show([[round(c, 3) if isinstance(c, float) else c for c in row] for row in rows], headers)


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(GROUPS))
@click.option("--reference", required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--at-most", default=300.0, metavar="SECONDS", help="Cut longer limits to this.")
def main(groups: tuple[str, ...], reference: Path, at_most: float) -> None:
    report(reference, at_most, groups or GROUPS)


if __name__ == "__main__":
    main()
