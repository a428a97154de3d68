"""The two promises, held against what release 97cbfe2 wrote.

Never edit its folder. In it, the release ran:

    cspbench run kept.yaml --out .
    cspbench solve shops.csv --radius 1.5 --decimals 2 --json --tour shops.tour > solve.json
"""

import json
import shutil
from pathlib import Path

import pytest

from cspbench.experiment.config_file import read_config
from cspbench.experiment.plan import make_plan
from tests.promises.stored import assert_opens_whole

RELEASE = Path(__file__).parent / "release-97cbfe2"
RUNS = RELEASE / "kept" / "runs"
SHOPS = ["shops.csv", "--radius", "1.5", "--decimals", "2"]


@pytest.fixture
def kept(lab):
    shutil.copytree(RELEASE, lab.folder, dirs_exist_ok=True)
    return lab.folder / "kept"


def test_its_records_open_whole():
    paths = list(RUNS.glob("*.json"))
    assert len(paths) == 9
    for path in paths:
        assert_opens_whole(path)


def test_its_config_has_nothing_left_to_do_and_its_columns_keep_their_values(lab, kept):
    before = lab.rows(kept)
    outcome = lab.call("run", "kept.yaml", "--out", ".")
    assert (outcome.exit_code, outcome.stderr.splitlines()[0]) == (0, "kept: 9 done, 0 to do")
    assert "warning" not in outcome.stderr
    for old, new in zip(before, lab.rows(kept), strict=True):
        assert old.items() <= new.items()
    assert {path.name: path.read_bytes() for path in (kept / "runs").iterdir()} == {
        path.name: path.read_bytes() for path in RUNS.iterdir()
    }


def test_the_same_runs_have_the_same_identities(kept):
    config = read_config(Path("kept.yaml"))
    done = make_plan(config, Path(), whole=config).done
    assert len(done) == 9
    for job, stored in done.items():
        assert job.identity == stored.record.identity


@pytest.mark.parametrize(
    ("stem", "instance", "optimum"),
    [
        ("eil51", ["eil51", "-k", "4"], "193"),
        ("shops", SHOPS, "30.02"),
        ("coast", ["ports.csv", "-k", "1"], "2073.98"),
    ],
)
def test_its_certificates_verify(lab, kept, stem, instance, optimum):
    (certificate,) = RUNS.glob(f"{stem}*.cert")
    assert lab.call("verify", *instance, str(certificate)).stdout == f"optimal: {optimum}\n"


def test_its_tour_verifies_and_solve_keeps_its_keys(lab, kept):
    assert "30.02" in lab.call("verify", *SHOPS, "shops.tour").stdout
    old = json.loads(Path("solve.json").read_text())
    new = json.loads(lab.call("solve", *SHOPS, "--json").stdout)
    assert set(old) <= set(new)
    for key in set(old) - {"seconds", "nodes", "root_lb", "tour"}:
        assert new[key] == old[key]
