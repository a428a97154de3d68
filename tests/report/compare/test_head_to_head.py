import random

import pytest

from cspbench.report.compare.questions import within
from cspbench.report.model.grid import arrange
from tests.report.samples import record, series

SHOWN_NONE = "no difference shown"


def listings(*records):
    """Return the listings by their measure. "new" is A, and "base" is B."""
    return {part.title.split(" By ")[-1]: part for part in within(arrange("trial", records))}


def by_time(*records):
    return listings(*records)["time to a proof"]


def figures(*records):
    return within(arrange("trial", records))[-1].rows[0][2:]


def test_a_clear_difference_is_named_either_way():
    assert by_time(*series("base", 8), *series("new", 2)).rows == [
        ["new", "base", "A is faster", "8", "0.25", "0.25 to 0.25", "0.008"]
    ]
    assert by_time(*series("base", 2), *series("new", 8)).rows[0][2] == "B is faster"


def test_seeds_and_renamed_copies_are_no_further_samples():
    runs = [
        record(name, method, content=content, seconds=seconds + seed / 100, seed=seed)
        for content in "abc"
        for name in (content, f"copy of {content}")
        for method, seconds in (("base", 50), ("new", 1))
        for seed in range(20)
    ]
    answers = by_time(*runs)
    assert answers.rows[0][2:4] == [f"{SHOWN_NONE} [1]", "3"]
    assert answers.rows[0][5:] == ["-", "-"]
    assert "Too little data" in answers.notes[0]


@pytest.mark.parametrize(
    ("status", "timed_out", "said"),
    [
        ("time_limit", "8 / 0", "counts at the time limit"),
        ("error", "0 / 0", "new failed"),
        ("memory_limit", "0 / 0", "new failed"),
        ("feasible", "0 / 0", "new stopped early"),
    ],
)
def test_a_run_without_a_proof_counts_at_the_limit(status, timed_out, said):
    runs = [*series("base", 30), *series("new", 0.1, lb=90, status=status)]
    assert figures(*runs)[:3] == ["0 / 8", timed_out, "60.0 / 30.0"]
    assert by_time(*runs).rows[0][2].startswith("B is faster")
    assert said in by_time(*runs).notes[0]


def test_a_wrong_proof_does_not_win():
    runs = [*series("base", 30), *series("new", 1, lb=105, ub=105)]
    assert by_time(*runs).rows[0][2] == "B is faster [1]"


def test_an_interrupted_run_was_not_made():
    broken = record("case 0", "new", lb=1, status="interrupted")
    assert by_time(*series("base", 8), *series("new", 2)[1:], broken).rows[0][3] == "7"


def test_where_both_time_out_only_the_gap_can_tell():
    found = listings(*series("base", 60, lb=80), *series("new", 61, lb=95))
    assert found["time to a proof"].rows[0][2:] == [f"{SHOWN_NONE} [1]", "8", "1.00", "-", "-"]
    assert found["share of the final gap closed"].rows[0][2:5] == ["A is tighter", "8", "75.0%"]


def test_a_longer_limit_gives_no_advantage():
    late = series("new", 200, time_limit=300, history=[(50, 80, 100), (200, 100, 100)])
    runs = [*series("base", 60, lb=80), *late]
    assert figures(*runs)[:3] == ["0 / 0", "8 / 8", "60.0 / 60.0"]
    assert "time limits differ on 8 cases" in by_time(*runs).notes[0]
    assert listings(*runs)["share of the final gap closed"].rows[0][4] == "0.0%"


def test_a_method_that_proved_everything_cuts_no_other_short():
    runs = [*series("base", 200, time_limit=300), *series("new", 2)]
    assert figures(*runs)[:3] == ["8 / 8", "0 / 0", "2.00 / 200"]
    assert not any("time limits differ" in note for note in by_time(*runs).notes)


def test_proofs_stand_for_no_longer_than_a_methods_shortest_time_out():
    time_out = record("another", "new", lb=80, seconds=100, time_limit=100)
    runs = [*series("base", 200, time_limit=300), *series("new", 2), time_out]
    assert figures(*runs)[:3] == ["8 / 0", "0 / 8", "2.00 / 100"]
    assert "time limits differ on 8 cases" in by_time(*runs).notes[0]


def test_a_failure_without_a_limit_is_not_fast():
    runs = [*series("base", 8, time_limit=None), *series("new", 1, time_limit=None, status="error")]
    assert figures(*runs)[2] == "8.00 / 8.00"


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"solver": "gurobi"}, "solvers differ: Gurobi and SCIP"),
        ({"threads": 4}, "thread counts differ: 1 and 4"),
        ({"cpu": "Other CPU"}, "processors differ"),
    ],
)
def test_unequal_conditions_are_marked(fields, said):
    answers = by_time(*series("base", 8), *series("new", 2, **fields))
    assert answers.rows[0][2] == "A is faster [1]"
    assert said in answers.notes[0]


def test_a_faster_method_that_proves_fewer_is_marked():
    quick = [*series("new", 1, cases=21)[1:], record("case 0", "new", lb=90)]
    answers = by_time(*series("base", 50, cases=21), *quick)
    assert answers.rows[0][2] == "A is faster [1]"
    assert "proves fewer" in answers.notes[0]


def test_more_pairs_need_more_evidence():
    runs = [*series("base", 8, cases=6), *series("new", 2, cases=6)]
    assert by_time(*runs).rows[0][2] == "A is faster"
    rows = by_time(*runs, *series("third", 4, cases=6)).rows
    assert [(row[2], row[6]) for row in rows] == [(SHOWN_NONE, "0.094")] * 3


def test_nodes_count_only_where_both_prove():
    base = [*series("base", 8, nodes=400)[1:], record("case 0", "base", lb=90, nodes=1)]
    row = listings(*base, *series("new", 8, nodes=100))["nodes"].rows[0]
    assert row[2:5] == ["A needs fewer", "7", "0.25"]


def test_the_share_of_the_root_gap():
    closed = [record("easy", method, root_lp=100.0) for method in ("base", "new")]
    for base, new, answer, share in ((80, 95, "A", "75.0%"), (95, 80, "B", "-75.0%")):
        runs = [*series("base", 1, root_lp=base), *series("new", 1, root_lp=new), *closed]
        row = listings(*runs)["share of the root gap closed"].rows[0]
        assert row[2:5] == [f"{answer} is tighter", "8", share]
    assert figures(*runs)[4] == "20.00 / 5.00"


def test_under_a_budget_the_root_gap_is_a_share_of_the_score():
    runs = [*series("base", 1, root_lp=80, total=150), *series("new", 1, root_lp=95, total=150)]
    assert figures(*runs)[4] == "10.00 / 40.00"


def test_strong_branching_is_not_taken_for_the_root_lp():
    found = listings(*series("base", 1, root_lb=80), *series("new", 1, root_lb=95))
    assert "share of the root gap closed" not in found


def test_the_order_of_the_records_does_not_matter():
    draw = random.Random(0)
    runs = [
        record(f"case {case}", method, seconds=draw.uniform(0, 50), seed=seed, nodes=case)
        for case in range(10)
        for method in ("base", "new", "third")
        for seed in range(3)
    ]
    assert listings(*runs) == listings(*draw.sample(runs, len(runs)))


def test_a_users_program_is_not_called_a_solver():
    answers = by_time(*series("base", 8), *series("new", 2, solver="command"))
    assert answers.rows[0][2] == "A is faster"
