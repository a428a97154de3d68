import csv
import io
from dataclasses import replace

from matplotlib.figure import Figure

from cspbench.tradeoff.curve import contradictions_in, curve_of
from cspbench.tradeoff.render import curve_csv, curve_listing, draw_curve
from cspbench.tradeoff.search import Trial, with_any_budget
from tests.village import BUDGET, result_of

PATHS = with_any_budget(replace(BUDGET, open=True))


def trial(budget, tour, lb=0):
    result = result_of(replace(PATHS, budget=budget), tour, lb)
    return Trial(budget, result, tour)


def test_runs_lend_each_other_their_tours_and_their_bounds():
    curve = curve_of(PATHS, [trial(2, [0, 1, 2], lb=15), trial(1, [0, 1]), trial(4, [0, 1])])
    assert curve_csv(curve).splitlines() == [
        "budget,cost,served,served_bound,proved,stops,tour",
        '1,1,2.5,6.5,False,2,"1, 2"',
        '2,2,6.5,6.5,True,3,"1, 2, 3"',
        '4,2,6.5,7.5,False,3,"1, 2, 3"',
    ]
    assert curve_listing(curve).rows[1] == ["2", "2", "3", "6.5", "81.2", "4", "6.5", "yes"]
    axes = Figure().subplots()
    draw_curve(axes, curve)
    drawn = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert (drawn["Proved best"], drawn["Not proved"]) == ([[2, 6.5]], [[1, 2.5], [4, 6.5]])


def test_a_tour_in_the_csv_file_splits_into_its_labels():
    labels = ("Mill, Old", 'The "Inn"', "Pond", " two\nlines")
    instance = replace(PATHS, labels=labels + PATHS.labels[4:])
    (row,) = csv.DictReader(io.StringIO(curve_csv(curve_of(instance, [trial(3, [0, 1, 2, 3])]))))
    assert list(csv.reader([row["tour"]], skipinitialspace=True)) == [list(labels)]


def test_serving_all_is_proved_only_with_its_cost():
    tour = [0, 2, 1, 3]
    unproved = replace(trial(9, tour).result, status="time_limit", served_bound=None)
    (point,) = curve_of(PATHS, [Trial(None, unproved, tour)]).points
    assert (point.budget, point.served, point.served_bound, point.proved) == (8, 7.5, 7.5, False)


def test_a_bound_that_another_runs_tour_disproves_is_named():
    curve = curve_of(PATHS, [trial(3, [0, 1, 2, 3]), trial(4, [0, 1, 2], lb=15)])
    assert "serves 7.5 within a budget of 3, above the bound 6.5" in contradictions_in(curve)[0]
