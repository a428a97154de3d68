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


def test_cached_code_is_reused_until_a_file_that_it_rests_on_changes(tmp_path):
    package = tmp_path / "cspbench"
    package.mkdir()
    (package / "__init__.py").touch()
    shutil.copy(PACKAGE / "compiled.py", package)
    for name, source in SOURCES.items():
        (package / f"{name}.py").write_text(source)

    def value_and_hits():
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert value_and_hits() == ["11", "0"]
    assert value_and_hits() == ["11", "1"]
    (package / "constant.py").write_text("STEP = 2")
    assert value_and_hits() == ["12", "0"]
