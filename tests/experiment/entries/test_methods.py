import pytest

from cspbench.experiment.config_file import read_config
from tests.lab import assert_refused


def test_lists_make_their_product_and_a_method_may_have_its_own_seeds(lab):
    variant = "{name: Cuts, root: exact, nodes: [none, heuristic], epsilon: [0.1, 1], seeds: 5}"
    others = "{name: exact, with: {depth: [2]}}, {name: priced, seeds: [1, 8..9]}"
    lab.config(methodologies=f"[{variant}, {others}]", seeds="0..1", solver="scip")
    assert [label.removeprefix("five k=0 ") for label in lab.to_do()] == [
        "Cuts nodes=none epsilon=0.1 seed=5",
        "Cuts nodes=none epsilon=1 seed=5",
        "Cuts nodes=heuristic epsilon=0.1 seed=5",
        "Cuts nodes=heuristic epsilon=1 seed=5",
        "exact depth=2",
        "exact depth=2 seed=1",
        "CSP-Priced seed=1",
        "CSP-Priced seed=8",
        "CSP-Priced seed=9",
    ]
    chosen = ("cuts", "Cuts nodes=none epsilon=1", "priced")
    assert [len(lab.to_do("--method", name)) for name in chosen] == [4, 1, 3]


def test_a_parameter_is_a_number_or_a_flag_only_if_it_is_written_as_one(lab):
    values = "a: 3, B: -1e-3, c: TRUE, d: no, e: '5', f: 007, g: [[1, 2.5]]"
    lab.config(methodologies=f"[{{name: exact, with: {{{values}}}}}]")
    (choice,) = read_config(lab.folder / "trial.yaml").methods
    expected = {"a": 3, "B": -0.001, "c": True, "d": "no", "e": "5", "f": "007", "g": [1, 2.5]}
    assert (choice.name, repr(choice.parameters)) == ("exact g=[1,2.5]", repr(expected))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"seeds": "0-9"}, "write 0..9"),
        ({"seeds": "9..0"}, "is empty"),
        ({"seeds": "0..2000000000"}, "1,000,000 runs"),
        ({"methodologies": "{name: Mine}"}, "needs a command, a function, or root and nodes"),
        ({"methodologies": "{name: priced, with: {a: 1}}"}, "takes no 'with'"),
        ({"methodologies": "{name: exact, with: {a: [1, 1]}}"}, "'exact a=1' is taken"),
        ({"methodologies": "\n- name: exact\n  with:\n    a: 0,5"}, "is ambiguous"),
        ({"methodologies": "{name: exact, solves: budgets}"}, "'budgets' is none of budget,"),
    ],
)
def test_a_wrong_entry_is_refused(lab, keys, cause):
    lab.config(**keys)
    assert_refused(lab.run("--dry-run"), "trial.yaml, line", cause)
