from dataclasses import replace
from itertools import permutations

import numpy as np

from cspbench.problem.cycles import cycle_costs, first_alike, most_cost, stops_on_cycles
from cspbench.problem.model import NO_ROAD
from tests import oracle
from tests.proof.forge import equal_costs, roads, with_homes


def costs_of_long_tours(instance):
    """Ask for nothing but the required stops, so that only the roads and the ends decide."""
    bare = replace(instance, demands=0 * instance.demands, exactly_once=False)
    return {tour: oracle.length(bare, tour) for tour in oracle.feasible_tours(bare, fewest=3)}


def test_the_cycles_are_the_tours_and_cost_the_same():
    for seed in range(60):
        instance = oracle.road_instance(seed, 4)
        costs, tours = cycle_costs(instance), costs_of_long_tours(instance)
        closed = replace(instance, costs=costs, end=None, open=False)
        cycles = {
            tour: oracle.length(closed, tour)
            for tour in (*permutations(range(4), 3), *permutations(range(4)))
            if tour[0] == (min(tour) if closed.depot is None else closed.depot)
            and set(closed.required) <= set(tour)
            and oracle.is_drivable(closed, tour)
        }
        assert cycles == tours, seed
        assert not costs.diagonal().any()
        assert all(stops_on_cycles(costs)[list(tour)].all() for tour in tours)
        for tour in oracle.feasible_tours(instance):
            assert oracle.length(instance, tour) <= most_cost(costs, instance.visit_costs)


def test_a_stop_is_usable_if_it_shares_a_cycle_with_the_required_ones():
    arcs = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 3), (5, 0)]
    instance = with_homes(roads(7, dict.fromkeys(arcs, 1)))

    def usable(**sites):
        return np.flatnonzero(stops_on_cycles(cycle_costs(replace(instance, **sites)))).tolist()

    assert usable() == [0, 1, 2, 3, 4, 5]
    assert usable(required=(1,)) == [0, 1, 2]
    assert usable(required=(1,), depot=1, open=True) == [0, 1, 2, 3, 4]
    assert usable(required=(1, 3), depot=1, end=3) == [1, 2, 3]
    assert (cycle_costs(replace(instance, required=(1,))) != NO_ROAD).sum() == 7 + 3


def test_without_roads_nothing_changes():
    instance = with_homes(equal_costs(3, 5), visit_costs=np.array([1, 2, 4]))
    assert cycle_costs(instance) is instance.costs
    assert stops_on_cycles(instance.costs).tolist() == [True] * 3
    assert most_cost(instance.costs, instance.visit_costs) == 22


def test_vertices_are_alike_by_their_demand_and_their_stops_on_cycles():
    homes = ([0, 1], 1), ([0, 1], 2), ([0, 1, 2], 1), ([0], 1), ([0, 1], 2)
    instance = with_homes(equal_costs(3, 1), *homes)
    assert first_alike(instance, np.array([True, True, False])).tolist() == [0, 1, 2, 3, 4, 3, 6, 4]
