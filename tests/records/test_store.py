import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from cspbench import InputError
from cspbench.records.file_names import experiment_folder
from cspbench.records.store import find_experiments, read_record, read_records, write_record

RECORD = read_record(Path(__file__).parent / "record-version-1.json")
HOSTILE = [
    "a_b&c%",
    "=1+1",
    "<b>",
    "../x",
    "..",
    "/",
    ".x",
    "-rf",
    "a\nb",
    "é" * 300,
    "a/b",
    "a\\b",
]


def changed(**fields):
    return replace(RECORD, result=replace(RECORD.result, **fields))


def test_an_unfinished_run_never_replaces_a_finished_one(tmp_path):
    write_record(tmp_path / "a", RECORD)
    write_record(tmp_path / "b", changed(status="interrupted", lb=100))
    shutil.copytree(tmp_path / "b", tmp_path / "a", dirs_exist_ok=True)
    assert read_records(tmp_path / "a") == [RECORD]


def test_a_finished_run_clears_away_its_failure(tmp_path):
    failure = write_record(tmp_path, changed(status="error"), log="trace")
    assert failure.with_suffix(".log").read_text() == "trace"
    path = write_record(tmp_path, RECORD)
    assert list(path.parent.iterdir()) == [path]


def test_a_certificate_goes_with_the_record_that_it_belongs_to(tmp_path):
    certificate = write_record(tmp_path, changed(certificate=b"proof")).with_suffix(".cert")
    assert certificate.read_bytes() == b"proof"
    write_record(tmp_path, RECORD)
    assert not certificate.exists()


def test_a_damaged_record_is_named_harms_no_other_and_is_kept(tmp_path):
    write_record(tmp_path, changed(seed=1))
    path = write_record(tmp_path, RECORD)
    path.write_text(cut := path.read_text()[:100])
    with pytest.warns(UserWarning, match=f"{path.name}: damaged record"):
        assert read_records(tmp_path) == [changed(seed=1)]
    write_record(tmp_path, RECORD)
    assert len(read_records(tmp_path)) == 2
    assert path.with_suffix(".unreadable").read_text() == cut


def test_a_record_of_a_later_format_is_never_replaced(tmp_path):
    path = write_record(tmp_path, changed(certificate=b"proof"))
    path.write_text(later := '{"format_version": 4}')
    with pytest.raises(InputError, match="needs a newer cspbench"):
        write_record(tmp_path, changed(certificate=b"another"))
    assert (path.read_text(), path.with_suffix(".cert").read_bytes()) == (later, b"proof")


def test_experiments_are_found_at_any_depth(tmp_path):
    folders = [tmp_path / "a", tmp_path / "a" / "inner", tmp_path / "b" / "runs"]
    for folder in folders:
        write_record(folder, RECORD)
    (tmp_path / "empty" / "runs").mkdir(parents=True)
    assert find_experiments(tmp_path) == folders
    assert find_experiments(folders[1]) == [folders[1]]


def test_any_name_gets_a_file_of_its_own_in_the_right_folder(tmp_path):
    for name in HOSTILE:
        path = write_record(experiment_folder(tmp_path, name), changed(instance=name, method=name))
        assert path.resolve().parents[2] == tmp_path
        write_record(tmp_path / "all", changed(instance=name))
    assert len(find_experiments(tmp_path)) == len(HOSTILE) + 1
    assert {record.result.instance for record in read_records(tmp_path / "all")} == set(HOSTILE)
