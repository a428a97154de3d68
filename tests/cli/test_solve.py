import json
import os
import signal

import pytest

from tests.faulty_methods import held_in_its_warm_up
from tests.lab import PATIENCE, assert_refused, wait_until

KEYS = "instance n k method solver seed status lb ub best_ub gap gap_ub seconds time_limit nodes"
ADDED = "threads length walk tour rounds loads served served_bound shortest_proved unreachable"


def test_solve_prints_one_object_and_writes_what_verify_accepts(lab):
    files = ["--tour", "out/a.tour", "--certificate", "out/a.cert", "--plot", "out/a.svg"]
    outcome = lab.call("solve", "eil51", "-k", "7", "--json", *files)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    result = json.loads(outcome.stdout)
    assert list(result) == [*KEYS.split(), "root_lb", "root_lp", *ADDED.split()]
    assert (result["method"], result["status"], result["ub"]) == ("CSP-Priced", "optimal", 164)
    for file in ("out/a.tour", "out/a.cert"):
        assert "164" in lab.call("verify", "eil51", file, "-k", "7").stdout
    assert "<svg" in (lab.folder / "out" / "a.svg").read_text()


def test_text_output_has_the_users_labels_and_units(lab):
    (lab.folder / "shops.csv").write_text("id,x,y\na,0,0\nb,0.3,0\nc,0.3,0.4\nd,0.3,0.41\n")
    outcome = lab.call("solve", "shops.csv", "--radius", "0.05", "--method", "exact")
    fields = dict(line.split(maxsplit=1) for line in outcome.stdout.splitlines())
    assert (fields["status"], fields["ub"], fields["tour"]) == ("optimal", "1.2", "a b c")


def test_ctrl_c_keeps_the_bounds_and_the_tour(lab):
    process = lab.start(
        "solve", "five.tsp", "-k", "0", "--method", "gated", "--json", "--tour", "t"
    )
    lab.wait_at_gate()
    os.killpg(process.pid, signal.SIGINT)
    result = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert process.returncode == 130
    assert (result["status"], result["lb"], result["ub"]) == ("interrupted", 7, 92)
    assert "1\n2\n3\n4\n5\n-1" in (lab.folder / "t").read_text()


def test_a_draft_is_shown_while_the_solver_compiles_and_ctrl_c_keeps_it(lab):
    lab.alter_methods(held_in_its_warm_up)
    process, screen = lab.start_on_terminal("solve", "eil51", "-k", "7", "--json", "--tour", "t")
    screen.wait_for("A first tour, which Ctrl-C keeps: ub ")
    os.killpg(process.pid, signal.SIGINT)
    screen.text_at_the_end_of(process)
    result = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, result["status"], result["lb"]) == (130, "interrupted", None)
    assert str(result["ub"]) in lab.call("verify", "eil51", "t", "-k", "7").stdout


def test_ctrl_c_again_and_again_costs_no_file(lab):
    files = ["--tour", "t.csv", "--assignment", "a.xlsx", "--plot", "t.html"]
    process = lab.start("solve", "five.tsp", "-k", "0", "--method", "gated", *files)
    lab.wait_at_gate()

    def is_over():
        os.killpg(process.pid, signal.SIGINT)
        return (lab.folder / "t.html").exists() or process.poll() is not None

    wait_until(is_over)
    assert all((lab.folder / name).stat().st_size for name in files[1::2])


def test_an_output_that_fails_costs_no_other(lab):
    files = ["--tour", "t.csv", "--assignment", "/dev/full", "--plot", "t.html"]
    outcome = lab.call("solve", "five.tsp", "-k", "0", "--method", "exact", *files)
    assert (outcome.exit_code, "optimal" in outcome.stdout) == (1, True)
    assert outcome.stderr.endswith("error: /dev/full: No space left on device\n")
    assert all((lab.folder / name).stat().st_size for name in ("t.csv", "t.html"))


def test_a_failed_run_exits_1(lab):
    outcome = lab.call("solve", "five.tsp", "-k", "0", "--method", "bad_tour", "--json")
    assert (outcome.exit_code, json.loads(outcome.stdout)["status"]) == (1, "error")
    assert "uncovered vertices" in outcome.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--tour", "five.tsp/x"], "not a folder"),
        (["--tour", "."], "directory"),
        (["--tour", "./five.tsp"], "it is an input"),
        (["--tour", "a.svg", "--plot", "a.svg"], "it is the --tour file"),
        (["--assignment", "five.tsp"], "it is an input"),
        (["--depot", "2"], "exact solves only the plain"),
        (["--plot", "a.jpg"], ".pdf, .svg or .png"),
        (["--tour", "a.ods"], "not written as .ods"),
        (["--assignment", "a.geojson"], "must end in .csv or .xlsx"),
        (["--tour", "a.gpx"], "GPX needs longitudes and latitudes"),
        (["--start", "08:00"], "--start needs times"),
        (["--start", "25:00"], "--start"),
        (["--certificate", "c"], "writes no certificate"),
        (["--radius", "3"], "not k and radius"),
        (["--threads", "0"], "threads must be a whole number from 1"),
        (["--seed", "-1"], "seed"),
        (["--solver", "skip"], "did you mean 'scip'"),
    ],
)
def test_what_would_fail_afterwards_is_refused_before_the_search(lab, options, cause):
    assert_refused(lab.call("solve", "five.tsp", "-k", "0", "--method", "exact", *options), cause)


@pytest.mark.parametrize("name", ["homes.csv", "drive.csv", "walk.csv", "link.csv"])
def test_no_layer_of_the_input_is_replaced(lab, name):
    files = {
        "stops.csv": "name,x,y\nA,0,0\nB,1,0\n",
        "homes.csv": "name,x,y\nH,0,1\nI,1,1\n",
        "drive.csv": "from,to,cost\nA,B,1\nB,A,2\n",
        "walk.csv": "home,stop,distance\nH,A,1\nI,B,1\n",
    }
    for file, text in files.items():
        (lab.folder / file).write_text(text)
    (lab.folder / "link.csv").hardlink_to("stops.csv")
    layers = ["stops.csv", "--homes", "homes.csv", "--travel", "drive.csv", "--reach", "walk.csv"]
    for command, option in (("solve", "--assignment"), ("tradeoff", "--csv")):
        assert_refused(lab.call(command, *layers, "--radius", "1", option, name), "it is an input")


def test_the_help_has_each_option_under_a_question(lab):
    sections = lab.call("solve", "--help").stdout.split("\n\n")
    *questions, rest = (section for section in sections if "\n  -" in section)
    assert all(section.splitlines()[0].endswith("?") for section in questions)
    assert rest.count("\n  -") == 1
    assert not any("--sheet" in section for section in sections)  # `inspect` explains those.


def test_a_proof_that_no_tour_exists_is_one_line_and_a_recorded_failure(lab):
    options = ["five.tsp", "-k", "0", "--method", "proves_there_is_none", "--json", "--tour", "t"]
    outcome = lab.call("solve", *options)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    read, line = outcome.stderr.splitlines()
    assert read.startswith("read five.tsp")
    assert line.startswith("error: five: no tour exists: ")
    lab.config(methodologies="proves_there_is_none")
    outcome = lab.run()
    assert outcome.exit_code == 1
    assert [(row["status"], f"error: {row['error']}") for row in lab.rows()] == [("error", line)]
    assert "no tour" in (lab.experiment / "table.csv").read_text()
    assert "Traceback" not in next(lab.experiment.glob("runs/*.log")).read_text()
    lab.config()
    assert "says that no tour exists, but there is one from exact" in lab.run().stderr


@pytest.mark.parametrize("options", ["--end 4 --budget 5", "--homes far.csv"])
def test_a_proof_that_no_tour_exists_has_its_certificate(lab, options):
    (lab.folder / "far.csv").write_text("id,x,y\nnear,0,1\nfar,90,90\n")
    five = ["five.tsp", "--radius", "2", "--depot", "1", *options.split()]
    outcome = lab.call("solve", *five, "--certificate", "none.cert")
    assert (outcome.exit_code, "no tour exists" in outcome.stderr) == (2, True)
    verdict = lab.call("verify", *five, "none.cert")
    assert (verdict.exit_code, verdict.stdout) == (0, "proved: no tour exists\n")


def test_no_tour_in_the_time_is_said_as_such(lab):
    options = ["--method", "finds_none_in_time", "--time-limit", "0.05"]
    lab.config()
    solved, ran = lab.call("solve", "five.tsp", "-k", "0", *options), lab.run(*options)
    assert (solved.exit_code, ran.exit_code) == (1, 0)
    for outcome in (solved, ran):
        assert "no tour was found in the time" in outcome.stderr
        assert "no tour exists" not in outcome.stderr


def test_weights_past_the_limit_are_reported_in_their_own_unit(lab):
    (lab.folder / "t.csv").write_text("id,x,y,people\na,0,0,4e9\nb,3,0,2e9\nc,0,9,7e9\n")
    options = "-k", "0", "--sites", "t.csv", "--depot", "a", "--budget", "6"
    files = "--certificate", "t.cert", "--assignment", "who.csv"
    row = json.loads(lab.call("solve", "t.csv", *options, *files, "--json").stdout)
    assert (row["served"], row["served_bound"], row["lb"], row["ub"]) == (6e9, 6e9, 7e9, 7e9)
    assert "b,b,0,2000000000" in (lab.folder / "who.csv").read_text()
    verdict = lab.call("verify", "t.csv", "t.cert", *options).stdout
    assert verdict.replace(".0", "") == "optimal: served 6000000000 of 13000000000\n"
