"""The tables of heuristics, of budgets and of random families."""

import pytest
from scipy import stats

from cspbench.errors import InputError
from cspbench.report.model.grid import arrange
from cspbench.report.tables.choice import chosen_tables
from cspbench.report.tables.figures import named_figures
from tests.report.samples import cell, headed, heuristic, record, table_of


def seeds(instance, values, **fields):
    return [
        heuristic(instance, ub, seed=seed, history=[(seed + 0.5, None, ub)], seconds=9, **fields)
        for seed, ub in enumerate(values)
    ]


def test_a_heuristic_has_its_tours_and_no_bounds():
    table = table_of(*seeds("eil51", [164, 164, 205]), *seeds("town", [1000, 1100, 1200]))
    assert [group.title for group in table.methods] == ["ILS"]
    assert headed(table, "ILS") == {
        "Best": "164",
        "Mean": "177.67±23.67",
        "Worst": "205",
        "Excess": "*8.33",
        "Hits": "2",
        "Time to best": "1.50",
        "Time": "9.00",
    }
    assert cell(table, "ILS", -1) == ["", "", "", "*9.17", "*1.50", "*1.50", "*9.00"]
    assert "Gap" not in table.caption + table.emphasis


def test_a_seed_without_a_tour_is_not_averaged_away():
    runs = [heuristic("a", 100), heuristic("a", None, seed=1, status="time_limit")]
    assert cell(table_of(*runs), "ILS")[:5] == ["100", "-", "-", "-", "1"]


def test_two_versions_are_never_pooled():
    older = seeds("a", [1308, 1308], version="b", date="2025-01-01T00:00:00Z")
    table = table_of(*older, *seeds("a", [261, 261], version="a"))
    assert [cell(table, f"ILS #{number}")[1] for number in (1, 2)] == ["1308", "261"]
    assert "ILS #1 is version b, first run on 2025-01-01." in table.notes


def test_a_late_tour_is_marked():
    table = table_of(heuristic("a", 1308, late_ub=261, status="time_limit"))
    assert cell(table, "ILS")[::3] == ["1308", "2.00 (l)"]


def test_a_budget_has_scores_and_a_gap_from_the_runs_own_tour():
    table = table_of(
        record(lb=37, ub=37, total=51),
        record(method="Idle", lb=37, ub=49, total=51),
        record(method="Weak", lb=30, ub=37, total=51),
        heuristic("town", 44, total=51),
    )
    assert headed(table, "Best known") == {"Served": "14", "References": "ours"}
    assert headed(table, "Idle") == {"Served": "2", "Bound": "*14", "Gap": "85.71", "Time": "60.0"}
    assert cell(table, "ILS")[:2] == ["7", "*50.00"]
    assert "Gap = 100 (Bound - Served) / Bound" in table.caption
    assert "LB" not in table.caption


def test_under_a_budget_the_best_seed_serves_most():
    assert cell(table_of(*seeds("a", [40, 44], total=51)), "ILS")[:3:2] == ["11", "7"]


def test_a_family_is_one_row_with_an_interval():
    lengths = [3.4, 3.5, 3.9]
    runs = [record(f"u-{i}", lb=v, ub=v, family="uniform20") for i, v in enumerate(lengths)]
    other = record("v-0", n=50, family="uniform50")
    table = table_of(*runs, other, heuristic("u-0", 3.4, family="uniform20"))
    low, _ = stats.t.interval(0.95, 2, loc=3.6, scale=stats.sem(lengths))
    assert table.names == ["uniform20", "uniform50", "Avg"]
    assert cell(table, "BestUB") == [f"3.600±{3.6 - low:.3f}", "ours"]
    assert headed(table)["Proved"] == "3"
    assert cell(table, "ILS") == ["3.400", "0", "2.00", "2.00 (f)"]
    assert cell(table, "ILS", -1)[1] == "-"


def test_chosen_columns_and_methods_come_in_the_order_given():
    names = ["ILS kicks=10", "ILS kicks=2.5", "Other"]
    grid = arrange("t", [record(ub=100, lb=90), *(heuristic("town", 110, name) for name in names)])
    (table,) = chosen_tables([grid], named_figures("Excess, lb,best"), ["other", "ILS"])
    assert [group.title for group in table.methods] == ["Other", "ILS kicks=2.5", "ILS kicks=10"]
    assert list(headed(table, "Other").items()) == [("Excess", "*10.00"), ("Best", "110")]
    with pytest.raises(InputError, match="a heuristic has no bounds"):
        chosen_tables([grid], named_figures("lb"), ["other"])
    with pytest.raises(InputError, match="'exces' is none of best, mean, worst, excess"):
        named_figures("best,exces")


def test_the_average_of_times_is_rounded_as_they_are():
    table = table_of(heuristic("town", 100, seconds=0.0003))
    assert [entry.text for entry in table.methods[0].series[-1].entries] == ["0.00", "0.00"]
