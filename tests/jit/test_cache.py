import os
import shutil
import subprocess
import sys
import time
from collections import namedtuple
from pathlib import Path
from types import ModuleType

import numba
import pytest

import cspbench
from cspbench.jit.cache import writable_folder
from cspbench.jit.decorators import compiled

PACKAGE = Path(cspbench.__file__).parent
SOURCES = {
    "__init__": "",
    "constant": "STEP = 1",
    "helper": "from cspbench.jit.decorators import inner\nfrom cspbench.constant import STEP\n"
    "@inner\ndef advance(x): return x + STEP",
    "caller": "from cspbench.jit.decorators import compiled\nfrom cspbench.helper import advance\n"
    "@compiled\ndef call(x): return advance(x)",
}
SCRIPT = "from cspbench.caller import call; print(call(10), len(call.stats.cache_hits))"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "
DAY = 24 * 3600


class Install:
    """A package of one compiled function, which is run in a new process each time."""

    def __init__(self, root):
        self.root, self.package, self.launcher = root, root / "cspbench", []
        self.package.mkdir()
        shutil.copy(PACKAGE / "atomic.py", self.package)
        compiled_code = shutil.ignore_patterns("__pycache__")
        shutil.copytree(PACKAGE / "jit", self.package / "jit", ignore=compiled_code)
        self.edit(**SOURCES)

    def edit(self, **sources):
        for name, source in sources.items():
            (self.package / f"{name}.py").write_text(source)

    def run(self, script=SCRIPT, **variables):
        home = {"HOME": str(self.root / "home"), "XDG_CACHE_HOME": str(self.root / "home")}
        environment = {**os.environ, **home, "NUMBA_CACHE_DIR": "", **variables}
        command = [*self.launcher, sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=self.root, env=environment, text=True).split()

    def entries(self, folder="cspbench/__pycache__"):
        return [path for path in (self.root / folder).rglob("*") if path.is_file()]


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The cache of functions that this process compiles."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path / "cspbench"


def double(x):
    return 2 * x


def unbox(box):
    return box.x


def is_cached(argument=4):
    function = compiled(double)
    assert function(argument) == 2 * argument
    return bool(function.stats.cache_hits)


def leave_unused(path, days):
    path.touch()
    os.utime(path, (time.time() - days * DAY,) * 2)


def test_code_is_replaced_once_a_file_that_it_rests_on_changes_even_on_a_full_disk(install):
    assert install.run() == ["11", "0"]
    install.edit(constant="STEP = 2")
    assert install.run(FULL_DISK + SCRIPT) == ["12", "0"]
    assert install.entries() == install.entries("home") == []
    assert install.run() == ["12", "0"]


def test_each_cpu_keeps_its_own_code(install):
    assert install.run(NUMBA_CPU_NAME="generic") == ["11", "0"]
    assert install.run() == ["11", "0"]
    assert install.run(NUMBA_CPU_NAME="generic") == ["11", "1"]
    assert len(install.entries()) == 2
    assert any("-generic-" in path.name for path in install.entries())


def test_a_read_only_install_uses_its_own_code_and_keeps_the_rest_in_the_users_cache(install):
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root can write anywhere")
        install.launcher = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    install.run()
    (install.package / "__pycache__").chmod(0o555)
    script = SCRIPT + "; print(call(0.5), len(call.stats.cache_hits))"
    assert install.run(script) == ["11", "1", "1.5", "1"]
    assert len(install.entries()) == len(install.entries("home")) == 1
    assert install.run(script) == ["11", "1", "1.5", "2"]


def test_installs_that_share_a_folder_keep_each_others_code(install):
    shared = str(install.root / "shared")
    assert install.run(NUMBA_CACHE_DIR=shared) == ["11", "0"]
    install.edit(constant="STEP = 2")
    assert install.run(NUMBA_CACHE_DIR=shared) == ["12", "0"]
    assert len(install.entries("shared")) == 2


def test_code_for_a_class_that_has_moved_is_compiled_again(folder, monkeypatch):
    for name in ("old_home", "new_home"):
        module = ModuleType(name)
        module.Box = namedtuple("Box", "x", module=name)
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, name, module)
            function = compiled(unbox)
            assert function(module.Box(7)) == 7
            assert not function.stats.cache_hits


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:1000] + bytes([content[1000] ^ 1]) + content[1001:],
    ],
    ids=["empty", "cut off", "one bit"],
)
def test_a_damaged_entry_is_compiled_again(folder, damage):
    assert not is_cached()
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert not is_cached()
    assert is_cached()


def test_a_cache_that_cannot_be_written_is_done_without(folder):
    folder.write_text("a file in the folder's place")
    assert not is_cached()
    assert not is_cached()


def test_what_is_unused_for_a_month_is_removed(folder):
    assert not is_cached()
    (in_use,) = folder.iterdir()
    old = [folder / name for name in ("renamed.code", ".killed.tmp", "f.nbi", "f.1.nbc")]
    recent, foreign = folder / "other-cpu.code", folder / "module.pyc"
    for path in (*old, in_use, foreign):
        leave_unused(path, days=31)
    leave_unused(recent, days=29)
    assert is_cached()
    assert not is_cached(0.5)
    assert not any(path.exists() for path in old)
    assert all(path.exists() for path in (in_use, recent, foreign))


def test_the_folder_for_new_code_is_known_unless_none_can_be_written(folder):
    assert writable_folder() == folder
    folder.rmdir()
    folder.write_text("a file in the folder's place")
    assert writable_folder() is None


def test_code_is_replaced_once_the_file_of_a_named_tuple_that_it_takes_changes(install):
    moves = "from typing import NamedTuple\nclass Moves(NamedTuple):\n    x: int\n"
    moves += "    @staticmethod\n    def step(holder): return {}\n"
    install.edit(
        caller="from typing import Any, NamedTuple\n"
        "from cspbench.jit.decorators import by_field, compiled\n"
        "class Holder(NamedTuple):\n    moves: Any\n"
        "step = by_field('moves', lambda kind: kind.step, False)\n"
        "@compiled\ndef call(holder): return step(holder)"
    )
    script = "from cspbench.caller import *; from cspbench.moves import Moves\n"
    script += "print(call(Holder(Moves(0))), len(call.stats.cache_hits))"
    for value, hits in [(1, 0), (1, 1), (2, 0)]:
        install.edit(moves=moves.format(value))
        assert install.run(script) == [str(value), str(hits)]


def test_a_change_to_plain_python_counts_only_if_a_constant_comes_from_it(install):
    imports = "from cspbench.errors import Fault\nfrom cspbench.processes import STEP"
    install.edit(errors="Fault = 1", processes="STEP = 1", constant=imports)
    assert install.run() == ["11", "0"]
    install.edit(errors="Fault = 2")
    assert install.run() == ["11", "1"]
    install.edit(processes="STEP = 2")
    assert install.run() == ["12", "0"]
