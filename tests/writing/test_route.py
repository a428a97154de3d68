from dataclasses import replace

import numpy as np

from cspbench.writing.route import as_driven, colour_of_round, directed_length, length_of
from tests.village import PATH, ROUNDS, VILLAGE


def test_a_tour_on_one_way_roads_is_never_turned_though_the_other_way_is_shorter():
    assert as_driven(VILLAGE, [2, 1, 0, 3]) == [0, 3, 2, 1]
    assert length_of(VILLAGE, [0, 3, 2, 1]) > length_of(VILLAGE, [0, 1, 2, 3])


def test_where_costs_were_made_symmetric_each_round_goes_its_shorter_way_but_no_path_does():
    merged = {"costs": np.minimum(VILLAGE.costs, VILLAGE.costs.T), "one_way": VILLAGE.costs * 1.0}
    assert as_driven(replace(ROUNDS, **merged), [0, 3, 2, 0, 1]) == [0, 2, 3, 0, 1]
    path = replace(PATH, **merged)
    assert as_driven(path, [0, 2, 1, 3]) == [0, 2, 1, 3]
    assert directed_length(path, [0, 2, 1, 3]) == 2 + 4 + 2


def test_no_two_rounds_share_a_colour():
    assert len({colour_of_round(number) for number in range(1, 101)}) == 100
