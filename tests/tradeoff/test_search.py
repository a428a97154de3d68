from dataclasses import replace

import pytest

from cspbench.errors import NoTourError
from cspbench.tradeoff.curve import curve_of
from cspbench.tradeoff.search import Trial, budgets_between, explore, with_any_budget
from tests.oracle import budget_instance, feasible_tours, length, objective, optimum
from tests.village import result_of


def by_enumeration(instances):
    for instance in instances:
        ranked = (
            (objective(instance, t), length(instance, t), t) for t in feasible_tours(instance)
        )
        best, _, tour = min(ranked, default=(None, None, None))
        if tour is None:
            raise NoTourError("none")
        yield Trial(instance.budget, result_of(instance, list(tour), best), list(tour))


MIXED = (budget_instance(seed, stops=5) for seed in range(40))


@pytest.mark.parametrize("given", [i for i in MIXED if i.total_weight and not i.exactly_once])
def test_the_curve_runs_from_the_cheapest_tour_to_the_most_that_any_serves(given):
    instance = with_any_budget(given)
    tours = [(objective(instance, t), length(instance, t)) for t in feasible_tours(instance)]
    if not tours:
        with pytest.raises(NoTourError):
            list(explore(instance, 5, None, by_enumeration))
        return
    points = curve_of(instance, list(explore(instance, 5, None, by_enumeration))).points
    assert (points[0].budget, points[-1].budget) == (min(cost for _, cost in tours), min(tours)[1])
    assert len(points) <= 5
    for point in points:
        unserved = optimum(replace(instance, budget=point.budget))
        assert point.served == instance.weight_in_user_units(instance.total_weight - unserved)
        assert point.proved


def test_budgets_are_round_and_the_widest_gap_is_filled_first():
    assert budgets_between(0, 13271, 5) == [6600, 3300, 10000]
    assert budgets_between(3, 5, 11) == [4]
    assert budgets_between(7, 7, 3) == []
