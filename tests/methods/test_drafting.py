from dataclasses import replace

import cspbench
from cspbench.contract import Method
from cspbench.methods.drafting import Drafting
from cspbench.methods.run import Settings

SQUARE = cspbench.Instance.from_coordinates([(0, 0), (0, 10), (10, 10), (10, 0)], k=0)
CROSSED, SHORT_OF_ONE, AROUND = [0, 2, 1, 3], [0, 1, 2], [0, 1, 2, 3]


def drafted(*tours):
    method = Method(name="mine", run=None, drafts=lambda problem: iter(tours))
    drafting = Drafting(SQUARE, method, Settings(solver="none"))
    for _ in range(len(tours) + 1):
        drafting.advance()
    return drafting


def test_the_best_valid_draft_is_kept():
    assert drafted(SHORT_OF_ONE).result.tour is None
    result = drafted(CROSSED, AROUND, SHORT_OF_ONE, CROSSED).result
    assert (result.status, result.lb, result.ub) == ("interrupted", None, 40)


def test_only_an_interrupted_run_with_no_tour_as_good_gets_the_draft():
    good, poor = drafted(AROUND), drafted(CROSSED)
    bounded = replace(poor.result, lb=30)
    assert good.kept_in(bounded) == replace(bounded, ub=40, tour=good.result.tour)
    assert good.kept_in(drafted().result).ub == 40
    assert poor.kept_in(good.result) == drafted().kept_in(good.result) == good.result
    assert good.kept_in(replace(bounded, status="time_limit")).ub == bounded.ub
