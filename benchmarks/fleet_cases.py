"""The instances with several rounds that `fleet` runs, in groups."""

import csv
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from benchmarks import made_up, places
from benchmarks.timing import Case
from cspbench import Instance, load

GROUPS = ("small", "large", "buses", "kerbs", "county", "town", "random")


@dataclass(frozen=True)
class FleetCase:
    group: str
    name: str
    make: Case
    limit: float
    seed: int = 0
    published: tuple[float, float] | None = None  # the lower and the upper bound


def fleet_cases(folder: Path) -> list[FleetCase]:
    with (folder / "mctp" / "best.csv").open(newline="") as file:
        cases = [_published(folder, row) for row in csv.DictReader(file)]
    for stops in (4, 6, 8):
        buses = partial(places.bus_stops, folder, 300, max_stops=stops)
        cases.append(FleetCase("buses", f"Helsinki's bus stops, {stops} to a round", buses, 60))
    kerbs = partial(places.kerbs, folder, 250, max_stops=12)
    for seed in range(3):
        name = f"Helsinki's kerbs, 12 to a round, seed {seed}"
        cases.append(FleetCase("kerbs", name, kerbs, 120, seed))
    for told, limit in (("20 stops", {"max_stops": 20}), ("120 km", {"max_cost": 120})):
        county = partial(places.county, folder, **limit)
        for seconds in (20, 120):
            name = f"The county, {told} to a round, in {seconds} s"
            cases.append(FleetCase("county", name, county, seconds))
    cases.append(FleetCase("town", "1,000 stops and 50,000 homes, 70 to a round", _town, 300))
    return [*cases, FleetCase("random", "2,000 random points, 50 to a round", _random, 120)]


def _published(folder: Path, row: dict[str, str]) -> FleetCase:
    graph, stops, cost = row["graph"], int(row["max_stops"]), int(row["max_cost"] or 0) or None
    make = partial(load, folder / "mctp" / f"{graph}.ctp.gz", max_stops=stops, max_cost=cost)
    group, limit = ("small", 60) if int(graph.split("-")[2]) <= 50 else ("large", 120)
    name = f"{graph}, {stops} stops" + f", cost {cost}" * bool(cost)
    return FleetCase(group, name, make, limit, published=(int(row["lb"]), int(row["ub"])))


def _town() -> Instance:
    return replace(made_up.town(1000, 50_000, 450), depot=0, max_stops=70)


def _random() -> Instance:
    return replace(made_up.random_points(2000, 7), depot=0, required=(0,), max_stops=50)
