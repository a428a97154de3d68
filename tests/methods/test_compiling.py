import subprocess
import sys

import numba
import pytest

from cspbench.errors import InputError
from cspbench.methods.compiling import compile_methods

SCRIPT = """if True:
    import cspbench, numba.core.event
    from cspbench.methods.compiling import compile_methods
    compile_methods(print)
    kinds = [{}, {"budget": 150}, {"walk_cost": 1}, {"demand": 2}]
    with numba.core.event.install_recorder("numba:compiler_lock") as recorder:
        for options in kinds:
            for is_open in (False, True):
                cspbench.solve(cspbench.load("eil51", k=7, depot=1, open=is_open, **options))
        cspbench.solve(cspbench.load("eil51", k=12, depot=1, capacity=30), time_limit=0.2)
        cspbench.solve(cspbench.load("eil51", k=20), "fh-x", solver="scip")
    print(len(recorder.buffer))
"""


def test_nothing_is_left_to_compile_afterwards():
    lines = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).splitlines()
    assert (lines[0], lines[-1]) == ("compiling CSP-Priced", "0")


def test_it_refuses_to_compile_what_it_could_not_keep(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "file"))
    with pytest.raises(InputError, match="set NUMBA_CACHE_DIR"):
        compile_methods(print)
