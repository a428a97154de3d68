import os
import re
import subprocess
import sys

import pytest

from cspbench import __version__
from cspbench.cli import main
from tests.lab import PATIENCE, assert_refused


def test_help_imports_nothing_heavy():
    code = "import sys, cspbench.cli; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "numba", "pandas", "rich", "yaml", "matplotlib"} & set(modules)


@pytest.mark.parametrize("command", sorted(main.commands))
def test_each_command_shows_an_example(lab, command):
    assert re.search(rf"\n    cspbench {command}\s", lab.call(command, "--help").stdout)


def test_version(lab):
    assert lab.call("--version").stdout == f"cspbench, version {__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--nonsense"], ["--nonsense"]),
        (["sovle"], ["sovle"]),
        (["run"], ["CONFIG", "cspbench run --help"]),
        (["run", "smal"], ["did you mean 'small'"]),
        (["run", "none.yaml"], ["none.yaml: no such file"]),
        (["run", "quick", "--jobs", "0"], ["--jobs"]),
        (["run", "quick", "--time-limit", "0"], ["--time-limit", "positive"]),
        (["run", "quick", "--method", "fhx"], ["did you mean 'fh-x'"]),
        (["run", "quick", "--instance", "berlin25"], ["did you mean 'berlin52'"]),
        (["run", "quick", "--k", "51"], ["eil51", "from 0 to 50"]),
        (["run", "\x1b[2J\nx.yaml"], [r"\x1b[2J\nx.yaml"]),
    ],
)
def test_bad_usage_is_one_line(lab, arguments, words):
    assert_refused(lab.call(*arguments), *words)


def test_a_closed_pipe_is_no_error_to_report(lab):
    lab.config()
    reader, writer = os.pipe()
    os.close(reader)
    process = lab.start("run", "trial.yaml", "--dry-run", stdout=writer)
    os.close(writer)
    assert len(process.communicate(timeout=PATIENCE)[1].splitlines()) == 1  # the plan
    assert process.returncode == 141
