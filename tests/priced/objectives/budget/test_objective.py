from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.priced import run
from cspbench.priced.lp.simplex.relaxation import SimplexRelaxation
from cspbench.priced.objectives.budget import rows
from tests.oracle import budget_instance, feasible_tours, length, objective, optimum
from tests.priced.test_run import proved


def with_heavy_weights(seed):
    problem, rng = budget_instance(seed), np.random.default_rng(seed)
    weights, count = rng.integers(1, 7, problem.n), rng.integers(1, 4)
    weights[rng.integers(0, problem.n, count)] = 10 ** rng.integers(6, 9, count)
    return replace(problem, weights=weights)


def test_weights_that_are_millions_of_times_the_others_equal_brute_force(no_heuristic):
    for seed in [*range(30, 140), 142, 209, 241, 259]:
        assert proved(with_heavy_weights(seed)) == optimum(with_heavy_weights(seed)), seed


def test_rows_that_mislead_the_lp_are_done_without(monkeypatch):
    def spy(relaxation, target, is_loose):
        loose.append(is_loose)
        aim(relaxation, target, is_loose)

    aim, loose = SimplexRelaxation.aim, []
    monkeypatch.setattr(SimplexRelaxation, "aim", spy)
    monkeypatch.setattr(rows, "_APART", 10**9)
    for seed in (37, 46, 124, 136, 209, 241, 259):
        assert proved(with_heavy_weights(seed)) == optimum(with_heavy_weights(seed)), seed
    assert any(loose)


@pytest.mark.parametrize(("budget", "is_served"), [(70, False), (120, True)])
def test_the_light_weights_are_settled_in_few_nodes_beside_a_heavy_one(budget, is_served):
    plain = replace(cspbench.load("eil51", k=2, depot=1), budget=budget)
    far = int(np.where(plain.covers, plain.costs[0][:, None], 10**6).min(axis=0).argmax())
    found = []
    for weight in (1000, 10**8):
        weights = np.where(np.arange(51) == far, weight, 1 + np.arange(51) % 5)
        result = cspbench.solve(problem := replace(plain, weights=weights), certify=True)
        assert cspbench.verify(problem, result.certificate).lb == result.ub
        assert (result.ub < weight) == is_served
        assert result.nodes < 100
        found.append(result.ub % weight)
    assert found[0] == found[1]


def test_the_tour_is_the_shortest_of_those_that_serve_as_much(no_heuristic):
    with_a_choice = 0
    for seed in range(150):
        instance = budget_instance(seed)
        ranked = sorted(
            (objective(instance, t), length(instance, t)) for t in feasible_tours(instance)
        )
        if ranked:
            result = cspbench.solve(instance)
            tour = [label - 1 for label in result.tour]
            assert (result.ub, length(instance, tour)) == ranked[0], seed
            assert result.statistics["shortest_proved"]
            with_a_choice += len({cost for value, cost in ranked if value == result.ub}) > 1
    assert with_a_choice > 30


def test_an_ample_budget_gives_the_shortest_tour_that_serves_all():
    instance = cspbench.load("eil51", k=5, depot=1)
    result = cspbench.solve(replace(instance, budget=10_000))
    assert result.statistics["shortest_proved"]
    assert length(instance, [label - 1 for label in result.tour]) == cspbench.solve(instance).ub


def test_a_second_search_that_runs_out_of_effort_leaves_the_status_optimal(monkeypatch):
    monkeypatch.setattr(run, "_LEAST_EFFORT", 0)
    result = cspbench.solve(replace(cspbench.load("kroA100", k=5, depot=1), budget=10**6))
    assert (result.status, result.statistics["shortest_proved"]) == ("optimal", False)
