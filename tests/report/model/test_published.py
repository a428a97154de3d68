import pytest

from cspbench.report.model.published import find_published, paper_methods
from tests.report.samples import bundled, paper_rows, record, table_of


def test_every_row_of_the_paper_is_found_by_content():
    rows = paper_rows("small") + paper_rows("medium")
    positions = set()
    for row in rows:
        instance = bundled(row["instance"], int(row["k"]))
        published = find_published(instance.fingerprint, instance.n)
        assert published.best_ub == int(row["best_ub"])
        assert published.runs[row["method"]].seconds == int(row["seconds"])
        positions.add(published.position)
    assert positions == set(range(48))


def test_methods_are_in_the_papers_order():
    assert paper_methods() == ["CSP-I", "CSP-I&Fvp", "CSP-I&Fh", "CSP-I&Fvp-X", "CSP-I&Fh-X"]


@pytest.mark.parametrize(
    ("run", "best_ub", "references"),
    [
        (lambda: record("copy", content="eil51", lb=150, ub=200), "164", "a,b,c,d"),
        (lambda: record("eil51", content="edited", n=51, lb=150, ub=200), "200", "ours"),
        (lambda: record("eil51", k=8, lb=150, ub=200), "200", "ours"),
    ],
)
def test_content_decides_and_not_the_name(run, best_ub, references):
    known = table_of(run()).known
    assert [series.entries[0].text for series in known.series] == [best_ub, references]
