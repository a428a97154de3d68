import time
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from cspbench.errors import InputError
from cspbench.instance.load import load
from cspbench.methods.compact import COMPACT
from cspbench.methods.run import Run, Settings
from cspbench.mip.choice import SOLVERS
from cspbench.mip.interface import Search
from cspbench.mip.scip_plugins import Watcher
from cspbench.paper import methodologies as paper
from cspbench.paper.methodologies import PAPER_METHODS, variant
from cspbench.problem.tour import check_tour
from tests.oracle import optimum, random_instance
from tests.priced.points import quiet_context

CSP_I, FVP, FH, FVP_X, FH_X = PAPER_METHODS
VARIANTS = (
    variant("first-found", root="first-found", nodes="exact", ci=True, epsilon=0.1),
    variant("nodes only", root="none", nodes="heuristic"),
)

pytestmark = pytest.mark.filterwarnings("error")
on_each_solver = pytest.mark.parametrize("solver", SOLVERS)


def solve(instance, method, solver, **settings):
    return Run(instance, method, Settings(solver=solver, **settings)).execute()


@cache
def solved_instances():
    """Return small instances of every kind and k, some with costs near 10^9 that nearly tie."""
    instances = [random_instance(seed, n=7, k=seed % 7) for seed in range(7)]
    instances += [random_instance(seed, n=8, k=seed % 2 + 1) for seed in range(10, 15)]
    instances += [random_instance(n, n=n, k=0) for n in (1, 2, 3)]
    for seed in range(15, 18):
        instance = random_instance(seed, n=7, k=1)
        huge = (instance.costs + 10**9 - 1000) * ~np.eye(7, dtype=bool)
        instances.append(replace(instance, costs=huge))
    return [(instance, optimum(instance)) for instance in instances]


@on_each_solver
@pytest.mark.parametrize("method", [*PAPER_METHODS, *VARIANTS, COMPACT], ids=lambda m: m.name)
def test_equals_brute_force_in_silence(method, solver, capfd):
    for instance, best in solved_instances():
        result = solve(instance, method, solver)
        assert (result.status, result.lb, result.ub) == ("optimal", best, best), instance.name
    assert capfd.readouterr() == ("", "")


@on_each_solver
@pytest.mark.parametrize(("method", "seed"), [(COMPACT, 9), (FH_X, 23), (CSP_I, 9)])
def test_one_unit_decides_among_costs_near_a_billion(method, seed, solver):
    # A coarse cost comes first and a fine one breaks ties, so the scale does not change the tour.
    instance = random_instance(seed, n=16, k=seed % 3 + 1)
    coarse = (instance.costs * 5 // instance.costs.max() + 1) * ~np.eye(16, dtype=bool)
    fine = np.triu(np.random.default_rng(seed).integers(0, 3, (16, 16)), 1)
    small, huge = (replace(instance, costs=coarse * m + fine + fine.T) for m in (100, 166_666_660))
    steps, units = divmod(solve(small, FVP, solver).ub, 100)
    result = solve(huge, method, solver)
    assert result.lb == result.ub == steps * 166_666_660 + units


def test_the_five_methodologies_are_the_papers():
    rows = [(m.name, *m.parameters.values()) for m in PAPER_METHODS]
    assert rows == [
        ("CSP-I", "none", "none", False, 1),
        ("CSP-I&Fvp", "exact", "first-found", False, 1),
        ("CSP-I&Fh", "exact", "heuristic", False, 1),
        ("CSP-I&Fvp-X", "exact", "first-found", True, 1),
        ("CSP-I&Fh-X", "exact", "heuristic", True, 1),
    ]


@on_each_solver
@pytest.mark.parametrize("method", [FVP, FH_X], ids=lambda m: m.name)
def test_the_root_proves_a_published_optimum(method, solver):
    result = solve(load("eil51", 9), method, solver)
    assert (result.status, result.ub) == ("optimal", 159)
    assert result.nodes <= 1
    assert result.root_lb > 158
    assert result.statistics["cuts"]["7"] > 0
    assert (result.statistics["cuts"]["10"] > 0) == method.parameters["ci"]
    assert 0 < result.statistics["separation_seconds"] < result.seconds
    assert len({lb for _, lb, _ in result.history}) > 2


def bound_of_all_cuts(instance):
    """Return the LP bound of (1) to (3) with every (7), (8) and (9) written out."""
    n, covers = instance.n, instance.covers
    tails, heads = np.array(list(combinations(range(n), 2))).T
    y = np.array([(tails == v) | (heads == v) for v in range(n)]) / 2
    rows = [(-row, -1) for row in y] + [(row, 1) for row in covers.T @ y]
    for bits in range(1, 2**n - 1):
        shore = (bits >> np.arange(n)) % 2 == 1
        delta = 1.0 * (shore[tails] != shore[heads])
        if covers[shore].any(axis=0).all():
            rows += [(delta - 2 * i - 2 * j, -2) for i in y[shore] for j in y[~shore]]
        elif covers[~shore].any(axis=0).all():
            rows += [(delta - 2 * i, 0) for i in y[shore]]
        else:
            rows.append((delta, 2))
    left, right = map(np.array, zip(*rows, strict=True))
    return linprog(instance.costs[tails, heads], -left, -right, bounds=(0, 1)).fun


@on_each_solver
def test_root_lp_is_the_bound_of_all_the_cuts(solver):
    for seed in range(5):
        instance = random_instance(seed, n=9, k=1)
        result = solve(instance, FH, solver)
        assert result.root_lp == pytest.approx(bound_of_all_cuts(instance))
        assert result.root_lb > result.root_lp - 1e-6


@on_each_solver
def test_root_lp_holds_nothing_that_the_solver_adds(solver):
    assert solve(load("eil51", 3), FVP, solver).root_lp == pytest.approx(219)
    bare = solve(random_instance(0, n=20, k=2), CSP_I, solver)
    assert bare.root_lp < 0.9 * bare.root_lb


@on_each_solver
def test_a_root_that_is_cut_short_has_no_root_lp(solver, monkeypatch):
    def late(covers, point, ci, deadline):
        time.sleep(max(0, deadline - time.monotonic()))
        return []

    monkeypatch.setattr(paper, "separate_exactly", late)
    method = replace(FH, warm_up=lambda solver, problem: None)
    result = solve(random_instance(0, n=20, k=3), method, solver, time_limit=0.3)
    assert (result.status, result.root_lp) == ("time_limit", None)


@on_each_solver
def test_the_root_and_the_other_nodes_have_their_own_separators(solver, monkeypatch):
    used, separate = [], paper._separate

    def spy(separator, *arguments):
        used.append(separator)
        return separate(separator, *arguments)

    method = replace(
        variant("", root="exact", nodes="first-found"), warm_up=lambda solver, problem: None
    )
    monkeypatch.setattr(paper, "_separate", spy)
    result = solve(load("berlin52", 2), method, solver)
    fractional = [separator for separator in used if separator != "integer"]
    assert result.status == "optimal"
    assert result.root_lb < result.lb
    assert fractional[0] == "exact"
    assert fractional[-1] == "first-found"


@on_each_solver
def test_a_seed_repeats_its_run(solver):
    instance = random_instance(0, n=16, k=2)
    first, second = (solve(instance, CSP_I, solver, seed=2**40) for _ in range(2))
    assert first.status == "optimal"
    assert (first.tour, first.nodes) == (second.tour, second.nodes)
    assert first.statistics["cuts"] == second.statistics["cuts"]


def cut_short(instance, method, solver, monkeypatch, is_due):
    """Let the limit strike once `is_due` says so of the reports. Return those, and the outcome."""
    reports, report_bound = [], Watcher.report_bound

    def strike(watcher):  # SCIP keeps a clock of its own.
        report_bound(watcher)
        if is_due(reports):
            watcher.model.setParam("limits/time", 1e-9)

    monkeypatch.setattr(Watcher, "report_bound", strike)
    monkeypatch.setattr(Search, "seconds_left", lambda _: 0.0 if is_due(reports) else 1e6)
    context = replace(quiet_context(), solver=solver, report=lambda **news: reports.append(news))
    return reports, method.run(instance, context)


def bounds_in(reports):
    return [news["lb"] for news in reports if (news.get("lb") or 0) > 0]


@on_each_solver
@pytest.mark.parametrize("method", [CSP_I, FH_X], ids=lambda m: m.name)
def test_a_run_cut_short_keeps_its_bound_and_claims_no_more(method, solver, monkeypatch):
    reports, outcome = cut_short(load("eil51", 7), method, solver, monkeypatch, bounds_in)
    assert bounds_in(reports)[0] - 1e-6 <= outcome.lb < 163


@on_each_solver
def test_a_run_with_no_time_claims_nothing(solver):
    result = solve(load("eil51", 7), CSP_I, solver, time_limit=1e-9)
    assert (result.status, result.lb, result.ub) == ("time_limit", None, None)


@pytest.mark.parametrize("method", [CSP_I, COMPACT], ids=lambda m: m.name)
def test_a_limit_in_the_middle_of_a_node_does_not_prove_the_best_tour_so_far(method, monkeypatch):
    def has_both(reports):
        return bounds_in(reports) and any(news.get("tour") for news in reports)

    instance = random_instance(0, n=25, k=3)
    best = solve(instance, FH_X, "scip").ub
    reports, outcome = cut_short(instance, method, "scip", monkeypatch, has_both)
    assert max(outcome.lb, *bounds_in(reports)) <= best < check_tour(instance, outcome.tour)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"root": "exakt", "nodes": "none"}, "did you mean 'exact'"),
        ({"root": "none", "nodes": "first-found", "epsilon": 2}, "epsilon is 2"),
        ({"root": "none", "nodes": "first-found", "epsilon": float("nan")}, "epsilon is nan"),
    ],
)
def test_a_bad_variant_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        variant("mine", **arguments)
