"""What the benchmark runs. A suite's docstring is the heading of its table."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import click
import yaml

from benchmarks import fleet, fleet_seats, loading, made_up, places, reference, stored_runs, tables
from benchmarks.experiments import measure_experiment
from benchmarks.graphs import tsplib, up_to, vertices
from benchmarks.timing import CP_SAT, OURS, ROOT, Case, Timing, load, measure, source_of

FASTEST_OF_THE_PAPER = "CSP-I&Fh"
HALF_OF_THE_TOWN = 96_000  # of what our best tour costs in the large town of `towns`


@dataclass(frozen=True)
class Suites:
    beside: str | None  # a commit to compare with
    reference: Path | None
    at_most: float  # seconds for a run, whatever its suite allows
    jobs: int  # runs at once

    def paper(self) -> None:
        """The paper's 48 instances, with a limit of 300 s"""
        cases = _of_configs("small", "medium")
        tables.totals({**self._both(cases, 300), "Without certificates": self._measure(cases, 300)})

    def rivals(self) -> None:
        """eil51, berlin52, st70, pr76 and kroA100 with k = 7, with a limit of 15 s"""
        cases = _graphs(product(("eil51", "berlin52", "st70", "pr76", "kroA100"), [7]))
        methods = (OURS, FASTEST_OF_THE_PAPER, "Compact", CP_SAT)
        tables.totals({method: self._measure(cases, 15, method=method) for method in methods})

    def sweep(self) -> None:
        """Every TSPLIB graph of up to 200 vertices, k from 3 to 15, with a limit of 5 s"""
        pairs = [(name, k) for name in up_to(200) for k in range(3, min(16, vertices(name)))]
        tables.totals(self._both(_graphs(pairs), 5))

    def clustered(self) -> None:
        """pr152, k from 3 to 9, with a limit of 60 s"""
        tables.totals(self._both(_graphs(product(["pr152"], range(3, 10))), 60))

    def tsp(self) -> None:
        """Every TSPLIB graph of up to 150 vertices, k = 0, with a limit of 60 s"""
        tables.totals(self._both(_graphs(product(up_to(150), [0])), 60))

    def large(self) -> None:
        """The 27 large instances, with a limit of 300 s"""
        run = partial(measure_experiment, "large", min(300, self.at_most), self.jobs)
        tables.each(self._of_each_version(run))

    def thousand(self) -> None:
        """TSPLIB graphs of about 1,000 vertices, with a limit of 300 s"""
        tables.each(self._both(_graphs([("pr1002", 7), ("u1060", 9), ("vm1084", 11)]), 300))

    def scale(self) -> None:
        """2,000 random points, with limits of 5 and 60 s"""
        for limit in (5, 60):
            tables.each(self._both([partial(made_up.random_points, 2000, 7)], limit))

    def huge(self) -> None:
        """10,000 random points, with a limit of 600 s"""
        tables.each(self._both([partial(made_up.random_points, 10_000, 7)], 600))

    def threads(self) -> None:
        """Large instances that one thread proves in 30 to 300 s"""
        cases = _graphs([("ali535", 9), ("gr666", 9), ("gr666", 11)])
        counts = {"2 threads": 2, "1 thread": 1}
        tables.totals(
            {n: self._measure(cases, 300, threads=t, certify=True) for n, t in counts.items()}
        )

    def first(self) -> None:
        """The first solve after installing, which compiles"""
        rows = []
        for name, commit in self._versions().items():
            with tempfile.TemporaryDirectory() as cache:
                rows.append([name, *(_solve_once(g, commit, cache) for g in ("kroA200", "att532"))])
        tables.show(rows, ["", "Seconds for kroA200", "Then for att532"])

    def generalized(self) -> None:
        """Golden et al.'s 48 binary generalized instances, with a limit of 240 s"""
        self._against_published(reference.generalized(self._folder()), 240)

    def gtsplib(self) -> None:
        """GTSPLIB, with exactly one visit to a cluster, and a limit of 120 s"""
        self._against_published(reference.clustered(self._folder()), 120)

    def towns(self) -> None:
        """Made-up towns with a depot and visit costs, with a limit of 300 s"""
        small = [partial(made_up.town, 200, 5000, radius) for radius in (600, 900, 1500)]
        cases = [*small, partial(made_up.town, 1000, 50_000, 450)]
        tables.each({OURS: self._measure(cases, 300, certify=True)})

    def shapes(self) -> None:
        """Tight groups, wide cover sets and demands, with a limit of 60 s"""
        tables.each(self._both([made_up.tight_groups], 5))
        wide = _graphs([("pr1002", 100), ("pr1002", 300)])
        graphs = [tsplib()[name] for name in ("pr1002", "nrw1379")]
        demands = [partial(load, graph, k=15, demand=3) for graph in graphs]
        tables.each(self._both([made_up.tight_groups, *wide, *demands], 60))

    def transit(self) -> None:
        """The stops of Porto Alegre in 60 s, and of São Paulo in 240 s"""
        for city, radius, limit in (("porto-alegre", 0.5, 60), ("sao-paulo", 0.8, 240)):
            tables.each(self._both([partial(places.transit, self._folder(), city, radius)], limit))

    def roads(self) -> None:
        """Helsinki's one-way roads beside CP-SAT, and San Francisco, with a limit of 120 s"""
        folder = self._folder()
        buses = [partial(places.bus_stops, folder, radius) for radius in (300, 200)]
        buses.append(partial(places.bus_stops, folder, 300, end=40))
        draws = [partial(places.some_kerbs, folder, 250, 140, seed) for seed in range(5)]
        for cases in (buses, draws):
            ours = self._measure(cases, 120, certify=True)
            series = {OURS: ours, CP_SAT: self._measure(cases, 120, method=CP_SAT)}
            tables.each(series)
            tables.totals(series)
        cases = [partial(places.kerbs, folder, radius) for radius in (150, 250)]
        cases.append(partial(places.san_francisco, folder))
        tables.each({OURS: self._measure(cases, 120, certify=True)})

    def atsp(self) -> None:
        """TSPLIB's ATSP and GTSPLIB's AGTSP files, with a limit of 120 s"""
        self._against_published(reference.one_way(self._folder()), 120)

    def budgets(self) -> None:
        """The weight served in Helsinki in 120 s, and in a made-up town in 300 s"""
        kinds = (places.bus_stops, 300), (places.kerbs, 250)
        cases = [
            partial(place, self._folder(), radius, budget=budget)
            for (place, radius), budget in product(kinds, (600, 900))
        ]
        tables.each({OURS: self._measure(cases, 120, certify=True)})
        town = partial(made_up.town_with_a_budget, 1000, 50_000, 450, HALF_OF_THE_TOWN)
        tables.each({OURS: self._measure([town], 300, certify=True)})

    def oplib(self) -> None:
        """The scores of OPLib's orienteering instances, with a limit of 60 s"""
        self._against_published(reference.orienteering(self._folder()), 60)

    def fleet(self) -> None:
        """Several rounds: the multi-vehicle benchmark, Helsinki and a made-up town"""
        fleet.report(self._folder(), self.at_most, self.jobs)

    def seats(self) -> None:
        """Seats: school buses, CVRPLIB, Helsinki and a made-up town"""
        fleet_seats.report(self._folder(), self.at_most, self.jobs)

    def files(self) -> None:
        """Loading large files"""
        loading.main([], standalone_mode=False)

    def stored(self) -> None:
        """Commands on many stored runs"""
        stored_runs.main([], standalone_mode=False)

    def _measure(self, cases: Sequence[Case], limit: float, **choices: Any) -> list[Timing]:
        return measure(cases, min(limit, self.at_most), jobs=self.jobs, **choices)

    def _versions(self) -> dict[str, str | None]:
        return {OURS: None} | ({f"At {self.beside}": self.beside} if self.beside else {})

    def _both(self, cases: Sequence[Case], limit: float) -> tables.Series:
        return self._of_each_version(lambda c: self._measure(cases, limit, commit=c, certify=True))

    def _of_each_version(self, run: Callable[[str | None], list[Timing]]) -> tables.Series:
        """The other commit goes first, so that one which cannot run fails at once."""
        series = {name: run(commit) for name, commit in reversed(self._versions().items())}
        return dict(reversed(series.items()))

    def _folder(self) -> Path:
        if self.reference is None:
            raise click.UsageError("this suite needs a folder of reference files: --reference")
        return self.reference

    def _against_published(self, published: list[tuple[Case, int]], limit: float) -> None:
        cases, values = zip(*published, strict=True)
        timings = self._measure(cases, limit, certify=True)
        tables.each({OURS: timings}, values)
        tables.against(timings, values)


def _of_configs(*names: str) -> list[Case]:
    configs = [yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text()) for name in names]
    pairs = (pair for config in configs for pair in product(config["instances"], config["k"]))
    return [partial(load, name, k=k) for name, k in pairs]


def _graphs(pairs: Iterable[tuple[str, int]]) -> list[Case]:
    return [partial(load, tsplib()[name], k=k) for name, k in pairs]


def _solve_once(graph: str, commit: str | None, cache: str) -> str:
    command = [sys.executable, "-m", "cspbench", "solve", graph, "-k", "7", "--time-limit", "0.1"]
    environment, started = {**os.environ, "NUMBA_CACHE_DIR": cache}, time.monotonic()
    subprocess.run(command, cwd=source_of(commit), env=environment, check=True, capture_output=True)
    return f"{time.monotonic() - started:.0f}"
