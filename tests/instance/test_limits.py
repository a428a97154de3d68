"""A radius, a budget or a limit holds in the file's own numbers, in whatever unit it is typed."""

from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD

pytestmark = pytest.mark.filterwarnings("error")

ROADS = "from,to,km\na,b,1.5\na,c,30\nb,c,29\n"


def length(costs, tour):
    return sum(costs[a][b] for a, b in pairwise([*tour, tour[0]]))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("limit", ["budget", "max_cost"])
def test_rounding_admits_no_tour_that_breaks_a_limit(seed, limit):
    points = np.random.default_rng(seed).random((5, 2))
    true = np.linalg.norm(points[:, None] - points, axis=2)
    tours = [(0, *others) for others in permutations(range(1, 5), 3)]
    for tour in tours[::5]:
        options = {limit: length(true, tour) - 1e-12, "depot": 0, "skip_unreachable": True}
        for instance in (
            Instance.from_coordinates(points, 4, **options),
            Instance.from_matrix(true, 4, decimals=1, **options),
        ):
            assert length(instance.costs, tour) > getattr(instance, limit)


@pytest.mark.parametrize("seed", range(6))
def test_a_tour_that_meets_a_limit_exactly_is_admitted(seed):
    written = np.random.default_rng(seed).integers(1, 10**7, (4, 4))
    exact = Fraction(int(length(written, range(4))), 10**5)
    instance = Instance.from_matrix(written / 10**5, 0, budget=float(exact))
    assert length(instance.costs, range(4)) == instance.budget


def test_whole_legs_stay_whole_among_others_that_are_not():
    instance = Instance.from_coordinates([(0.1, 0), (0.4, 0), (0.1, 0.4), (7, 9)], 0, budget=1.2)
    assert length(instance.costs, range(3)) == instance.budget


def test_a_radius_is_not_blurred_by_a_huge_distance():
    costs = [[0, 1.000001, 1e9], [1.000001, 0, 1], [1e9, 1, 0]]
    assert Instance.from_matrix(costs, radius=1).covers.sum() == 5


def test_a_huge_leg_that_no_optimum_needs_takes_no_decimals():
    costs = np.full((5, 5), 1.724905)
    costs[0, 2] = costs[2, 0] = 99_999
    instance = Instance.from_matrix(costs, 0)
    assert (instance.decimals, instance.costs[0, 1:3].tolist()) == (6, [1_724_905, NO_ROAD])
    assert Instance.from_matrix(costs, 0, depot=0, max_cost=9).decimals == 6
    assert Instance.from_matrix(costs, 0, depot=1, max_stops=2).decimals == 6


def test_a_huge_leg_that_is_needed_leaves_as_many_as_fit():
    costs = np.full((5, 5), 1.724905)
    costs[0] = costs[:, 0] = 99_999
    assert Instance.from_matrix(costs, 0).costs[1, :3].tolist() == [999_990_000, 0, 17_249]


def test_a_huge_leg_that_would_round_the_others_away_is_refused(refusal):
    costs = np.full((5, 5), 0.004)
    costs[0] = costs[:, 0] = 7_654_321
    assert "give --decimals 2 to round them, or --no-road 7654321" in refusal(
        Instance.from_matrix, costs, 0
    )
    assert Instance.from_matrix(costs, 0, decimals=2).costs[1, 2] == 0


def test_weights_that_rounding_would_blur_are_refused(refusal):
    sites = {vertex: {"weight": weight} for vertex, weight in enumerate([9e8, 1.4, 0.6])}
    message = refusal(Instance.from_matrix, np.ones((3, 3)), 0, sites=sites, budget=2)
    assert "a weight of 0.6 is lost beside one of 9e+08" in message


@pytest.mark.parametrize(("radius", "pairs"), [("1500m", 1), ("1499.9 m", 0), ("1mi", 1), (1.5, 1)])
def test_a_radius_with_a_unit(save, radius, pairs):
    assert load(save("a.csv", ROADS), radius=radius).covers.sum() == 3 + 2 * pairs


def test_a_speed_makes_minutes_of_the_travel_and_leaves_the_reach(save):
    options = {"speed": "40km/h", "visit_cost": "90s", "max_cost": "7h", "depot": "a"}
    instance = load(save("a.csv", ROADS), radius=1.5, **options)
    assert (instance.reading.unit, instance.reading.reach_unit) == ("min", "km")
    assert (instance.costs[0].tolist(), instance.visit_costs[0]) == ([0, 225, 4500], 150)
    assert (instance.max_cost, instance.covers.sum(), instance.distances([0], [1])) == (
        42_000,
        5,
        1.5,
    )


@pytest.mark.parametrize(
    ("heading", "options", "message"),
    [
        ("km", {"radius": "10min"}, "--radius 10min is in min, but the reach is in km"),
        ("cost", {"radius": "300m"}, "has a unit, but that of the reach is not known"),
        ("minutes", {"k": 0, "budget": "10m"}, "is in m, but the travel is in min"),
        ("minutes", {"k": 0, "speed": "9mph"}, "the travel is in min already"),
        ("km", {"k": 0, "speed": 40}, "--speed must be a speed such as 40km/h, not 40"),
        ("km", {"k": 0, "speed": "40km"}, "--speed must be above 0 and have a unit"),
        ("km", {"k": 0, "speed": "0km/h"}, "--speed must be above 0"),
        ("km", {"radius": "3 furlongz"}, "is in furlongz, but the reach is in km"),
        ("km", {"radius": "-3km"}, "radius must be a finite number"),
        ("km", {"k": 0, "weight": "3kg"}, "weight must be a finite number"),
        ("km", {"k": 0, "travel_unit": "mi"}, "but the file of the travel says km"),
        ("km", {"k": 0, "no_road": "far"}, "--no-road must be a number, or none"),
    ],
)
def test_refusals(save, refusal, heading, options, message):
    assert message in refusal(load, save("a.csv", ROADS.replace("km", heading)), **options)


def test_a_capacity_is_in_a_unit_that_holds_it_and_the_weights():
    instance = Instance.from_coordinates([(0, 0), (3, 4)], 0, depot=0, capacity=2.5)
    assert (instance.capacity, instance.weights.tolist()) == (25, [10, 10])


@pytest.mark.parametrize(
    ("heading", "options"),
    [
        ("km", {"speed": "45km/h", "budget": "40min"}),
        ("hours", {"visit_cost": "10min", "budget": 30.5}),
    ],
)
def test_a_limit_that_is_met_exactly_in_thirds(save, heading, options):
    roads = f"from,to,{heading}\n1,2,10\n1,3,10\n2,3,10\n4,1,10.1\n4,2,10\n4,3,10"
    instance = load(save("a.csv", roads), 0, **options)
    room = instance.budget - instance.visit_costs[:3].sum()
    assert length(instance.costs, [0, 1, 2]) <= room < length(instance.costs, [0, 1, 3])


def test_a_leg_that_the_budget_bars_takes_no_decimals():
    costs = [[0, 1.234567, 123456], [1.234567, 0, 5000], [123456, 5000, 0]]
    instance = Instance.from_matrix(costs, 0, budget=2.469134)
    assert length(instance.costs, [0, 1]) == instance.budget


def test_homes_in_another_unit_than_the_stops(save):
    stops, homes = save("a.csv", "x (m),y (m)\n0,0"), save("h.csv", "x (km),y (km)\n0.3,0.4")
    assert load(stops, 1, homes=homes).distances([0], [1]) == 500


@pytest.mark.parametrize(
    ("heading", "message"),
    [("visit_cost (EUR)", "is in money, but the travel is in s"), ("visit_cost_km", "is in km")],
)
def test_a_visit_cost_of_another_kind_is_refused(save, refusal, heading, message):
    travel = save("t.csv", "from,to,seconds\na,b,1\nb,a,2")
    stops = save("a.csv", f"id,x,y,{heading}\na,0,0,1\nb,1,0,1")
    assert message in refusal(load, stops, 0, travel=travel)


def test_a_radius_takes_the_reach_of_its_own_kind(save, refusal):
    def served(heading, walks):
        homes = save("h.csv", f"id,x,y,{heading}\nh,0,1,5")
        stops, reach = save("a.csv", "id,x,y\na,0,0\nb,1,0"), save("w.csv", walks)
        return load(stops, homes=homes, reach=reach).covers[:, 2].tolist()

    assert served("radius (min)", "home,stop,metres,minutes\nh,a,9,4\nh,b,3,6") == [True, False]
    message = refusal(served, "max_walk_distance", "home,stop,minutes\nh,a,4")
    assert "is in distances, but the reach is in min" in message
