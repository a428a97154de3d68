"""The check of a certificate, in integer arithmetic. docs/certificates.md gives the argument."""

import math
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.budget import UnservedWeight
from cspbench.problem.model import Problem
from cspbench.problem.objective import Cost
from cspbench.problem.tour import check_tour
from cspbench.problem.walking import CostAndWalks
from cspbench.proof.allowance import Allowance
from cspbench.proof.certificate import decode
from cspbench.proof.claim import Claim, check_short_tours, worst_objective
from cspbench.proof.division import read_for_cycles
from cspbench.proof.fields import LimitError, at, integer, require, vertices
from cspbench.proof.tree import Progress
from cspbench.proof.unserved import BudgetClaim
from cspbench.proof.walks import WalkingClaim

__all__ = ["Progress", "Proved", "check_certificate", "is_within_limits"]

_CLAIMS: dict[str, type[Claim]] = {
    Cost.name: Claim,
    UnservedWeight.name: BudgetClaim,
    CostAndWalks.name: WalkingClaim,
}


@dataclass(frozen=True)
class Proved:
    """The optimum lies between these. They are values of the problem's objective.

    `ub` is None if the certificate has no tour, and `lb` is infinite if it proves that none exists.
    """

    lb: float
    ub: float | None

    @property
    def no_tour(self) -> bool:
        return self.lb == math.inf


def check_certificate(
    problem: Problem, data: bytes, progress: Progress = lambda done, total: None
) -> Proved:
    """Return what a certificate proves, in the problem's integer units.

    Raises:
        CheckError: At the first step that fails.
    """
    _check_the_problem(problem)
    allowance = Allowance(len(data), problem)
    content = decode(data, allowance)
    if content.get("fingerprint") != problem.fingerprint:
        stated = f"n = {content.get('n')!r:.10}, k = {content.get('k')!r:.10}"
        others = "other costs or cover sets, or other sites, ends or budget"
        raise CheckError(f"it is for {others} (it states {stated})")
    if problem.has_rounds:
        return Proved(*_for_rounds().bounds_on_plans(problem, content, allowance, progress))
    with at("tour"):
        ub = _check_its_tour(problem, content.get("tour"), content.get("ub"))
    above = worst_objective(problem) + 1 if ub is None else ub
    lb = integer(content.get("lb"), "the lower bound", below=above + 1)
    check_short_tours(problem, lb)
    read_for_cycles(claim_of(problem, lb), content, allowance).check(progress)
    return Proved(math.inf if ub is None and lb == above else lb, ub)


def is_within_limits(problem: Problem, data: bytes) -> bool:
    """Whether a certificate is small enough to be checked. This reads it, and takes no step."""
    allowance = Allowance(len(data), problem)
    try:
        content = decode(data, allowance)
        if problem.has_rounds:
            _for_rounds().read_proof(problem, content["lb"], content, allowance)
        else:
            read_for_cycles(claim_of(problem, content["lb"]), content, allowance)
    except LimitError:
        return False
    return True


def claim_of(problem: Problem, lb: int) -> Claim:
    return _CLAIMS[problem.objective.name](problem, lb)


def _for_rounds() -> ModuleType:
    """Load that code only now, so that whoever checks one tour has none of it to trust."""
    from cspbench.proof.rounds import checker

    return checker


def _check_the_problem(problem: Problem) -> None:
    """Refuse what the argument or the arithmetic does not cover."""
    require(problem.stops <= np.iinfo(np.int16).max, "there are too many stops")
    _CLAIMS[problem.objective.name].check_limits(problem)


def _check_its_tour(problem: Problem, tour: object, stated: object) -> int | None:
    if tour is None and stated is None:
        return None
    ub = check_tour(problem, vertices(tour, "the tour", problem.stops))
    require(stated == ub, f"its {problem.objective.noun} is {ub}, not {stated!r:.30}")
    return ub
