"""One-way costs, missing roads and budgets."""

import numpy as np

from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import tour_length
from cspbench.priced.objectives.budget.polish import polish
from cspbench.priced.objectives.choice import objective_of
from cspbench.priced.primal import evolution
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.primal.local.best import tour_of
from cspbench.priced.primal.local.route import LENGTH, PENALTY
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.tour import check_tour
from tests.oracle import feasible_tours, length, mixed_instance, objective
from tests.priced.points import quiet_context


def searched(instance, turns):
    incumbent = Incumbent(objective_of(instance), quiet_context())
    network = incumbent.objective.network
    if (np.diff(network.sets.start) < network.demands).any():
        return None
    heuristic = Heuristic(np.random.default_rng(0), incumbent)
    heuristic.start(3 * instance.stops)
    for _ in range(turns):
        before = heuristic.effort
        heuristic.take_turn(None)
        assert heuristic.effort > before
    return network, incumbent, heuristic


def checked(instance, tour):
    """Return the tour as the oracle has it, and its cost."""
    tour = tour.tolist()
    first = 0 if instance.depot is None else tour.index(instance.depot)
    tour = tour[first:] + tour[:first]
    check_tour(instance, tour)
    return tour, length(instance, tour)


def test_small_instances_get_valid_tours_and_nearly_all_the_best():
    solved = missed = 0
    for seed in range(300):
        instance = mixed_instance(seed)
        if (search := searched(instance, 30)) is None:
            continue
        _, incumbent, _ = search
        best = min((objective(instance, t) for t in feasible_tours(instance, 3)), default=None)
        if best is None:
            assert not len(incumbent.tour)
            continue
        if len(incumbent.tour):
            tour, cost = checked(instance, incumbent.tour)
            assert (cost, objective(instance, tour)) == (incumbent.length, incumbent.value)
        solved, missed = solved + 1, missed + (incumbent.value != best)
    assert solved > 100
    assert missed <= solved / 15


def with_tours(instances, turns):
    """Return those for which the first turns find a tour, with it. Most must have one."""
    searches = [(instance, searched(instance, turns)) for instance in instances]
    found = [(instance, one[1]) for instance, one in searches if one and len(one[1].tour)]
    assert len(found) > len(searches) / 2
    return found


def test_bred_tours_have_the_totals_that_were_tracked(monkeypatch):
    for instance, incumbent in with_tours((mixed_instance(s, 20 + 2 * s) for s in range(40)), 0):
        with monkeypatch.context() as patch:
            assert_totals_are_tracked(instance, incumbent, patch)


def assert_totals_are_tracked(instance, incumbent, monkeypatch):
    network, breed = incumbent.objective.network, evolution.breed

    def checked_breed(data, population, *arguments):
        born = breed(data, population, *arguments)
        for link, totals in zip(population.link[:-1], population.totals, strict=False):
            assert tour_length(network, tour := tour_of(link)) == totals[LENGTH]
            if instance.budget is not None:
                assert objective(instance, tour) == incumbent.objective.least + totals[PENALTY]
        return born

    monkeypatch.setattr(evolution, "breed", checked_breed)
    list(evolution.Evolution(np.random.default_rng(0), incumbent, lambda: None).evolve(6))
    assert checked(instance, incumbent.tour)[1] == incumbent.length


def test_a_tour_passes_through_stops_where_roads_lead_only_to_the_next_corner():
    corners = np.indices((12, 12)).reshape(2, -1).T
    blocks = np.abs(corners[:, None] - corners).sum(axis=2)
    costs = np.where(blocks <= 1, 10 * blocks, NO_ROAD)
    demands = np.zeros(144, np.int64)
    problem = Problem(costs=costs, covers=blocks == 0, demands=demands, required=(13, 22, 121, 130))
    assert check_tour(problem, searched(problem, 30)[1].tour.tolist()) == 360


def test_a_tour_is_found_on_a_large_street_map():
    corners = np.indices((30, 30)).reshape(2, -1).T
    blocks = np.abs(corners[:, None] - corners).sum(axis=2)
    lengths = np.random.default_rng(0).integers(50, 150, blocks.shape)
    problem = Problem(costs=np.where(blocks <= 1, blocks * lengths, NO_ROAD), covers=blocks <= 3)
    _, incumbent, _ = searched(problem, 8)
    assert check_tour(problem, incumbent.tour.tolist()) == incumbent.length


def test_a_budget_is_spent_on_a_distant_town_if_that_has_the_people():
    rng = np.random.default_rng(0)
    points = np.vstack((rng.integers(0, 300, (60, 2)), rng.integers(0, 20, (30, 2)) + 700))
    costs = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    weights, covers = np.repeat([1, 10], [60, 30]), np.eye(90, dtype=bool)
    problem = Problem(costs=costs, covers=covers, required=(0,), weights=weights, budget=2000)
    assert set(searched(problem, 12)[1].tour) >= set(range(60, 90))


def test_polishing_keeps_the_weight_and_leaves_no_stop_for_nothing():
    for instance, incumbent in with_tours((mixed_instance(s, 12 + s) for s in range(1, 60, 2)), 1):
        assert_polished(instance, incumbent)


def assert_polished(instance, incumbent):
    before = incumbent.value, incumbent.length
    incumbent.stop()
    polish(incumbent)
    assert (incumbent.value, incumbent.length) <= before
    tour, cost = checked(instance, incumbent.tour)
    drivable = instance.costs != NO_ROAD
    for place, stop in enumerate(tour):
        rest = tour[:place] + tour[place + 1 :]
        if rest and stop not in instance.required and drivable[rest, np.roll(rest, -1)].all():
            assert objective(instance, rest) > incumbent.value or length(instance, rest) > cost
