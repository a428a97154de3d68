import pytest

from cspbench.instance.load import load

CTP = """tiny.ctp
2 3 2 4 99.00
0 1 5.00\n0 2 6.00\n0 3 7.00\n1 2 8.00\n1 3 9.00\n2 3 4.00

2 1 1 0
3 0 1 1
1 2 3
NODE_COORD_SECTION
1 0 0\n2 5 0\n3 0 6\n4 7 0\n5 1 1\n6 2 2\n7 3 3
EOF"""


def test_its_stops_homes_and_costs_and_the_limits_of_the_options(save):
    instance = load(save("a.ctp", CTP), max_stops=2)
    assert (instance.stops, instance.depot, instance.required) == (4, 0, (0, 1))
    assert instance.costs[1].tolist() == [5, 0, 8, 9]
    assert instance.covers[:, 4:].tolist() == [[0, 0, 0], [0, 0, 0], [1, 1, 0], [0, 1, 1]]
    assert instance.demands.tolist() == [0, 0, 0, 0, 1, 1, 1]
    assert (instance.max_stops, instance.max_cost) == (2, None)
    assert instance.coordinates[3].tolist() == [7, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 3 2 4", "2 3 0 4", "line 2: the counts must be whole, with a depot"),
        ("1 3 9.00\n", "", "line 9: expected two stops and their cost"),
        ("1 3 9", "3 1 9", "expected each two stops in order"),
        ("3 0 1 1", "3 0 2 1", "with only 0 and 1 after it"),
        (CTP[CTP.index("3 0 1 1") :], "", "the file ends where it should have a stop"),
    ],
)
def test_refusals(save, refusal, old, new, message):
    assert message in refusal(load, save("a.ctp", CTP.replace(old, new)))
