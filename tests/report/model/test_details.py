from cspbench.report.model.details import cut_statistics, failures, provenance
from cspbench.report.model.grid import arrange
from tests.report.samples import record


def test_details():
    grid = arrange(
        "trial",
        [
            record(nodes=1, statistics={"cuts": {"10": 4, "7": 2}, "separation_seconds": 0.5}),
            record("b", nodes=4, statistics={"cuts": {"7": 6}}, date="2026-03-01T10:00:00Z"),
            record("c", "mine", statistics={"cuts": "many"}),
            record("d", status="error", error="it broke", nodes=99),
        ],
    )
    cuts = cut_statistics(grid)
    assert cuts.headings[-2:] == ["Cuts (7)", "Cuts (10)"]
    assert cuts.rows == [["CSP-I", "2", "2.5", "0.5", "4.0", "2.0"], ["mine", "1", *"----"]]
    assert failures(grid).rows == [
        ["d, k = 7", "CSP-I (SCIP, seed 0)", "error", "it broke", "1.00"]
    ]
    assert provenance(grid).rows == [
        ["0.1.0", "SCIP 9.9", "Test CPU", "2026-01-01 to 2026-03-01", "4", "80"]
    ]
