from dataclasses import replace

import numpy as np

from cspbench import Instance, load
from cspbench.writing.itinerary import Itinerary, time_of_day
from cspbench.writing.tsplib import tour_tsplib
from tests.village import PATH, ROUNDS, VILLAGE, Grid, at_eight


def times(itinerary):
    return [
        [*(time_of_day(visit.arrival) for visit in one.visits), time_of_day(one.finish)]
        for one in itinerary.rounds
    ]


def test_each_round_begins_at_the_start_and_stays_at_each_stop_for_its_visit_cost():
    staying = replace(ROUNDS, visit_costs=np.array([5, 10, 20, 30, 0]))
    assert times(at_eight(staying, [0, 1, 0, 2, 3])) == [
        ["08:00:00", "08:06:00", "08:20:00"],
        ["08:00:00", "08:07:00", "08:28:00", "09:00:00"],
    ]


def test_a_path_ends_on_arrival_and_the_hours_go_on_past_midnight():
    late = Itinerary(PATH, [0, 1, 2, 3], start=24 * 3600 - 90)
    assert times(late) == [["23:58:30", "23:59:30", "24:00:30", "24:01:30", "24:01:30"]]


def test_times_go_by_the_way_that_is_driven_where_costs_were_made_symmetric():
    merged = {"costs": np.minimum(VILLAGE.costs, VILLAGE.costs.T), "one_way": VILLAGE.costs * 1.0}
    assert times(at_eight(replace(VILLAGE, **merged), [0, 1])) == [
        ["08:00:00", "08:01:00", "08:05:00"]
    ]


def test_a_leg_whose_road_runs_only_the_other_way_is_not_sent_along_it():
    one_way = np.where(np.tri(5, k=-1), np.inf, VILLAGE.costs)
    there, back = Itinerary(replace(VILLAGE, one_way=one_way), [0, 2], roads=Grid()).lines[0]
    assert (len(there), back.tolist()) == (3, [[10, 10], [0, 0]])


def test_a_leg_with_no_road_runs_by_way_of_the_stops_that_it_passes():
    costs = [[0, 1, None], [1, 0, 2], [None, 2, 0]]
    corners = [[0, 0], [1, 1], [2, 0]]
    instance = Instance.from_matrix(costs, k=1, coordinates=corners)
    straight = Itinerary(instance, [0, 2])
    assert [(visit.leg, visit.via) for visit in straight.visits] == [(3, [1]), (3, [1])]
    assert [leg.tolist() for leg in straight.lines[0]] == [corners, corners[::-1]]
    driven = replace(straight, roads=Grid())
    assert driven.whole_line(driven.rounds[0]).tolist() == [
        *([0, 0], [1, 0], [1, 1], [2, 1], [2, 0]),
        *([1, 0], [1, 1], [0, 1], [0, 0]),
    ]


def test_a_leg_along_streets_runs_by_a_junction_that_is_no_stop(save):
    places = save("places.csv", "id,x,y,visit\nA,0,0,\nJ,1,1,never\nB,2,0,\n")
    streets = save("streets.csv", "from,to,km\nA,J,1\nJ,B,1\n")
    instance = load(places, 2, travel=streets, symmetric="min")
    itinerary = Itinerary(instance, [0, 1])
    assert itinerary.lines[0][0].tolist() == [[0, 0], [1, 1], [2, 0]]
    assert 'At "A": then via "J"' in tour_tsplib(itinerary)
