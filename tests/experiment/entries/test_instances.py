import re

import pytest

from cspbench.experiment.config_file import read_config
from cspbench.instance.load import load
from tests.lab import POINTS, assert_refused


def instances(lab):
    config = read_config(lab.folder / "trial.yaml")
    return [one for source in config.sources for one in source.instances(config.covers)]


def test_entries_take_the_options_of_load_and_are_named_by_them(lab):
    (lab.folder / "s.csv").write_text("id,visit\n3,never\n")
    entries = "five.tsp, {path: five.tsp, sites: s.csv, depot: [2, 1]}, {path: five.tsp, demand: 2}"
    lab.config(instances=f"[{entries}]", k=2, visit_cost=1.5)
    options = [{}, {"sites": "s.csv", "depot": [2, 1]}, {"demand": 2}]
    assert [one.fingerprint for one in instances(lab)] == [
        load("five.tsp", 2, visit_cost=1.5, **some).fingerprint for some in options
    ]
    assert [one.name for one in instances(lab)] == [
        "five visit_cost=1.5",
        "five visit_cost=1.5 sites=s.csv depot=2+1",
        "five visit_cost=1.5 demand=2",
    ]


def test_entries_that_differ_in_decimals_or_cover_files_are_told_apart(lab):
    (lab.folder / "a.txt").write_text("1: 2\n")
    (lab.folder / "b.txt").write_text("1: 3\n")
    covered = "{path: five.tsp, cover: a.txt}, {path: five.tsp, cover: b.txt}"
    lab.config(instances=f"[five.tsp, {{path: five.tsp, decimals: 2}}, {covered}]")
    names = ["five", "five decimals=2", "five cover=a.txt", "five cover=b.txt"]
    assert [one.name for one in instances(lab)] == names


def test_a_name_has_the_file_of_homes_only_if_it_needs_it(lab):
    for name in "ab":
        (lab.folder / f"{name}.csv").write_text("x,y\n1,2\n")
    entries = "{path: five.tsp, depot: 1}, five.tsp, {path: five.tsp, homes: b.csv}"
    lab.config(instances=f"[{entries}]", homes="a.csv", k=1)
    names = ["five depot=1", "five homes=a.csv", "five homes=b.csv"]
    assert [one.name for one in instances(lab)] == names


@pytest.mark.parametrize(
    ("folder", "entry"),
    [("d2", "d2/t.tsp"), ("a: [b], #c", '{path: "a: [b], #c/t.tsp", k: [0], decimals: 1}')],
)
def test_the_fix_for_a_shared_name_works_when_pasted(lab, folder, entry):
    lab.instance("d1/t")
    lab.instance(f"{folder}/t", [*POINTS, (5, 5)])
    lab.config(instances=f"[d1/t.tsp, {entry}]")
    meant = instances(lab)[1].fingerprint
    outcome = lab.run("--dry-run")
    assert_refused(outcome, "another instance is called 't'")
    lab.config(instances=f"[d1/t.tsp, {re.search('{.*}', outcome.stderr)[0]}]")
    assert lab.to_do() == ["t k=0 exact", "t-2 k=0 exact"]
    assert instances(lab)[1].fingerprint == meant


def test_both_fixes_for_a_doubtful_comma_work_when_pasted(lab):
    lab.config(k=None, radius="1,5")
    fixes = re.search(r"write (\S+) or (\S+)", lab.run("--dry-run").stderr).groups()
    for fix, radii in zip(fixes, [[1.5], [1, 5]], strict=True):
        lab.config(k=None, radius=fix)
        assert [cover.radius for cover in read_config(lab.folder / "trial.yaml").covers] == radii


def test_lists_of_options_make_cases_and_a_list_of_depots_is_one(lab):
    named = "{path: five.tsp, name: two, depot: [[1], [2, 3]], demand: 1}"
    lab.config(instances=f"[five.tsp, {named}]", k=2, demand="[1, 2]", depot="[1, 2]")
    assert [(one.name, one.required, one.demands[0]) for one in instances(lab)] == [
        ("five depot=1+2 demand=1", (0, 1), 1),
        ("five depot=1+2 demand=2", (0, 1), 2),
        ("two depot=1", (0,), 1),
        ("two depot=2+3", (1, 2), 1),
    ]


def test_a_family_has_its_members_in_each_size(lab):
    family = "{random: [uniform, clustered], n: [4, 5], count: 2, seed: 3, visit_cost: 1}"
    lab.config(instances=f"[{family}]", k=1, methodologies="exact_for_all")
    assert len({one.fingerprint for one in instances(lab)}) == 8
    assert len(lab.to_do("--instance", "uniform")) == 4
    assert lab.run("--instance", "clustered5-s3").exit_code == 0
    assert {(r.result.instance, r.origin.family, r.drawing) for r in lab.records()} == {
        (f"clustered5-s3-{number} visit_cost=1", "clustered5-s3 visit_cost=1", None)
        for number in range(2)
    }


def test_a_member_is_the_same_by_its_name(lab):
    lab.config(instances="[{random: uniform, n: 9, count: 4}, uniform9-3]", k=2)
    last, named = instances(lab)[-2:]
    assert last.fingerprint == named.fingerprint == load("uniform9-3", k=2).fingerprint


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("random: unifrom, n: 5", "did you mean 'uniform'?"),
        ("random: uniform", "lacks the key 'n'"),
        ("random: uniform, n: 0", "from 1 to 10,000"),
        ("random: uniform, n: 5, count: 0", "at least 1"),
        ("random: uniform, n: 1000, count: 100000", "a family may have"),
    ],
)
def test_a_wrong_family_is_refused(lab, keys, cause):
    lab.config(instances=f"[{{{keys}}}]")
    assert_refused(lab.run("--dry-run"), "trial.yaml, line 1", cause)
