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

import cspbench
from benchmarks import loading, made_up, reference, stored_runs, tables
from benchmarks.experiments import measure_experiment
from benchmarks.graphs import tsplib, up_to, vertices
from benchmarks.timing import CP_SAT, OURS, ROOT, Case, Timing, measure, source_of

FASTEST_OF_THE_PAPER = "CSP-I&Fh"


@dataclass(frozen=True)
class Suites:
    beside: str | None  # a commit to compare with
    reference: Path | None
    at_most: float  # seconds for a run, whatever its suite allows
    jobs: int  # of the suite `large`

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
                rows.append([name, *(_solve_once(g, commit, cache) for g in ("eil51", "att532"))])
        tables.show(rows, ["", "Seconds for eil51", "Then for att532"])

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

    def files(self) -> None:
        """Loading large files"""
        loading.main([], standalone_mode=False)

    def stored(self) -> None:
        """Commands on many stored runs"""
        stored_runs.main([], standalone_mode=False)

    def _measure(self, cases: Sequence[Case], limit: float, **choices: Any) -> list[Timing]:
        return measure(cases, min(limit, self.at_most), **choices)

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
        tables.each({OURS: self._measure(cases, limit, certify=True)}, values)


def _of_configs(*names: str) -> list[Case]:
    configs = [yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text()) for name in names]
    pairs = (pair for config in configs for pair in product(config["instances"], config["k"]))
    return [partial(cspbench.load, name, k=k) for name, k in pairs]


def _graphs(pairs: Iterable[tuple[str, int]]) -> list[Case]:
    return [partial(cspbench.load, tsplib()[name], k=k) for name, k in pairs]


def _solve_once(graph: str, commit: str | None, cache: str) -> str:
    command = [sys.executable, "-m", "cspbench", "solve", graph, "-k", "7", "--time-limit", "0.1"]
    environment, started = {**os.environ, "NUMBA_CACHE_DIR": cache}, time.monotonic()
    subprocess.run(command, cwd=source_of(commit), env=environment, check=True, capture_output=True)
    return f"{time.monotonic() - started:.0f}"
