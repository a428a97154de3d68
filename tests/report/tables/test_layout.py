import pytest

from tests.report.samples import cell, paper_records, paper_rows, record, table_of


@pytest.mark.parametrize("which", ["small", "medium"])
def test_the_papers_runs_give_the_papers_table(which):
    table = table_of(*paper_records(which))
    rows = paper_rows(which)
    assert len(table.methods) == {"small": 6, "medium": 5}[which]
    for index, row in enumerate(rows):
        line, position = divmod(index, len(table.methods))
        lb, gap, time = (series.entries[line] for series in table.methods[position].series)
        rivals = rows[index - position :][: len(table.methods)]
        assert table.names[line] == row["instance"]
        assert table.methods[position].title.removesuffix(" (quoted)") == row["method"]
        assert lb.text == (row["lb"] or "-")
        assert lb.bold == (row["lb"] == str(max(int(rival["lb"] or 0) for rival in rivals)))
        assert gap.bold == gap.underlined == (row["gap_percent"] == "0")
        assert time.value == int(row["seconds"])
        if row["lb"]:  # the paper took its gaps from bounds that were not yet rounded
            assert gap.value == pytest.approx(float(row["gap_percent"]), abs=0.1)


def test_the_averages_are_the_papers():
    small, medium = table_of(*paper_records("small")), table_of(*paper_records("medium"))
    assert cell(small, "SRS (quoted)", -1)[1:] == ["*9.27", "*2867.39"]
    assert cell(small, "CSP-I", -1) == ["*8310.08", "*0.28", "*396.75"]
    assert cell(small, "CSP-I&Fvp", -1) == ["*8325.67", "*0.00", "*23.28"]
    assert cell(medium, "CSP-I&Fh", -1) == ["*11077.50", "*0.31", "*1220.67"]


def test_a_tiny_gap_is_never_shown_as_zero():
    table = table_of(record(lb=999_999, ub=1_000_000), record("village"))
    assert cell(table) == ["*999999", "0.0001", "60.0"]
    assert cell(table, row=-1)[1] == "*0.00005"


def test_what_has_not_been_run_is_a_dash_and_stays_out_of_the_average():
    table = table_of(record(), record("village", "Compact", 40, 50))
    assert cell(table, row=1) == ["-", "-", "-"]
    assert cell(table, row=-1) == ["", "*0.00", "*1.00"]


@pytest.mark.parametrize(
    ("status", "shown"),
    [("error", ["-", "-", "error"]), ("interrupted", ["100", "0", "1.00 (i)"])],
)
def test_a_run_that_broke_off_never_looks_like_a_proof(status, shown):
    table = table_of(record(status=status), record(method="Compact", lb=90))
    assert cell(table) == shown
    assert cell(table, row=-1) == ["", "-", "-"]
    assert cell(table, "Compact")[0] == "*90"


def test_a_contradicted_bound_is_marked_and_not_the_best():
    table = table_of(record(lb=101, ub=101), record(method="Compact"))
    assert cell(table) == ["101", "-0.99", "1.00 (x)"]
    assert cell(table, "Compact") == ["*100", "*_0", "1.00"]


def test_seeds_give_a_mean_and_a_standard_deviation():
    table = table_of(record(seconds=20), record(seed=1, seconds=40), record(seed=2, lb=97))
    assert cell(table) == ["*99.00±1.73", "1.03±1.79", "40.0±20.0"]
    assert any("means over 3 seeds" in note for note in table.notes)


def test_a_seed_without_a_bound_is_not_averaged_away():
    assert cell(table_of(record(), record(seed=1, lb=None)))[:2] == ["-", "-"]


def test_failed_and_missing_seeds_are_marked():
    table = table_of(record(), record(seed=1, status="error"), record("village"))
    assert [cell(table, row=row)[2] for row in (0, 1)] == ["1.00 (e)", "1.00 (p)"]
    assert sum(note.startswith(("(e)", "(p)")) for note in table.notes) == 2


def test_whatever_is_mixed_is_said():
    table = table_of(
        record(lb=90, time_limit=10),
        record("village", cpu="Other CPU"),
        record("village", status="error", time_limit=5),
        record("village", parameters={"epsilon": 2}),
    )
    notes = " ".join(table.notes)
    assert "mixed time limits 10 s and 60 s; solver SCIP" in table.caption
    assert cell(table, "CSP-I #2")[2] == "10.0 (s)"
    assert "10 s in 1 run and 60 s in 2 runs" in notes
    assert "Other CPU; Test CPU" in notes
    assert 'CSP-I #1 has the parameters {"epsilon": 2}' in notes
    assert "another run stands for them: 1 error" in notes
