import shutil

from cspbench.report.outputs import write_outputs
from tests.report.samples import record, store

FILES = ["results.csv", "table-standalone.tex", "table.csv", "table.tex"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.*")}


def test_the_files_follow_from_the_records_alone(tmp_path):
    first = store(
        tmp_path / "one" / "trial", [record(name, seed=s) for name in "ab" for s in (0, 1)]
    )
    second = shutil.copytree(first, tmp_path / "two" / "trial")
    for number, path in enumerate(sorted((second / "runs").iterdir(), reverse=True)):
        path.rename(path.with_name(f"{number}.json"))
    assert write_outputs(first) == write_outputs(second) == []
    assert sorted(contents(first)) == FILES
    assert contents(first) == contents(second)


def test_only_a_file_that_changes_is_written(tmp_path):
    write_outputs(store(tmp_path, [record()]))
    right = contents(tmp_path)
    (tmp_path / "table.csv").write_text("stale")
    before = {name: (tmp_path / name).stat().st_ino for name in FILES}
    write_outputs(tmp_path)
    assert [name for name in FILES if (tmp_path / name).stat().st_ino != before[name]] == [FILES[2]]
    assert contents(tmp_path) == right


def test_contradictions_are_returned(tmp_path):
    (line,) = write_outputs(store(tmp_path, [record("eil51", lb=165, ub=165)]))
    assert "optimum 165" in line


def test_no_records_give_no_files(tmp_path):
    assert write_outputs(tmp_path) == []
    assert contents(tmp_path) == {}
