"""Real places, from the folder of reference files. docs/benchmark.md says what it holds."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import cspbench

_KERB_DEPOT = 6


def bus_stops(folder: Path, radius: float, **options: Any) -> cspbench.Instance:
    return _helsinki(folder, "bus", "bus-drive.json", "bus-walk.json.gz", 1, radius, options)


def kerbs(folder: Path, radius: float, **options: Any) -> cspbench.Instance:
    tables = "kerb-drive.json.gz", "kerb-walk.csv.gz"
    return _helsinki(folder, "kerb", *tables, _KERB_DEPOT, radius, options)


def some_kerbs(folder: Path, radius: float, count: int, seed: int) -> cspbench.Instance:
    """Draw the other stops at random. The depot stays."""
    whole = kerbs(folder, radius)
    others = [label for label in whole.labels[: whole.stops] if label != _KERB_DEPOT]
    barred = np.random.default_rng(seed).permutation(others)[count - 1 :].tolist()
    drawn = kerbs(folder, radius, sites={label: {"visit": "never"} for label in barred})
    return replace(drawn, name=f"{count} kerbs, radius {radius}, draw {seed}")


def county(folder: Path, **options: Any) -> cspbench.Instance:
    """The stops of North Lincolnshire's mobile library, each for the homes within 1.5 km."""
    files = folder / "lincolnshire"
    return cspbench.load(
        files / "north_lincolnshire.csv",
        homes=files / "centroids.csv",
        distance="great-circle",
        radius=1.5,
        depot=1,
        skip_unreachable=True,
        **options,
    )


def san_francisco(folder: Path) -> cspbench.Instance:
    files = folder / "san-francisco"
    return cspbench.load(
        files / "SF_store_site_16_longlat.csv",
        homes=files / "SF_demand_205_centroid_uniform_weight.csv",
        reach=files / "SF_network_distance_candidateStore_16_censusTract_205_new.csv",
        radius=5000,
    )


def transit(folder: Path, city: str, radius: float) -> cspbench.Instance:
    instance = cspbench.load(folder / "transit" / f"{city}.csv", radius=radius)
    return replace(instance, name=f"{city}, radius {radius}")


def _helsinki(
    folder: Path, kind: str, drive: str, walk: str, depot: int, radius: float, options: dict
) -> cspbench.Instance:
    files = folder / "helsinki"
    instance = cspbench.load(
        files / f"{kind}-stops.csv",
        homes=files / "homes.csv",
        travel=files / drive,
        reach=files / walk,
        radius=radius,
        depot=depot,
        skip_unreachable=True,
        **options,
    )
    told = "".join(f", {key} {value}" for key, value in options.items() if key != "sites")
    return replace(instance, name=f"Helsinki's {kind} stops, radius {radius}{told}")
