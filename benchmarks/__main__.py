"""Print the benchmark's tables as Markdown: `python -m benchmarks [SUITE]...`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from statistics import median

import click
import numpy as np
import yaml
from tabulate import tabulate

import cspbench
from benchmarks.graphs import tsplib, up_to
from benchmarks.timing import CP_SAT, Timing, measure
from cspbench.bundled import CONFIGS
from cspbench.execution.provenance import cpu_name

OURS = "CSP-Priced"
FASTEST_OF_THE_PAPER = "CSP-I&Fh"


def paper() -> None:
    """The paper's 48 instances, with a limit of 300 s"""
    configs = [yaml.safe_load((CONFIGS / f"{n}.yaml").read_text()) for n in ("small", "medium")]
    cases = [case for c in configs for case in product(c["instances"], c["k"])]
    instances = [cspbench.load(name, k=k) for name, k in cases]
    _compare(
        {
            OURS: measure(instances, OURS, 300),
            f"{OURS} with certificates": measure(instances, OURS, 300, certify=True),
            FASTEST_OF_THE_PAPER: measure(instances, FASTEST_OF_THE_PAPER, 300),
        }
    )


def rivals() -> None:
    """eil51, berlin52, st70, pr76 and kroA100 with k = 7, with a limit of 15 s"""
    instances = [cspbench.load(n, k=7) for n in ("eil51", "berlin52", "st70", "pr76", "kroA100")]
    methods = (OURS, FASTEST_OF_THE_PAPER, "Compact", CP_SAT)
    _compare({method: measure(instances, method, 15) for method in methods})


def hard() -> None:
    """Cases whose root leaves a gap, with a limit of 120 s"""
    cases = [("ch150", 8), ("pr152", 11), ("ts225", 7), ("gil262", 9), ("pr299", 9)]
    _list(measure(_load(cases), OURS, 120))


def sweep() -> None:
    """Every TSPLIB graph of up to 200 vertices, k from 3 to 15, with a limit of 5 s"""
    instances = _load(product(up_to(200), [0]))
    cases = [(i.name, k) for i in instances for k in range(3, min(15, i.n - 1) + 1)]
    _summarise(measure(_load(cases), OURS, 5))


def tsp() -> None:
    """Every TSPLIB graph of up to 150 vertices, k = 0, with a limit of 60 s"""
    _summarise(measure(_load(product(up_to(150), [0])), OURS, 60))


def scale() -> None:
    """2,000 random points, k = 7, with a limit of 60 s"""
    points = np.random.default_rng(0).integers(0, 100_000, (2000, 2))
    instance = cspbench.Instance.from_coordinates(points, k=7, decimals=0, name="random")
    _list(measure([instance], OURS, 60))


SUITES = {suite.__name__: suite for suite in (paper, rivals, hard, sweep, tsp, scale)}


def _load(cases: Iterable[tuple[str, int]]) -> list[cspbench.Instance]:
    return [cspbench.load(tsplib()[name], k=k) for name, k in cases]


def _compare(series: dict[str, list[Timing]]) -> None:
    by_case = defaultdict(list)
    for timing in (timing for timings in series.values() for timing in timings):
        by_case[timing.case].append(timing)
    for case, timings in by_case.items():
        if max(t.lb or 0 for t in timings) > min(t.ub or np.inf for t in timings):
            raise click.ClickException(f"the methods contradict each other on {case}")
    ours, rows = sum(timing.seconds for timing in series[OURS]), []
    for method, timings in series.items():
        proved, seconds = sum(t.is_proved for t in timings), sum(t.seconds for t in timings)
        ratio = f"{'' if proved == len(timings) else 'over '}{seconds / ours:.2f}"
        rows.append([method, f"{proved} of {len(timings)}", f"{seconds:.2f}", ratio])
    _print(rows, ["Method", "Proved", "Seconds", f"Times {OURS}"])


def _list(timings: list[Timing]) -> None:
    rows = [[t.case, t.lb, t.ub, t.nodes, f"{t.seconds:.1f}", f"{t.peak_mb:.0f}"] for t in timings]
    _print(rows, ["Instance", "LB", "UB", "Nodes", "Seconds", "Peak MB"])


def _summarise(timings: list[Timing]) -> None:
    seconds, slowest = [t.seconds for t in timings], max(timings, key=lambda t: t.seconds)
    row = [
        f"{sum(t.is_proved for t in timings)} of {len(timings)}",
        f"{sum(seconds):.1f}",
        f"{median(seconds):.2f}",
        f"{slowest.case}: {slowest.seconds:.1f} s",
        "; ".join(t.case for t in timings if not t.is_proved) or "none",
    ]
    _print([row], ["Proved", "Seconds", "Median", "Slowest", "Not proved"])


def _print(rows: Sequence[Sequence[object]], headers: list[str]) -> None:
    click.echo(tabulate(rows, headers, tablefmt="github", disable_numparse=True) + "\n")


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
def main(suites: tuple[str, ...]) -> None:
    """Run the named suites, or all. Leave the machine otherwise idle."""
    click.echo(f"cspbench {cspbench.__version__} on {cpu_name()}, one run at a time\n")
    for name in suites or SUITES:
        click.echo(f"### {SUITES[name].__doc__}\n")
        SUITES[name]()


if __name__ == "__main__":
    main()
