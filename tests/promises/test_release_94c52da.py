"""The two promises, held against what release 94c52da wrote.

Never edit its folder. In it, with `mine.py` installed as a plugin, the release ran:

    cspbench run kept.yaml --out .
    cspbench run rounds.yaml --out .
    cspbench solve stops.csv --homes homes.csv --radius 20 --depot Depot --budget 150 \
        --decimals 1 --json --tour tour.csv --assignment served.csv > solve.json
    python script.py > script.out
"""

import json
import runpy
import shutil
import zipfile
from pathlib import Path

import pytest

from cspbench.records.store import read_records
from tests.promises.stored import assert_opens_whole

RELEASE = Path(__file__).parent / "release-94c52da"
TOWN = "stops.csv --homes homes.csv --radius 20 --depot Depot --budget 150 --decimals 1"


@pytest.fixture
def kept(lab):
    shutil.copytree(RELEASE, lab.folder, dirs_exist_ok=True)
    shutil.copy("mine.py", "site")
    lab.install("mine", {"Mine": "mine:mine"}, version="2.0")
    return lab.folder / "kept"


def stored_in(folder):
    return {path.name: path.read_bytes() for path in (folder / "runs").iterdir()}


def test_its_records_open_whole():
    paths = list(RELEASE.glob("*/runs/*.json"))
    assert sorted(json.loads(p.read_bytes())["format_version"] for p in paths) == [1] * 5 + [2] * 4
    for path in paths:
        assert_opens_whole(path)


def test_its_records_name_their_objective_and_their_methods_version():
    assert {
        (r.result.instance.split()[0], r.result.objective, r.method_version)
        for r in read_records(RELEASE / "kept")
    } == {
        (name, objective, version)
        for name, objective in {"stops": "unserved", "minutes": "cost", "gaps": "cost"}.items()
        for version in ("", "2.0")
    }


@pytest.mark.parametrize(("name", "runs"), [("kept", 8), ("rounds", 1)])
def test_its_configs_have_nothing_left_to_do(lab, kept, name, runs):
    outcome = lab.call("run", f"{name}.yaml", "--out", ".")
    assert (outcome.exit_code, f"{name}: {runs} done, 0 to do" in outcome.stderr) == (0, True)
    assert stored_in(lab.folder / name) == stored_in(RELEASE / name)
    keys = ("instance", "method", "status", "ub", "best_ub", "time_limit", "threads")
    old, new = ([[row[k] for k in keys] for row in lab.rows(f / name)] for f in (RELEASE, Path()))
    assert sorted(new) == sorted(old)


def test_an_instance_that_is_now_read_otherwise_stays_as_it_was_until_it_is_forced(lab, kept):
    arguments = "run", "kept.yaml", "--out", ".", "--instance", "gaps", "--method", "mine"
    assert "a pair with no road was never a leg" in lab.call(*arguments).stderr
    assert "never a leg" not in lab.call(*arguments, "--force").stderr
    assert len({r.fingerprint for r in read_records(kept) if r.result.instance == "gaps"}) == 2
    assert "9 tours" in lab.call("verify", "kept").stdout


def test_its_tours_and_certificates_verify(lab, kept):
    outcome = lab.call("verify", "kept", "--config", "kept.yaml")
    assert (outcome.exit_code, outcome.stdout) == (0, "kept: 8 tours and 4 certificates hold\n")
    assert "served 15 of 23" in lab.call("verify", *TOWN.split(), "tour.csv").stdout


def test_an_archive_of_its_records_has_no_homes(lab, kept):
    assert lab.call("archive", "rounds", "out.zip", "--config", "rounds.yaml").exit_code == 0
    with zipfile.ZipFile("out.zip") as archive:
        (text,) = (archive.read(name) for name in archive.namelist() if "/runs/" in name)
    (original,) = stored_in(RELEASE / "rounds").values()
    assert (b"[43,9]" in original, b"[43,9]" in text) == (True, False)


def test_solve_keeps_its_keys(lab, kept):
    old = json.loads(Path("solve.json").read_bytes())
    new = json.loads(lab.call("solve", *TOWN.split(), "--json").stdout)
    assert set(old) <= set(new)
    for key in ("status", "lb", "ub", "served", "served_bound", "length"):
        assert new[key] == old[key]


def test_a_program_that_follows_its_manual_prints_the_same(kept, capsys):
    runpy.run_path("script.py")
    assert capsys.readouterr().out == Path("script.out").read_text(encoding="utf-8")
