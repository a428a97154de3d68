from dataclasses import replace

import numpy as np

from cspbench import Instance
from cspbench.writing.itinerary import Itinerary
from cspbench.writing.tables import as_csv, assignment_columns, tour_columns
from tests.village import BUDGET, PATH, ROUNDS, SEATS, VILLAGE


def tour_csv(instance, tour, start=None):
    return as_csv(tour_columns(Itinerary(instance, tour, start)))


def assignment_csv(instance, tour):
    return as_csv(assignment_columns(Itinerary(instance, tour)))


def test_a_path_has_no_leg_back_and_names_stand_beside_labels():
    assert tour_csv(PATH, [0, 1, 2, 3]).splitlines() == [
        "order,label,x,y,leg,name",
        "1,1,0.0,0.0,1,Clinic",
        "2,2,10.0,0.0,1,'=Mill",
        "3,3,10.0,10.0,1,",
        "4,4,0.0,10.0,,Pond",
    ]


def test_each_round_starts_at_the_depot_and_returns_to_it():
    assert tour_csv(replace(ROUNDS, names=(), coordinates=None), [0, 1, 0, 2, 3]).split() == [
        *("order,label,leg,round", "1,1,1,1", "2,2,4,1"),
        *("1,1,2,2", "2,3,1,2", "3,4,2,2"),
    ]


def test_the_assignment_gives_rounds_and_lists_the_unreachable_with_no_stop():
    assert assignment_csv(ROUNDS, [0, 1, 0, 2, 3]).split() == [
        "vertex,covered_by,distance,round,status,stop_name",
        *("1,2,3,1,served,'=Mill", "2,3,2,2,served,", "3,4,1,2,served,Pond", "4,,,,unreachable,"),
    ]


def test_under_a_budget_a_home_whose_demand_is_half_met_has_no_stop():
    twice = replace(BUDGET, names=(), demands=np.array([0, 0, 0, 0, 0, 1, 2, 1, 1]))
    assert assignment_csv(twice, [0, 1, 2]).split() == [
        "vertex,covered_by,distance,weight,status",
        *("1,2,3,2.5,served", "2,,,4.0,unserved", "3,,,1.0,unserved", "4,,,0.5,unreachable"),
    ]


def test_the_depot_of_several_rounds_meets_one_unit_of_a_demand():
    covers = VILLAGE.covers.copy()
    covers[0, 5] = True  # It is listed, with no distance.
    twice = replace(ROUNDS, covers=covers, demands=np.array([0, 0, 0, 0, 0, 2, 1, 1, 0]))
    rows = assignment_csv(replace(twice, names=()), [0, 1, 0, 2, 3]).split()
    assert rows[1:4] == ["1,2,3,1,served", "1,1,,1,served", "2,3,2,2,served"]


def test_times_of_arrival_and_the_stops_that_are_passed():
    assert tour_csv(replace(PATH, names=()), [0, 3], start=0).split()[2].endswith(",00:03:00")
    chain = np.where(abs(np.subtract.outer(range(4), range(4))) == 1, 1.0, np.inf)
    instance = Instance.from_matrix(chain, k=1, labels=["a", "b, c", "d", "e"])
    assert tour_csv(instance, [0, 3]).splitlines() == [
        *("order,label,leg,via", '1,a,3,"""b, c"", d"', '2,e,3,"d,""b, c"""')
    ]


def test_with_seats_a_home_has_a_row_for_each_part_and_a_stop_its_load():
    instance, tour = replace(SEATS, names=(), coordinates=None), [0, 1, 0, 2, 3]
    assert assignment_csv(instance, tour).split()[:4] == [
        "vertex,covered_by,distance,round,weight,load,status",
        *("1,2,3,1,5,4,served", "1,3,,2,5,1,served", "2,3,2,2,2,2,served"),
    ]
    assert tour_csv(instance, tour).split() == [
        *("order,label,leg,round,load,on_board", "1,1,1,1,0,0", "2,2,4,1,4,4"),
        *("1,1,2,2,0,0", "2,3,1,2,3,3", "3,4,2,2,1,4"),
    ]


def test_a_home_that_can_walk_to_where_the_rounds_end_takes_no_seat():
    to_school = replace(SEATS, names=(), end=3, required=(0, 3))
    assert assignment_csv(to_school, [0, 1, 3, 0, 2, 3]).split()[4] == "3,4,1,,1,0,served"
