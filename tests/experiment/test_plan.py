import pytest

from cspbench.mip.choice import choose_solver
from tests.lab import POINTS, assert_refused

with_free_licence = pytest.mark.skipif(
    choose_solver("auto", 2001) != "scip", reason="a full Gurobi licence admits every model"
)


@with_free_licence
def test_auto_chooses_once_for_the_whole_experiment_and_says_which(lab):
    lab.config(instances="[eil51, berlin52]", methodologies="fh")
    assert "solver: gurobi (auto" in lab.run("--dry-run").stderr
    lab.config(instances="[eil51, st70]", methodologies="fh")
    assert "solver: scip (auto" in lab.run("--dry-run").stderr
    assert "solver: scip (auto" in lab.run("--dry-run", "--instance", "eil51").stderr
    assert_refused(lab.run("--solver", "gurobi"), "2,000", "--solver scip")


@with_free_licence
def test_outgrowing_the_licence_reruns_nothing_and_warns(lab):
    variant = "{name: mine, root: heuristic, nodes: none, ci: yes}"
    lab.config(methodologies=variant)
    assert lab.run().exit_code == 0
    result = lab.results()["mine"]
    assert (result.solver, result.status, result.ub) == ("gurobi", "optimal", 80)

    lab.config(methodologies=variant, instances="[five.tsp, st70]")
    assert lab.to_do("--method", "MINE") == ["st70 k=0 mine"]
    assert "has runs on gurobi, and the new ones are on scip" in lab.run("--dry-run").stderr
    assert len(lab.to_do("--solver", "scip")) == 2
    lab.run("--solver", "scip", "--instance", "five")
    assert "scip (auto: the experiment began on it)" in lab.run("--dry-run").stderr
    lab.config(methodologies=variant.replace("yes", "no"))
    assert lab.to_do() == ["five k=0 mine"]


def test_two_instances_may_not_share_a_name(lab):
    lab.instance("other/five", [*POINTS, (5, 5)])
    lab.config(instances="[five.tsp, other/five.tsp]")
    assert_refused(lab.run(), "line 1", "another instance is called 'five'")


def test_a_gtsp_file_keeps_its_own_sets(lab):
    text = (lab.folder / "five.tsp").read_text().replace("TYPE: TSP", "TYPE: GTSP\nGTSP_SETS: 2")
    (lab.folder / "sets.gtsp").write_text(text + "GTSP_SET_SECTION\n1 1 2 -1\n2 3 4 5 -1\n")
    lab.config(instances="[five.tsp, sets.gtsp]", k="[0, 1]")
    assert lab.to_do() == ["five k=0 exact", "five k=1 exact", "sets exact"]
