import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="it needs two cores")

TOY = """
import os
from cspbench.jit.decorators import compiled

@compiled
def double(x):
    return 2 * x

def leave_a_mark(fails):
    assert not fails
    print(os.getpid(), file=open("marks", "a"))
"""


@pytest.mark.parametrize("fails", [False, True])
def test_a_second_process_works_only_while_there_is_something_to_compile(tmp_path, fails):
    (tmp_path / "toy.py").write_text(TOY)
    (tmp_path / "marks").touch()
    script = (
        "import os, toy\nfrom cspbench.jit.second_compiler import meanwhile\n"
        f"with meanwhile(toy.leave_a_mark, {fails}): print(os.getpid(), toy.double(4))"
    )
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    environment = {**os.environ, "PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for _ in range(2):
        command = [sys.executable, "-c", script]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        pid, answer = done.stdout.decode().split()
        marks = (tmp_path / "marks").read_text().split()
        assert (answer, done.stderr, len(marks)) == ("8", b"", 0 if fails else 1)
        assert pid not in marks
