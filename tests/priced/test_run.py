"""Roads, ends and budgets, against enumeration."""

import gzip
import json
import math
from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.errors import NoTourError
from cspbench.priced.run import Searches, run
from cspbench.priced.scale import LARGE
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.short_tours import best_short_tour
from cspbench.proof.checker import check_certificate
from tests.oracle import (
    budget_instance,
    general_instance,
    mixed_instance,
    optimum,
    random_instance,
    road_instance,
)
from tests.priced.points import quiet_context


def proved(problem, threads=1):
    """Return the bound of a certificate, or None if that shows that there is no tour."""
    provers = []
    context = replace(
        quiet_context(),
        certify=True,
        threads=threads,
        short_tour=best_short_tour(problem),
        keep_prover=provers.append,
    )
    try:
        outcome = run(problem, context)
    except NoTourError:
        assert check_certificate(problem, provers[0]()).no_tour
        return None
    proof = check_certificate(problem, outcome.certificate)
    if outcome.lb == math.inf:
        assert proof.no_tour
        return None
    assert proof.lb == proof.ub == outcome.lb
    # Without its tour, only the proof can object to a claim of one unit more.
    content = json.loads(gzip.decompress(outcome.certificate))
    forged = {**content, "lb": proof.lb + 1, "ub": None, "tour": None}
    with pytest.raises(cspbench.CheckError, match=r"^node |one or two vertices"):
        check_certificate(problem, json.dumps(forged).encode())
    return proof.lb


def assert_equals_brute_force(seeds):
    optima = {seed: optimum(mixed_instance(seed)) for seed in seeds}
    for seed, best in optima.items():
        assert proved(mixed_instance(seed)) == best, seed
    assert None in optima.values()


def town(seed, stops, homes, budget_share=None):
    """Too large to enumerate, with one-way and missing roads."""
    rng = np.random.default_rng(seed)
    points = rng.random((stops + homes, 2)) * 1000
    distances = np.linalg.norm(points[:stops, None] - points, axis=2)
    costs = (distances[:, :stops] * rng.uniform(1, 2, (stops, stops))).round().astype(np.int64)
    costs[(rng.random(costs.shape) < 0.3) & (costs > 0)] = NO_ROAD
    covers = distances < 200
    demands = np.minimum(rng.choice([1, 1, 2], stops + homes), covers.sum(axis=0))
    return Problem(
        costs=costs,
        covers=covers,
        demands=demands,
        required=(0,),
        depot=0,
        weights=rng.integers(0, 50, stops + homes),
        budget=None if budget_share is None else int(5000 * budget_share),
    )


def test_equals_brute_force():
    assert_equals_brute_force(range(200))


def test_equals_brute_force_without_the_heuristic(no_heuristic):
    assert_equals_brute_force(range(200, 500))


def test_equals_brute_force_by_the_first_order_method(no_heuristic, first_order):
    assert_equals_brute_force(range(500, 560))


@pytest.mark.parametrize("budget_share", [None, 0.4])
def test_engines_and_threads_agree_on_a_town(budget_share, request):
    problem = town(1, 24, 40, budget_share)
    best = proved(problem)
    assert proved(problem, threads=2) == best
    request.getfixturevalue("no_heuristic")
    assert proved(problem) == best
    request.getfixturevalue("first_order")
    assert proved(problem) == best


def test_weights_that_differ_in_their_last_digit_are_told_apart(no_heuristic):
    for seed in range(30):
        problem = budget_instance(seed)
        weights = 60_000_000 + np.random.default_rng(seed).integers(0, 3, problem.n)
        problem = replace(problem, weights=weights)
        assert proved(problem) == optimum(problem), seed


def spoilt(seed):
    """Return an instance that asks for what may well be impossible."""
    rng, problem = np.random.default_rng(seed), road_instance(seed)
    if problem.exactly_once or seed % 3 == 0:
        return replace(problem, required=tuple({*problem.required, *range(seed % 4)}))
    if seed % 3 == 1:
        problem = general_instance(seed)
        problem = replace(problem, exactly_once=False)
    covers = np.hstack((problem.covers, rng.random((problem.stops, 1)) < 0.2))
    demands, weights = np.append(problem.demands, rng.integers(1, 4)), np.ones(problem.n + 1, int)
    return replace(problem, covers=covers, demands=demands, weights=weights)


def test_every_proof_that_no_tour_exists_is_certified():
    impossible = [problem for problem in map(spoilt, range(150)) if optimum(problem) is None]
    assert [proved(problem) for problem in impossible] == [None] * len(impossible)
    assert len(impossible) > 40


def test_a_budget_below_every_visit_is_certified_to_leave_no_tour():
    problem = replace(random_instance(0, n=30), visit_costs=np.full(30, 10), budget=9)
    assert proved(problem) is None
    with pytest.raises(cspbench.InputError, match=r"below the cost of any visit; 10 would do$"):
        cspbench.solve(problem)


@pytest.mark.parametrize(("certify", "limit"), [(False, 100), (True, 100), (True, 0.01)])
def test_the_search_leaves_time_for_a_certificate(certify, limit, monkeypatch):
    deadlines = []
    monkeypatch.setattr(Searches, "search", lambda own: deadlines.append(own._context.deadline))
    monkeypatch.setattr(Searches, "prove", lambda own: b"")
    context = replace(quiet_context(), deadline=limit, time_limit=limit, certify=certify)
    run(cspbench.load("eil51", 7), context)
    assert 0.9 * limit < deadlines[0] < limit if certify else deadlines == [limit]


def test_no_tour_is_an_input_error():
    instance = next(i for i in map(road_instance, range(50)) if optimum(i) is None)
    with pytest.raises(cspbench.InputError, match=f"^{instance.name}: no tour exists"):
        cspbench.solve(instance)


def test_a_short_budget_is_refused_with_one_that_would_do():
    whole = cspbench.load("eil51", k=0, demand=0, depot=[1, 10, 20, 30, 40])
    enough = cspbench.solve(whole).ub
    prized = replace(whole, demands=np.ones(51, np.int64))
    with pytest.raises(cspbench.InputError, match=f"^eil51: .* required stops; {enough} would do$"):
        cspbench.solve(replace(prized, budget=enough - 1))
    assert cspbench.solve(replace(prized, budget=enough)).served >= 5


def test_a_tour_within_a_budget_has_no_stop_for_nothing():
    instance = replace(cspbench.load("eil51", k=5, depot=1), budget=10_000)
    result = cspbench.solve(instance)
    assert (result.status, result.served, result.served_bound) == ("optimal", 51, 51)
    stops = [label - 1 for label in result.tour]
    times = instance.covers[stops].sum(axis=0)
    assert all((times[instance.covers[stop]] == 1).any() for stop in stops[1:])


@pytest.mark.parametrize("seed", range(3))
def test_a_node_that_only_the_precision_keeps_open_goes_to_the_simplex_method(seed):
    rng, n = np.random.default_rng(seed), LARGE + 1
    costs = np.full((n, n), 10**9)
    costs[:11, :11] -= np.triu(rng.integers(0, 5000, (11, 11)), 1)
    costs = np.minimum(costs, costs.T) * (1 - np.eye(n, dtype=np.int64))
    demands = (np.arange(n) < 11).astype(np.int64)
    whole = Problem(costs=costs, covers=np.eye(n, dtype=bool), demands=demands)
    part = Problem(costs=costs[:11, :11], covers=np.eye(11, dtype=bool))
    outcome = run(whole, quiet_context())
    assert outcome.lb == proved(part)
    assert outcome.nodes < 10
