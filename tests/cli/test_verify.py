import contextlib
import json
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import cspbench
from cspbench.cli import main
from tests.lab import assert_refused
from tests.proof.forge import VERSION_1
from tests.village import write_tour

INSTANCE = cspbench.load("eil51", k=7)


@pytest.fixture(scope="module")
def result():
    return cspbench.solve(INSTANCE, certify=True)


def verify(path, source="eil51", k=7):
    done = CliRunner().invoke(main, ["verify", source, str(path), "-k", str(k)])
    (line,) = (done.stderr if done.exit_code else done.output).splitlines()
    return done.exit_code, line


def test_a_certificate_under_any_name(tmp_path, result):
    (path := tmp_path / "proof").write_bytes(result.certificate)
    assert verify(path) == (0, "optimal: 164")
    code, message = verify(path, k=9)
    assert code == 1
    assert f"{path}: it is for other costs or cover sets" in message
    assert "(it states n = 51, k = 7)" in message


@pytest.mark.parametrize("size", [0, 1, 5, 40, 400])
def test_a_cut_off_certificate_fails_the_check(tmp_path, result, size):
    (path := tmp_path / "proof").write_bytes(result.certificate[:size])
    code, message = verify(path)
    assert code == 1
    assert "cut off" in message


def test_a_stopped_run_gives_two_bounds(tmp_path):
    stopped = cspbench.solve(cspbench.load("u574", k=7), time_limit=1e-6, certify=True)
    (path := tmp_path / "u574.cert").write_bytes(stopped.certificate)
    assert verify(path, "u574") == (0, f"lower bound: {stopped.lb}, upper bound: {stopped.ub}")


def test_bounds_are_in_the_units_of_the_file(tmp_path):
    (points := tmp_path / "p.csv").write_text("x,y\n0,0\n0,0.25\n0.5,0.25\n0.5,0\n")
    solved = cspbench.solve(cspbench.load(points, k=0), certify=True)
    (path := tmp_path / "p.cert").write_bytes(solved.certificate)
    assert verify(path, str(points), k=0) == (0, "optimal: 1.5")


def test_a_tour_gives_its_length(tmp_path, result):
    write_tour(path := tmp_path / "a.tour", INSTANCE, result.tour)
    assert verify(path) == (0, "covering tour: length 164")


def test_a_wrong_tour_names_its_vertices(tmp_path):
    tour = [1, 2, 2, *range(3, 50)]
    write_tour(path := tmp_path / "a.tour", INSTANCE, tour)
    code, message = verify(path, k=0)
    assert code == 1
    assert message.endswith("repeated vertices: 2; uncovered vertices: 50, 51")


def test_a_missing_file_is_bad_input(tmp_path):
    assert verify(tmp_path / "none.cert")[0] == 2


def test_a_folder_takes_no_instance_options_and_an_instance_no_config(lab):
    lab.config()
    assert lab.run().exit_code == 0
    assert "1 tour and 0 certificates hold" in lab.call("verify", "results").stdout
    for wrong in (["results", "-k", "0"], ["five.tsp"], ["absent"]):
        assert_refused(lab.call("verify", *wrong), "or only a folder")
    assert_refused(lab.call("verify", "five.tsp", "five.tsp", "--config", "a"), "takes no FILE")


def test_a_certificate_of_an_earlier_reading_is_told_the_option_that_it_needs(lab):
    Path("roads.csv").write_text("from,to,km\na,b,1\nb,c,1\nc,d,1\nd,a,1\n")
    roads = ["roads.csv", "-k", "0", "--one-way"]
    assert lab.call("solve", *roads, "--direct-legs", "--certificate", "a.json").exit_code == 0
    Path("a.json").write_text(json.dumps({**json.loads(Path("a.json").read_text()), "version": 3}))
    outcome = lab.call("verify", *roads, "a.json")
    assert (outcome.exit_code, outcome.stderr.endswith("give --direct-legs\n")) == (1, True)


def test_a_terminal_shows_the_steps_and_the_verdict_stays_on_standard_output():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "cspbench", "verify", "berlin52", VERSION_1, "-k", "2"]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        with contextlib.suppress(OSError):  # how Linux reports that the other end is closed
            while more := os.read(screen, 4096):
                shown += more
        os.close(screen)
        assert re.fullmatch(rb"optimal: \d+\n", run.stdout.read())
    assert run.returncode == 0
    assert re.search(rb"Checking .*\D([1-9]\d*)/\1\D.* steps", shown)
