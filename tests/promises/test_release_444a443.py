"""The two promises, held against what release 444a443 wrote.

Never edit its folder. In it, with `mine.py` installed as a plugin, the release ran:

    town="town.csv --sites town.csv --depot Depot --radius 0.6 --decimals 3"
    cspbench run kept.yaml --out .
    cspbench solve $town --certificate town.cert
    cspbench solve villages.csv -k 2 --decimals 0 --certificate villages.cert
    cspbench solve eil51 -k 9 --demand 2 --certificate eil51.cert
    cspbench solve $town --method mine --json --tour tour.csv --assignment served.csv > solve.json
    cspbench solve $town --method mine --tour tour.geojson
    cspbench solve minutes.csv -k 0 --symmetric mean --method mine --json --tour one-way.csv \
        > one-way.json
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from tests.promises.stored import assert_opens_whole

RELEASE = Path(__file__).parent / "release-444a443"
RUNS = RELEASE / "kept" / "runs"
TOWN = "town.csv --sites town.csv --depot Depot --radius 0.6 --decimals 3"
ONE_WAY = "minutes.csv -k 0 --symmetric mean"


@pytest.fixture
def kept(lab):
    shutil.copytree(RELEASE, lab.folder, dirs_exist_ok=True)
    shutil.copy("mine.py", "site")
    lab.install("mine", {"Mine": "mine:mine"})
    return lab.folder / "kept"


def rows(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def assert_kept(old, new):
    """A later release may add keys and columns, and change nothing else."""
    if isinstance(old, dict):
        for key in old.keys() - {"seconds"}:
            assert_kept(old[key], new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert new == old


def test_its_records_open_whole():
    paths = list(RUNS.glob("*.json"))
    assert len(paths) == 6
    for path in paths:
        assert_opens_whole(path)


def test_its_config_has_nothing_left_to_do_and_its_columns_keep_their_values(lab, kept):
    outcome = lab.call("run", "kept.yaml", "--out", ".")
    lines = [line for line in outcome.stderr.splitlines() if "exceeds the 1 cores" not in line]
    assert (outcome.exit_code, lines) == (0, ["kept: 6 done, 0 to do", "kept: 6 optimal"])
    assert_kept(lab.rows(RELEASE / "kept"), lab.rows(kept))
    assert {path.name: path.read_bytes() for path in (kept / "runs").iterdir()} == {
        path.name: path.read_bytes() for path in RUNS.iterdir()
    }


def test_a_plugins_records_count_for_the_version_that_they_name(lab, kept):
    lab.install("mine", {"Mine": "mine:mine"}, version="1.1")
    outcome = lab.call("run", "kept.yaml", "--out", ".", "--dry-run")
    assert [line.split()[-1] for line in outcome.stdout.splitlines()] == ["Mine"] * 3


@pytest.mark.parametrize(
    ("pattern", "instance", "optimum"),
    [
        ("town.cert", TOWN, "4.868"),
        ("villages.cert", "villages.csv -k 2 --decimals 0", "7380"),  # combs, and crossings
        ("eil51.cert", "eil51 -k 9 --demand 2", "180"),  # quotas
        ("minutes*.cert", "minutes.csv -k 2 --symmetric mean --demand 2 --visit-cost 1.5", "27.0"),
        ("groups*.cert", "groups.gtsp --exactly-once", "82"),
    ],
)
def test_its_certificates_verify(lab, kept, pattern, instance, optimum):
    (certificate,) = RELEASE.rglob(pattern)
    outcome = lab.call("verify", *instance.split(), str(certificate))
    assert outcome.stdout == f"optimal: {optimum}\n"


@pytest.mark.parametrize(
    ("instance", "tour", "cost"), [(TOWN, "tour.csv", "4.868"), (ONE_WAY, "one-way.csv", "22")]
)
def test_its_tours_verify(lab, kept, instance, tour, cost):
    outcome = lab.call("verify", *instance.split(), tour)
    assert (outcome.exit_code, cost in outcome.stdout) == (0, True)


@pytest.mark.parametrize(
    ("arguments", "answer", "files"),
    [
        (TOWN, "solve.json", {"--tour": "tour.csv", "--assignment": "served.csv"}),
        (TOWN, "solve.json", {"--tour": "tour.geojson"}),
        (ONE_WAY, "one-way.json", {"--tour": "one-way.csv"}),
    ],
)
def test_the_planners_files_keep_their_columns_and_values(lab, kept, arguments, answer, files):
    options = [f"{option}=new-{name}" for option, name in files.items()]
    outcome = lab.call("solve", *arguments.split(), "--method", "mine", "--json", *options)
    assert_kept(json.loads(Path(answer).read_bytes()), json.loads(outcome.stdout))
    for name in files.values():
        read = rows if name.endswith(".csv") else lambda path: json.loads(path.read_bytes())
        assert_kept(read(Path(name)), read(Path(f"new-{name}")))
