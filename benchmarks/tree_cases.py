"""Choose the cases of configs/tree.yaml: `python -m benchmarks.tree_cases`.

The rule reads two numbers of a case, its optimum and an LP bound. No methodology's search has a
part in either.
"""

import math
import sys
from collections.abc import Iterator
from itertools import islice

import yaml

import cspbench
from cspbench.bundled import CONFIGS
from cspbench.mip.choice import load_solver
from cspbench.mip.interface import Row, Search, Values
from cspbench.paper.covers import Covers
from cspbench.paper.exact import separate_exactly
from cspbench.paper.formulation import Formulation
from cspbench.paper.selection import select

KS = range(1, 7)
LEAST_GAP = 0.5  # in percent of the optimum
CASES = 14


class _Exhausted(Exception):  # noqa: N818 - an end, not an error
    """Carries the LP's value out of the solver."""


class _RootOnly:
    """Separates (7) to (9) exactly, and ends the solve when none is violated."""

    cuts_fractional_points = True

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        self._covers = Covers(formulation.instance.covers)

    def lazy_rows(self, values: Values) -> list[Row]:
        return self.cutting_planes(values, at_root=True)

    def cutting_planes(self, values: Values, at_root: bool) -> list[Row]:
        formulation = self._formulation
        point = formulation.point(values)
        if cuts := select(separate_exactly(self._covers, point, ci=False), point):
            return [formulation.row(cut) for cut in cuts]
        raise _Exhausted(float(formulation.instance.costs[point.tails, point.heads] @ point.x))


def common_bound(instance: cspbench.Instance) -> float:
    """Return the LP bound of (1) to (3) and (7) to (9), which all four methodologies reach."""
    formulation = Formulation(instance)
    search = Search(
        deadline=math.inf,
        seed=0,
        on_solution=lambda values: None,
        on_progress=lambda bound, nodes: None,
        separation=_RootOnly(formulation),
    )
    try:
        return load_solver("scip").solve(formulation.program(), search).bound
    except _Exhausted as end:
        return float(end.args[0])


def _candidates() -> list[cspbench.Instance]:
    graphs = yaml.safe_load((CONFIGS / "small.yaml").read_text(encoding="utf-8"))["instances"]
    instances = [cspbench.load(graph, k=k) for graph in graphs for k in KS]
    return sorted(instances, key=lambda instance: (instance.n, instance.name, instance.k))


def _cases_with_a_gap() -> Iterator[cspbench.Instance]:
    for instance in _candidates():
        optimum, bound = cspbench.solve(instance, "CSP-Priced").ub, common_bound(instance)
        assert optimum is not None
        gap = 100 * (optimum - bound) / optimum
        print(
            f"{instance.name}, k = {instance.k}: LP {bound:.1f}, optimum {optimum}, gap {gap:.2f}%",
            file=sys.stderr,
        )
        if gap >= LEAST_GAP:
            yield instance


def main() -> None:
    ks: dict[str, list[int | None]] = {}
    for instance in islice(_cases_with_a_gap(), CASES):
        ks.setdefault(instance.name, []).append(instance.k)
    print("instances:")
    for graph, chosen in ks.items():
        print(f"  - {{path: {graph}, k: {chosen}}}")


if __name__ == "__main__":
    main()
