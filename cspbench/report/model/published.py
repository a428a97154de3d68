"""The figures in the two tables of Maziero, Usberti and Cavellucci (arXiv 2104.01173)."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from cspbench.bundled import INSTANCES
from cspbench.instance.load import load

PAPER = "Maziero, Usberti and Cavellucci (arXiv 2104.01173)"
PAPER_SETTING = "C++ and Gurobi on an Intel Xeon E5-2630 at 2.2 GHz"
PAPER_LIMIT = 3600
QUOTED_METHOD = "SRS"


@dataclass(frozen=True)
class Work:
    """A work that reached best known tours. A table names it by its letter."""

    letter: str
    citation: str


_WORKS = {
    "golden2012generalized": Work(
        "a",
        "Golden, Naji-Azimi, Raghavan, Salari and Toth (2012), "
        "The generalized covering salesman problem",
    ),
    "salari2012integer": Work(
        "b",
        "Salari and Naji-Azimi (2012), "
        "An integer programming-based local search for the covering salesman problem",
    ),
    "salari2015combining": Work(
        "c",
        "Salari, Reihaneh and Sabbagh (2015), Combining ant colony optimization algorithm and "
        "dynamic programming technique for solving the covering salesman problem",
    ),
    "venkatesh2019multi": Work(
        "d",
        "Venkatesh, Srivastava and Singh (2019), A multi-start iterated local search algorithm "
        "with variable degree of perturbation for the covering salesman problem",
    ),
}


@dataclass(frozen=True)
class PublishedRun:
    """One cell of the paper's tables, as printed."""

    lb: int | None
    gap: float | None
    seconds: int

    @property
    def proved(self) -> bool:
        return self.gap == 0


@dataclass(frozen=True, kw_only=True)
class Published:
    """One row of the paper's tables."""

    position: int
    best_ub: int
    references: tuple[Work, ...]
    runs: Mapping[str, PublishedRun]

    @property
    def best_lb(self) -> int:
        return max(run.lb or 0 for run in self.runs.values())


def find_published(fingerprint: str, n: int) -> Published | None:
    """Return the paper's row for the instance with this content, whatever it is called."""
    return _by_fingerprint(n).get(fingerprint)


def is_named_in_paper(name: str, k: int | None) -> bool:
    return (name, k) in _rows()


@cache
def paper_methods() -> list[str]:
    """Return the paper's methodologies in the order of its columns."""
    names = dict.fromkeys(name for row in _rows().values() for name in row.runs)
    return [name for name in names if name != QUOTED_METHOD]


@cache
def _by_fingerprint(n: int) -> dict[str, Published]:
    # A TSPLIB name ends in its number of vertices, so most graphs need not be loaded.
    return {
        load(INSTANCES / f"{name}.tsp", k).fingerprint: row
        for (name, k), row in _rows().items()
        if name.endswith(str(n))
    }


@cache
def _rows() -> dict[tuple[str, int], Published]:
    cells: dict[tuple[str, int], list[dict[str, str]]] = {}
    with (INSTANCES / "published.csv").open(encoding="utf-8", newline="") as file:
        for cell in csv.DictReader(file):
            cells.setdefault((cell["instance"], int(cell["k"])), []).append(cell)
    return {
        key: Published(
            position=position,
            best_ub=int(row[0]["best_ub"]),
            references=tuple(_WORKS[work] for work in row[0]["references"].split()),
            runs={cell["method"]: _run(cell) for cell in row},
        )
        for position, (key, row) in enumerate(cells.items())
    }


def _run(cell: Mapping[str, str]) -> PublishedRun:
    if not cell["lb"]:
        return PublishedRun(None, None, int(cell["seconds"]))
    return PublishedRun(int(cell["lb"]), float(cell["gap_percent"]), int(cell["seconds"]))
