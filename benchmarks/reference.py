"""Other people's instances and best values, from a folder that the user names.

docs/benchmark.md says where its files come from, and how they are laid out.
"""

import csv
from functools import partial
from pathlib import Path

import cspbench
from benchmarks.timing import Case

_VISIT_COST = 50


def generalized(folder: Path) -> list[tuple[Case, int]]:
    """Return Golden et al.'s binary generalized instances, each with their best value."""
    rows = _rows(folder / "generalized-best.csv")
    return [
        (partial(with_demands, folder, r["instance"], int(r["k"])), int(r["best"])) for r in rows
    ]


def with_demands(folder: Path, name: str, k: int) -> cspbench.Instance:
    text = (folder / "neighbour-lists" / f"{name}.txt").read_text()
    lines = [line.split() for line in text.splitlines() if line.strip()]
    demands = lines[1 + 2 * int(lines[0][0])]
    sites = {label: {"demand": int(demand)} for label, demand in enumerate(demands, 1)}
    return cspbench.load(name, k=k, sites=sites, visit_cost=_VISIT_COST)


def clustered(folder: Path) -> list[tuple[Case, int]]:
    """Return GTSPLIB's instances, each with its published value."""
    files = folder / "gtsplib"
    return [
        (
            partial(cspbench.load, files / f"{row['instance']}.gtsp", exactly_once=True),
            int(row["best"]),
        )
        for row in _rows(files / "best.csv")
    ]


def one_way(folder: Path) -> list[tuple[Case, int]]:
    """Return the ATSP and AGTSP files, each with its published value."""
    cases = []
    for row in _rows(folder / "atsp" / "best.csv"):
        rule = {"k": 0} if ".atsp" in row["file"] else {"exactly_once": True}
        cases.append(
            (partial(cspbench.load, folder / "atsp" / row["file"], **rule), int(row["best"]))
        )
    return cases


def orienteering(folder: Path) -> list[tuple[Case, int]]:
    """Return OPLib's files, each with its published score."""
    files = folder / "oplib"
    return [
        (partial(cspbench.load, files / f"{row['instance']}.oplib"), int(row["best"]))
        for row in _rows(files / "best.csv")
    ]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))
