import numpy as np
import pytest
from scipy import stats

from cspbench.report.compare.questions import compare_experiments
from cspbench.report.model.grid import arrange
from tests.report.samples import heuristic, record, series


def runs(method, values, **fields):
    return [heuristic(f"case {n}", ub, method, **fields) for n, ub in enumerate(values)]


def compare(*records):
    return compare_experiments([arrange("trial", records)])


def test_two_heuristics_meet_by_wilcoxons_test_on_the_excess():
    slow, fast = [100, 100, 100, 100, 100, 100, 100, 101], [103, 109, 104, 102, 120, 107, 108, 100]
    pairs, summary = compare(*runs("a", slow, seconds=50), *runs("b", fast, seconds=1))
    p = stats.wilcoxon(slow, fast).pvalue
    assert pairs.rows == [["b", "a", "B is better", "8", "6.62 / 0.12", "1 / 0 / 7", f"{p:.3f}"]]
    assert summary.rows[0][:8] == ["a", "8", "0.12", "0.12", "0.12", "7", "7 of 8", "50.0"]


def test_more_meet_by_friedmans_test_and_holms_correction():
    lengths = np.random.default_rng(1).uniform(100, 110, (3, 12)) + np.array([[0], [3], [9]])
    made = [
        run for name, row in zip("abc", lengths.tolist(), strict=True) for run in runs(name, row)
    ]
    overall, pairs, _ = compare(*made)
    excesses = 100 * (lengths / lengths.min(axis=0) - 1)
    assert f"chi-square {stats.friedmanchisquare(*excesses).statistic:.2f}" in overall.notes[0]
    ranks = stats.rankdata(lengths, axis=0).mean(axis=1)
    assert [row[2] for row in overall.rows] == [f"{rank:.2f}" for rank in ranks]
    least = min(stats.wilcoxon(excesses[2], other).pvalue for other in excesses[:2])
    assert min(float(row[-1]) for row in pairs.rows) == pytest.approx(3 * least, abs=5e-4)


def test_methods_that_always_tie_do_not_differ():
    overall, pairs, _ = compare(*(run for name in "abc" for run in runs(name, [100] * 8)))
    assert "p = 1.000: no difference shown" in overall.notes[0]
    assert {row[2] for row in pairs.rows} == {"no difference shown"}


def test_no_pair_is_told_apart_unless_friedmans_test_tells_any():
    made = [*runs("a", [110] * 8), *runs("b", [111] * 8), *runs("c", [100, 120] * 4)]
    overall, pairs, _ = compare(*made)
    assert "p = 0.135: no difference shown" in overall.notes[0]
    assert (pairs.rows[0][2], pairs.rows[0][-1]) == ("no difference shown", "0.023")


def test_under_a_budget_more_is_better():
    pairs, _ = compare(*runs("a", [31] * 8, total=51), *runs("b", [41] * 8, total=51))
    assert pairs.rows[0][2:5] == ["B is better", "8", "50.00 / 0.00"]


def test_failing_is_no_way_to_win():
    failing = [*runs("b", [None] * 9, status="error")[1:], heuristic("case 0", 100, "b")]
    pairs, _ = compare(*runs("a", [105] * 9), *failing)
    assert pairs.rows[0][2] == "B is better [1]"
    assert "b failed in 8 runs" in pairs.notes[0]


def test_only_exact_methods_meet_by_their_proofs():
    exact = [*series("CSP-I", 8), *series("Compact", 2), record("eil51", lb=164, ub=164)]
    listings = compare(*exact, *runs("ILS", [110] * 8), heuristic("eil51", 170))
    about_proofs = [part for part in listings if "tours" not in part.title]
    assert about_proofs[0].rows[0][:3] == ["Compact", "CSP-I", "A is faster"]
    assert not [row for part in about_proofs for row in part.rows if "ILS" in row]
