import os
import shutil
import zipfile
from pathlib import Path

from tests.lab import assert_refused


def unpack_elsewhere(lab, tmp_path_factory):
    """Leave nothing where the experiment was, and lose each file's mode as Python's unzip does."""
    place = tmp_path_factory.mktemp("referee")
    with zipfile.ZipFile("out.zip") as archive:
        archive.extractall(place)
    for path in lab.folder.iterdir():
        if path.name != "site":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    os.chdir(place)
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def assert_whole(lab, runs):
    assert lab.call("verify", ".").exit_code == 0
    assert lab.call("table", ".").exit_code == 0
    for config in ("trial.yaml", "results/trial/config.yaml"):
        outcome = lab.call("run", config)
        assert (outcome.exit_code, f"{runs} done, 0 to do" in outcome.stderr) == (0, True), (
            outcome.stderr
        )


def test_a_referee_checks_it_rebuilds_its_tables_and_has_nothing_to_run(study, tmp_path_factory):
    listed = study.call("archive", "results", "out.zip").stdout.splitlines()
    assert {"five.tsp", "mine", "mine.c", "literature.csv", "versions.txt"} < set(listed)
    assert "results/trial/runs/*.json (2)" in listed
    files = unpack_elsewhere(study, tmp_path_factory)
    Path("results/trial/table.tex").unlink()
    assert_whole(study, 2)
    assert Path("results/trial/table.tex").read_bytes() == files["results/trial/table.tex"]
    assert not Path("ran").exists()


def test_files_from_outside_the_configs_folder_come_along(lab, tmp_path_factory):
    far = tmp_path_factory.mktemp("private")
    lab.instance(far / "far")
    lab.write(far / "mine", "#!/bin/sh\necho tour 0 1 2 3 4\n")
    lab.write(
        "code/ils.py", "import cspbench\nsolve = lambda i, c: cspbench.Outcome(tour=range(5))"
    )
    methods = f"[{{name: A, command: '{far}/mine'}}, {{name: B, function: '../code/ils.py:solve'}}]"
    lab.config(instances=f"['{far}/*.tsp', ../five.tsp]", k="[0, 1]", methodologies=methods)
    lab.write("configs/trial.yaml", Path("trial.yaml").read_text())
    assert lab.call("run", "configs/trial.yaml", "--k", "1").exit_code == 0
    lab.experiment.rename("results/final")
    assert lab.call("archive", "results/final", "out.zip").exit_code == 0
    shutil.rmtree(far)
    files = unpack_elsewhere(lab, tmp_path_factory)
    assert not [name for name, data in files.items() if b"private" in name.encode() + data]
    assert_whole(lab, 4)


def test_homes_are_packed_only_on_request(lab):
    lab.write("homes.csv", "x,y\n1.25,2.75\n")
    lab.config(homes="homes.csv", k=1, methodologies="exact_for_all")
    assert lab.run().exit_code == 0
    for options in ([], ["--with-homes"]):
        outcome = lab.call("archive", "results", "out.zip", *options)
        with zipfile.ZipFile("out.zip") as archive:
            assert any(b"2.75" in archive.read(n) for n in archive.namelist()) == bool(options)
        assert ("left out: homes.csv" in outcome.stderr) != bool(options)


def test_an_archive_that_would_not_hold_is_refused(study):
    assert_refused(study.call("archive", "results", "out.tar"), "must end in .zip")
    study.write("mine.c", "/* edited */")
    assert_refused(study.call("archive", "results", "out.zip"), "the files of Mine have changed")
    Path("five.tsp").unlink()
    assert_refused(study.call("archive", "results", "out.zip"), "the runs of five is not found")
    assert not Path("out.zip").exists()
