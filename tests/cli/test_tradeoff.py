import csv
import os
import signal
from pathlib import Path

from tests.lab import PATIENCE, assert_refused

FIVE = ["tradeoff", "five.tsp", "-k", "0", "--depot", "1", "--csv", "curve.csv"]


def curve():
    rows = csv.DictReader(Path("curve.csv").read_text().splitlines())
    return [(row["budget"], row["served"], row["proved"]) for row in rows]


def test_the_curve_runs_from_the_depot_alone_to_serving_all(lab):
    outcome = lab.call(*FIVE, "--method", "exact_with_budget", "--points", "5", "--plot", "a.svg")
    assert outcome.exit_code == 0, outcome.stderr
    served = {"0": "1", "20": "2", "40": "3", "60": "3", "80": "5"}
    assert curve() == [(budget, weight, "True") for budget, weight in served.items()]
    assert outcome.stdout.splitlines()[-1].split() == [
        "80",
        "80",
        "5",
        "5",
        "100.0",
        "2",
        "5",
        "yes",
    ]
    assert outcome.stderr.splitlines()[-1].startswith("[5/5] five, budget 60: optimal")
    assert "Proved best" in Path("a.svg").read_text()


def test_a_path_starts_at_the_cost_of_reaching_its_end_and_a_budget_ends_the_curve(lab):
    options = ["--end", "2", "--budget", "50", "--points", "2"]
    assert lab.call(*FIVE, "--method", "exact_with_budget", *options).exit_code == 0
    assert curve() == [("20", "3", "True"), ("50", "3", "True")]


def test_ctrl_c_keeps_the_points_so_far(lab):
    process = lab.start(*FIVE, "--method", "gated_when_serving_all")
    lab.wait_at_gate()
    os.killpg(process.pid, signal.SIGINT)
    table, messages = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert curve() == [("0", "1", "True"), ("92", "5", "False")]
    assert table.split()[-1] == "no"
    assert messages.endswith("the points so far are kept\n")


def test_walking_runs_from_the_depot_alone_to_a_visit_to_everybody(lab):
    five = ["five.tsp", "--depot", "1"]
    outcome = lab.call("tradeoff", *five, "--walking", "--csv", "curve.csv", "--plot", "a.svg")
    assert outcome.exit_code == 0, outcome.stderr
    first, *_, last = csv.DictReader(Path("curve.csv").read_text().splitlines())
    assert (first["drive"], first["walk"], first["mean_walk"]) == ("0", "78", "15.6")
    assert (last["drive"], last["longest_walk"], last["proved"]) == ("80", "0", "True")
    assert "Mean walk" in Path("a.svg").read_text()
    assert_refused(lab.call("tradeoff", *five, "--walk-cost", "1"), "takes no rates")


def test_what_has_no_curve_is_refused(lab):
    assert_refused(lab.call(*FIVE, "--max-stops", "2"), "cannot go with a budget")
    assert_refused(lab.call(*FIVE, "--demand", "0"), "nothing to trade")
    assert_refused(lab.call(*FIVE, "--method", "compact"), "a budget")
    assert_refused(lab.call(*FIVE, "--plot", "a.jpg"), ".pdf, .svg or .png")
