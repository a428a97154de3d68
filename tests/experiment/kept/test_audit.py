import json
import shutil

from tests.lab import POINTS

# Each is a method's record, what is changed in it, and what `verify` then says.
EDITS = [
    ("Mine", {"ub": 80}, "the tour has length 92, not 80"),
    ("Mine", {"tour": [1, 2, 3, 4]}, "uncovered vertices: 5"),
    ("Mine", {"tour": [1, 3, 2, 4, 5], "ub": 80}, "were edited after the run"),
    ("Mine", {"tour": None, "ub": None}, "were edited after the run"),
    ("Mine", {"lb": 85}, "gives the lower bound 85, but five_k0_CSP-Priced"),
    ("Mine", {"ub": 5}, "damaged record"),
    ("Priced", {"lb": 79, "status": "time_limit"}, "were edited after the run"),
    ("Priced", {"lb": 79, "status": "time_limit", "lb_seal": None}, "certificate proves 80"),
]


def edit(lab, method, changes):
    (path,) = lab.experiment.glob(f"runs/*{method}*.json")
    original = path.read_text()
    path.write_text(json.dumps(json.loads(original) | changes))
    return path, original


def test_every_claim_is_checked_or_said_not_to_be_and_nothing_is_executed(study):
    outcome = study.call("verify", "results")
    assert (outcome.exit_code, outcome.stdout.splitlines()) == (
        0,
        [
            "results/trial: 2 tours and 1 certificate hold",
            "not checked: 1 lower bound of Mine, with no certificate",
        ],
    )
    for method, changes, cause in EDITS:
        path, original = edit(study, method, changes)
        outcome = study.call("verify", "results")
        assert (outcome.exit_code, path.name in outcome.stderr) == (1, True), changes
        assert cause in outcome.stderr
        path.write_text(original)
    (certificate,) = study.experiment.glob("runs/*.cert")
    certificate.write_bytes(certificate.read_bytes()[:-20])
    assert study.call("verify", "results").exit_code == 1
    certificate.unlink()
    assert "1 lower bound of CSP-Priced" in study.call("verify", "results").stdout
    assert not (study.folder / "ran").exists()


def test_run_says_why_it_makes_a_run_again(study):
    path, _ = edit(study, "Mine", {"ub": 80})
    messages = study.run("--time-limit", "10m").stderr
    assert f"{path.name}: the tour has length 92, not 80" in messages
    assert "1 done, 1 to do" in messages
    assert json.loads(path.with_suffix(".unreadable").read_text())["ub"] == 80
    assert study.call("verify", "results").exit_code == 0


def test_instances_are_found_through_every_config_that_the_folder_was_run_with(lab):
    for name, far in (("six", 30), ("more/seven", 40)):
        lab.instance(name, [*POINTS[:-1], (0, far)])
    lab.config()
    lab.run()
    lab.config(instances="six.tsp")
    lab.run()
    lab.run("--instance", "more/seven.tsp", "--k", "1")
    assert "3 tours" in lab.call("verify", "results").stdout
    lab.instance("six", POINTS[:-1])
    outcome = lab.call("verify", "results")
    assert (outcome.exit_code, "six k=0 is not found" in outcome.stderr) == (1, True)


def test_a_folder_that_keeps_no_config_needs_one(lab):
    lab.config()
    lab.run("--k", "1")
    shutil.copytree(lab.experiment / "runs", "old/runs")
    outcome = lab.call("verify", "old")
    assert (outcome.exit_code, "give --config" in outcome.stderr) == (1, True)
    assert lab.call("verify", "old", "--config", "trial.yaml").exit_code == 0
