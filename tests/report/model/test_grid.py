from itertools import permutations

from cspbench.report.model.grid import arrange
from tests.report.samples import record


def test_which_record_stands_for_a_cell():
    weakest_first = [
        record(lb=None, ub=None, status="error", time_limit=900),
        record(lb=95, status="interrupted", time_limit=800),
        record(lb=94, status="memory_limit", time_limit=700),
        record(lb=93, time_limit=10),
        record(lb=92, time_limit=600),
        record(lb=91, time_limit=600, date="2026-02-01T00:00:00Z"),
        record(time_limit=5),
    ]
    for first in range(len(weakest_first) - 2):
        trio = weakest_first[first : first + 3]
        for records in permutations(trio):
            grid = arrange("trial", records)
            assert grid.standing == [trio[-1]]
            assert grid.records == trio


def test_the_papers_instances_come_first_and_the_rest_by_size_and_name():
    records = [
        record("site10", n=9),
        record("big", n=30),
        record("site9", n=9, k=11),
        record("site9", n=9, k=2),
        record("rd100", lb=1, ub=None),
        record("kroA100", k=11, lb=1, ub=None),
        record("kroA100", k=9, lb=1, ub=None),
    ]
    assert [(case.name, case.k) for case in arrange("trial", records).cases] == [
        ("kroA100", 9),
        ("kroA100", 11),
        ("rd100", 7),
        ("site9", 2),
        ("site9", 11),
        ("site10", 7),
        ("big", 7),
    ]


def test_columns_follow_the_paper_and_never_mix_solvers_or_parameters():
    records = [
        record(method="mine", parameters={"epsilon": 2}),
        record(method="mine", parameters={"epsilon": 1}),
        record(method="CSP-I&Fh"),
        record(method="CSP-I&Fvp"),
        record(method="CSP-I&Fvp", solver="gurobi"),
    ]
    grid = arrange("trial", records)
    assert [column.title for column in grid.columns] == [
        "CSP-I&Fvp (Gurobi)",
        "CSP-I&Fvp (SCIP)",
        "CSP-I&Fh",
        "mine #1",
        "mine #2",
    ]
    assert grid.conditions == "time limit 60 s; solver SCIP, but Gurobi for CSP-I&Fvp (Gurobi)"


def test_two_instances_of_one_name_keep_their_own_rows_and_bounds():
    cases = arrange("trial", [record(), record(content="edited", lb=50, ub=50)]).cases
    assert {case.best_ub for case in cases} == {50, 100}
    assert [case.name for case in cases] == [f"town #{case.fingerprint[:6]}" for case in cases]


def test_two_names_of_one_instance_share_their_best_tour():
    cases = arrange("trial", [record(), record("alias", content="town", lb=90, ub=120)]).cases
    assert [(case.name, case.best_ub) for case in cases] == [("alias", 100), ("town", 100)]


def test_a_command_is_no_solver():
    mine = record(method="Mine", solver="command")
    assert arrange("trial", [mine]).conditions == "time limit 60 s"
    assert arrange("trial", [mine, record()]).conditions.endswith("s; solver SCIP for CSP-I")
