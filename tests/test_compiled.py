import shutil
import subprocess
import sys
from pathlib import Path

import cspbench

PACKAGE = Path(cspbench.__file__).parent
SOURCES = {
    "constant": "STEP = 1",
    "helper": "from cspbench.compiled import inner\nfrom cspbench.constant import STEP\n"
    "@inner\ndef advance(x): return x + STEP",
    "caller": "from cspbench.compiled import compiled\nfrom cspbench.helper import advance\n"
    "@compiled\ndef call(x): return advance(x)",
}
SCRIPT = "from cspbench.caller import call; print(call(10), len(call.stats.cache_hits))"


def write(folder, sources):
    package = folder / "cspbench"
    package.mkdir(exist_ok=True)
    (package / "__init__.py").touch()
    shutil.copy(PACKAGE / "compiled.py", package)
    for name, source in sources.items():
        (package / f"{name}.py").write_text(source)


def output(folder, script):
    command = [sys.executable, "-B", "-c", script]
    return subprocess.check_output(command, cwd=folder, text=True).split()


def test_cached_code_is_reused_until_a_file_that_it_rests_on_changes(tmp_path):
    write(tmp_path, SOURCES)
    assert output(tmp_path, SCRIPT) == ["11", "0"]
    assert output(tmp_path, SCRIPT) == ["11", "1"]
    write(tmp_path, {"constant": "STEP = 2"})
    assert output(tmp_path, SCRIPT) == ["12", "0"]


def test_a_cache_that_names_a_lost_class_is_ignored(tmp_path):
    for name in ("Old", "New"):
        source = (
            "from cspbench.compiled import compiled\n@compiled\ndef call(box): return box.x\n"
            f"from collections import namedtuple\n{name} = namedtuple('{name}', 'x')"
        )
        write(tmp_path, {"caller": source})
        assert output(tmp_path, f"from cspbench.caller import *; print(call({name}(7)))") == ["7"]
