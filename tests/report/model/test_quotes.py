import pytest

from cspbench.report.model.experiments import read_experiment
from cspbench.report.model.grid import contradictions_in
from cspbench.report.model.rows import contradictions
from cspbench.report.tables.layout import build_table
from tests.report.samples import cell, headed, heuristic, record, store, table_of


@pytest.fixture
def report(tmp_path):
    def make(known, *records):
        (store(tmp_path, records) / "known.csv").write_text(known)
        grid = read_experiment(tmp_path)
        return build_table(grid), contradictions_in([grid])

    return make


def test_the_shipped_bounds_count():
    assert cell(table_of(heuristic("att532", 21037)), "BestUB") == ["11905", "shipped"]
    (line,) = contradictions([heuristic("att532", 11904)])
    assert "below the lower bound 11905 from the shipped results" in line


def test_known_values_count_for_the_best_tour_and_make_a_column(report):
    known = "instance,ub,mean,seconds,method,source\ntown,100,,,,Old\ntown,104,105.5,0.125,ACO,New"
    table, lines = report(known, heuristic("town", 110))
    assert (cell(table, "BestUB"), lines) == (["100", "Old"], [])
    assert headed(table, "ILS")["Excess"] == "10.00"
    quoted = {"Best": "104", "Mean": "105.5", "Excess": "*5.50", "Time": "0.125"}
    assert headed(table, "ACO (quoted)") == quoted
    assert any(
        n.startswith("ACO was not run here. Its figures are quoted from New") for n in table.notes
    )


@pytest.mark.parametrize(
    ("known", "run", "said"),
    [
        ("instance,ub\ntown,99", record(), "optimum 100, above the tour of length 99 from known"),
        ("instance,ub,lb\ntown,120,101", record(), "length 100, below the lower bound 101"),
        ("instance,ub\neil51,163", heuristic("eil51", 170), "bound 164 from the paper"),
        (
            "instance,served\ntown,15",
            record(lb=37, ub=37, total=51),
            "optimum 14, below the tour that serves 15",
        ),
    ],
)
def test_known_values_count_for_contradictions(report, known, run, said):
    (line,) = report(known, run)[1]
    assert said in line


@pytest.mark.parametrize(("printed", "faults"), [("141.01", 0), ("141", 0), ("141.008", 1)])
def test_a_rounded_value_contradicts_nothing(report, printed, faults):
    table, lines = report(f"instance,ub\ntown,{printed}", record(lb=141.0123, ub=141.0123))
    assert len(lines) == faults
    assert cell(table, "BestUB") == [printed if faults else "141.0123", "known"]


def test_a_rounded_bound_contradicts_no_tour_that_it_may_equal(report):
    assert report("instance,lb\ntown,141.02", heuristic("town", 141.016))[1] == []
    table, (_,) = report("instance,lb\ntown,141.03", heuristic("town", 141.016))
    assert headed(table, "ILS")["Time"] == "2.00 (x)"


def test_a_row_in_doubt_is_left_out(report):
    with pytest.warns(UserWarning, match="line 2: 'town' fits several cases"):
        table, _ = report("instance,ub\ntown,90", record(), record(k=9))
    assert cell(table, "BestUB") == ["100", "ours"]


def test_a_familys_mean_is_quoted_but_bounds_nothing(report):
    runs = [record(f"u-{i}", lb=4 + i, ub=4 + i, family="u") for i in range(2)]
    table, lines = report("instance,n,mean,method\nuniform,20,1.73,Li\nuniform,50,2.57,Li", *runs)
    assert (headed(table, "Li (quoted)"), lines) == ({"Mean": "1.73"}, [])


def test_trailing_zeros_tell_how_exact_a_value_is(report):
    table, _ = report("instance,ub\ntown,2.00", heuristic("town", 2.4))
    assert (cell(table, "BestUB"), headed(table, "ILS")["Excess"]) == (["2", "known"], "*20.00")


@pytest.mark.parametrize("source", ["ours", "shipped", "stored"])
def test_a_quoted_tour_never_passes_for_one_of_ours(report, source):
    table, _ = report(f"instance,ub,source\ntown,90,{source}", heuristic("town", 110))
    assert cell(table, "BestUB") == ["90", f"{source} (quoted)"]
    assert not any(note.startswith(f"{source}:") for note in table.notes)


def test_a_value_with_walks_is_no_length(report):
    table, (line,) = report("instance,ub\ntown,99", record(objective="cost_and_walks"))
    assert "above the tour of cost 99" in line
    assert any("its drive and its walks" in note for note in table.notes)
