"""One run of CSP-Priced, from a problem to its outcome."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from cspbench.contract import Context, Outcome, report_nothing
from cspbench.errors import NoTourError
from cspbench.priced.certify import write_certificate
from cspbench.priced.districts.whole_map import Divisions, WholeMapSearch
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.network import build_network, rank_along
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.plain_cases import close_if_plain
from cspbench.priced.tree.search import Search
from cspbench.priced.tree.shared import Tree
from cspbench.priced.tree.threads import run_together
from cspbench.problem.model import Problem
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour, tour_cost

_FIRST_STEPS = 3  # of the heuristic, for each vertex


def run(problem: Problem, context: Context) -> Outcome:
    network = build_network(problem)
    incumbent = Incumbent(network, context, problem.depot if problem.is_path else None)
    tree = Tree(network, incumbent)
    frontier, divisions = tree.frontier, Divisions(problem, tree)

    def prove() -> bytes:
        return write_certificate(problem, tree, divisions.best)

    if context.certify:
        context.keep_prover(prove)
    if (short := context.short_tour) is not None:
        # It may be a stop with no road, whose sets the network does not know.
        incumbent.keep(np.array(short), tour_cost(problem, short), check_tour(problem, short))
    elif problem.budget is not None and not problem.required:  # or one stop would be a tour
        _explain_a_short_budget(problem, context)
    searches = []
    if not close_if_plain(frontier.root, network, incumbent):
        searches = _search(tree, divisions, context)
    if not len(incumbent.tour) and frontier.is_closed:
        _explain_a_short_budget(problem, context)
        return Outcome(lb=math.inf, certificate=prove() if context.certify else None)
    return Outcome(
        tour=incumbent.reported or None,
        lb=frontier.lower_bound,
        nodes=frontier.taken if searches else 0,
        root_lb=frontier.root.bound,
        root_lp=searches[0].bounder.root_value if searches else None,
        statistics=_statistics(searches, divisions) if searches else {},
        certificate=prove() if context.certify else None,
    )


def _search(tree: Tree, divisions: Divisions, context: Context) -> list[WholeMapSearch]:
    network, incumbent = tree.network, tree.incumbent
    rngs = [np.random.default_rng([context.seed, thread]) for thread in range(context.threads)]
    heuristics = [Heuristic(network, rng, incumbent) for rng in rngs]
    with suppress(OutOfTimeError):
        heuristics[0].start(_FIRST_STEPS * len(network.costs))
    rank = rank_along(network, incumbent.tour)
    searches = [
        WholeMapSearch(tree, divisions, heuristic, rank, rng, context.certify)
        for heuristic, rng in zip(heuristics, rngs, strict=True)
    ]
    run_together(searches, incumbent)
    if incumbent.has_budget and len(incumbent.tour):
        heuristics[0].polish()
    return searches


def _explain_a_short_budget(problem: Problem, context: Context) -> None:
    """If a tour would exist with more to spend, raise an error that says how much would do."""
    if problem.budget is None:
        return
    unlimited = replace(problem, budget=None, demands=np.zeros_like(problem.demands))
    tour = best_short_tour(unlimited)
    if problem.required:
        quiet = replace(context, certify=False, report=report_nothing, short_tour=tour)
        outcome = run(unlimited, quiet)
        if outcome.lb == math.inf:
            return
        tour = None if outcome.tour is None else list(outcome.tour)
    what = "the required stops" if problem.required else "any visit"
    fault = f"no tour exists: the budget of {problem.in_user_units(problem.budget)}"
    enough = "" if tour is None else f"; {problem.in_user_units(tour_cost(problem, tour))} would do"
    raise NoTourError(f"{fault} is below the cost of {what}{enough}")


def _statistics(searches: Sequence[Search], divisions: Divisions) -> dict[str, Any]:
    districts = [] if divisions.best is None else divisions.best.searches
    return {
        "districts": len(districts),
        "district_nodes": sum(search.tree.frontier.taken for search in districts),
        "cuts": dict(sum((search.separator.pool.found for search in searches), Counter[str]())),
        "separation_seconds": sum(search.separator.seconds for search in searches),
        "rounds": sum(search.bounder.rounds for search in searches),
        "pivots": sum(search.pivots for search in searches),
        "first_order_steps": sum(search.steps for search in searches),
    }
