from dataclasses import replace

import pytest

import cspbench
from cspbench.contract import Method, Outcome
from cspbench.methods.result_check import checked_tour
from cspbench.methods.run import Run, Settings

INSTANCE = cspbench.load("eil51", k=0, depot=1, budget=100)
METHOD = Method(name="mine", run=lambda *_: Outcome(tour=[0, 21, 1], lb=30), is_ours=False)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ub": 47}, "unserved weight 48, not 47"),
        ({"served": 4}, "serves 3, not 4"),
        ({"served_bound": 3}, "does not follow from its lb"),
        ({"rounds": [[1], [22, 2]]}, "not those of its tour"),
        ({"tour": [1, "x"]}, "no vertex"),
    ],
)
def test_all_that_a_result_says_of_its_tour_is_checked(change, cause):
    result = Run(INSTANCE, METHOD, Settings(solver="none")).execute()
    assert sorted(checked_tour(INSTANCE, result)) == [0, 1, 21]
    with pytest.raises(cspbench.CheckError, match=cause):
        checked_tour(INSTANCE, replace(result, **change))
