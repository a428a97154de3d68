"""One run of CSP-Priced, from a problem to its outcome."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cspbench.contract import Context, Outcome, report_nothing
from cspbench.errors import NoTourError
from cspbench.memory import return_free_memory, seldom_collecting
from cspbench.priced.certify import write_certificate
from cspbench.priced.districts.whole_map import Divisions, WholeMapSearch
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.network import rank_along, tour_length
from cspbench.priced.objectives.choice import objective_of
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.bounded import BoundedSearch
from cspbench.priced.tree.plain_cases import close_if_plain
from cspbench.priced.tree.search import TreeSearch
from cspbench.priced.tree.shared import SearchTree
from cspbench.priced.tree.threads import run_together
from cspbench.problem.model import Problem
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour

_FIRST_STEPS = 3  # of the heuristic, for each vertex
_LEAST_EFFORT = 200_000  # for a second search, or it could not end after a first that was trivial
_SECONDS_FOR_A_STOP, _SHARE_FOR_THE_TREE, _MOST_SHARE = 0.0004, 0.008, 0.08  # to write a proof


class Searches:
    """Those of one run: one for each thread, and new ones whenever the objective has grown."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem, self._context, self._rngs = problem, context, _rngs(context)
        start = problem.depot if problem.is_path else None
        self.incumbent = Incumbent(objective_of(problem), context, start)
        self.trees = [SearchTree(self.incumbent)]
        self.divisions = Divisions(problem, self.trees[0])
        self.made: list[TreeSearch] = []

    def prove(self) -> bytes:
        """End the searches, and certify their bound."""
        if (division := self.divisions.best) is not None:  # A large proof needs the room.
            for search in (*self.made, *division.searches):
                search.retire()
            return_free_memory()
        with seldom_collecting():
            return write_certificate(self._problem, self.trees, division)

    def search(self) -> None:
        """Start from the context's short tour, and go on until the proof or the deadline."""
        incumbent = self.incumbent
        if (short := self._context.short_tour) is not None:
            length = tour_length(incumbent.objective.network, np.array(short))
            # It may be a stop with no road, whose sets the network does not know.
            incumbent.keep(np.array(short), length, check_tour(self._problem, short))
        if close_if_plain(self.trees[0].frontier.root, incumbent):
            return
        heuristics = [Heuristic(rng, incumbent) for rng in self._rngs]
        with suppress(OutOfTimeError):
            heuristics[0].start(_FIRST_STEPS * self._problem.stops)
        if (sequel := incumbent.objective.grown(incumbent.tour, None, 0)) is None:
            sequel = self._with(heuristics)
        while sequel is not None:
            incumbent.resume(sequel)
            self.trees.append(tree := SearchTree(incumbent))
            tree.frontier.floor = self.trees[-2].frontier.lower_bound
            self.divisions = Divisions(self._problem, tree)
            sequel = self._with([Heuristic(rng, incumbent) for rng in self._rngs])

    def _with(self, heuristics: list[Heuristic]) -> PricedObjective | None:
        tree, certify = self.trees[-1], self._context.certify
        rank = rank_along(tree.network, self.incumbent.tour)
        searches = [
            WholeMapSearch(tree, self.divisions, heuristic, rank, rng, certify)
            for heuristic, rng in zip(heuristics, self._rngs, strict=True)
        ]
        self.made += searches
        run_together(searches, self.incumbent)
        return tree.sequel


def run(problem: Problem, context: Context) -> Outcome:
    if context.certify and context.time_limit < math.inf:
        context = replace(context, deadline=context.deadline - _time_to_prove(problem, context))
    searches = Searches(problem, context)
    incumbent, objective = searches.incumbent, searches.incumbent.objective
    if context.certify:
        context.keep_prover(searches.prove)
    searches.search()
    made, frontier = searches.made, searches.trees[-1].frontier
    statistics = _statistics(made, searches.divisions) if made else {}
    nodes = frontier.taken if made else 0
    if len(incumbent.tour):
        incumbent.report_bound(frontier.lower_bound, nodes)
        effort = max(sum(search.whole_effort for search in made), _LEAST_EFFORT)
        again = partial(_search_again, incumbent, context, effort)
        statistics |= objective.conclude(incumbent, frontier.is_closed, again)
    elif frontier.is_closed:
        if (cause := objective.why_no_tour(partial(_quietly, context))) is not None:
            raise NoTourError(f"no tour exists: {cause}")
        return Outcome(lb=math.inf, certificate=searches.prove() if context.certify else None)
    return Outcome(
        tour=incumbent.reported or None,
        lb=frontier.lower_bound,
        nodes=nodes,
        root_lb=max(tree.frontier.root.bound for tree in searches.trees),
        root_lp=made[-context.threads].bounder.root_value if made else None,
        statistics=statistics,
        certificate=searches.prove() if context.certify else None,
    )


def _time_to_prove(problem: Problem, context: Context) -> float:
    """Return about the seconds to write a certificate: its root, and a tree that grew all along."""
    root, limit = _SECONDS_FOR_A_STOP * problem.stops, context.time_limit
    return min(root + _SHARE_FOR_THE_TREE * limit, _MOST_SHARE * limit)


def _search_again(
    first: Incumbent, context: Context, effort: float, objective: PricedObjective
) -> bool:
    """Look for a shorter tour of the same value, and return whether there is no other."""

    def pass_on(**progress: object) -> None:
        first.keep(second.tour, second.length, first.value)

    # The first proof counts only if it is returned in time, with its certificate.
    deadline = time.monotonic() + context.seconds_left() / 2
    second = Incumbent(objective, replace(context, report=pass_on, deadline=deadline))
    second.keep(first.tour, first.length, first.length)
    tree = SearchTree(second)
    if not close_if_plain(tree.frontier.root, second):
        rank, each = rank_along(tree.network, second.tour), effort / context.threads
        run_together([BoundedSearch(tree, rank, rng, each) for rng in _rngs(context)], second)
    return tree.frontier.is_closed


def _quietly(context: Context, other: Problem) -> Outcome:
    short = best_short_tour(other)
    return run(other, replace(context, certify=False, report=report_nothing, short_tour=short))


def _rngs(context: Context) -> list[np.random.Generator]:
    return [np.random.default_rng([context.seed, thread]) for thread in range(context.threads)]


def _statistics(searches: Sequence[TreeSearch], divisions: Divisions) -> dict[str, Any]:
    districts = [] if divisions.best is None else divisions.best.searches
    return {
        "districts": len(districts),
        "district_nodes": sum(search.tree.frontier.taken for search in districts),
        "cuts": dict(sum((search.separator.pool.found for search in searches), Counter[str]())),
        "separation_seconds": sum(search.separator.seconds for search in searches),
        "passes": sum(search.bounder.passes for search in searches),
        "pivots": sum(search.pivots for search in searches),
        "first_order_steps": sum(search.steps for search in searches),
    }
