"""The plan in a certificate for several rounds, and the choice among the proofs of its bound."""

import math
from typing import Any, Protocol

from cspbench.problem.model import Problem
from cspbench.problem.objective import Cost
from cspbench.problem.rounds import check_rounds, rounds_of
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import at, integer, integers, require
from cspbench.proof.rounds.columns import ColumnProof
from cspbench.proof.rounds.network import FAR, Network
from cspbench.proof.rounds.relaxed import CircuitProof, OneTourProof
from cspbench.proof.tree import Progress

_WORK_FOR_A_ROUND = 500
_MEMORY_FOR_A_RIDER = 150  # and a round that it may board


class PlanProof(Protocol):
    """Is read when it is made. Its check shows that no plan costs less than `lb`."""

    def __init__(self, problem: Problem, lb: int, proof: object, allowance: Allowance) -> None: ...

    def check(self, progress: Progress) -> None: ...


_PROOFS: dict[str, type[PlanProof]] = {
    "columns": ColumnProof,
    "one_tour": OneTourProof,
    "circuit": CircuitProof,
}


def bounds_on_plans(
    problem: Problem, content: dict[str, Any], allowance: Allowance, progress: Progress
) -> tuple[float, int | None]:
    """Return the lower bound, which is infinite if there is no plan, and the plan's cost."""
    is_known = isinstance(problem.objective, Cost) and not problem.open
    require(is_known, "there are no certificates for rounds with a budget, walks or an open end")
    with at("plan"):
        ub = _check_its_plan(problem, content.get("tour"), content.get("ub"), allowance)
    lb = integer(content.get("lb"), "the lower bound", below=FAR if ub is None else ub + 1)
    read_proof(problem, lb, content, allowance).check(progress)
    return math.inf if ub is None and lb > Network(problem, allowance).dearest_plan() else lb, ub


def read_proof(
    problem: Problem, lb: int, content: dict[str, Any], allowance: Allowance
) -> PlanProof:
    kinds = [kind for kind in _PROOFS if kind in content]
    require(len(kinds) == 1, f"it must have exactly one of the proofs {', '.join(_PROOFS)}")
    return _PROOFS[kinds[0]](problem, lb, content[kinds[0]], allowance)


def _check_its_plan(
    problem: Problem, tour: object, stated: object, allowance: Allowance
) -> int | None:
    if tour is None and stated is None:
        return None
    stops = integers(tour, "the plan", problem.stops)
    # The instance bounds the rest, but not how often the ends are repeated.
    repeats = len(stops) - len(set(stops))
    allowance.spend(repeats * _WORK_FOR_A_ROUND)
    if problem.capacity is not None:
        at_the_depot = int(problem.covers[problem.depot].sum())
        allowance.hold(repeats * (2 * problem.n + _MEMORY_FOR_A_RIDER * at_the_depot))
    ub = check_rounds(problem, rounds_of(problem, stops))
    require(stated == ub, f"its cost is {ub}, not {stated!r:.30}")
    return ub
